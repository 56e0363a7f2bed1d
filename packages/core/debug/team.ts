// A team in debug mode. A team of one stands for a team of any size: each iteration of its loops
// counts as a member of its own, so that a race which only a GPU would meet is found too.

import { captureListOf } from '../../compiler/capture.js';
import { NO_RETURN } from '../../compiler/frontend/accumulator.js';
import type { TeamShape } from '../../compiler/signature.js';
import { Diagnostic } from '../../compiler/source.js';
import type { Request } from '../launch/request.js';
import { joinWith } from '../join.js';
import { Sum, identityOf, isCommutative } from '../reducers.js';
import type { TeamRange } from '../team.js';
import { View } from '../view/view.js';
import { wholeTeam, type RaceDetector } from './races.js';
import { Replay, type Rewindable } from './replay.js';
import type { Gate } from './watch.js';

type Body = (index: number, running?: unknown, final?: boolean) => unknown;

/** What a team writes to the typed arrays in the function's scope, if a replay would repeat it. */
export type UnseenWrites = (leagueRank: number) => Rewindable | undefined;

/** What the function of a reduction or scan has returned. */
export function returned(running: unknown): unknown {
  if (running === undefined) throw new Diagnostic(...NO_RETURN);
  return running;
}

interface Member {
  readonly rank: number;
  readonly replay: Replay;
  readonly scratch: Record<string, View>;
}

const boundsOf = (range: TeamRange): readonly number[] =>
  typeof range === 'number' ? [0, range] : range;

/** A loop's function as that of a reduction. */
const asStep =
  (body: Body): Body =>
  (index) => (body(index), 0);

/** Runs the teams of one launch. */
export class DirectTeam {
  private readonly shape: TeamShape;
  /** Whether its one member stands for many. */
  private isModel: boolean;
  private readonly deviceSize: number;
  private readonly ownMemory = new WeakSet<object>();
  private current!: Member;
  /** Which of a model's members runs, unless all do. */
  private part?: string;
  private epoch = 0;
  /** For each barrier, what each member brought to it. */
  private offers: unknown[][] = [];

  constructor(
    private readonly request: Request,
    private readonly detector: RaceDetector,
    /** Known for a kernel that compiles. */
    private readonly unseen?: UnseenWrites,
  ) {
    this.shape = request.team!;
    this.deviceSize = request.domain.teams!.device.size;
    this.isModel = this.deviceSize !== this.shape.size;
    if (unseen) return;
    const list = captureListOf(request.body, request.workunit, request.method) as
      (() => unknown[]) | undefined;
    if (this.shape.size > 1 && list?.().some(ArrayBuffer.isView))
      throw new Diagnostic(
        'captures a typed array, which debug mode cannot watch in a team that does not compile',
        'Pass it in the arguments.',
      );
  }

  readonly gate: Gate = ({ memory, place, kind, describe }, perform) => {
    const access = (): ReturnType<typeof perform> => {
      const { detector, epoch, isModel } = this;
      const unnamed = isModel ? wholeTeam(kind) : `member ${this.current.rank}`;
      const agent = { ...detector.agent, epoch, part: this.part ?? unnamed };
      if (!this.ownMemory.has(memory)) detector.access(memory, place, kind, describe, agent);
      return perform();
    };
    return this.shape.size > 1 ? this.current.replay.once(access) : access();
  };

  /** Runs one team, and returns the launch's new running value. */
  run(
    leagueRank: number,
    running: unknown,
    call: (member: object, running: unknown) => unknown,
  ): unknown {
    const { size } = this.shape;
    const { reducer } = this.request;
    const shared = this.scratch(false);
    const unseen = this.unseen?.(leagueRank);
    const members = Array.from({ length: size }, (_, rank) => ({
      rank,
      replay: new Replay(unseen),
      scratch: { ...shared, ...this.scratch(true) },
    }));
    this.offers = [];
    try {
      for (;;) {
        const ends = members.map((member) => {
          [this.current, this.epoch, this.part] = [member, 0, undefined];
          return member.replay.run(() =>
            call(this.handle(leagueRank), size > 1 && reducer ? identityOf(reducer) : running),
          );
        });
        if (ends.every((end) => !end)) continue;
        if (ends.includes(undefined)) throw divergence();
        if (size === 1 || !reducer) return ends[0]!.value;
        return joinWith(
          reducer,
          running,
          ends.map((end) => end!.value).reduce((a, b) => joinWith(reducer, a, b)),
        );
      }
    } finally {
      for (const { scratch } of members) for (const view of Object.values(scratch)) view.dispose();
    }
  }

  private scratch(ofMember: boolean): Record<string, View> {
    const specs = Object.entries(this.shape.scratch).filter(
      ([, { perThread }]) => perThread === ofMember,
    );
    const views = specs.map(
      ([name, { shape, dtype }]) =>
        [name, View.zeros(shape, { dtype, label: `scratch.${name}` })] as const,
    );
    if (ofMember) for (const [, view] of views) this.ownMemory.add(view.allocation);
    return Object.fromEntries(views);
  }

  /** A barrier, which gives each member the values of all. */
  private exchange(value?: unknown): unknown[] {
    if (this.part) throw divergence();
    const values = (this.offers[this.epoch] ??= []);
    values[this.current.rank] = structuredClone(value);
    if (this.shape.size > 1) this.current.replay.barrier();
    this.epoch++;
    return structuredClone(values);
  }

  private as<T>(index: number, action: () => T): T {
    const outer = this.part;
    this.part = `member ${this.isModel ? index : this.current.rank}`;
    const result = action();
    this.part = outer;
    return result;
  }

  /** Folds this member's indices of a range, as the compiled kernel shares them. */
  private fold(
    range: TeamRange,
    interleaves: boolean,
    body: Body,
    running?: unknown,
    final?: boolean,
  ): unknown {
    const [begin, end] = boundsOf(range);
    const [{ size }, { rank }] = [this.shape, this.current];
    const length = Math.ceil(Math.max(end - begin, 0) / size);
    const first = begin + rank * (interleaves ? 1 : length);
    const last = interleaves ? end : Math.min(end, first + length);
    const run = interleaves ? 1 : Math.ceil((end - begin) / this.deviceSize);
    for (let index = first; index < last; index += interleaves ? size : 1)
      running = this.as(Math.floor((index - begin) / run), () =>
        returned(body(index, running, final)),
      );
    return running;
  }

  private handle(leagueRank: number): object {
    const { size, vectorLength } = this.shape;
    const { rank, scratch } = this.current;
    const joinAll = (reducer: object, values: unknown[]): unknown =>
      values.reduce((a, b) => joinWith(reducer, a, b), identityOf(reducer));
    const onLanes = (range: TeamRange, body: Body, reducer: object = Sum): unknown => {
      const [begin, end] = boundsOf(range);
      let running = identityOf(reducer);
      for (let index = begin; index < end; index++) running = returned(body(index, running, true));
      return running;
    };
    // What a member does with its rank says nothing of the others, so it stands for itself alone.
    const asOneMember = (value: number): number => {
      if (this.isModel && this.part) this.part = `member ${rank}`;
      this.isModel = false;
      return value;
    };
    return {
      ...{ leagueRank, leagueSize: this.request.domain.iterations, vectorLength, scratch },
      get teamRank() {
        return asOneMember(rank);
      },
      teamSize: size,
      parallelFor: (range: TeamRange, body: Body) => void this.fold(range, true, asStep(body)),
      parallelReduce: (range: TeamRange, body: Body, reducer: object = Sum) =>
        joinAll(
          reducer,
          this.exchange(this.fold(range, isCommutative(reducer), body, identityOf(reducer))),
        ),
      parallelScan: (range: TeamRange, body: Body, reducer: object = Sum) => {
        const totals = this.exchange(this.fold(range, false, body, identityOf(reducer), false));
        this.fold(
          range,
          false,
          body,
          joinAll(reducer, structuredClone(totals.slice(0, rank))),
          true,
        );
        return joinAll(reducer, totals);
      },
      vectorFor: (range: TeamRange, body: Body) => void onLanes(range, asStep(body)),
      vectorReduce: onLanes,
      vectorScan: onLanes,
      single: (body: () => void) => void (rank === 0 && this.as(0, body)),
      threadSingle: (body: () => void) => void body(),
      barrier: () => void this.exchange(),
      broadcast: (value: unknown, from = 0) => {
        if (Number.isInteger(from) && from >= 0 && from < size) return this.exchange(value)[from];
        throw new Diagnostic(
          'broadcasts from a rank that its team does not have',
          'Use one below teamSize.',
        );
      },
    };
  }
}

const divergence = (): Diagnostic =>
  new Diagnostic(
    'waits for its whole team in a place that only some members may reach',
    "Move that out of `single` and the team's loops, and of any branch, loop or early return that depends on teamRank.",
  );
