// Arrays of indices.

import type { DType, View } from 'granum';
import { Call } from '../basis/call.js';
import { castFor, type Cast } from '../basis/casts.js';
import { isFloat } from '../basis/dtypes.js';
import { MAX_RANK, needList, needRank, oneOf, shapeFrom, show, whole } from '../basis/checks.js';
import { broadcastShape, range, recut, rowMajor, sizeOf } from '../basis/geometry.js';
import type { ArrayInput, CountOf, Order, Plus, RankOf, RankOfAll } from '../basis/types.js';
import { creating, orderOf, type CreationOptions, type Shape } from '../creation.js';
import { assign, copied } from '../loops/copies.js';
import { map } from '../loops/map.js';
import { MODES, placesOf, truePlaces, type Mode } from '../loops/places.js';

type Repeated<T, N extends number, List extends T[] = []> = number extends N
  ? T[]
  : List['length'] extends N
    ? List
    : Repeated<T, N, [...List, T]>;

/** For each of `N` axes, an array of rank `R` with indices along it. */
export type Coordinates<N extends number, R extends number = 1> = Repeated<View<'int64', R>, N>;

const stridesFor = (shape: readonly number[], order: Order): number[] =>
  order === 'C' ? rowMajor(shape) : rowMajor(shape.toReversed()).reverse();

const coordinate = (place: number, stride: number, extent: number): bigint =>
  BigInt(Math.round((place - (place % stride)) / stride) % extent);

function unravel(call: Call, places: View, shape: readonly number[], order: Order = 'C'): never {
  return stridesFor(shape, order).map((stride, axis) => {
    const out = call.empty(places.shape, 'int64');
    return call.keep(
      shape.length > 1
        ? map(call, out, coordinate, [places, stride, shape[axis]])
        : assign(call, out, places),
    );
  }) as never;
}

/** For each axis, the indices of the elements that are not zero, in row-major order. */
export async function nonzero<A extends ArrayInput>(a: A): Promise<Coordinates<RankOf<A>>> {
  using call = new Call('nonzero');
  const view = call.input(a);
  needRank('nonzero', 'an array', view, 1, 8);
  return unravel(call, await truePlaces(call, view), view.shape);
}

/** The row-major places of the elements that are not zero. */
export async function flatnonzero(a: ArrayInput): Promise<View<'int64', 1>> {
  using call = new Call('flatnonzero');
  return call.keep(copied(call, await truePlaces(call, call.input(a)), 'int64')) as never;
}

/** A row of indices for each element that is not zero. */
export async function argwhere(a: ArrayInput): Promise<View<'int64', 2>> {
  using call = new Call('argwhere');
  const view = call.input(a);
  const places = await truePlaces(call, view);
  const out = call.empty([places.size, view.rank], 'int64');
  rowMajor(view.shape).forEach((stride, axis) =>
    map(call, out.subview('all', axis), coordinate, [places, stride, view.shape[axis]]),
  );
  return call.keep(out) as never;
}

/** For each axis of a shape, the indices of the elements at these places. */
export async function unravelIndex<I extends ArrayInput, const S extends Shape>(
  indices: I,
  shape: S,
  options: { readonly order?: Order } = {},
): Promise<Coordinates<CountOf<S>, RankOf<I>>> {
  using call = new Call('unravelIndex', options, ['order']);
  const [extents, order] = [shapeFrom(call.name, shape), orderOf(call.name, options.order)];
  const [keys, extent] = [call.input(indices), checkedSize(call.name, extents)];
  const target = {
    extent,
    mode: 'strict',
    where: `the shape ${show(extents)}`,
    isWide: true,
  } as const;
  return unravel(call, await placesOf(call, keys, target), extents, order);
}

function checkedSize(name: string, shape: readonly number[]): number {
  if (Number.isSafeInteger(sizeOf(shape))) return sizeOf(shape);
  throw new RangeError(`${name} takes a shape of fewer than 2^53 elements, not ${show(shape)}.`);
}

/** The places in a shape of the elements at these indices, one array for each axis. */
export async function ravelMultiIndex<const List extends readonly ArrayInput[]>(
  indices: List | View,
  shape: Shape,
  options: { readonly mode?: Mode | readonly Mode[]; readonly order?: Order } = {},
): Promise<View<'int64', RankOfAll<List>>> {
  using call = new Call('ravelMultiIndex', options, ['mode', 'order']);
  const extents = shapeFrom(call.name, shape);
  const strides = stridesFor(extents, orderOf(call.name, options.order));
  checkedSize(call.name, extents);
  const rows = Array.isArray(indices) ? undefined : call.input(indices);
  const keys = rows
    ? range(rows.length).map((k) => rows.subview(k) as View)
    : (indices as List).map((key) => call.input(key));
  const { mode: given = 'raise' } = options;
  const modes: readonly unknown[] = Array.isArray(given) ? given : extents.map(() => given);
  if (keys.length !== extents.length || modes.length !== extents.length)
    throw new RangeError(
      `ravelMultiIndex needs indices and a mode for each axis of the shape ${show(extents)}.`,
    );
  const out = assign(
    call,
    call.empty(
      broadcastShape(
        call.name,
        keys.map((key) => key.shape),
      ),
      'int64',
    ),
    0,
  );
  for (const [axis, key] of keys.entries()) {
    const mode = oneOf(call.name, 'the mode', modes[axis], MODES);
    const where = `axis ${axis} of the shape ${show(extents)}`;
    const places = await placesOf(call, key, {
      extent: extents[axis],
      mode: mode === 'raise' ? 'strict' : mode,
      where,
      isWide: true,
    });
    map(
      call,
      out,
      (sum: bigint, place: bigint, stride: bigint) => sum + place * stride,
      [out, places, strides[axis]],
      { as: ['int64', 'int64', 'int64'] },
    );
  }
  return call.keep(out) as never;
}

/** Fills a View with the index along one of its axes. */
function countAlong(call: Call, out: View, axis: number): View {
  const strides = out.shape.map((_, k) => (k === axis ? 1 : 0));
  const cast = (index: never, { convert }: Cast): unknown => convert(index);
  return map(call, out, cast, [{ strides }], { args: castFor('int32', out.dtype) });
}

/** The index along each axis at every point of a grid. With `sparse`, arrays that broadcast to it. */
export function indices<
  const S extends readonly number[],
  D extends DType = 'int64',
  const Sparse extends boolean = false,
>(
  shape: S,
  options: CreationOptions<D> & { readonly sparse?: Sparse } = {},
): NoInfer<
  Sparse extends true ? Repeated<View<D, S['length']>, S['length']> : View<D, Plus<S['length'], 1>>
> {
  using call = creating('indices', options, 'sparse');
  const [extents, dtype] = [shapeFrom('indices', shape), options.dtype ?? 'int64'];
  if (options.sparse) {
    const lineFor = (axis: number): View =>
      call.empty(
        extents.map((extent, k) => (k === axis ? extent : 1)),
        dtype,
      );
    return extents.map((_, axis) => call.keep(countAlong(call, lineFor(axis), axis))) as never;
  }
  const out: View = call.empty([extents.length, ...extents], dtype);
  extents.forEach((_, axis) => countAlong(call, out.subview(axis) as View, axis));
  return call.keep(out) as never;
}

/** Vectors of indices, or masks, as arrays that broadcast to all their combinations. */
export async function ix<const List extends readonly ArrayInput[]>(
  ...vectors: List
): Promise<Coordinates<List['length'], List['length']>> {
  using call = new Call('ix');
  needList('ix', 'the vectors', vectors);
  const lines = vectors.map((vector) => call.input(vector));
  const results: View[] = [];
  for (const [axis, given] of lines.entries()) {
    needRank('ix', 'vectors', given, 1);
    // Only to refuse fractions.
    if (isFloat(given.dtype)) await placesOf(call, given, { extent: 1, mode: 'clip', where: '' });
    const line = given.dtype === 'bool' ? await truePlaces(call, given) : given;
    results.push(
      call.empty(
        lines.map((_, k) => (k === axis ? line.size : 1)),
        'int64',
      ),
    );
    assign(call, recut(results[axis], line.shape), line);
  }
  return results.map((result) => call.keep(result)) as never;
}

function diagonals(call: Call, n: number, rank: number): never {
  return range(rank).map(() => call.keep(countAlong(call, call.empty([n], 'int64'), 0))) as never;
}

/** The indices of the main diagonal of an array with `ndim` axes, by default two, of extent `n`. */
export function diagIndices<const N extends number = 2>(
  n: number,
  options: Omit<CreationOptions, 'dtype'> & { readonly ndim?: N } = {},
): Coordinates<NoInfer<N>> {
  using call = new Call('diagIndices', options, ['ndim', 'like', 'space']);
  call.space = options.space ?? options.like?.space;
  return diagonals(
    call,
    whole(call.name, 'n', n, 0),
    oneOf(call.name, 'ndim', options.ndim ?? 2, range(MAX_RANK + 1)),
  );
}

/** The indices of the main diagonal of an array whose extents are equal. */
export function diagIndicesFrom<A extends ArrayInput>(a: A): Coordinates<RankOf<A>> {
  using call = new Call('diagIndicesFrom');
  const view = call.input(a);
  needRank(call.name, 'an array', view, 2, 8);
  if (view.shape.some((extent) => extent !== view.length))
    throw new RangeError(`diagIndicesFrom needs equal extents, not the shape ${show(view.shape)}.`);
  return diagonals(call, view.length, view.rank);
}
