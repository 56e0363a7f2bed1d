// Reductions along axes. An array is seen as (outer, reduced, inner), and folded in blocks, level by
// level. The blocks follow from the shape alone, so the result does not depend on the threads.

import { capture, parallelFor, type View } from 'granum';
import type { Call } from '../basis/call.js';
import { broadcast, jointStride, otherAxes, permuted, recut } from '../basis/geometry.js';
import { isBig } from '../basis/dtypes.js';
import { grouped, reshaped } from './copies.js';
import {
  absorb,
  foldingOf,
  partsFor,
  resultSink,
  store,
  type Folding,
  type Reduction,
  type Sink,
} from './states.js';
import { asGrid, asLine, over, termOf, type Line } from './terms.js';

/** Each row of a block is a stream from memory, and the prefetcher follows about this many. */
const ROWS = 16;
/** A contiguous axis is dealt out to this many lanes, which each take up to `DEPTH` values. */
const [LANES, DEPTH] = [16, 256];
/** A shorter contiguous axis is not worth dealing out. */
const MIN_DEALT = 128;
/** So few elements take one launch. With `DEPTH`, it keeps a sum of 32-bit integers below 2^44. */
const SMALL = 2048;

interface Job {
  readonly folding: Folding;
  readonly sink: Sink;
  readonly length: number;
  readonly size: number;
  /** Where each block starts, in place of a fixed size. */
  readonly bounds?: Line;
  /** The index for each place along the reduced axis. */
  readonly order?: Line;
}

/** Lanes run along the inner axis. */
const foldAcross = capture(
  () => [absorb, store],
  (o: number, block: number, j: number, job: Job): void => {
    const { folding, bounds, order } = job;
    const begin = bounds ? bounds[block] : block * job.size;
    const end = bounds ? bounds[block + 1] : Math.min(job.length, begin + job.size);
    let state = folding.start.map((member) => member);
    for (let k = begin; k < end; k++)
      state = absorb(folding, state, [o, order ? order[k] : k, j], k);
    store(job.sink, state, [o, block, j], folding.args);
  },
);

/** Lanes run along the reduced axis, which comes last. */
const foldAlong = capture(
  () => [absorb, store, LANES],
  (o: number, block: number, j: number, lane: number, job: Job): void => {
    const { folding } = job;
    const end = Math.min(job.length, (block + 1) * job.size);
    let state = folding.start.map((member) => member);
    let k = block * job.size;
    for (; k + LANES <= end; k += LANES) state = absorb(folding, state, [o, j, k + lane], k + lane);
    if (k + lane < end) state = absorb(folding, state, [o, j, k + lane], k + lane);
    store(job.sink, state, [o, j, block * LANES + lane], folding.args);
  },
);

/** The reduction of the states that `reduction` has stored. */
function merging({ fold, least }: Reduction): Reduction {
  const next = fold.then ?? fold;
  return { fold: { ...next, add: next.merge }, least };
}

/** Whether the outer axis suits the lanes better than the inner one. */
function isTurned({ shape: [outer, , inner], strides }: View): boolean {
  return outer > 1 && (strides[0] === 1 || (inner < 8 && outer > inner));
}

const turn = (view: View): View => permuted(view, [2, 1, 0]);

/** Values, or the states that an earlier level has stored, with the reduction that takes them in. */
interface Level {
  readonly reduction: Reduction;
  readonly views: readonly View[];
  readonly isFirst?: boolean;
}

function foldingFor({ reduction, isFirst }: Level, views: readonly View[]): Folding {
  const dtype = isFirst ? reduction.fold.reads : undefined;
  return foldingOf(
    reduction,
    views.map((view) => termOf(view, dtype)),
  );
}

/** Folds (outer, length, inner) to (outer, 1, inner): into `result`, or without one into states. */
function foldAxis(call: Call, level: Level, result?: View): Level {
  const { reduction, views } = level;
  const { fold } = reduction;
  const { shape, strides, size: total } = views[0];
  const length = shape[1];
  const isWhole = fold.isOrdered || total <= SMALL || length <= 2 * ROWS;
  const turns = isTurned(views[0]);
  const lane = turns ? 0 : 2;
  const runsAlong = shape[lane] < 8 || Math.abs(strides[1]) < Math.abs(strides[lane]);
  // BigInts have no lanes to deal to.
  if (!isWhole && runsAlong && length >= MIN_DEALT && !fold.dtypes.some(isBig)) {
    const [size, blocks] = [LANES * DEPTH, Math.ceil(length / (LANES * DEPTH))];
    const parts = partsFor(call, fold, [shape[0], shape[2], blocks * LANES]);
    const folding = foldingFor(
      level,
      views.map((view) => permuted(view, [0, 2, 1])),
    );
    const job = { folding, sink: { parts: parts.map(asGrid) }, length, size };
    parallelFor(call.name, over(call, [shape[0], blocks, shape[2], LANES]), foldAlong, job);
    const states = parts.map((part) => permuted(part, [0, 2, 1]));
    return foldAxis(call, { reduction: merging(reduction), views: states }, result);
  }
  const orient = turns ? turn : (view: View) => view;
  const size = isWhole ? length : runsAlong ? SMALL : ROWS;
  const extents = [
    shape[2 - lane],
    size < length ? Math.ceil(length / size) : 1,
    shape[lane],
  ] as const;
  const parts = extents[1] > 1 || !result ? partsFor(call, fold, extents) : [];
  const sink = parts.length ? { parts: parts.map(asGrid) } : resultSink(reduction, orient(result!));
  const job = { folding: foldingFor(level, views.map(orient)), sink, length, size };
  parallelFor(call.name, over(call, extents), foldAcross, job);
  if (!parts.length) return level;
  const next = { reduction: merging(reduction), views: parts.map(orient) };
  return extents[1] > 1 ? foldAxis(call, next, result) : next;
}

/** Splits the kept axes into outer and inner ones, if possible so that no copy is needed. */
function splitKept(view: View, axes: readonly number[]): [number[], number[]] {
  const kept = otherAxes(view.rank, axes);
  const splitAt = (k: number): [number[], number[]] => [kept.slice(0, k), kept.slice(k)];
  const isFree = (k: number): boolean =>
    splitAt(k).every((group) => jointStride(view, group) !== undefined);
  const natural = kept.filter((axis) => axis < Math.max(...axes)).length;
  return splitAt([natural, ...kept.keys()].find(isFree) ?? natural);
}

/**
 * Reduces these axes of the inputs, which broadcast to the first one's shape, into a row-major `out`.
 * An index counts through the axes in their given order.
 */
export function reduceInto<V extends View>(
  call: Call,
  out: V,
  reduction: Reduction,
  inputs: readonly View[],
  axes: readonly number[],
): V {
  if (!out.size) return out;
  const { isOrdered, isIndexed } = reduction.fold;
  let { shape } = inputs[0];
  let level: Level = {
    reduction,
    views: inputs.map((view) => broadcast(call.name, view, shape)),
    isFirst: true,
  };
  for (let rest = axes; ;) {
    // Axes that do not run as one are reduced in turn, which is cheaper than a copy that joins them.
    const [first] = level.views;
    let count = rest.length;
    if (!isOrdered && !isIndexed && first.size > SMALL)
      while (jointStride(first, rest.slice(0, count)) === undefined) count--;
    const now = rest.slice(0, count);
    const [outer, inner] = splitKept(first, now);
    level = {
      ...level,
      views: level.views.map((view) => grouped(call, view, [outer, now, inner])),
    };
    if (count === rest.length) {
      foldAxis(call, level, recut(out, level.views[0].shape.with(1, 1)));
      return out;
    }
    const states = foldAxis(call, level);
    shape = shape.map((extent, axis) => (now.includes(axis) ? 1 : extent));
    level = { ...states, views: states.views.map((view) => reshaped(call, view, shape)) };
    rest = rest.slice(count);
  }
}

/** Runs of places along an axis. */
export interface Segments {
  /** Where each starts, and where the last ends. */
  readonly bounds: Int32Array;
  /** The index for each place. */
  readonly order?: View;
}

/** Folds each segment of (outer, length, inner) into its place in (outer, segments, inner). */
export function reduceSegments(
  call: Call,
  result: View,
  reduction: Reduction,
  input: View,
  segments: Segments,
): void {
  if (!result.size) return;
  const [out, first] = isTurned(input) ? [turn(result), turn(input)] : [result, input];
  const [outer, count, inner] = out.shape;
  const size = inner >= 256 ? ROWS : DEPTH;
  let terms = [termOf(first, reduction.fold.reads)];
  for (let { bounds, order } = segments; ;) {
    const cuts: number[] = [];
    const next = new Int32Array(count + 1);
    for (let k = 0; k < count; next[++k] = cuts.length)
      for (let at = bounds[k]; at < bounds[k + 1]; at += size) cuts.push(at);
    const isLast = reduction.fold.isOrdered || next.every((end, k) => !k || end - next[k - 1] <= 1);
    const starts = call.input(isLast ? bounds : Int32Array.from([...cuts, bounds[count]]));
    const shape = [outer, starts.length - 1, inner] as const;
    const parts = isLast ? undefined : partsFor(call, reduction.fold, shape);
    parallelFor(call.name, over(call, shape), foldAcross, {
      folding: foldingOf(reduction, terms),
      sink: parts ? { parts: parts.map(asGrid) } : resultSink(reduction, out),
      length: 0,
      size,
      bounds: asLine(starts),
      order: order && asLine(order),
    });
    if (!parts) return;
    [reduction, terms, bounds, order] = [
      merging(reduction),
      parts.map((part) => termOf(part)),
      next,
      undefined,
    ];
  }
}
