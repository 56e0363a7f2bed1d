// Running sums and products, and differences.

import type { DType, View } from 'granum';
import { Call } from '../basis/call.js';
import { axisOf, whole } from '../basis/checks.js';
import { RULES } from '../basis/dtypes.js';
import { part, recut } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, RankOf, Ruled, ViewOf } from '../basis/types.js';
import type { ElementwiseOptions } from '../elementwise/ufunc.js';
import { around, copied, lineAlong, produce } from '../loops/copies.js';
import { map } from '../loops/map.js';
import { scanInto } from '../loops/scan.js';

/** A running total along an axis, or without one, of the flattened array. */
export interface Accumulator {
  <
    A extends ArrayInput,
    const X extends number | null | undefined = undefined,
    D extends DType = Ruled<'sum', DTypeOf<A>>,
  >(
    a: A,
    options?: ElementwiseOptions<D> & { readonly axis?: X },
  ): NoInfer<View<D, X extends number ? RankOf<A> : 1>>;
}

function accumulator(name: string, kind: 'sum' | 'prod'): Accumulator {
  return ((a: ArrayInput, options: ElementwiseOptions & { axis?: number } = {}) => {
    using call = new Call(name, options, ['axis', 'dtype', 'out']);
    const [view, axis] = lineAlong(call, call.input(a), options.axis);
    const { dtype = RULES.sum(view.dtype), out } = options;
    const lines = around(call, view, axis);
    return produce(call, { shape: view.shape, dtype, out }, (target) =>
      scanInto(call, recut(target, lines.shape), kind, lines, name.startsWith('nan')),
    );
  }) as never;
}

/** The running sum. */
export const cumsum = accumulator('cumsum', 'sum');
/** The running product. */
export const cumprod = accumulator('cumprod', 'prod');
/** The running sum, with NaN as 0. */
export const nancumsum = accumulator('nancumsum', 'sum');
/** The running product, with NaN as 1. */
export const nancumprod = accumulator('nancumprod', 'prod');

/** The differences of neighbours along an axis, by default the last, taken `n` times. */
export function diff<A extends ArrayInput>(
  a: A,
  options: { readonly n?: number; readonly axis?: number } = {},
): ViewOf<A> {
  using call = new Call('diff', options, ['n', 'axis']);
  let view = call.input(a);
  const axis = axisOf('diff', options.axis ?? -1, view.shape);
  const times = Math.min(whole('diff', 'n', options.n ?? 1, 0), view.shape[axis]);
  const formula =
    view.dtype === 'bool' ? (x: boolean, y: boolean) => x !== y : (x: number, y: number) => x - y;
  for (let k = 0; k < times; k++) {
    const [before, length] = [view, view.shape[axis]];
    const [later, earlier] = [part(view, axis, 1, length), part(view, axis, 0, length - 1)];
    view = map(call, call.empty(later.shape, view.dtype), formula, [later, earlier]);
    if (k) before.dispose();
  }
  return call.keep(times ? view : copied(call, view)) as never;
}
