// An array as one row-major line, whatever its strides.

import { View, type DType, type Element } from 'granum';
import { Call } from '../basis/call.js';
import { same } from '../basis/casts.js';
import { invalid, show, writable } from '../basis/checks.js';
import { range } from '../basis/geometry.js';
import type { ArrayInput } from '../basis/types.js';
import { elementAt, placeIn } from '../exchange.js';
import { flattened, valueOf } from '../loops/copies.js';
import { gather, scatter, select, type Selection } from '../loops/gather.js';
import { map } from '../loops/map.js';
import { offsetsOf, placesOf, truePlaces } from '../loops/places.js';
import type { Line } from '../loops/terms.js';
import { isArrayKey, stepsOf, type Key } from './keys.js';

/** Checked row-major places, as a selection. */
export const selectFlat = (call: Call, view: View, places: View): Selection =>
  select(view, range(view.rank), offsetsOf(call, places, view));

/** The elements of an array in row-major order, whatever its strides: NumPy's `a.flat`. */
export interface FlatIterator<D extends DType>
  extends Iterable<Element<D>>, AsyncIterable<Element<D>> {
  readonly length: number;
  /** The element at an index, or a copy of those at a range, indices or a mask. */
  get(index: number | bigint): Promise<Element<D>>;
  get(key: Key): Promise<View<D>>;
  /** Sets the elements at a key. Values repeat if there are too few. */
  set(key: Key, values: ArrayInput): Promise<void>;
}

export function needSize({ name }: Call, view: View, mask: View): void {
  if (mask.size !== view.size)
    throw new RangeError(
      `${name} got a mask of shape ${show(mask.shape)} for the shape ${show(view.shape)}.`,
    );
}

/** The row-major places that a key names. */
async function placesAt(call: Call, view: View, key: Key): Promise<View> {
  const where = `the shape ${show(view.shape)}`;
  if (isArrayKey(key)) {
    const array = call.input(key);
    if (array.dtype !== 'bool') return placesOf(call, array, { extent: view.size, where });
    needSize(call, view, array);
    return truePlaces(call, array);
  }
  const isIndex = typeof key === 'number' || typeof key === 'bigint';
  const [offset, count, step] = isIndex
    ? [placeIn(call.name, key, view.size, where), 1, 1]
    : stepsOf(call.name, key === '...' ? ':' : key, view.size);
  return map(call, call.empty([count], 'int32'), same, [{ strides: [step], offset }]);
}

/** Values that repeat, or are cut, to fill a length. */
export function cycled(call: Call, values: View, length: number): View {
  const line = flattened(call, values);
  if (line.size === 1 || line.size === length) return line;
  if (!line.size) throw new RangeError(`${call.name} needs at least one value.`);
  const pick = (i: number, line: Line): number => line[i % line.length];
  return map(call, call.empty([length], line.dtype), pick, [{ strides: [1] }], { args: line });
}

/** Row-major access to a View. Iterate with `for await` if a GPU may have written it. */
export function flat<D extends DType>(a: View<D>): FlatIterator<D> {
  if (!(a instanceof View)) throw invalid('flat', 'the array', a, 'a View');
  function* elements(): Generator<Element<D>> {
    const at = a.shape.map(() => 0);
    for (let left = a.size; left > 0; left--) {
      yield a.get(...at);
      for (let axis = a.rank - 1; axis >= 0 && ++at[axis] === a.shape[axis]; axis--) at[axis] = 0;
    }
  }
  return {
    length: a.size,
    [Symbol.iterator]: elements,
    async *[Symbol.asyncIterator]() {
      await a.sync();
      yield* elements();
    },
    async get(key: Key): Promise<never> {
      using call = new Call('flat.get');
      if (typeof key === 'number' || typeof key === 'bigint')
        return (await valueOf(elementAt(call.name, a, [key]))) as never;
      return gather(call, selectFlat(call, a, await placesAt(call, call.input(a), key))) as never;
    },
    async set(key, values) {
      using call = new Call('flat.set');
      const [view, source] = [
        call.input(writable(call.name, 'the array', a)),
        call.input(values, a.dtype),
      ];
      const places = flattened(call, await placesAt(call, view, key));
      if (places.size)
        scatter(call, selectFlat(call, view, places), cycled(call, source, places.size));
    },
  };
}
