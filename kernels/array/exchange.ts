// Elements to and from plain JavaScript.

import { View, type DType, type Element } from 'granum';
import { Call } from './basis/call.js';
import { same } from './basis/casts.js';
import { dtypeNamed, invalid, show, whole, writable } from './basis/checks.js';
import { BYTES, commonType } from './basis/dtypes.js';
import { isColumnMajor, isRowMajor, rowMajor } from './basis/geometry.js';
import type { ArrayInput, DTypeOf, Minus, RankOf } from './basis/types.js';
import { produce, valueOf } from './loops/copies.js';
import { map } from './loops/map.js';

type Lists<T, R extends number> = number extends R
  ? unknown
  : R extends 0
    ? T
    : Lists<T, Minus<R, 1>>[];

/** The elements in nested arrays. */
export async function tolist<A extends ArrayInput>(
  a: A,
): Promise<Lists<Element<DTypeOf<A>>, RankOf<A>>> {
  using call = new Call('tolist');
  return (await call.input(a).toArray()) as never;
}

/** The place of an element along an axis. A negative index counts from the end. */
export function placeIn(name: string, index: unknown, extent: number, where: string): number {
  const at = whole(name, 'an index', typeof index === 'bigint' ? Number(index) : index);
  if (at >= -extent && at < extent) return at < 0 ? at + extent : at;
  throw new RangeError(`${name} got the index ${at}, which is out of range for ${where}.`);
}

/** A View of rank 0 on one element, named by its row-major place or by an index for each axis. */
export function elementAt(name: string, view: View, indices: readonly (number | bigint)[]): View {
  const { shape, size, rank } = view;
  const where = `the shape ${show(shape)}`;
  let at: number[];
  if (indices.length === rank)
    at = indices.map((index, axis) =>
      placeIn(name, index, shape[axis], `axis ${axis} of ${where}`),
    );
  else if (indices.length === 1 || (!indices.length && size === 1)) {
    const place = placeIn(name, indices[0] ?? 0, size, where);
    at = rowMajor(shape).map((stride, axis) => Math.floor(place / stride) % shape[axis]);
  } else throw new RangeError(`${name} needs one index, or one for each axis of ${where}.`);
  const offset = at.reduce((sum, index, axis) => sum + index * view.strides[axis], 0);
  return view.restride({ shape: [], strides: [], offset });
}

/** One element: the only one, that at a row-major place, or that at an index for each axis. */
export async function item<A extends ArrayInput>(
  a: A,
  ...indices: (number | bigint)[]
): Promise<Element<DTypeOf<A>>> {
  using call = new Call('item');
  return (await valueOf(elementAt('item', call.input(a), indices))) as never;
}

/** A row-major copy that the `ndarray` package and its kin can wrap. */
export async function toStrided<A extends ArrayInput>(
  a: A,
): Promise<{
  data: Awaited<ReturnType<View<DTypeOf<A>>['toTypedArray']>>;
  shape: number[];
  stride: number[];
  offset: number;
}> {
  using call = new Call('toStrided');
  const view = call.input(a);
  const data = (await view.toTypedArray()) as never;
  return { data, shape: [...view.shape], stride: rowMajor(view.shape), offset: 0 };
}

/** Broadcasts and casts a value into a View, which it may overlap. */
export function overwrite(call: Call, destination: View, value: unknown): void {
  const { shape, dtype } = destination;
  // Only the value is read.
  call.inputs.length = 0;
  const source = Array.isArray(value) ? call.input(value, dtype) : call.operand(value);
  produce(call, { shape, dtype, out: destination, isElementwise: true }, (target) =>
    map(call, target, same, [source], { as: [dtype] }),
  );
}

/** Sets every element of a View to a value, or to those of an array that broadcasts to it. */
export function fill<V extends View>(a: V, value: ArrayInput): V {
  using call = new Call('fill');
  overwrite(call, writable('fill', 'the array', a), value);
  return a;
}

/** The dtype in which these dtypes, arrays and scalars meet. */
export function resultType(...operands: (DType | ArrayInput)[]): DType {
  using call = new Call('resultType');
  if (!operands.length) throw invalid('resultType', 'the arguments', operands, 'one or more');
  return commonType(
    operands.map((operand) =>
      typeof operand === 'string'
        ? { dtype: dtypeNamed('resultType', operand) }
        : call.operand(operand),
    ),
  );
}

function viewFor(name: string, a: unknown): View {
  if (a instanceof View) return a;
  throw invalid(name, 'the array', a, 'a View');
}

/** The bytes of one element. */
export const itemsize = (a: View): number => BYTES[viewFor('itemsize', a).dtype];

/** The bytes of all elements, without the gaps between them. */
export const nbytes = (a: View): number => viewFor('nbytes', a).size * BYTES[a.dtype];

/** Whether the elements follow one another in row-major and in column-major order. */
export function flags(a: View): { cContiguous: boolean; fContiguous: boolean } {
  return { cContiguous: isRowMajor(viewFor('flags', a)), fContiguous: isColumnMajor(a) };
}
