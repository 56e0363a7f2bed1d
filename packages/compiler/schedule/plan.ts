// A kernel as the schedules of a CPU start from it, with what is expected of the launches.

import { Sample, lengthOf, termOf } from '../analysis/sample.js';
import { fixed, type Assumptions, type Term } from '../ir/assumptions.js';
import { SLOT, type Kernel } from '../ir/kernel.js';
import type { Buffer, For, Node, Overlap, Procedure } from '../ir/nodes.js';
import { extentSlot } from '../ir/nodes.js';
import { accessesIn, flatten, mapBodies } from '../ir/walk.js';

/** A launch on more data than this leaves nothing in the cache for the next one. */
export const CACHE_BYTES = 48 << 20;

/** One axis of the iteration space. */
export interface Axis {
  readonly begin: Term;
  readonly end: Term;
  /** How many iterations in a row along it the schedules are made for. */
  readonly trips: number;
  /** Whether its indices are int32s. */
  readonly fits: boolean;
}

/** A kernel with its iteration space. `axes` lacks an axis that has become a part of the body. */
export interface Nest extends Kernel {
  /** By the number of the axis. The body has two inputs for each. */
  readonly space: readonly Axis[];
}

/** What all schedules of a kernel are made from. */
export interface Plan {
  readonly nest: Nest;
  readonly facts: Assumptions;
  readonly slots: ArrayLike<number>;
  readonly overlap: Overlap;
  readonly fastMath: boolean;
  /** The parameters that are compiled in. */
  readonly known: ReadonlyMap<number, number>;
  /** Whether no other thread can reach what its atomics change. */
  readonly isAlone: boolean;
  /** How much data the launch goes through. */
  readonly bytes: number;
  /** Whether schedules are proposed however slow they promise to be, which tests ask for. */
  readonly isExhaustive: boolean;
  nameOf(buffer: Buffer): string;
}

/** An axis of the launch at hand. Its tile size must be the longest that the policy allows. */
export function axisOf(axis: number, facts: Assumptions, leastTrips: number): Axis {
  const [begin, end] = [facts.slot(SLOT.begin(axis)), facts.slot(SLOT.end(axis))];
  const fits = facts.assume([fixed(-(2 ** 30)), begin], [end, fixed(2 ** 31 - 1024)]);
  return { begin, end, fits, trips: Math.max(leastTrips, facts.slot(SLOT.tileSize(axis)).value) };
}

/** The values of the launch at hand, halfway along each axis. */
export function sampleOf(
  { body, space }: Nest,
  slots: ArrayLike<number>,
  nodes: readonly Node[] = body.body,
): Sample {
  const sample = new Sample(slots, nodes);
  space.forEach(({ begin, end }, axis) => {
    for (const at of [axis, space.length + axis])
      sample.set(body.inputs[at], Math.floor((begin.value + end.value) / 2));
  });
  return sample;
}

/** The local arrays that some nodes use. */
export function localsIn(nodes: readonly Node[]): Buffer[] {
  return [...new Set(accessesIn(nodes).map(({ buffer }) => buffer))].filter(
    ({ space }) => space === 'private',
  );
}

/** Numbers the counted loops of a body, and notes how long they are and which local arrays are theirs. */
export function annotate(nest: Nest, slots: ArrayLike<number>, facts: Assumptions): Procedure {
  const sample = sampleOf(nest, slots, []);
  const accesses = accessesIn(nest.body.body);
  let id = 0;

  /** A loop from one offset to the next, as over a sparse row, has an equal share of what it indexes. */
  const shareOf = (loop: For, runs: Term): Term | undefined => {
    const indexed = accessesIn(loop.body).find(
      ({ buffer, args }) =>
        buffer.rank === 1 && buffer.space === 'argument' && args.at(-1) === loop.counter,
    );
    const isShare = indexed && !termOf(loop.args[0], facts);
    if (!isShare) return undefined;
    const extent = facts.slot(extentSlot(indexed.buffer, 0));
    return facts.term('max', fixed(1), facts.term('div', extent, runs));
  };
  const visit = (nodes: readonly Node[], runs: Term): Node[] =>
    nodes.map((node) => {
      if (node.kind !== 'for') return mapBodies(node, (body) => visit(body, runs));
      const [begin, end] = node.args.map((bound) => sample.of(bound)!);
      const isKnown = !Number.isNaN(end - begin);
      const share = isKnown ? undefined : shareOf(node, runs);
      const trips = isKnown ? Math.max(0, Math.ceil((end - begin) / node.step)) : share?.value;
      const middle = isKnown ? Math.floor((begin + end) / 2) : undefined;
      sample.set(node.counter, middle);
      const inside = new Set(flatten(node.body));
      const isOwn = (buffer: Buffer): boolean =>
        accesses.every((one) => one.buffer !== buffer || inside.has(one));
      const notes = {
        ...node.notes,
        id: id++,
        trips,
        share,
        middle,
        locals: localsIn(node.body).filter(isOwn),
      };
      return {
        ...node,
        notes,
        body: visit(node.body, facts.term('mul', runs, share ?? fixed(trips || 1))),
      };
    });
  const iterations = nest.axes.reduce(
    (all, axis) =>
      facts.term('mul', all, facts.term('sub', nest.space[axis].end, nest.space[axis].begin)),
    fixed(1),
  );
  return { ...nest.body, body: visit(nest.body.body, facts.term('max', iterations, fixed(1))) };
}

/** The lengths on which the choice of a schedule depends. */
export function lengthsOf({ body, axes }: Nest, facts: Assumptions): Term[] {
  const loops = flatten(body.body).flatMap((node) => {
    if (node.kind !== 'for') return [];
    const { share } = node.notes;
    return lengthOf(node, facts) ?? (share ? facts.term('floor', share) : []);
  });
  return [...axes.map((axis) => facts.slot(SLOT.tileSize(axis))), ...loops];
}
