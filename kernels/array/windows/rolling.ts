// Statistics of a window that slides along an axis.

import type { DType, View } from 'granum';
import { Call } from '../basis/call.js';
import { axisOf, invalid, whole } from '../basis/checks.js';
import { RULES, isFloat } from '../basis/dtypes.js';
import { part, recut } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, RankOf, Ruled } from '../basis/types.js';
import { around, assign } from '../loops/copies.js';
import { countFold, extremeFold } from '../loops/folds.js';
import { map } from '../loops/map.js';
import { slideInto, type Window } from '../loops/slide.js';
import { medianRequest, quantilesOf } from '../ordering/quantiles.js';
import { applyInto, summariesOf, type Summaries } from './summaries.js';

/** Options of `rolling`. */
export interface RollingOptions {
  /** By default the first. */
  readonly axis?: number;
  /** Whether a result stands at the middle of its window, and not at its end. */
  readonly center?: boolean;
  /** With fewer elements than this that are not NaN, a result is NaN. By default, the width. */
  readonly minPeriods?: number;
}

/** The windows of an array. Each result has its shape, and all but `count` have floats. */
export type Rolling<D extends DType, R extends number> = Summaries<
  D,
  R,
  Ruled<'mean', D>,
  Ruled<'mean', D>
>;

/** A median sorts copies of about this many elements at a time. */
const BATCH = 1 << 22;

function slideMedian(call: Call, out: View, lines: View, { width, before }: Window): void {
  const [outer, length, inner] = lines.shape;
  const padded = assign(call, call.empty([outer, length + width - 1, inner], out.dtype), NaN);
  assign(call, part(padded, 1, before, before + length), lines);
  const windows = padded.restride({
    shape: [outer, length, inner, width],
    strides: [...padded.strides, inner],
  });
  const batch = Math.ceil(BATCH / (outer * inner * width));
  for (let begin = 0; begin < length; begin += batch) {
    using step = call.inner();
    const [some, result] = [windows, out].map((view) =>
      part(view, 1, begin, Math.min(length, begin + batch)),
    );
    quantilesOf(step, some, medianRequest(true), { axis: 3, out: result });
  }
}

/** Windows of `width` elements along an axis, which are cut short at its ends. */
export function rolling<A extends ArrayInput>(
  a: A,
  width: number,
  options: RollingOptions = {},
): Rolling<DTypeOf<A>, RankOf<A>> {
  using check = new Call('rolling', options, ['axis', 'center', 'minPeriods']);
  const { shape } = check.input(a);
  const axis = axisOf('rolling', options.axis ?? 0, shape);
  whole('rolling', 'the width', width, 1);
  const least = whole('rolling', 'minPeriods', options.minPeriods ?? width, 1);
  if (least > width) throw invalid('rolling', 'minPeriods', least, `at most the width, ${width}`);
  // No window needs to reach further than the axis is long.
  const reach = (steps: number): number => Math.min(steps, Math.max(0, shape[axis] - 1));
  const before = options.center ? Math.floor(width / 2) : width - 1;
  const window = { before: reach(before), width: reach(before) + 1 + reach(width - 1 - before) };

  const filled = (call: Call, lines: View, dtype: DType, write: (result: View) => void): View => {
    const out = call.empty(shape, dtype);
    if (out.size) write(recut(out, lines.shape));
    return out;
  };
  return summariesOf('rolling', {
    open: (call) => around(call, call.input(a), axis),
    reads: RULES.mean,
    fold: (call, lines, reduction, dtype) =>
      filled(call, lines, dtype, (result) =>
        slideInto(
          call,
          result,
          { ...reduction, least: isFloat(dtype) ? least : undefined },
          lines,
          window,
        ),
      ),
    median: (call, lines, skipsNaN) =>
      filled(call, lines, RULES.mean(lines.dtype), (result) => {
        slideMedian(call, result, lines, window);
        // NaN unless there are enough elements, and without `skipna`, if there is a NaN.
        const counts = call.empty(lines.shape, 'float64');
        const fold = skipsNaN ? countFold(result.dtype) : extremeFold('max', result.dtype);
        slideInto(call, counts, { fold, skipsNaN, least }, lines, window);
        map(call, result, (median: number, mark: number) => (mark === mark ? median : NaN), [
          result,
          counts,
        ]);
      }),
    apply(call, lines, job, dtype) {
      if (!isFloat(dtype) && least > 1)
        throw invalid(call.name, 'the dtype', dtype, 'a float to hold NaN, unless minPeriods is 1');
      return filled(call, lines, dtype, (result) =>
        applyInto(call, result, lines, job, {
          boundsOf: (k, { before, width, length }) => [
            Math.max(0, k - before),
            Math.min(length, k - before + width),
          ],
          args: { ...window, length: shape[axis] },
          least: isFloat(dtype) ? least : undefined,
        }),
      );
    },
  }) as never;
}
