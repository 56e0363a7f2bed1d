// New arrays: constant ones, and copies of other data.

import { View, type DType } from 'granum';
import { Call } from './basis/call.js';
import { dtypeNamed, invalid, oneOf, shapeFrom, whole } from './basis/checks.js';
import { isColumnMajor, isRowMajor, rowMajor } from './basis/geometry.js';
import type { ArrayInput, CountOf, DTypeOf, Larger, Order, RankOf } from './basis/types.js';
import { assign } from './loops/copies.js';

/** Options of every function that makes an array from nothing. */
export interface CreationOptions<D extends DType = DType> {
  readonly dtype?: D;
  /** A View whose space the new one takes. */
  readonly like?: View;
  /** The space of the new View, and of all that is computed from it. */
  readonly space?: string;
}

/** Options of a new array that has a layout. */
export interface LayoutOptions<D extends DType = DType> extends CreationOptions<D> {
  readonly order?: Order;
}

/** Options of a copy. */
export interface CopyOptions<D extends DType = DType> extends CreationOptions<D> {
  /** `A` and `K` keep a column-major array so. */
  readonly order?: Order | 'A' | 'K';
}

/** One extent, or one for each axis. */
export type Shape = number | readonly number[];

/** Starts a call that has the options of `CreationOptions`, and these too. */
export function creating(name: string, options: CreationOptions, ...more: string[]): Call {
  const call = new Call(name, options, ['dtype', 'like', 'space', ...more]);
  const { like, space } = options;
  if (like !== undefined && !(like instanceof View)) throw invalid(name, '`like`', like, 'a View');
  call.space = space ?? like?.space;
  return call;
}

/** The order that an option asks for, given the array that is copied, if there is one. */
export function orderOf(name: string, order: unknown, model?: View): Order {
  if (!model) return oneOf(name, 'the order', order ?? 'C', ['C', 'F'] as const);
  const wanted = oneOf(name, 'the order', order ?? 'K', ['C', 'F', 'A', 'K'] as const);
  if (wanted === 'C' || wanted === 'F') return wanted;
  return isColumnMajor(model) && !isRowMajor(model) ? 'F' : 'C';
}

function filled(name: string, shape: Shape, options: LayoutOptions, value?: ArrayInput): View {
  using call = creating(name, options, 'order');
  const source = name === 'full' ? call.input(value, options.dtype) : (value as number | undefined);
  const dtype = options.dtype ?? (source instanceof View ? source.dtype : 'float64');
  const out = call.empty(shapeFrom(name, shape), dtype, orderOf(name, options.order));
  return call.keep(source === undefined ? out : assign(call, out, source));
}

function filledLike(name: string, a: ArrayInput, options: CopyOptions, value?: ArrayInput): View {
  using call = creating(name, options, 'order');
  const model = call.input(a);
  const out = call.empty(
    model.shape,
    options.dtype ?? model.dtype,
    orderOf(name, options.order, model),
  );
  if (name !== 'emptyLike') assign(call, out, call.operand(value));
  return call.keep(out);
}

/** A function that makes an array of a shape. The dtype is `float64` unless the options name one. */
export interface Maker {
  <const S extends Shape, D extends DType = 'float64'>(
    shape: S,
    options?: LayoutOptions<D>,
  ): View<NoInfer<D>, CountOf<S>>;
}

/** A function that makes an array with the shape, dtype, order and space of another. */
export interface Imitator {
  <A extends ArrayInput, D extends DType = DTypeOf<A>>(
    a: A,
    options?: CopyOptions<D>,
  ): View<NoInfer<D>, RankOf<A>>;
}

const maker = (name: string, value?: number): Maker =>
  ((shape: Shape, options = {}) => filled(name, shape, options, value)) as Maker;

const imitator = (name: string, value?: number): Imitator =>
  ((a: ArrayInput, options = {}) => filledLike(name, a, options, value)) as Imitator;

/** An array whose elements are whatever its memory held. */
export const empty = maker('empty');
/** An array of zeros. */
export const zeros = maker('zeros', 0);
/** An array of ones. */
export const ones = maker('ones', 1);
/** As `empty`, modelled on an array. */
export const emptyLike = imitator('emptyLike');
/** As `zeros`, modelled on an array. */
export const zerosLike = imitator('zerosLike', 0);
/** As `ones`, modelled on an array. */
export const onesLike = imitator('onesLike', 1);

/** An array that is filled with a value, or with an array that broadcasts to its shape. */
export function full<const S extends Shape, V extends ArrayInput, D extends DType = DTypeOf<V>>(
  shape: S,
  value: V,
  options: LayoutOptions<D> = {},
): View<NoInfer<D>, CountOf<S>> {
  return filled('full', shape, options, value) as never;
}

/** As `full`, modelled on an array. */
export function fullLike<A extends ArrayInput, D extends DType = DTypeOf<A>>(
  a: A,
  value: ArrayInput,
  options: CopyOptions<D> = {},
): View<NoInfer<D>, RankOf<A>> {
  return filledLike('fullLike', a, options, value) as never;
}

type Conversion = CopyOptions & { readonly copy?: boolean; readonly ndmin?: number };

function converted(call: Call, a: ArrayInput, options: Conversion): View {
  const source = call.input(a, options.dtype);
  const { dtype = source.dtype, ndmin = 0 } = options;
  const order = orderOf(call.name, options.order, source);
  const added = Math.max(0, whole(call.name, 'ndmin', ndmin, 0) - source.rank);
  const shape = shapeFrom(call.name, [
    ...new Array<number>(Math.min(added, 9)).fill(1),
    ...source.shape,
  ]);
  const isLaidOut = order === 'C' ? isRowMajor(source) : isColumnMajor(source);
  const mayStay =
    dtype === source.dtype &&
    call.space === source.space &&
    (isLaidOut || !['C', 'F'].includes(options.order as string));
  if (mayStay && call.owns(source) && !added) return call.keep(source);
  if (mayStay && source === a && options.copy === false)
    return added
      ? source.restride({ shape, strides: [...rowMajor(shape).slice(0, added), ...source.strides] })
      : source;
  return call.keep(assign(call, call.empty(shape, dtype, order), source));
}

/** A copy of any array. With `copy: false`, a View that needs no change is returned itself. */
export function array<
  A extends ArrayInput,
  D extends DType = DTypeOf<A>,
  const N extends number = 0,
>(
  a: A,
  options: CopyOptions<D> & { readonly copy?: boolean; readonly ndmin?: N } = {},
): View<NoInfer<D>, Larger<RankOf<A>, NoInfer<N>>> {
  using call = creating('array', options, 'order', 'copy', 'ndmin');
  return converted(call, a, options) as never;
}

const converter = (name: string, fixed: Conversion, ...more: string[]): Imitator =>
  ((a: ArrayInput, options = {}) => {
    using call = creating(name, options, ...more);
    return converted(call, a, { ...fixed, ...options });
  }) as Imitator;

/** Any array as a View: the same View if it needs no change, and otherwise a copy. */
export const asarray = converter('asarray', { copy: false }, 'order');
/** The same as `asarray`. */
export const asanyarray = converter('asanyarray', { copy: false }, 'order');
/** As `asarray`, in row-major order. */
export const ascontiguousarray = converter('ascontiguousarray', { copy: false, order: 'C' });
/** As `asarray`, in column-major order. */
export const asfortranarray = converter('asfortranarray', { copy: false, order: 'F' });
/** A copy, by default in the same order. */
export const copy = converter('copy', {}, 'order');

/** A copy in another dtype. Fractions are truncated, and integers wrap. */
export function astype<A extends ArrayInput, D extends DType>(
  a: A,
  dtype: D,
  options: { readonly order?: CopyOptions['order']; readonly copy?: boolean } = {},
): View<D, RankOf<A>> {
  using call = new Call('astype', options, ['order', 'copy']);
  dtypeNamed('astype', dtype);
  // Plain values are read in their own dtype first, so that they wrap too.
  const copy = options.copy !== false || !(a instanceof View);
  return converted(call, call.input(a), { ...options, dtype, copy }) as never;
}
