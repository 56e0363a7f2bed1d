// Nothing can stand between a function and a typed array in its scope, so a rehearsal watches those.

import { bytesOf } from '../../compiler/dtype.js';
import type { Buffer } from '../../compiler/ir/nodes.js';
import { isDivided, type TeamPart } from '../../compiler/ir/team-parts.js';
import { locate, type Home } from '../device/residence.js';
import type { Operand } from '../launch/binder.js';
import type { TypedArray } from '../memory/heap.js';
import { View, type AccessKind } from '../view/view.js';
import { iterationName } from './iterations.js';
import { RaceDetector, wholeTeam } from './races.js';
import type { Critic, Rehearsal } from './rehearsal.js';
import type { Rewindable } from './replay.js';
import { capturedArrays, mentions, type Subject } from './subject.js';
import { describeElement } from './watch.js';

/** The operands in any memory that the launch writes and that a captured typed array is part of. */
export function exposedOperands(subject: Subject): Map<Buffer, Operand> {
  const { buffers, written } = subject.translation.signature;
  const homes = subject.operands.map((operand) => locate(operand).memory);
  const hasOneOf = (home: Home, some: Iterable<Buffer>): boolean =>
    [...some].some((buffer) => homes[buffers.indexOf(buffer)] === home);
  const captured = capturedArrays(subject);
  const all = buffers.map((buffer, k) => [buffer, subject.operands[k]] as const);
  return new Map(all.filter((_, k) => hasOneOf(homes[k], captured) && hasOneOf(homes[k], written)));
}

/** Finds races on those operands. It names the members of a team as `DirectTeam` does. */
export class CapturedArrays implements Critic {
  private readonly detector = new RaceDetector();
  private readonly isModel: boolean;
  private epoch = 0;
  /** In a team's part, the member of a model that runs. */
  private member?: number;
  /** For each team of several members, the elements of typed arrays that it writes. */
  private readonly writes = new Map<number, Map<TypedArray, Set<number>>>();

  constructor(
    private readonly rehearsal: Rehearsal,
    private readonly operands: ReadonlyMap<Buffer, Operand>,
  ) {
    const { subject } = rehearsal;
    const { teams } = subject.request.domain;
    this.isModel = teams?.host.size !== teams?.device.size && !mentions(subject, /\bteamRank\b/);
  }

  resume(): void {
    this.epoch++;
  }

  enter(part: TeamPart, step: number): void {
    if (!this.isModel || !isDivided(part)) return;
    // A team of one runs a scan in one pass, where a larger one has a barrier before it writes.
    if (part.method === 'parallelScan' && !step) this.epoch++;
    this.member = step;
  }

  leave(part: TeamPart): void {
    if (isDivided(part)) this.member = undefined;
  }

  access(buffer: Buffer, offset: number, kind: AccessKind): void {
    const operand = this.operands.get(buffer);
    if (!operand) return;
    const { subject, indices, rank } = this.rehearsal;
    const { domain, team } = subject.request;
    const { memory, start } = locate(operand);
    const isView = operand instanceof View;
    const place = start + (offset + (isView ? operand.lead : 0)) * bytesOf(buffer.dtype);
    const describe = (): string => {
      if (isView) return describeElement(operand, place);
      const name = subject.translation.sites.find(({ target }) => target === buffer)?.name;
      return `element [${offset}] of ${name ? `\`${name}\`` : 'a typed array'}`;
    };
    const member = this.isModel ? this.member : rank;
    const part = team && (member === undefined ? wholeTeam(kind) : `member ${member}`);
    const agent = { iteration: iterationName(domain, indices), part, epoch: this.epoch };
    this.detector.access(memory, place, kind, describe, agent);
    if (isView || kind === 'read' || !team || team.size === 1) return;
    const arrays = this.writes.get(indices[0]) ?? new Map<TypedArray, Set<number>>();
    this.writes.set(
      indices[0],
      arrays.set(operand, (arrays.get(operand) ?? new Set()).add(offset)),
    );
  }

  /** After the rehearsal: what one team changes in the program's own typed arrays. */
  changedBy(leagueRank: number): Rewindable {
    const places = [...(this.writes.get(leagueRank) ?? [])].flatMap(([array, offsets]) =>
      [...offsets].map((offset) => ({ array, offset })),
    );
    return () => {
      const values = places.map(({ array, offset }) => array[offset]);
      return () => places.forEach(({ array, offset }, k) => (array[offset] = values[k]));
    };
  }
}
