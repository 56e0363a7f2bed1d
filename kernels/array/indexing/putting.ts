// Changes to the elements at indices, or where a mask is true.

import type { View } from 'granum';
import { Call } from '../basis/call.js';
import { needRank, axisOf, show, writable } from '../basis/checks.js';
import { same } from '../basis/casts.js';
import { part, permuted, range, rowMajor } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, RankOf } from '../basis/types.js';
import { assign, flattened, lineAlong, produce, reshaped } from '../loops/copies.js';
import { gather, scatter, selectAlong } from '../loops/gather.js';
import { map } from '../loops/map.js';
import { axisName, placesOf, truePlaces } from '../loops/places.js';
import { sortRows } from '../loops/sort-lines.js';
import { cycled, needSize, selectFlat } from './flat.js';
import { modeOf, selectInLines, type ModeOptions } from './taking.js';

const target = (call: Call, a: View): View => call.input(writable(call.name, 'the array', a));

/** Sets the elements at row-major places. Values repeat if there are too few, and the last stays. */
export async function put(
  a: View,
  indices: ArrayInput,
  values: ArrayInput,
  options: ModeOptions = {},
): Promise<void> {
  using call = new Call('put', options, ['mode']);
  const [view, keys, source] = [
    target(call, a),
    flattened(call, call.input(indices)),
    call.input(values, a.dtype),
  ];
  const places = await placesOf(call, keys, {
    extent: view.size,
    mode: modeOf('put', options.mode),
    where: `the shape ${show(view.shape)}`,
  });
  if (places.size) scatter(call, selectFlat(call, view, places), cycled(call, source, places.size));
}

/** In each line along an axis, sets the elements at the indices of the same line. */
export async function putAlongAxis(
  a: View,
  indices: ArrayInput,
  values: ArrayInput,
  options: { readonly axis?: number } = {},
): Promise<void> {
  using call = new Call('putAlongAxis', options, ['axis']);
  const [view, keys, source] = [target(call, a), call.input(indices), call.input(values, a.dtype)];
  scatter(
    call,
    await selectInLines(call, view, keys, axisOf(call.name, options.axis ?? -1, view.shape)),
    source,
  );
}

/** Gives the elements where a mask is true the first values in turn, which repeat if too few. */
export async function place(a: View, mask: ArrayInput, values: ArrayInput): Promise<void> {
  using call = new Call('place');
  const [view, flags, source] = [target(call, a), call.input(mask), call.input(values, a.dtype)];
  needSize(call, view, flags);
  const places = await truePlaces(call, flags);
  if (places.size) scatter(call, selectFlat(call, view, places), cycled(call, source, places.size));
}

/** Where a mask is true, sets the element at row-major place n to value n. Values repeat if too few. */
export function putmask(a: View, mask: ArrayInput, values: ArrayInput): void {
  using call = new Call('putmask');
  const [view, flags, source] = [target(call, a), call.input(mask), call.input(values, a.dtype)];
  needSize(call, view, flags);
  if (!view.size) return;
  const { shape, dtype } = view;
  const line = cycled(call, source, view.size);
  const operands = [
    reshaped(call, flags, shape),
    line.size > 1 ? reshaped(call, line, shape) : line,
    view,
  ];
  // A mask or values in another shape may lie anywhere in the array.
  call.inputs.push(...operands);
  const formula = (flag: boolean, value: unknown, old: unknown): unknown => (flag ? value : old);
  produce(call, { shape, dtype, out: view, isElementwise: true }, (out) =>
    map(call, out, formula, operands, { as: ['bool', dtype] }),
  );
}

/**
 * Sets the main diagonal. Values repeat if there are too few. With `wrap`, the diagonal of a tall
 * matrix starts again after a row.
 */
export function fillDiagonal(
  a: View,
  values: ArrayInput,
  options: { readonly wrap?: boolean } = {},
): void {
  using call = new Call('fillDiagonal', options, ['wrap']);
  const [view, source] = [target(call, a), call.input(values, a.dtype)];
  needRank('fillDiagonal', 'an array', view, 2, 8);
  const { shape, rank } = view;
  if (rank > 2 && shape.some((extent) => extent !== shape[0]))
    throw new RangeError(
      `fillDiagonal needs a matrix or equal extents, not the shape ${show(shape)}.`,
    );
  if (!view.size) return;
  const step = rowMajor(shape).reduce((sum, stride) => sum + stride);
  const count = options.wrap ? Math.ceil(view.size / step) : Math.min(...shape);
  const places = map(call, call.empty([count], 'int32'), same, [{ strides: [step] }]);
  scatter(call, selectFlat(call, view, places), cycled(call, source, count));
}

/** A copy with values before these indices along an axis, or without one, of the flattened array. */
export async function insert<
  A extends ArrayInput,
  const X extends number | null | undefined = undefined,
>(
  a: A,
  indices: ArrayInput,
  values: ArrayInput,
  options: { readonly axis?: X } = {},
): Promise<View<DTypeOf<A>, X extends number ? RankOf<A> : 1>> {
  using call = new Call('insert', options, ['axis']);
  const [view, axis] = lineAlong(call, call.input(a), options.axis);
  const keys = call.input(indices);
  needRank('insert', 'indices', keys, 0, 1);
  const length = view.shape[axis];
  let source = call.input(values, view.dtype);
  if (keys.size === 1) {
    // One index takes any number of slices, which for a scalar index lie along the first axis.
    source = reshaped(call, source, [
      ...view.shape.slice(source.rank).map(() => 1),
      ...source.shape,
    ]);
    if (!keys.rank) source = permuted(source, range(source.rank).slice(1).toSpliced(axis, 0, 0));
  }
  const count = keys.size === 1 ? source.shape[axis] : keys.size;
  const fromStart = (index: number, length: number): number =>
    index < 0 && index >= -length ? index + length : index;
  const shifted = map(call, call.empty([count], 'float64'), fromStart, [keys, length], {
    as: ['float64'],
  });
  const places = await placesOf(call, shifted, {
    extent: length + 1,
    mode: 'strict',
    where: axisName(view, axis),
  });

  // Old slice k sorts as 2k + 1, and a new one before it as 2k.
  const ranks = call.empty([1, length + count], 'float64');
  map(call, part(ranks, 1, 0, length), same, [{ strides: [0, 2], offset: 1 }]);
  map(call, part(ranks, 1, length, length + count), (place: number) => 2 * place, [places]);
  const joined = call.empty(view.shape.with(axis, length + count), view.dtype);
  assign(call, part(joined, axis, 0, length), view);
  assign(call, part(joined, axis, length, length + count), source);
  const order = flattened(call, sortRows(call, ranks, true).order!);
  return gather(call, selectAlong(call, joined, axis, order)) as never;
}
