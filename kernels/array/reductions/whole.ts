// NumPy's reductions over any axes.

import type { DType, View } from 'granum';
import { Call } from '../basis/call.js';
import { invalid } from '../basis/checks.js';
import { isFloat } from '../basis/dtypes.js';
import { sameShape } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, Minus, RankOf, Ruled } from '../basis/types.js';
import { isclose, type Tolerances } from '../elementwise/adjusting.js';
import { equal } from '../elementwise/logic.js';
import { deliver } from '../loops/copies.js';
import { placeFold, wholeSumFold } from '../loops/folds.js';
import { diagonalOf, type DiagonalOptions } from '../shapes.js';
import {
  OPTIONS,
  axesFor,
  outcome,
  reduced,
  refuseEmpty,
  type AxisOptions,
  type Outcome,
  type Reduced,
  type Reducer,
  type ReductionOptions,
} from './reduction.js';
import { planFor, type Statistic } from './statistics.js';

const MORE: Partial<Record<Statistic, string[]>> = {
  sum: ['dtype'],
  prod: ['dtype'],
  mean: ['dtype'],
  var: ['dtype', 'ddof'],
  std: ['dtype', 'ddof'],
};

function reducer(name: string, statistic: Statistic): never {
  const known = [...OPTIONS, ...(MORE[statistic] ?? [])];
  const skipsNaN = name.startsWith('nan');
  return ((a: ArrayInput, options: ReductionOptions = {}) => {
    using call = new Call(name, options, known);
    const view = call.input(a);
    if (statistic === 'min' || statistic === 'max')
      refuseEmpty(name, view, axesFor(name, view, options));
    const { fold, dtype } = planFor(statistic, view.dtype, options, name);
    return outcome(reduced(call, { fold, skipsNaN }, [view], dtype, options), options);
  }) as never;
}

/** How many degrees of freedom to take from the count: 0 by default, and 1 for a sample. */
export interface SpreadOptions {
  readonly ddof?: number;
}

/** The sum. That of integers or booleans has 64 bits. */
export const sum: Reducer<'sum'> = reducer('sum', 'sum');
/** The product. That of integers or booleans has 64 bits. */
export const prod: Reducer<'sum'> = reducer('prod', 'prod');
/** The mean. */
export const mean: Reducer<'mean'> = reducer('mean', 'mean');
/** The variance. */
export const variance: Reducer<'mean', SpreadOptions> = reducer('var', 'var');
/** The standard deviation. */
export const std: Reducer<'mean', SpreadOptions> = reducer('std', 'std');
/** The least element, or NaN if there is one. */
export const min: Reducer<'same'> = reducer('min', 'min');
/** The greatest element, or NaN if there is one. */
export const max: Reducer<'same'> = reducer('max', 'max');
/** Whether no element is zero. */
export const all: Reducer<'bool'> = reducer('all', 'all');
/** Whether some element is not zero. */
export const any: Reducer<'bool'> = reducer('any', 'any');
/** The sum of what is not NaN. */
export const nansum: Reducer<'sum'> = reducer('nansum', 'sum');
/** The product of what is not NaN. */
export const nanprod: Reducer<'sum'> = reducer('nanprod', 'prod');
/** The mean of what is not NaN. */
export const nanmean: Reducer<'mean'> = reducer('nanmean', 'mean');
/** The variance of what is not NaN. */
export const nanvar: Reducer<'mean', SpreadOptions> = reducer('nanvar', 'var');
/** The standard deviation of what is not NaN. */
export const nanstd: Reducer<'mean', SpreadOptions> = reducer('nanstd', 'std');
/** The least element that is not NaN. */
export const nanmin: Reducer<'same'> = reducer('nanmin', 'min');
/** The greatest element that is not NaN. */
export const nanmax: Reducer<'same'> = reducer('nanmax', 'max');

/** An index or a count, which alone is a number. */
function counted(result: View, options: ReductionOptions): never {
  const found: View | Promise<bigint> = outcome(result, options);
  return (found === result ? found : Promise.resolve(found).then(Number)) as never;
}

function places(call: Call, side: 'min' | 'max', a: ArrayInput, options: ReductionOptions): View {
  const view = call.input(a);
  if (Array.isArray(options.axis)) throw invalid(call.name, 'the axis', options.axis, 'one number');
  refuseEmpty(call.name, view, axesFor(call.name, view, options));
  const skipsNaN = call.name.startsWith('nan');
  return reduced(call, { fold: placeFold(side, view.dtype), skipsNaN }, [view], 'int64', options);
}

function locator(name: string, side: 'min' | 'max'): Reducer<'index'> {
  return ((a: ArrayInput, options: ReductionOptions = {}) => {
    using call = new Call(name, options, OPTIONS);
    return counted(places(call, side, a, options), options);
  }) as never;
}

/** The index of the first least element, or of the first NaN. Without an axis it is row-major. */
export const argmin = locator('argmin', 'min');
/** The index of the first greatest element, or of the first NaN. Without an axis it is row-major. */
export const argmax = locator('argmax', 'max');

/** As `argmin` and `argmax`, but it passes over NaN, and rejects a line that has nothing else. */
export interface NanLocator {
  <
    A extends ArrayInput,
    const X extends number | null | undefined = undefined,
    const Keep extends boolean = false,
  >(
    a: A,
    options?: AxisOptions<X, Keep> & { readonly out?: View<'int64'> },
  ): Promise<Awaited<NoInfer<Reduced<'int64', RankOf<A>, X, Keep, number>>>>;
}

function nanLocator(name: string, side: 'min' | 'max'): NanLocator {
  return (async (a: ArrayInput, options: ReductionOptions = {}) => {
    using call = new Call(name, options, OPTIONS);
    const found = call.own(places(call, side, a, { ...options, out: undefined }));
    if (found.size && (await min(found as View<'int64'>)) < 0n)
      throw new RangeError(`${name} has no index to return where every element is NaN.`);
    return counted(deliver(call, found, options.out), options);
  }) as never;
}

/** The index of the first least element that is not NaN. */
export const nanargmin = nanLocator('nanargmin', 'min');
/** The index of the first greatest element that is not NaN. */
export const nanargmax = nanLocator('nanargmax', 'max');

/** How many elements are not zero. */
export const countNonzero = ((a: ArrayInput, options: ReductionOptions = {}) => {
  using call = new Call('countNonzero', options, OPTIONS);
  return counted(
    reduced(call, { fold: wholeSumFold('bool') }, [call.input(a)], 'int64', options),
    options,
  );
}) as Reducer<'index'>;

/** The sum along a diagonal. */
export function trace<A extends ArrayInput, D extends DType = Ruled<'sum', DTypeOf<A>>>(
  a: A,
  options: DiagonalOptions & { readonly dtype?: D; readonly out?: View<D> } = {},
): NoInfer<Outcome<D, Minus<RankOf<A>, 2>>> {
  using call = new Call('trace', options, ['offset', 'axis1', 'axis2', 'dtype', 'out']);
  const view = diagonalOf('trace', call.input(a), options);
  const { fold, dtype } = planFor('sum', view.dtype, options, 'trace');
  return outcome(reduced(call, { fold }, [view], dtype, { axis: -1, out: options.out }), options);
}

/** Whether every pair of elements is close. */
export async function allclose(
  a: ArrayInput,
  b: ArrayInput,
  options: Tolerances = {},
): Promise<boolean> {
  using close = isclose(a, b, options);
  return await all(close);
}

/** Whether two arrays have the same shape and elements. */
export async function arrayEqual(
  a: ArrayInput,
  b: ArrayInput,
  options: { readonly equalNan?: boolean } = {},
): Promise<boolean> {
  using call = new Call('arrayEqual', options, ['equalNan']);
  const [x, y] = [call.input(a), call.input(b)];
  if (!sameShape(x.shape, y.shape)) return false;
  if (options.equalNan && isFloat(x.dtype) && isFloat(y.dtype))
    return await allclose(x, y, { rtol: 0, atol: 0, equalNan: true });
  return await all(call.own(equal(x, y)));
}
