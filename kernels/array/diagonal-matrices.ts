// Matrices that are zero off one diagonal.

import type { DType, View } from 'granum';
import { Call } from './basis/call.js';
import { needRank, shapeFrom, whole, withLeading, type Leading } from './basis/checks.js';
import type { ArrayInput, DTypeOf, Order, RankOf } from './basis/types.js';
import { creating, orderOf, type CreationOptions, type LayoutOptions } from './creation.js';
import { assign, flattened } from './loops/copies.js';
import { diagonal } from './shapes.js';

function withDiagonal(
  call: Call,
  shape: number[],
  dtype: DType,
  k: unknown,
  values: View | 1,
  order?: Order,
): View {
  const out = assign(call, call.empty(shape, dtype, order), 0);
  assign(call, diagonal(out, { offset: whole(call.name, 'k', k) }), values);
  return call.keep(out);
}

type EyeOptions<D extends DType> = LayoutOptions<D> & {
  readonly columns?: number;
  readonly k?: number;
};

/** A matrix of `rows` by `columns`, with ones on the diagonal that lies `k` above the main one. */
export function eye<D extends DType = 'float64'>(
  rows: number,
  ...columnsAndOptions: Leading<EyeOptions<D>>
): View<NoInfer<D>, 2> {
  const options = withLeading<EyeOptions<D>>('columns', columnsAndOptions);
  using call = creating('eye', options, 'columns', 'k', 'order');
  const { columns = rows, k = 0, dtype = 'float64', order } = options;
  return withDiagonal(
    call,
    shapeFrom('eye', [rows, columns]),
    dtype,
    k,
    1,
    orderOf('eye', order),
  ) as never;
}

/** A square matrix with ones on its diagonal. */
export function identity<D extends DType = 'float64'>(
  n: number,
  options: CreationOptions<D> = {},
): View<NoInfer<D>, 2> {
  using call = creating('identity', options);
  return withDiagonal(
    call,
    shapeFrom('identity', [n, n]),
    options.dtype ?? 'float64',
    0,
    1,
  ) as never;
}

/** A square matrix with all the elements of `v` on the diagonal that lies `k` above the main one. */
export function diagflat<A extends ArrayInput>(
  v: A,
  options: { readonly k?: number; readonly like?: View; readonly space?: string } = {},
): View<DTypeOf<A>, 2> {
  using call = creating('diagflat', options, 'k');
  const values = flattened(call, call.input(v));
  const { k = 0, dtype = values.dtype } = options as CreationOptions & typeof options;
  const n = values.length + Math.abs(whole('diagflat', 'k', k));
  return withDiagonal(call, [n, n], dtype, k, values) as never;
}

/** For a vector, a matrix with it on diagonal `k`; for a matrix, a View of that diagonal. */
export function diag<A extends ArrayInput>(
  v: A,
  options: { readonly k?: number } = {},
): View<DTypeOf<A>, RankOf<A> extends 1 ? 2 : RankOf<A> extends 2 ? 1 : number> {
  using call = new Call('diag', options, ['k']);
  const view = call.input(v);
  needRank('diag', 'an array', view, 1, 2);
  return (view.rank === 1 ? diagflat(view, options) : diagonal(v, { offset: options.k })) as never;
}
