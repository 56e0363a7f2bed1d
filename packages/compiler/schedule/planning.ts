// The CPU's way from a translation to programs: one plan for the launches that are like the one at
// hand, a few schedules for it, and a program for each schedule that is asked for.

import { lengthOf } from '../analysis/sample.js';
import { compileTerm } from '../emit/js/facts.js';
import type { Translation } from '../frontend/translate.js';
import { Assumptions, fixed, type Fact, type Term } from '../ir/assumptions.js';
import { SLOT, type Program } from '../ir/kernel.js';
import type { Machine } from '../ir/machine.js';
import type { Buffer, Procedure } from '../ir/nodes.js';
import { accessesIn, flatten, isLoop, writeOnlyBuffers } from '../ir/walk.js';
import {
  countChecks,
  runPasses,
  tidy,
  verifier,
  type PassRequest,
  type Watcher,
} from '../lower.js';
import { keepToFloat32 } from '../passes/exact-float32.js';
import { cheapenWraps } from '../passes/integers/late-integers.js';
import { findCopies } from '../passes/loops/atomics.js';
import { countLoops } from '../passes/loops/count-loops.js';
import { Rebaser } from '../passes/loops/rebase.js';
import { findSmallNumbers, substitute, unrollShortLoops } from '../passes/loops/specialize.js';
import { spreadVectorSums } from '../passes/loops/ways.js';
import { mergeStores } from '../passes/merge-stores.js';
import { removeDeadCode } from '../passes/remove-dead-code.js';
import { scalarizeArrays } from '../passes/scalarize-arrays.js';
import { sinkDeclarations } from '../passes/sink-declarations.js';
import { speculateLoads } from '../passes/speculate-loads.js';
import { applySchedule } from './apply.js';
import { assumeLifted, foldAxis, hasShortAxis, liftLoop } from './axes.js';
import { crossesRows, estimateWork, isOpenEnded } from './estimate.js';
import { PARTIALS } from './nest.js';
import { annotate, axisOf, lengthsOf, type Nest, type Plan } from './plan.js';
import { propose, type Forms, type Proposals } from './propose.js';
import { narrowLeaves, orderOf, type Order } from './reductions.js';
import type { Outcome, Schedule } from './schedule.js';

/** A launch that should take less than this is not worth waking a worker for, or code of its own. */
export const SMALL_NANOSECONDS = 8000;

/** Lengths between two of these share their schedules. A small launch gets those of the longest. */
const LENGTH_CLASSES = [-Infinity, 8, 24, 256, Infinity];

/** A tile that crosses rows is this long on each axis, so that it stays in the cache. */
const BLOCK_EXTENT = 64;
/** So many rows share a panel. */
const PANEL_ROWS = 512;

/** What a launch is planned for. */
export interface PlanRequest
  extends PassRequest, Pick<Plan, 'fastMath' | 'isAlone' | 'bytes' | 'isExhaustive'> {
  /** Whether small numbers may be compiled in. */
  readonly specializes: boolean;
}

/** How a runtime cuts the iteration space into tiles. Any other cut gives the same results. */
export interface Tiling {
  /** From the slowest to the fastest. The next two lists follow this one. */
  readonly axes: readonly number[];
  /** A tile's extent should be a multiple of this. */
  readonly multiples: readonly number[];
  /** If not 0, a tile's extent should be about this. */
  readonly blocks: readonly number[];
  /** Whether a reduction gives the same bits with any tiles. */
  readonly isOrderless: boolean;
  /** Writes the bounds of the axis that was a loop. */
  writeLifted?(slots: Float64Array): void;
}

/** A program, and what must hold for a launch to run it. */
export interface Lowering {
  readonly program: Program;
  readonly facts: readonly Fact[];
  readonly schedule: Schedule;
  readonly outcome: Outcome;
  readonly tiling: Tiling;
  /** How long the rows are that the lanes run on, if the launch's parameters tell. */
  readonly row?: Term;
  /** How many index checks could not be proved ahead of the launch. */
  readonly checks: number;
}

/** A kernel, specialized on what holds in one launch. */
export class Planning {
  readonly plan: Plan;
  /** Rough nanoseconds for a launch on one thread. */
  readonly work: Term;
  /** Whether the launch may take far longer than that. */
  readonly isOpenEnded: boolean;
  /** What holds for the launches that the same schedules suit. */
  readonly likeness: Fact[];
  /** Whether small numbers are compiled in. */
  readonly isSpecialized: boolean;
  readonly #order: Order;
  private readonly forms: Forms;
  readonly #checks: number;

  constructor(
    private readonly translation: Translation,
    request: PlanRequest,
  ) {
    const { sample: slots, overlap, watch } = request;
    const facts = new Assumptions(slots);
    const kernel = narrowLeaves(runPasses(translation, { ...request, assumptions: facts }), facts);
    const spaceOf = (leastTrips: number): Nest['space'] =>
      kernel.axes.map((_, axis) => axisOf(axis, facts, leastTrips));
    let nest: Nest = { ...kernel, space: spaceOf(0) };
    const step = (name: string, run: (body: Procedure) => Procedure): void => {
      const body = run(nest.body);
      if (body !== nest.body) watch?.(name, 'body', body);
      nest = { ...nest, body };
    };
    const settled = (before: Procedure, after: Procedure): Procedure =>
      after === before ? before : tidy(after, request, true);
    const hasLoops = (): boolean => flatten(nest.body.body).some(isLoop);
    const noteLoops = (): void =>
      void (nest = hasLoops() ? { ...nest, body: annotate(nest, slots, facts) } : nest);

    step('count-loops', (body) => sinkDeclarations(settled(body, countLoops(body, overlap))));
    if (!request.fastMath) step('vector-sums', (body) => settled(body, spreadVectorSums(body)));
    noteLoops();
    this.work = estimateWork(nest, facts);
    this.isOpenEnded = isOpenEnded(nest, facts);
    const isSmall = this.work.value < SMALL_NANOSECONDS && !request.isExhaustive;
    if (isSmall) nest = { ...nest, space: spaceOf(LENGTH_CLASSES.at(-2)!) };

    const wanted = request.specializes
      ? findSmallNumbers(nest.body, facts)
      : new Map<number, number>();
    const folds = request.specializes && hasShortAxis(nest);
    const known = isSmall ? new Map<number, number>() : wanted;
    for (const [slot, value] of known)
      facts.assume(
        [fixed(value), facts.slot(slot)],
        [facts.slot(slot), fixed(value)],
        [fixed(1), facts.term('whole', facts.slot(slot))],
      );
    this.isSpecialized = !isSmall && (folds || known.size > 0);
    if (folds && !isSmall) nest = foldAxis(nest, facts);
    step('specialize', (body) => settled(body, substitute(body, known)));
    step('unroll', (body) => {
      const unrolled = hasLoops() ? unrollShortLoops(new Rebaser(facts).run(body)) : body;
      return unrolled === body
        ? body
        : sinkDeclarations(tidy(scalarizeArrays(tidy(unrolled, request, true)), request, true));
    });
    step('merge-stores', (body) => {
      const merged = mergeStores(body, overlap);
      return merged === body ? body : sinkDeclarations(settled(body, merged));
    });
    const swept = (before: Procedure, after: Procedure): Procedure =>
      after === before ? before : removeDeadCode(after);
    const rank = nest.space.length;
    step('speculate-loads', (body) => swept(body, speculateLoads(body, rank, { facts, overlap })));
    step('exact-float32', (body) => swept(body, keepToFloat32(body, rank, facts)));
    step('late-integers', (body) => swept(body, cheapenWraps(body, facts)));
    noteLoops();

    this.likeness = lengthsOf(nest, facts).flatMap((length, k): Fact[] => {
      const value = k < nest.axes.length ? nest.space[nest.axes[k]].trips : length.value;
      const above = LENGTH_CLASSES.findIndex((bound) => bound > value);
      return [
        [fixed(LENGTH_CLASSES[above - 1]), length],
        [length, fixed(LENGTH_CLASSES[above] - 1)],
      ];
    });
    // A larger launch should get what this one has gone without.
    if (isSmall && (folds || wanted.size)) this.likeness.push([fixed(1), fixed(0)]);
    const nameOf = (buffer: Buffer): string =>
      translation.sites.find(({ target }) => target === buffer)?.name ?? 'a View';
    this.plan = { ...request, nest, facts, slots, known, nameOf };
    this.#order = orderOf(nest, request.fastMath, facts);
    this.forms = {
      nest,
      lifted: liftLoop(nest, overlap, facts),
      isOrderless: this.#order !== 'fixed',
    };
    this.#checks = countChecks(nest);
  }

  /** The schedules that are worth trying on a machine. */
  propose(machine: Machine): Proposals {
    const forget = this.plan.facts.checkpoint();
    const proposals = propose(this.plan, this.forms, machine);
    forget();
    return proposals;
  }

  /** The program for one schedule. */
  lower(schedule: Schedule, machine: Machine, watch?: Watcher): Lowering {
    const { plan, forms, translation } = this;
    const { facts, overlap } = plan;
    const forget = facts.checkpoint();
    const nest = schedule.lifts ? forms.lifted! : forms.nest;
    if (schedule.lifts) assumeLifted(nest, facts);
    const axes = [...nest.axes.filter((axis) => axis !== schedule.axis), schedule.axis];
    const order = schedule.tiles ? [...axes.slice(0, -2), ...axes.slice(-2).reverse()] : axes;
    const outcome: Outcome = {};
    const entries = applySchedule(
      { plan, nest, layout: { order, isOrderless: forms.isOrderless }, schedule, machine, outcome },
      watch,
    );
    for (const [name, entry] of entries) verifier.current?.('that came last', name, entry);

    const { body } = nest.body;
    const outputs = outcome.lanes ? writeOnlyBuffers(body, overlap) : [];
    outcome.hasOutputs = outputs.length > 0;
    if (accessesIn(body).some(({ kind }) => kind === 'atomic'))
      outcome.atomics =
        schedule.atomics === 'copies' && !findCopies(nest.body, overlap, facts).length
          ? 'shared'
          : schedule.atomics;
    const buffers = [
      ...translation.signature.buffers,
      translation.table,
      PARTIALS.numbers,
      PARTIALS.bigints,
    ];
    const aliased = buffers.filter((buffer) =>
      buffers.some((other) => other !== buffer && overlap(buffer, other)),
    );
    const program = {
      entries,
      buffers,
      aliased,
      streamed: schedule.streams ? outputs : [],
      gathers: schedule.gathers,
    };
    const lowering = {
      program,
      facts: facts.facts,
      schedule,
      outcome,
      checks: this.#checks,
      row: rowOf(nest, schedule, plan),
      tiling: this.#tilingOf(nest, axes, schedule, outcome),
    };
    forget();
    return lowering;
  }

  #tilingOf(
    nest: Nest,
    axes: number[],
    schedule: Schedule,
    { lanes, interleaved = 1 }: Outcome,
  ): Tiling {
    const isAcross = schedule.lanes === 'across' && lanes;
    const lastTwo = (rest: number, row: number, column: number): number[] =>
      axes.map((_, k) => (k === axes.length - 1 ? column : k === axes.length - 2 ? row : rest));
    let blocks = lastTwo(0, 0, 0);
    if (schedule.tiles && lanes) blocks = lastTwo(0, PANEL_ROWS, lanes.count);
    else if (axes.length > 1 && crossesRows(nest, schedule.axis))
      blocks = lastTwo(0, BLOCK_EXTENT, BLOCK_EXTENT);
    const lifted = nest.space.length - 1;
    const [begin, end] = schedule.lifts
      ? [nest.space[lifted].begin, nest.space[lifted].end].map((term) => compileTerm(term))
      : [];
    const writeLifted = (slots: Float64Array): void => {
      slots[SLOT.begin(lifted)] = begin(slots);
      slots[SLOT.end(lifted)] = end(slots);
    };
    const multiples = isAcross ? lastTwo(1, interleaved, lanes.count) : lastTwo(1, 1, interleaved);
    return {
      axes,
      multiples,
      blocks,
      isOrderless: this.#order === 'any',
      writeLifted: schedule.lifts ? writeLifted : undefined,
    };
  }
}

function rowOf(
  nest: Nest,
  { lanes, loops, axis, lifts }: Schedule,
  { facts }: Plan,
): Term | undefined {
  const { begin, end } = nest.space[axis];
  if (lanes === 'across')
    return lifts && axis === nest.space.length - 1
      ? facts.term('sub', end, begin)
      : facts.slot(SLOT.tileSize(axis));
  const lengths = flatten(nest.body.body).flatMap((node) =>
    node.kind === 'for' && loops.includes(node.notes.id!) ? [lengthOf(node, facts)] : [],
  );
  return lengths.length && lengths.every(Boolean)
    ? lengths.reduce((a, b) => facts.term('max', a!, b!))
    : undefined;
}
