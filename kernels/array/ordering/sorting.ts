// Sorting along an axis, and searching what is sorted.

import type { DType, View } from 'granum';
import { Call } from '../basis/call.js';
import { needRank, oneOf, show } from '../basis/checks.js';
import { RULES, commonType, fits, isScalar } from '../basis/dtypes.js';
import { otherAxes, permuted, recut } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, RankOf } from '../basis/types.js';
import type { OutOptions } from '../elementwise/ufunc.js';
import { placeIn } from '../exchange.js';
import { assign, copied, lineAlong, packed, produce, valueOf } from '../loops/copies.js';
import { gatherInto, select } from '../loops/gather.js';
import { map } from '../loops/map.js';
import { axisName, placesOf } from '../loops/places.js';
import { search } from '../loops/search.js';
import { rowsOf, sortRows } from '../loops/sort-lines.js';

/** Along which axis to sort: by default the last, and with `null` the flattened array. */
export interface SortOptions<X = number | null, D extends DType = DType> extends OutOptions<D> {
  readonly axis?: X;
}

type Sorted<D extends DType, A, X> = NoInfer<View<D, X extends null ? 1 : RankOf<A>>>;

function ordered(
  name: string,
  a: ArrayInput,
  options: SortOptions,
  kth?: number | readonly number[],
): never {
  using call = new Call(name, options, ['axis', 'out']);
  const [view, axis] = lineAlong(
    call,
    call.input(a),
    options.axis === undefined ? -1 : options.axis,
  );
  const length = view.shape[axis];
  if (name.endsWith('partition') && view.size)
    for (const k of [kth].flat()) placeIn(name, k, length, axisName(view, axis));
  const wantsOrder = name.startsWith('arg');
  const output = {
    shape: view.shape,
    dtype: wantsOrder ? 'int64' : view.dtype,
    out: options.out,
  } as const;
  return produce(call, output, (target) => {
    if (!view.size) return;
    const isInPlace = !wantsOrder && axis === view.rank - 1;
    const rows = isInPlace
      ? recut(assign(call, target, view), [view.size / length, length])
      : rowsOf(call, view, [axis]);
    const { keys, order = keys } = sortRows(call, rows, wantsOrder);
    if (isInPlace && keys === rows) return;
    const lines = permuted(target, [...otherAxes(view.rank, [axis]), axis]);
    assign(call, lines, recut(order, lines.shape));
  }) as never;
}

/** A sorted copy, with NaN last. `{ out: a }` sorts in place. */
export function sort<
  A extends ArrayInput,
  const X extends number | null = -1,
  D extends DType = DTypeOf<A>,
>(a: A, options: SortOptions<X, D> = {}): Sorted<D, A, X> {
  return ordered('sort', a, options);
}

/** The indices that sort an array. Those of equal elements ascend. */
export function argsort<
  A extends ArrayInput,
  const X extends number | null = -1,
  D extends DType = 'int64',
>(a: A, options: SortOptions<X, D> = {}): Sorted<D, A, X> {
  return ordered('argsort', a, options);
}

/** A copy with the element of each rank `kth` in its sorted place, and no greater one before it. */
export function partition<
  A extends ArrayInput,
  const X extends number | null = -1,
  D extends DType = DTypeOf<A>,
>(a: A, kth: number | readonly number[], options: SortOptions<X, D> = {}): Sorted<D, A, X> {
  return ordered('partition', a, options, kth);
}

/** The indices that partition an array. */
export function argpartition<
  A extends ArrayInput,
  const X extends number | null = -1,
  D extends DType = 'int64',
>(a: A, kth: number | readonly number[], options: SortOptions<X, D> = {}): Sorted<D, A, X> {
  return ordered('argpartition', a, options, kth);
}

/** Options of `searchsorted`. */
export interface SearchOptions {
  /** Whether a value goes before the elements that equal it, as by default, or after them. */
  readonly side?: 'left' | 'right';
  /** The indices that sort the array, if it is not sorted. */
  readonly sorter?: ArrayInput;
}

/** For each value, the index at which it would go into a sorted vector. For a scalar, a number. */
export async function searchsorted<V extends ArrayInput>(
  a: ArrayInput,
  values: V,
  options: SearchOptions = {},
): Promise<V extends number | bigint | boolean ? number : View<'int64', RankOf<V>>> {
  using call = new Call('searchsorted', options, ['side', 'sorter']);
  const side = oneOf(call.name, 'the side', options.side ?? 'left', ['left', 'right']);
  let line = call.input(a);
  needRank(call.name, 'an array', line, 1);
  const needles = call.operand(values);
  if (options.sorter !== undefined) {
    const sorter = call.input(options.sorter);
    if (sorter.rank !== 1 || sorter.size !== line.size)
      throw new RangeError(
        `searchsorted got a sorter of shape ${show(sorter.shape)} for the shape ${show(line.shape)}.`,
      );
    const target = {
      extent: line.size,
      stride: line.strides[0],
      mode: 'strict',
      where: axisName(line, 0),
    } as const;
    line = gatherInto(
      call,
      call.empty(line.shape, line.dtype),
      select(line, [0], await placesOf(call, sorter, target)),
    );
  }
  const dtype = RULES.number(commonType([line, needles]));
  if (isScalar(needles) && !fits(needles, dtype))
    return (Number(needles) < 0 ? 0 : line.size) as never;
  // Without BigInts, several searches run in lock step.
  const out = call.empty(isScalar(needles) ? [] : needles.shape, 'int32');
  map(call, out, search, [needles], {
    as: [dtype],
    args: { sorted: packed(call, line, dtype), side },
  });
  return (isScalar(needles) ? await valueOf(out) : call.keep(copied(call, out, 'int64'))) as never;
}
