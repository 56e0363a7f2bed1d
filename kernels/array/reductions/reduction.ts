// What all reductions share: their options, the shape of their result, and when it is a scalar.

import type { DType, Element, View } from 'granum';
import type { Call } from '../basis/call.js';
import { axesOf, show } from '../basis/checks.js';
import { otherAxes, permuted, pick, range, sizeOf } from '../basis/geometry.js';
import type { ArrayInput, Axes, CountOf, DTypeOf, Minus, RankOf, Ruled } from '../basis/types.js';
import { produce, unwrap } from '../loops/copies.js';
import { reduceInto } from '../loops/reduce.js';
import type { Reduction } from '../loops/states.js';

/** Which axes to reduce, by default all, and whether they stay with extent 1. */
export interface AxisOptions<X = Axes | null | undefined, Keep = boolean> {
  readonly axis?: X;
  readonly keepdims?: Keep;
}

/** A result of this rank: the promise of a scalar if it is 0. */
export type Outcome<D extends DType, R extends number, Value = Element<D>> = R extends 0
  ? Promise<Value>
  : View<D, R>;

/** The result of reducing axes `X` of an array of rank `R`. */
export type Reduced<
  D extends DType,
  R extends number,
  X,
  Keep,
  Value = Element<D>,
> = Keep extends true
  ? View<D, R>
  : X extends Axes
    ? Outcome<D, Minus<R, CountOf<X>>, Value>
    : Promise<Value>;

/** A reduction whose dtype follows a rule. An index, alone, is a number. */
export interface Reducer<Rule, More = unknown> {
  <A extends ArrayInput, Out extends View>(
    a: A,
    options: AxisOptions & More & { readonly out: Out },
  ): Out;
  <
    A extends ArrayInput,
    const X extends Axes | null | undefined = undefined,
    const Keep extends boolean = false,
    D extends DType = Rule extends 'index' ? 'int64' : Ruled<Rule, DTypeOf<A>>,
  >(
    a: A,
    options?: AxisOptions<X, Keep> &
      More &
      (Rule extends 'sum' | 'mean' ? { readonly dtype?: D } : unknown),
  ): NoInfer<Reduced<D, RankOf<A>, X, Keep, Rule extends 'index' ? number : Element<D>>>;
}

export interface ReductionOptions extends AxisOptions {
  readonly dtype?: DType;
  readonly out?: View;
  readonly ddof?: number;
}

export const OPTIONS = ['axis', 'keepdims', 'out'];

/** The axes that an option names, in ascending order. */
export const axesFor = (name: string, view: View, { axis }: AxisOptions): number[] =>
  axesOf(name, axis, view.shape).sort((a, b) => a - b);

export function reducedShape(
  shape: readonly number[],
  axes: readonly number[],
  keepdims?: boolean,
): number[] {
  return keepdims
    ? shape.map((extent, axis) => (axes.includes(axis) ? 1 : extent))
    : pick(shape, otherAxes(shape.length, axes));
}

export function refuseEmpty(name: string, view: View, axes: readonly number[]): void {
  if (!sizeOf(pick(view.shape, axes)))
    throw new RangeError(
      `${name} has no value to return: an axis of the shape ${show(view.shape)} is empty.`,
    );
}

/** Reduces inputs that broadcast to the first, as a call's result. */
export function reduced(
  call: Call,
  reduction: Reduction,
  inputs: readonly View[],
  dtype: DType,
  options: ReductionOptions,
): View {
  const [view] = inputs;
  const axes = axesFor(call.name, view, options);
  const shape = reducedShape(view.shape, axes, options.keepdims);
  // A column-major array is reduced as its transpose, which needs no copy.
  const isTurned =
    inputs.length === 1 &&
    view.layout === 'left' &&
    view.rank > 1 &&
    !reduction.fold.isOrdered &&
    !(reduction.fold.isIndexed && axes.length > 1);
  const turn = (a: View): View => permuted(a, range(a.rank).reverse());
  return produce(
    call,
    { shape, dtype, out: options.out, order: isTurned ? 'F' : 'C' },
    (target) => {
      if (!isTurned) return reduceInto(call, target, reduction, inputs, axes);
      return reduceInto(
        call,
        turn(target),
        reduction,
        [turn(view)],
        axes.map((axis) => view.rank - 1 - axis).reverse(),
      );
    },
  );
}

/** A result, or the promise of its one element if it has no axes left. */
export function outcome(
  result: View,
  options: { readonly out?: View; readonly keepdims?: boolean },
): never {
  return (result.rank || options.out || options.keepdims ? result : unwrap(result)) as never;
}
