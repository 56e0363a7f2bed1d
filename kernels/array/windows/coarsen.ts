// Statistics of the blocks that tile an array.

import type { DType, View } from 'granum';
import { Call } from '../basis/call.js';
import { MAX_RANK, invalid, oneOf, show } from '../basis/checks.js';
import { RULES } from '../basis/dtypes.js';
import { otherAxes, part } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, RankOf, Ruled } from '../basis/types.js';
import { assign, grouped } from '../loops/copies.js';
import { reduceInto } from '../loops/reduce.js';
import { medianRequest, quantilesOf } from '../ordering/quantiles.js';
import { applyToRows, summariesOf, type Summaries } from './summaries.js';

/** What to do with an extent that is no multiple of its block's: fail, drop the rest, or add NaN. */
export type Boundary = 'exact' | 'trim' | 'pad';

/** Options of `coarsen`. */
export interface CoarsenOptions<B extends Boundary = Boundary> {
  /** `exact` by default. `pad` makes floats of integers. */
  readonly boundary?: B;
  /** Where the blocks start; by default `left`, at index 0. */
  readonly side?: 'left' | 'right';
}

/** Blocks with these extents, one for each axis. */
export function coarsen<A extends ArrayInput, const B extends Boundary = 'exact'>(
  a: A,
  block: readonly number[],
  options: CoarsenOptions<B> = {},
): NoInfer<Summaries<B extends 'pad' ? Ruled<'mean', DTypeOf<A>> : DTypeOf<A>, RankOf<A>>> {
  using check = new Call('coarsen', options, ['boundary', 'side']);
  const { shape } = check.input(a);
  const boundary = oneOf('coarsen', 'the boundary', options.boundary ?? 'exact', [
    'exact',
    'trim',
    'pad',
  ]);
  const isLeft = oneOf('coarsen', 'the side', options.side ?? 'left', ['left', 'right']) === 'left';
  if (
    !Array.isArray(block) ||
    block.length !== shape.length ||
    !block.every((n) => Number.isSafeInteger(n) && n > 0)
  )
    throw invalid(
      'coarsen',
      'the block',
      block,
      `an extent from 1 for each axis of the shape ${show(shape)}`,
    );
  const widths: number[] = [...block];
  if (boundary === 'exact' && shape.some((extent, axis) => extent % widths[axis]))
    throw new RangeError(
      `coarsen cannot tile the shape ${show(shape)} with ${show(block)}. Set boundary to 'trim' or 'pad'.`,
    );
  const counts = shape.map((extent, axis) =>
    Math[boundary === 'pad' ? 'ceil' : 'floor'](extent / widths[axis]),
  );
  const tiled = counts.map((count, axis) => count * widths[axis]);
  /** The axes of the split array that run within a block. */
  const inside: number[] = [];
  widths.forEach((width, axis) => width > 1 && inside.push(axis + inside.length + 1));
  if (shape.length + inside.length > MAX_RANK)
    throw new RangeError(
      `coarsen splits each axis with a block over 1 in two, and a View has at most ${MAX_RANK}. Coarsen fewer axes at once.`,
    );

  const corner = (view: View, extents: readonly number[]): View =>
    extents.reduce((rest, extent, axis) => {
      const begin = isLeft ? 0 : rest.shape[axis] - extent;
      return part(rest, axis, begin, begin + extent);
    }, view);
  const open = (call: Call): View => {
    let view = call.input(a);
    if (boundary === 'pad') {
      const padded = assign(call, call.empty(tiled, RULES.mean(view.dtype)), NaN);
      assign(call, corner(padded, shape), view);
      view = padded;
    }
    view = corner(view, tiled);
    const split = (axis: number, across: number, within: number): number[] =>
      widths[axis] > 1 ? [across, within] : [across];
    return view.restride({
      shape: counts.flatMap((count, axis) => split(axis, count, widths[axis])),
      strides: view.strides.flatMap((stride, axis) => split(axis, stride * widths[axis], stride)),
    });
  };
  const resultFor = (call: Call, dtype: DType): View => call.empty(counts, dtype);
  return summariesOf('coarsen', {
    open,
    fold: (call, view, reduction, dtype) =>
      reduceInto(call, resultFor(call, dtype), reduction, [view], inside),
    median: (call, view, skipsNaN) =>
      quantilesOf(call, view, medianRequest(skipsNaN), { axis: inside }),
    apply: (call, view, job, dtype) =>
      applyToRows(
        call,
        resultFor(call, dtype),
        grouped(call, view, [otherAxes(view.rank, inside), inside]),
        job,
      ),
  }) as never;
}
