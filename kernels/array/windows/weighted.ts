// Statistics in which each element has a weight.

import type { DType, View } from 'granum';
import { Call } from '../basis/call.js';
import { show } from '../basis/checks.js';
import { RULES, commonType } from '../basis/dtypes.js';
import { broadcast } from '../basis/geometry.js';
import type { ArrayInput, Axes, DTypeOf, Promote, RankOf, Ruled } from '../basis/types.js';
import { weightedFold } from '../loops/folds.js';
import { reduceInto } from '../loops/reduce.js';
import {
  quantilesOf,
  type Fractions,
  type QuantileRequest,
  type QuantileRule,
  type Quantiles,
} from '../ordering/quantiles.js';
import {
  axesFor,
  outcome,
  reduced,
  reducedShape,
  type AxisOptions,
  type Reduced,
} from '../reductions/reduction.js';
import { max, min } from '../reductions/whole.js';
import type { SkipOptions } from './summaries.js';

/** A weighted statistic over some axes, by default all. */
export interface WeightedStatistic<D extends DType, R extends number> {
  <const X extends Axes | null | undefined = undefined, const Keep extends boolean = false>(
    options?: AxisOptions<X, Keep> & SkipOptions,
  ): NoInfer<Reduced<D, R, X, Keep>>;
}

/** An array with weights. Where they add up to 0, a mean and what follows from it is NaN. */
export interface Weighted<D extends DType, R extends number> {
  readonly sum: WeightedStatistic<D, R>;
  readonly mean: WeightedStatistic<D, R>;
  readonly var: WeightedStatistic<D, R>;
  readonly std: WeightedStatistic<D, R>;
  /** The sum of the weights of the elements that are not NaN; NaN in place of 0. */
  readonly sumOfWeights: WeightedStatistic<D, R>;
  /** The weighted sum of the squared distances from the mean. */
  readonly sumOfSquares: WeightedStatistic<D, R>;
  /** xarray's quantiles, for fractions from 0 to 1. With equal weights they are NumPy's. */
  quantile<
    const Q extends Fractions,
    const X extends Axes | null | undefined = undefined,
    const Keep extends boolean = false,
  >(
    q: Q,
    options?: AxisOptions<X, Keep> & SkipOptions,
  ): Promise<Awaited<NoInfer<Quantiles<'float64', R, Q, X, Keep>>>>;
}

/** Weights in the array's shape. A vector of them runs along the axis, if one is named and fits. */
function alignWeights(call: Call, view: View, weights: View, options: AxisOptions): View {
  const axes = axesFor(call.name, view, options);
  if (weights.rank > view.rank)
    throw new RangeError(
      `${call.name} cannot broadcast weights of shape ${show(weights.shape)} to ${show(view.shape)}.`,
    );
  if (weights.rank !== 1 || axes.length !== 1 || weights.size !== view.shape[axes[0]])
    return broadcast(call.name, weights, view.shape);
  return weights.restride({
    shape: view.shape,
    strides: view.shape.map((_, axis) => (axis === axes[0] ? weights.strides[0] : 0)),
  });
}

async function checkWeights({ name }: Call, weights: View): Promise<void> {
  if (!weights.size) return;
  const [least, greatest] = (await Promise.all([min(weights), max(weights)])).map(Number);
  if (!(least >= 0))
    throw new RangeError(`${name} needs weights of 0 or more, but one is ${least}.`);
  if (greatest === Infinity)
    throw new RangeError(`${name} needs finite weights, but one is Infinity.`);
}

type Sums = readonly number[];

const meanOf = ([, weights, sum]: Sums): number => (weights === 0 ? NaN : sum / weights);

/** What each statistic makes of the sums, and whether it needs the mean first. */
const FINISHES = {
  sum: [([, , sum]: Sums) => sum, false],
  mean: [meanOf, false],
  sumOfWeights: [([, weights]: Sums) => (weights === 0 ? NaN : weights), false],
  sumOfSquares: [([, , , squares]: Sums) => squares, true],
  var: [([, weights, , squares]: Sums) => (weights === 0 ? NaN : squares / weights), true],
  std: [
    ([, weights, , squares]: Sums) => (weights === 0 ? NaN : Math.sqrt(squares / weights)),
    true,
  ],
} as const;

function weightedStatistic(
  call: Call,
  a: ArrayInput,
  given: ArrayInput,
  statistic: keyof typeof FINISHES,
  options: AxisOptions & SkipOptions,
): never {
  const [view, weights] = [call.input(a), call.input(given)];
  const inputs = [view, alignWeights(call, view, weights, options)];
  const [finish, needsMean] = FINISHES[statistic];
  const skipsNaN = statistic === 'sumOfWeights' || (options.skipna ?? true);
  if (needsMean) {
    const axes = axesFor(call.name, view, options);
    const means = call.empty(reducedShape(view.shape, axes, true), 'float64');
    // Where no weight is left, there is no distance to add either.
    const centre = skipsNaN
      ? ([, weights, sum]: Sums) => (weights === 0 ? 0 : sum / weights)
      : meanOf;
    inputs.push(reduceInto(call, means, { fold: weightedFold(centre), skipsNaN }, inputs, axes));
  }
  const dtype = RULES.mean(commonType([view, weights]));
  return outcome(
    reduced(call, { fold: weightedFold(finish), skipsNaN }, inputs, dtype, options),
    options,
  );
}

/**
 * Akinshin's weighted form of the linear rule. Each value covers its share of [0, 1], and the
 * quantile is the mean over a stretch as long as one share of Kish's effective sample size.
 */
const effective: QuantileRule = ({ count, value, weight }, q) => {
  let [total, squares] = [0, 0];
  for (let k = 0; k < count; k++) total += weight(k);
  if (total === 0) return NaN;
  // The square of a weight itself could overflow, or vanish.
  for (let k = 0; k < count; k++) squares += (weight(k) / total) ** 2;
  const size = 1 / squares;
  const begin = (size - 1) * q;
  let [running, covered, mean] = [0, 0, 0];
  for (let k = 0; k < count && covered < 1; k++) {
    running += weight(k);
    const upTo = running === total ? 1 : Math.max(0, Math.min(1, (running / total) * size - begin));
    if (upTo > covered) mean += value(k) * (upTo - covered);
    covered = upTo;
  }
  return mean;
};

/** The least value at which the running weight reaches the fraction, and is more than 0. */
const lower: QuantileRule = ({ count, value, weight }, q) => {
  let total = 0;
  for (let k = 0; k < count; k++) total += weight(k);
  let [k, running] = [0, weight(0)];
  while (k + 1 < count && (running < q * total || running === 0)) running += weight(++k);
  return value(k);
};

async function weightedQuantiles(
  name: string,
  a: ArrayInput,
  given: ArrayInput,
  request: QuantileRequest,
  options: AxisOptions & SkipOptions,
): Promise<never> {
  using call = new Call(name, options, ['axis', 'keepdims', 'skipna']);
  const [view, weights] = [call.input(a), call.input(given)];
  const aligned = alignWeights(call, view, weights, options);
  const result = call.own(
    quantilesOf(
      call,
      view,
      { ...request, weights: aligned, skipsNaN: options.skipna ?? true },
      options,
    ),
  );
  await checkWeights(call, weights);
  return outcome(call.keep(result), options);
}

/** An array with weights that broadcast to it. A vector of weights may also run along the one axis. */
export function weighted<A extends ArrayInput, W extends ArrayInput>(
  a: A,
  weights: W,
): Weighted<Ruled<'mean', Promote<DTypeOf<A>, DTypeOf<W>>>, RankOf<A>> {
  const methods = Object.keys(FINISHES).map((statistic) => [
    statistic,
    (options = {}) => {
      using call = new Call(`weighted.${statistic}`, options, ['axis', 'keepdims', 'skipna']);
      return weightedStatistic(call, a, weights, statistic as keyof typeof FINISHES, options);
    },
  ]);
  const quantile = (q: Fractions, options = {}): Promise<never> =>
    weightedQuantiles(
      'weighted.quantile',
      a,
      weights,
      { q, scale: 1, rule: effective, dtype: 'float64' },
      options,
    );
  return { ...Object.fromEntries(methods), quantile };
}

/** NumPy's weighted mean, in which NaN spreads. Without weights it is `mean`. */
export function average<
  A extends ArrayInput,
  W extends ArrayInput = A,
  const X extends Axes | null | undefined = undefined,
  const Keep extends boolean = false,
>(
  a: A,
  options: AxisOptions<X, Keep> & { readonly weights?: W } = {},
): NoInfer<Reduced<Ruled<'mean', Promote<DTypeOf<A>, DTypeOf<W>>>, RankOf<A>, X, Keep>> {
  using call = new Call('average', options, ['axis', 'keepdims', 'weights']);
  return weightedStatistic(call, a, options.weights ?? true, 'mean', { ...options, skipna: false });
}

/**
 * scikit-learn's weighted percentile: the least element at which the running weight reaches that
 * percentage of the total.
 */
export function weightedPercentile<
  A extends ArrayInput,
  const Q extends Fractions,
  const X extends Axes | null | undefined = undefined,
  const Keep extends boolean = false,
>(
  a: A,
  weights: ArrayInput,
  percentile: Q,
  options: AxisOptions<X, Keep> & SkipOptions = {},
): Promise<Awaited<NoInfer<Quantiles<Ruled<'mean', DTypeOf<A>>, RankOf<A>, Q, X, Keep>>>> {
  return weightedQuantiles(
    'weightedPercentile',
    a,
    weights,
    { q: percentile, scale: 100, rule: lower },
    options,
  );
}
