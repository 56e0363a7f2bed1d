// Medians and quantiles, with and without weights. Each line is sorted, and then read by one iteration.

import { parallelFor, type DType, type View } from 'granum';
import { Call } from '../basis/call.js';
import { invalid } from '../basis/checks.js';
import { RULES } from '../basis/dtypes.js';
import { recut } from '../basis/geometry.js';
import type {
  ArrayInput,
  Axes,
  CountOf,
  DTypeOf,
  Minus,
  Plus,
  RankOf,
  Ruled,
} from '../basis/types.js';
import { produce } from '../loops/copies.js';
import { rowsOf, sortRows } from '../loops/sort-lines.js';
import { asGrid, asLine, over, type Grid, type Line } from '../loops/terms.js';
import {
  OPTIONS,
  axesFor,
  outcome,
  reducedShape,
  type AxisOptions,
  type Outcome,
  type Reducer,
  type ReductionOptions,
} from '../reductions/reduction.js';

/** One fraction or percentage, or a list of them, which becomes the first axis of the result. */
export type Fractions = number | readonly number[];

/** The result of taking quantiles `Q` along axes `X` of an array of rank `R`. */
export type Quantiles<D extends DType, R extends number, Q, X, Keep> = Outcome<
  D,
  Plus<Keep extends true ? R : X extends Axes ? Minus<R, CountOf<X>> : 0, Q extends number ? 0 : 1>
>;

/** A sorted line, as a rule for quantiles sees it. */
export interface Sample {
  /** How many values it has. None is NaN. */
  readonly count: number;
  value(k: number): number;
  weight(k: number): number;
}

/** The quantile `q` of a line that is not empty. For kernels. */
export type QuantileRule = (sample: Sample, q: number) => number;

interface Job {
  readonly values: Grid;
  readonly order?: Grid;
  readonly weights?: Grid;
  readonly fractions: Line;
  readonly out: Grid;
  readonly rule: QuantileRule;
  readonly skipsNaN: boolean;
}

function quantileOf(q: number, row: number, job: Job): void {
  const { values, order, weights } = job;
  let count = values.shape[1];
  while (count > 0 && Number.isNaN(values.get(row, count - 1))) count--;
  const value = (k: number): number => values.get(row, k);
  const weight = (k: number): number =>
    weights && order ? weights.get(row, order.get(row, k)) : 1;
  const isDefined = count > 0 && (job.skipsNaN || count === values.shape[1]);
  job.out.set(q, row, isDefined ? job.rule({ count, value, weight }, job.fractions[q]) : NaN);
}

/** NumPy's default, which is exact at both ends of the interval. */
const linear: QuantileRule = ({ count, value }, q) => {
  const place = q * (count - 1);
  const below = Math.floor(place);
  const [a, b, t] = [value(below), value(Math.min(below + 1, count - 1)), place - below];
  if (t === 0 || a === b) return a;
  if (!Number.isFinite(b - a)) return a * (1 - t) + b * t;
  return t < 0.5 ? a + (b - a) * t : b - (b - a) * (1 - t);
};

/** Which quantiles, of what. */
export interface QuantileRequest {
  readonly q: Fractions;
  /** What `q` is out of. */
  readonly scale: 1 | 100;
  readonly rule: QuantileRule;
  readonly skipsNaN?: boolean;
  /** In the array's shape. */
  readonly weights?: View;
  readonly dtype?: DType;
}

export function medianRequest(skipsNaN: boolean): QuantileRequest {
  return { q: 0.5, scale: 1, rule: linear, skipsNaN };
}

export function quantilesOf(
  call: Call,
  view: View,
  request: QuantileRequest,
  options: ReductionOptions,
): View {
  const { q, scale, rule, skipsNaN = false, dtype = RULES.mean(view.dtype) } = request;
  const list: unknown[] = Array.isArray(q) ? [...q] : [q];
  if (!list.every((x) => typeof x === 'number' && x >= 0 && x <= scale))
    throw invalid(call.name, 'q', q, `one or more numbers from 0 to ${scale}`);
  const axes = axesFor(call.name, view, options);
  const shape = [
    ...(Array.isArray(q) ? [q.length] : []),
    ...reducedShape(view.shape, axes, options.keepdims),
  ];
  return produce(call, { shape, dtype, out: options.out }, (target) => {
    const weights = request.weights && rowsOf(call, request.weights, axes, 'float64');
    const { keys, order } = sortRows(
      call,
      rowsOf(call, view, axes, RULES.mean(view.dtype)),
      !!weights,
    );
    const extents = [list.length, keys.length] as const;
    parallelFor(call.name, over(call, extents), quantileOf, {
      values: asGrid(keys),
      order: order && asGrid(order),
      weights: weights && asGrid(weights),
      fractions: asLine(call.input(Float64Array.from(list as number[], (x) => x / scale))),
      out: asGrid(recut(target, extents)),
      rule,
      skipsNaN,
    });
  });
}

/** Quantiles along axes, by linear interpolation between the two nearest elements. */
export interface Quantiler {
  <
    A extends ArrayInput,
    const Q extends Fractions,
    const X extends Axes | null | undefined = undefined,
    const Keep extends boolean = false,
  >(
    a: A,
    q: Q,
    options?: AxisOptions<X, Keep>,
  ): NoInfer<Quantiles<Ruled<'mean', DTypeOf<A>>, RankOf<A>, Q, X, Keep>>;
}

function quantiler(name: string, scale: 1 | 100, known = ['axis', 'keepdims']): Quantiler {
  return ((a: ArrayInput, q: Fractions, options: ReductionOptions = {}) => {
    using call = new Call(name, options, known);
    const request = { q, scale, rule: linear, skipsNaN: name.startsWith('nan') };
    return outcome(quantilesOf(call, call.input(a), request, options), options);
  }) as never;
}

function middle(name: string): Reducer<'median'> {
  const half = quantiler(name, 1, OPTIONS);
  return ((a: ArrayInput, options = {}) => half(a, 0.5, options)) as never;
}

/** Quantiles, for fractions from 0 to 1. */
export const quantile = quantiler('quantile', 1);
/** Quantiles, for percentages. */
export const percentile = quantiler('percentile', 100);
/** The median. */
export const median = middle('median');
/** Quantiles of what is not NaN. */
export const nanquantile = quantiler('nanquantile', 1);
/** Percentiles of what is not NaN. */
export const nanpercentile = quantiler('nanpercentile', 100);
/** The median of what is not NaN. */
export const nanmedian = middle('nanmedian');
