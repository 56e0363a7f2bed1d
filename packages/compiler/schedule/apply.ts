// Turns a plan and a schedule into a program's entry points.

import { isIndependent } from '../analysis/dependence.js';
import { Sample } from '../analysis/sample.js';
import { bytesOf } from '../dtype.js';
import type { Entry } from '../ir/kernel.js';
import type { Machine } from '../ir/machine.js';
import {
  addressIn,
  isConstant,
  type For,
  type Lanes,
  type Node,
  type Procedure,
} from '../ir/nodes.js';
import {
  accessesIn,
  carriedBy,
  changeLoops,
  flatten,
  isLoop,
  mapBodies,
  mapLoops,
} from '../ir/walk.js';
import { tidy, type Watcher } from '../lower.js';
import { hoist } from '../passes/hoist.js';
import { cheapenWraps } from '../passes/integers/late-integers.js';
import { findCopies, makeAtomicsPlain, workOnCopies } from '../passes/loops/atomics.js';
import { interleave } from '../passes/loops/interleave.js';
import { hoistInvariants } from '../passes/loops/invariants.js';
import { Panels } from '../passes/loops/panels.js';
import { prepareForLanes, prepareScalar } from '../passes/loops/prepare.js';
import { CheckLowering } from '../passes/lower-checks.js';
import { removeDeadCode } from '../passes/remove-dead-code.js';
import { shuffleAccesses } from '../passes/vectorize/shuffles.js';
import { vectorize } from '../passes/vectorize/vectorize.js';
import { buildEntries, type Layout } from './nest.js';
import type { Nest, Plan } from './plan.js';
import type { Outcome, Schedule } from './schedule.js';

/** One schedule on its way to code. */
export interface Job {
  readonly plan: Plan;
  readonly nest: Nest;
  readonly layout: Layout;
  readonly schedule: Schedule;
  readonly machine: Machine;
  readonly outcome: Outcome;
}

type Pass = readonly [name: string, run: (entry: Procedure, job: Job) => Procedure];

/** The passes, in order. Each works on counted loops, the launch's own among them. */
const PASSES: readonly Pass[] = [
  [
    'copies',
    (entry, { plan: { overlap, facts }, schedule }) => {
      const copies = schedule.atomics === 'copies' ? findCopies(entry, overlap, facts) : [];
      return copies.length ? workOnCopies(entry, copies, facts) : entry;
    },
  ],
  [
    'totals',
    (entry, { plan, machine }) =>
      machine.passes?.totals(entry, plan.overlap, plan.fastMath) ?? entry,
  ],
  // Lanes keep their atomics until each lane has its own, as they may meet in one element.
  [
    'plain-atomics',
    (entry, { schedule }) =>
      schedule.lanes === 'none' ? makeAtomicsPlain(entry, schedule.atomics === 'plain') : entry,
  ],
  // Before a loop is split, so that what its checks depend on is known ahead of it.
  ['invariants', (entry, { plan }) => hoistInvariants(entry, plan.overlap)],
  // While each access still has an index for each axis.
  ['prepare', prepareLoops],
  // A sum that has become an integer has new bounds.
  ['late-integers', (entry, { nest }) => (nest.pattern === 'scan' ? cheapenWraps(entry) : entry)],
  // After the passes that look for sums of whole numbers, and before the math library is inlined.
  ['relax', (entry, { plan, machine }) => (plan.fastMath && machine.passes?.relax(entry)) || entry],
  [
    'addresses',
    (entry, { machine, plan: { known, facts } }) =>
      machine.passes?.addresses?.(entry, known, facts) ??
      new CheckLowering(entry, machine, known, facts).run(entry),
  ],
  ['vectorize', vectorizeLoops],
  ['lane-atomics', (entry, { schedule }) => makeAtomicsPlain(entry, schedule.atomics === 'plain')],
  ['tidy', (entry, job) => hoist(tidy(entry, job.plan))],
  // Before rows are interleaved, which would repeat the loads.
  [
    'panels',
    (entry, { plan, schedule, outcome }) => {
      if (!schedule.tiles) return entry;
      const panels = new Panels(plan.facts, plan.overlap);
      const packed = changeLoops(entry, (loop) =>
        loop.notes.interleave ? panels.pack(loop) : undefined,
      );
      outcome.hasPanels ||= packed !== entry;
      return packed;
    },
  ],
  [
    'interleave',
    (entry, job) => {
      const jammed = changeLoops(entry, (loop) => {
        const { interleave: count, axis } = loop.notes;
        if (count && axis !== undefined) job.outcome.interleaved = count;
        return count
          ? interleave(loop, count, axis !== undefined && job.nest.pattern === 'for')
          : undefined;
      });
      return jammed === entry ? entry : hoist(tidy(jammed, job.plan));
    },
  ],
  // Late, because it finds its groups among what interleaving has brought together.
  [
    'shuffles',
    (entry, job) => {
      const shuffled = (job.machine.passes?.shuffles ?? shuffleAccesses)(
        entry,
        job.plan.overlap,
        job.machine,
        job.schedule.transposes,
      );
      job.outcome.hasShuffles ||= shuffled !== entry;
      return shuffled === entry ? entry : hoist(removeDeadCode(shuffled));
    },
  ],
  ['repack', (entry, { machine }) => machine.passes?.repack(entry) ?? entry],
];

/** Builds the entry points. `after` sees each of them after each pass that changed it. */
export function applySchedule(job: Job, after?: Watcher): Map<Entry, Procedure> {
  const entries = buildEntries(job.nest, job.layout);
  for (const [name, built] of entries) {
    after?.('nest', name, built);
    // These two only join the tiles' results.
    const passes =
      name === 'combine' || name === 'offsets'
        ? PASSES.filter(([pass]) => pass === 'addresses')
        : PASSES;
    const entry = passes.reduce((before, [pass, run]) => {
      const changed = run(before, job);
      if (changed !== before) after?.(pass, name, changed);
      return changed;
    }, built);
    entries.set(name, entry);
  }
  return entries;
}

/** Marks the loops that take the lanes and those that are interleaved, and prepares the others. */
function prepareLoops(
  entry: Procedure,
  { plan, nest, layout, schedule, machine, outcome }: Job,
): Procedure {
  const sample = schedule.splits ? new Sample(plan.slots, entry.body) : undefined;
  const context = { ...plan, machine, sample };
  const isAcross = schedule.lanes === 'across';
  const others = layout.order.filter((axis) => axis !== schedule.axis);
  const interleavedAxis = isAcross ? others.at(-1) : schedule.axis;
  const mayInterleave = (loop: For): boolean => {
    // Scalar code with no loop inside is only unrolled, which keeps its order.
    if (!isAcross && !flatten(loop.body).some(isLoop)) return true;
    return (
      nest.pattern === 'for' &&
      !loop.notes.locals?.length &&
      !carriedBy(loop.body).length &&
      isIndependent(loop, plan.overlap)
    );
  };
  const noted = (loop: For): For =>
    schedule.interleave > 1 &&
    loop.notes.axis === interleavedAxis &&
    interleavedAxis !== undefined &&
    mayInterleave(loop)
      ? { ...loop, notes: { ...loop.notes, interleave: schedule.interleave } }
      : loop;

  const visit = (nodes: readonly Node[]): Node[] =>
    nodes.flatMap((node) => {
      if (node.kind !== 'for') return [mapBodies(node, visit)];
      const { axis, id, isSpare } = node.notes;
      if (isSpare) return [node];
      const takesLanes = isAcross
        ? axis === schedule.axis
        : schedule.lanes === 'along' && schedule.loops.includes(id!);
      if (takesLanes) {
        const body = schedule.tiles ? mapLoops(node.body, (inner) => [noted(inner)]) : node.body;
        const found = prepareForLanes({ ...node, body }, schedule.vectors, context);
        if ('prepared' in found) {
          outcome.isSplit ||= found.prepared.isSplit;
          return found.prepared.nodes;
        }
        outcome.obstacle = found.obstacle;
      }
      const loop = { ...noted(node), body: visit(node.body) };
      if (axis === undefined && id === undefined) return [loop];
      const prepared = prepareScalar(loop, context);
      outcome.isSplit ||= prepared.isSplit;
      return prepared.nodes;
    });
  return { ...entry, body: visit(entry.body) };
}

function vectorizeLoops(entry: Procedure, { plan, schedule, machine, outcome }: Job): Procedure {
  const context = { ...plan, machine, narrows: schedule.narrows, transposes: schedule.transposes };
  let chosen: Lanes | undefined;
  return changeLoops(entry, (loop) => {
    const { notes } = loop;
    // The rows of a square are as many as its lanes.
    if (notes.interleave && schedule.transposes && chosen)
      return [{ ...loop, notes: { ...notes, interleave: chosen.count } }];
    const found = notes.vectors ? vectorize(loop, context) : undefined;
    if (!found) return undefined;
    chosen = found.lanes;
    if (!outcome.lanes || chosen.count > outcome.lanes.count)
      Object.assign(outcome, { lanes: chosen, masksTail: found.masksTail });
    const accesses = accessesIn(found.nodes);
    outcome.hasGathers ||= accesses.some(
      (one) => one.kind === 'load' && addressIn(one)[0].lanes && bytesOf(one.buffer.dtype) >= 4,
    );
    return schedule.transposes ? mapLoops(found.nodes, unrolledForSquares) : found.nodes;
  });
}

/** A loop along the lanes' own rows takes as many steps at a time as there are lanes. */
function unrolledForSquares(loop: For): Node[] | undefined {
  if (loop.notes.id === undefined || flatten(loop.body).some(isLoop)) return undefined;
  const strided = loop.body.find((node) => {
    const [offset, stride, mask] = 'buffer' in node ? addressIn(node) : [];
    return mask?.kind === 'constant' && !offset.lanes && !isConstant(stride, 1);
  });
  const lanes = strided && (strided.kind === 'load' ? strided : strided.args[0]).lanes;
  return lanes && [{ ...loop, notes: { ...loop.notes, interleave: lanes.count } }];
}
