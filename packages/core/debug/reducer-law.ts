// Lanes and threads each start from the identity, and the reducer joins their values. That gives the
// result of a plain loop only if each step obeys step(running) = join(running, step(identity)).

import { dependents } from '../../compiler/analysis/dependents.js';
import type { FoldStep, Leaves } from '../../compiler/emit/js/emit-observed.js';
import type { Translation } from '../../compiler/frontend/translate.js';
import type { Literal, Node } from '../../compiler/ir/nodes.js';
import { isDivided, type TeamPart } from '../../compiler/ir/team-parts.js';
import { flatten } from '../../compiler/ir/walk.js';
import { Diagnostic } from '../../compiler/source.js';
import { iterationName } from './iterations.js';
import type { Critic, OuterStep, Rehearsal } from './rehearsal.js';

/** The error of one operation, relative to its result: half an ulp, with a factor of 32 to spare. */
const ROUNDING = { f64: 2 ** -48, f32: 2 ** -19 };
/**
 * A later operation may magnify an error, most of all in a join that mixes its leaves, as that of a
 * variance does. So values also agree if they are this close, relative to their size.
 */
const SLACK = { oneLeaf: 1e-9, severalLeaves: 1e-6 };

/**
 * A minimum or a product with the reducer Sum never leaves 0, and so obeys the law. A leaf that has
 * not moved is therefore also tried from these values, in so many steps.
 */
const FAR_VALUES = [1e30, -1e30, 12345];
const FAR_STEPS = 4096;

/** The operations of a translation that may round a running value. */
export function roundingNodes({ kernel, parts }: Translation): Set<Node> {
  const folds = [...parts.values()].flatMap(({ fold }) => fold ?? []);
  const joins = [kernel.accumulator ?? [], folds].flat().map(({ join }) => join);
  const nodes = [kernel.body, ...joins].flatMap(({ body }) => flatten(body));
  const running = dependents(nodes, [
    ...kernel.body.inputs.slice(2 * kernel.axes.length),
    ...joins.flatMap(({ inputs }) => inputs),
    ...folds.flatMap(({ variables }) => variables),
  ]);
  const rounds = (node: Node): boolean =>
    node.kind === 'op' &&
    (node.type === 'f32' || (node.type === 'f64' && ['add', 'sub', 'mul'].includes(node.op)));
  return new Set(nodes.filter((node) => running.has(node) && rounds(node)));
}

/** What is known of one reduction or scan. */
interface History {
  steps: number;
  /** The leaves that have left the identity. */
  readonly moved: Set<number>;
  /** For each leaf, the steps that broke the law from a far value. */
  readonly doubts: Diagnostic[][];
  /** The value of an earlier member's first step, for a member that has none of its own yet. */
  witness?: Leaves;
}

const same = (a: Literal, b: Literal): boolean => a === b || Object.is(a, b);
const allSame = (a: Leaves, b: Leaves): boolean => a.every((leaf, k) => same(leaf, b[k]));
const show = (leaves: Leaves): string =>
  leaves.length === 1 ? String(leaves[0]) : `(${leaves.join(', ')})`;

/** Tests that law at each step of a launch's reduction or scan, and of those of its teams. */
export class ReducerLaw implements Critic {
  private readonly histories = new Map<TeamPart | undefined, History>();
  /** A bound on the rounding errors in the trials of one comparison. */
  private error = 0;
  /** Each member of a larger team starts from the identity, so it need not use its running value. */
  private readonly isExempt: boolean;

  constructor(private readonly rehearsal: Rehearsal) {
    const { body, axes, teamSize = 1 } = rehearsal.subject.translation.kernel;
    const running = body.inputs.slice(2 * axes.length);
    this.isExempt =
      teamSize > 1 &&
      ![...body.results, ...flatten(body.body).flatMap(({ args }) => args)].some((value) =>
        running.includes(value),
      );
  }

  see(node: Node, args: Leaves, result?: Literal): void {
    if (!args.every(Number.isFinite)) return;
    const type = 'type' in node && node.type === 'f32' ? 'f32' : 'f64';
    this.error += ROUNDING[type] * Math.abs(result as number);
  }

  resume(): void {
    for (const history of this.histories.values()) history.witness = undefined;
  }

  iterate(next: OuterStep): void {
    if (!this.isExempt) this.test(next);
  }

  enter(part: TeamPart, step: number, next?: FoldStep): void {
    if (!next) return;
    const history = this.historyOf(part);
    const isFresh = allSame(next.running, next.identity);
    const running = (isFresh && history.witness) || next.running;
    const attempt = (from: Leaves): Leaves[] => [next.attempt(from)].filter((own) => !!own);
    const own = this.test({ ...next, running, attempt }, part);
    if (own && !step && isDivided(part) && !allSame(own, next.identity)) history.witness = own;
  }

  /** Reports a leaf that never moved because the step and the reducer differ. */
  conclude(): void {
    for (const { moved, doubts } of this.histories.values()) {
      // A single step may replace the running value, as one that picks an element does.
      const found = doubts.find((steps, leaf) => steps?.length > 1 && !moved.has(leaf));
      if (found) throw found[0];
    }
  }

  private historyOf(part?: TeamPart): History {
    const history = this.histories.get(part) ?? { steps: 0, moved: new Set(), doubts: [] };
    this.histories.set(part, history);
    return history;
  }

  /** Returns the first member's value from the identity. */
  private test(next: OuterStep, part?: TeamPart): Leaves | undefined {
    const { running, identity, attempt } = next;
    const history = this.historyOf(part);
    this.error = 0;
    const owns = this.rehearsal.trial(() => attempt(identity, false));
    if (!owns?.length) return undefined;
    const { error } = this;
    const breach = (from: Leaves, counts?: (actual: Leaves) => boolean): Diagnostic | undefined => {
      this.error = error;
      return this.rehearsal.trial(() => this.compare(next, from, owns, part, counts));
    };
    // A vector loop takes only the identity from its reducer, and has a plain loop's result anywhere.
    const isJoined = !part || isDivided(part);
    const found = isJoined && !allSame(running, identity) && breach(running);
    if (found) throw found;

    identity.forEach((start, leaf) => {
      if (owns.some((own) => !same(own[leaf], start))) history.moved.add(leaf);
      const doubts = (history.doubts[leaf] ??= []);
      if (history.moved.has(leaf) || history.steps >= FAR_STEPS || doubts.length > 1) return;
      // A step may well take a value that it never meets for "none yet", and return the identity.
      const counts = (actual: Leaves): boolean =>
        typeof start === 'boolean' || !same(actual[leaf], start);
      const doubt = this.farFrom(next, leaf).reduce<Diagnostic | undefined>(
        (first, from) => first ?? breach(from, counts),
        undefined,
      );
      if (doubt) doubts.push(doubt);
    });
    history.steps++;
    return owns[0];
  }

  /** Values that differ from the identity in one leaf, and that the reducer can hold. */
  private farFrom({ identity, join }: OuterStep, leaf: number): Leaves[] {
    const start = identity[leaf];
    const values =
      typeof start === 'number' ? FAR_VALUES : [typeof start === 'bigint' ? 12345n : !start];
    return values
      .map((value) => identity.map((other, k) => (k === leaf ? value : other)))
      .filter((far) => this.rehearsal.trial(() => allSame(far, join(...far, ...identity))));
  }

  private compare(
    { attempt, join }: OuterStep,
    from: Leaves,
    owns: readonly Leaves[],
    part?: TeamPart,
    counts: (actual: Leaves) => boolean = () => true,
  ): Diagnostic | undefined {
    for (const [member, actual] of attempt(from, true).entries()) {
      const expected = join(...from, ...owns[member]);
      const slack = actual.length === 1 ? SLACK.oneLeaf : SLACK.severalLeaves;
      if (actual.every((leaf, k) => this.agree(leaf, expected[k], slack)) || !counts(actual))
        continue;
      const { subject, indices } = this.rehearsal;
      const iteration = iterationName(subject.request.domain, indices);
      const [whose, who] = part
        ? [`has a team.${part.method} that does`, `a step in ${iteration}`]
        : ['does', iteration];
      return new Diagnostic(
        `${whose} not combine values as its reducer does: ${who} turns the running value ` +
          `${show(from)} into ${show(actual)}, and the reducer into ${show(expected)}`,
        `Pass the reducer that does the same, such as Max for Math.max, after the ${part ? 'function' : 'arguments'}. The default is Sum.`,
        part?.location,
      );
    }
    return undefined;
  }

  private agree(a: Literal, b: Literal, slack: number): boolean {
    if (same(a, b)) return true;
    if (typeof a === 'bigint') return BigInt.asIntN(64, a - (b as bigint)) === 0n;
    if (typeof a !== 'number' || typeof b !== 'number') return false;
    // An overflow depends on the order, and the bitwise reducers give the same bits with a sign.
    if (!Number.isFinite(this.error) || (a === b >>> 0 && b === (b | 0))) return true;
    return Math.abs(a - b) <= this.error + slack * Math.min(Math.abs(a), Math.abs(b)) + 1e-300;
  }
}
