// The few schedules that are worth trying for a kernel, the most promising first.

import { findCopies } from '../passes/loops/atomics.js';
import { isIndependent } from '../analysis/dependence.js';
import { tripsOf } from '../analysis/sample.js';
import type { Machine } from '../ir/machine.js';
import type { For, Loop, Node } from '../ir/nodes.js';
import { accessesIn, carriedBy, flatten, hasChecks, isLoop, jumpsOut } from '../ir/walk.js';
import { hoistInvariants } from '../passes/loops/invariants.js';
import { prepareForLanes, type PreparationContext } from '../passes/loops/prepare.js';
import { isOrderless, loopAlong } from './axes.js';
import { CostModel } from './cost.js';
import { buildEntries } from './nest.js';
import { CACHE_BYTES, sampleOf, type Nest, type Plan } from './plan.js';
import type { Schedule } from './schedule.js';

/** A schedule, and the cycles that the model expects for one iteration of the launch. */
export interface Proposal {
  readonly schedule: Schedule;
  readonly cycles: number;
}

/** The proposals for a kernel. */
export interface Proposals {
  readonly ranked: readonly Proposal[];
  /** Why lanes cannot run across its iterations. */
  readonly obstacle?: string;
}

/** The forms of a kernel that a schedule chooses between. */
export interface Forms {
  readonly nest: Nest;
  /** With its outer loop as an axis. */
  readonly lifted?: Nest;
  /** Whether a reduction's order is free. */
  readonly isOrderless: boolean;
}

/** Each row is a stream of its own, and memory serves several streams faster than one. */
const STREAMED_ROWS = 4;
const STREAMED_TRIPS = 2048;
/** A shorter scalar body is repeated, so that the loop's own instructions matter less. */
const MAX_UNROLLED_NODES = 24;

/** Proposes schedules for a machine. */
export function propose(plan: Plan, forms: Forms, machine: Machine): Proposals {
  const { nest, lifted } = forms;
  const base: Schedule = {
    lanes: 'none',
    loops: [],
    vectors: 1,
    lifts: false,
    axis: nest.axes[nest.axes.length - 1],
    interleave: 1,
    tiles: false,
    transposes: false,
    splits: true,
    narrows: true,
    gathers: false,
    streams: false,
    atomics: atomicsFor(plan, nest),
  };
  const own = new Proposer(plan, nest, machine, base, forms.isOrderless);
  const all = own.proposals();
  if (lifted && machine.vectorBytes) {
    const { trips } = lifted.space[nest.space.length];
    const start = { ...base, lifts: true, axis: nest.space.length };
    // Threads can share a lifted loop, which matters if the launch has few iterations.
    const bonus =
      nest.axes.reduce((count, axis) => count * nest.space[axis].trips, 1) < 64 ? 0.7 : 1.02;
    for (const { schedule, cycles } of new Proposer(
      plan,
      lifted,
      machine,
      start,
      false,
    ).proposals())
      all.push({ schedule, cycles: cycles * trips * bonus });
  }
  return { ranked: all.sort((a, b) => a.cycles - b.cycles), obstacle: own.obstacle };
}

/** How many atomics some nodes are expected to run. */
const atomicsIn = (nodes: readonly Node[]): number =>
  nodes.reduce((count, node) => {
    if (node.kind === 'if') return count + Math.max(atomicsIn(node.yes), atomicsIn(node.no));
    if (!('body' in node)) return count + Number(node.kind === 'atomic');
    return count + atomicsIn(node.body) * (node.kind === 'for' ? tripsOf(node) : 1);
  }, 0);

/** Copies pay if each thread changes far more elements than it must join. */
function atomicsFor(
  { isAlone, overlap, facts }: Plan,
  { body, axes, space }: Nest,
): Schedule['atomics'] {
  if (isAlone) return 'plain';
  const sizes = findCopies(body, overlap, facts).map(({ size }) => size.value);
  const iterations = axes.reduce(
    (count, axis) => count * (space[axis].end.value - space[axis].begin.value),
    1,
  );
  const updates = iterations * atomicsIn(body.body);
  return sizes.length && 3 * sizes.reduce((sum, size) => sum + size) <= updates
    ? 'copies'
    : 'shared';
}

/** The vectors and the rows of a tile whose running sums just fit in the registers. */
function registerTile({ hasMasks, isNative }: Machine, sums: number): [number, number] {
  if (sums > 1) return [2, hasMasks && sums <= 3 ? 4 : 2];
  return hasMasks ? [4, 6] : isNative ? [2, 6] : [4, 2];
}

class Proposer {
  obstacle?: string;
  readonly #found: Proposal[] = [];
  private readonly nest: Nest;

  constructor(
    private readonly plan: Plan,
    nest: Nest,
    private readonly machine: Machine,
    private readonly base: Schedule,
    private readonly isReductionOrderless: boolean,
  ) {
    this.nest = { ...nest, body: hoistInvariants(nest.body, plan.overlap) };
  }

  proposals(): Proposal[] {
    const { nest, base, machine, plan } = this;
    const loop = this.#loopAlong(base.axis);
    const { model, context } = this.#toolsFor(loop);
    const hasLoops = flatten(loop.body).some(isLoop);
    const scalar = (inner: For | Loop, together = 1): number =>
      model.whole(
        inner,
        model.scalar(
          inner,
          (nested) => scalar(nested, together),
          inner.kind === 'for' && isJammed(inner) ? together : 1,
        ),
      );
    const isJammed = (inner: For): boolean =>
      inner.notes.middle !== undefined && !jumpsOut(inner.body);
    const step = model.scalar(loop, scalar);
    const isShort =
      !hasLoops && machine.vectorBytes && flatten(nest.body.body).length <= MAX_UNROLLED_NODES;
    this.#add({ interleave: isShort ? 4 : 1 }, step);
    const { isExhaustive } = plan;
    const mayJam =
      nest.pattern === 'for' &&
      hasLoops &&
      !loop.notes.locals?.length &&
      isIndependent(loop, plan.overlap);
    if (mayJam && (tripsOf(loop) >= 8 || isExhaustive))
      this.#add({ interleave: 4 }, 1.03 * model.scalar(loop, (inner) => scalar(inner, 4)));
    if (!machine.vectorBytes) {
      this.obstacle = 'JavaScript has no SIMD';
      return this.#found;
    }

    const loops: number[] = [];
    const best = (inner: For | Loop): number => {
      const before = loops.length;
      const plain = model.scalar(inner, best);
      const vectors = this.#vectorsAlong([inner]);
      const ready = inner.kind === 'for' ? prepareForLanes(inner, vectors, context) : undefined;
      if (!ready || 'obstacle' in ready) return model.whole(inner, plain);
      const { prepared, carries } = ready;
      const onLanes = this.#toolsFor(prepared.main, loop).model.onLanes(
        prepared.main,
        { carries, vectors },
        plain,
      );
      // A team's vector loop asks for lanes, and gets them unless they are clearly slower.
      if (!isExhaustive && onLanes >= plain * (inner.notes.vector ? 1.3 : 0.95))
        return model.whole(inner, plain);
      loops.splice(before, Infinity, inner.notes.id!);
      return model.whole(inner, onLanes);
    };
    const along = hasLoops ? model.scalar(loop, best) : Infinity;
    if (loops.length) {
      const chosen = flatten(loop.body).filter(
        (node) => node.kind === 'for' && loops.includes(node.notes.id!),
      );
      this.#add(
        {
          lanes: 'along',
          loops,
          vectors: this.#vectorsAlong(chosen as For[]),
        },
        along,
      );
    }

    const isFree = nest.axes.length > 1 && isOrderless(nest, plan.overlap);
    for (const axis of isFree ? nest.axes.toReversed() : [base.axis])
      this.#across(axis, step, isFree);
    return this.#found;
  }

  #across(axis: number, scalarStep: number, isFree: boolean): void {
    const { nest, plan, machine } = this;
    const loop = this.#loopAlong(axis);
    const vectors = this.#vectorsFor(loop.body);
    const ready = prepareForLanes(loop, vectors, this.#toolsFor(loop).context);
    if ('obstacle' in ready) {
      if (axis === this.base.axis) this.obstacle = ready.obstacle;
      return;
    }
    const {
      prepared: { main, isSplit },
      carries,
    } = ready;
    const { model } = this.#toolsFor(main);
    // The policy's own order is the better guess, if the model sees no difference.
    const add = (changes: Partial<Schedule>, cycles: number): void =>
      this.#add(
        { lanes: 'across', axis, vectors, ...changes },
        cycles * (axis === this.base.axis ? 1 : 1.2),
      );
    const plain = model.onLanes(main, { carries, vectors }, scalarStep);
    const inner = flatten(main.body).filter((node) => node.kind === 'for');
    const rowAxis = nest.axes.filter((other) => other !== axis).at(-1);
    const hasRows =
      isFree &&
      !isSplit &&
      !loop.notes.locals?.length &&
      (nest.space[rowAxis!].trips >= 8 || plan.isExhaustive);
    // At the ends of a short row, stores around the cache would share lines with ordinary ones.
    const streams =
      plan.bytes > CACHE_BYTES && machine.avx && !inner.length && tripsOf(loop) >= STREAMED_TRIPS;
    add(
      {
        streams,
        interleave:
          hasRows && !inner.length && plan.bytes > CACHE_BYTES / 8 && plain < 3 ? STREAMED_ROWS : 1,
      },
      plain,
    );

    // A square needs lanes that lie far apart, and a loop that walks along them.
    const walkers = inner.length ? inner : hasRows ? [this.#loopAlong(rowAxis!)] : [];
    const strideOf = model.stridesIn(main);
    const walksRows = walkers.some((walker) => {
      const along = model.stridesIn(walker);
      return (
        tripsOf(walker) >= 16 &&
        accessesIn(walker.body).some(
          (one) => Math.abs(along(one)) === 1 && Math.abs(strideOf(one)) > 8,
        )
      );
    });
    if ((walksRows && !hasChecks(main.body)) || (plan.isExhaustive && walkers.length)) {
      const narrow = machine.isNative ? 1 : 2;
      const cycles = model.onLanes(
        main,
        { carries, vectors: narrow, transposes: true },
        scalarStep,
      );
      add({ transposes: true, vectors: narrow, interleave: inner.length ? 1 : 2 }, cycles);
    }
    if (hasRows && inner.length && !hasChecks(main.body)) {
      const sums = Math.max(1, ...inner.map((one) => carriedBy(one.body).length));
      const [wide, count] = registerTile(machine, sums);
      const rows = { count, index: nest.body.inputs[nest.space.length + rowAxis!], packs: true };
      add(
        { tiles: true, vectors: wide, interleave: count, splits: false },
        model.onLanes(main, { carries, vectors: wide, rows }, scalarStep),
      );
    }
  }

  /** The same for loops of the workunit. What a wide batch leaves of a short row is much of it. */
  #vectorsAlong(loops: readonly (For | Loop)[]): number {
    const isShort = loops.every(({ notes }) => notes.share && notes.trips! < 64);
    return isShort && this.machine.isNative
      ? 1
      : this.#vectorsFor(loops.flatMap(({ body }) => body));
  }

  /** Several registers side by side hide the latency of an addition or a product. */
  #vectorsFor(body: readonly Node[]): number {
    const nodes = flatten(body);
    const { isNative, hasMasks } = this.machine;
    const hasLoops = nodes.some(isLoop);
    if (nodes.some((node) => node.kind === 'call')) return hasLoops && isNative ? 2 : 4;
    if (hasLoops || carriedBy(body).length) return isNative && nodes.length > 60 ? 2 : 4;
    // Without a chain to hide, more of them only run out of registers.
    const accesses = accessesIn(body).length;
    if (isNative && !hasMasks && accesses > 16 && nodes.length > 80) return 1;
    return nodes.length > (hasMasks ? 40 : 20) ? 2 : 4;
  }

  #add(changes: Partial<Schedule>, cycles: number): void {
    this.#found.push({ schedule: { ...this.base, ...changes }, cycles });
  }

  #loopAlong(axis: number): For {
    const { nest } = this;
    if (nest.pattern === 'for') return loopAlong(nest, axis);
    const { body } = buildEntries(nest, {
      order: nest.axes,
      isOrderless: this.isReductionOrderless,
    }).get('run')!;
    return flatten(body).find(
      (node): node is For => node.kind === 'for' && node.notes.axis === axis,
    )!;
  }

  #toolsFor(...loops: For[]): { model: CostModel; context: PreparationContext } {
    const { plan, nest, machine } = this;
    const sample = sampleOf(nest, plan.slots, loops);
    return { model: new CostModel(plan, machine, sample), context: { ...plan, machine, sample } };
  }
}
