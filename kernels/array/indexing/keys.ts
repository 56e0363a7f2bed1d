// NumPy's subscripts: what stands between the brackets of a[1:-1, ..., indices].

import { ALL, View } from 'granum';
import type { Call } from '../basis/call.js';
import { checkOptions, invalid, show, whole } from '../basis/checks.js';
import { broadcastShape, pick, range, sameShape, sizeOf } from '../basis/geometry.js';
import type { ArrayInput } from '../basis/types.js';
import { placeIn } from '../exchange.js';
import { select, type Selection } from '../loops/gather.js';
import { map } from '../loops/map.js';
import { axisName, offsetsOf, placesOf, truePlaces } from '../loops/places.js';

/** Python's `start:stop:step`. Negative bounds count from the end, and all are clamped. */
export interface Range {
  readonly start?: number;
  readonly stop?: number;
  readonly step?: number;
}

/** An index, a range such as `'1:-1'` or `'::-1'`, `'...'` for the other axes, or `null` for a new one. */
export type BasicKey = number | bigint | `${string}:${string}` | Range | typeof ALL | '...' | null;

/** A basic key, an array of indices, or a mask. */
export type Key = BasicKey | Exclude<ArrayInput, boolean>;

/** A new axis of extent 1, among keys. */
export const newaxis = null;

export const isArrayKey = (key: unknown): boolean =>
  typeof key === 'object' &&
  key !== null &&
  (key instanceof View || 'length' in key || 'data' in key);

function rangeFrom(name: string, key: unknown): Range {
  if (key === ALL) return {};
  if (typeof key === 'object') {
    if (key instanceof Promise) throw invalid(name, 'a key', key, 'no promise');
    checkOptions(`A range in ${name}`, key, ['start', 'stop', 'step']);
    return key as Range;
  }
  const parts = typeof key === 'string' ? key.split(':').map((text) => text.trim()) : [];
  if (parts.length < 2 || parts.length > 3 || !parts.every((text) => /^([+-]?\d+)?$/.test(text)))
    throw invalid(
      name,
      'a key',
      key,
      "an index, a range such as '1:-1', '...' or null, one for each axis",
    );
  const [start, stop, step] = parts.map((text) => (text ? Number(text) : undefined));
  return { start, stop, step };
}

/** The first index, the count and the step of a range along an axis. */
export function stepsOf(name: string, key: unknown, extent: number): [number, number, number] {
  const { start, stop, step = 1 } = rangeFrom(name, key);
  if (!whole(name, 'a step', step)) throw invalid(name, 'a step', step, 'other than 0');
  const [low, high] = step > 0 ? [0, extent] : [-1, extent - 1];
  const clamp = (bound: number | undefined, otherwise: number): number => {
    if (bound === undefined) return otherwise;
    return Math.max(
      low,
      Math.min(high, whole(name, 'a bound', bound) < 0 ? bound + extent : bound),
    );
  };
  const [first, end] =
    step > 0 ? [clamp(start, low), clamp(stop, high)] : [clamp(start, high), clamp(stop, low)];
  const count = Math.max(0, Math.ceil((end - first) / step));
  return [first, count, count > 1 ? step : 1];
}

/** An array among the keys, and the axes that it indexes. */
interface ArrayKey {
  readonly array: View;
  readonly axes: readonly number[];
  readonly where: string;
}

/** The View that the basic keys leave, and the arrays that index it. */
export interface Subscript {
  readonly view: View;
  readonly arrays: readonly ArrayKey[];
  /** Where in the result the axes of the arrays go. */
  readonly place: number;
}

export function subscript(call: Call, source: View, given: readonly unknown[]): Subscript {
  const { name } = call;
  const keys = given.map((key) => (isArrayKey(key) ? call.input(key) : key));
  const widthOf = (key: unknown): number =>
    key === null || key === '...' ? 0 : key instanceof View && key.dtype === 'bool' ? key.rank : 1;
  const spare = keys.reduce((left: number, key) => left - widthOf(key), source.rank);
  if (spare < 0)
    throw new RangeError(`${name} has too many keys for the shape ${show(source.shape)}.`);
  if (keys.indexOf('...') !== keys.lastIndexOf('...'))
    throw new RangeError(`${name} takes '...' only once.`);
  if (!keys.includes('...')) keys.push('...');

  const [shape, strides]: number[][] = [[], []];
  const arrays: ArrayKey[] = [];
  /** For each index or array, its place among the keys and the axes that the result has before it. */
  const advanced: [key: number, before: number][] = [];
  let [axis, offset] = [0, 0];
  const keep = (count: number): number[] =>
    range(count).map(() => {
      strides.push(source.strides[axis]);
      return shape.push(source.shape[axis++]) - 1;
    });
  keys.forEach((key, k) => {
    const isIndex = typeof key === 'number' || typeof key === 'bigint';
    if (isIndex || key instanceof View) advanced.push([k, shape.length]);
    if (key === '...') keep(spare);
    else if (key instanceof View)
      arrays.push({ array: key, where: axisName(source, axis), axes: keep(widthOf(key)) });
    else if (isIndex)
      offset +=
        placeIn(name, key, source.shape[axis], axisName(source, axis)) * source.strides[axis++];
    else {
      const [first, count, step] =
        key === null ? [0, 1, 0] : stepsOf(name, key, source.shape[axis]);
      const stride = key === null ? 0 : source.strides[axis++];
      offset += first * stride;
      shape.push(count);
      strides.push(step * stride);
    }
  });
  // As in NumPy, the arrays' axes come first if a range lies between them, or between one and an index.
  const areTogether = advanced.every(([k], n) => k === advanced[0][0] + n);
  const view = source.restride({ shape, strides, offset: sizeOf(shape) ? offset : 0 });
  return { view, arrays, place: areTogether ? (advanced[0]?.[1] ?? 0) : 0 };
}

async function offsetsFor(call: Call, view: View, { array, axes, where }: ArrayKey): Promise<View> {
  const [shape, strides] = [pick(view.shape, axes), pick(view.strides, axes)];
  if (array.dtype !== 'bool')
    return placesOf(call, array, { extent: shape[0], stride: strides[0], where });
  if (!sameShape(array.shape, shape))
    throw new RangeError(
      `${call.name} got a mask of shape ${show(array.shape)} for axes of shape ${show(shape)}.`,
    );
  return offsetsOf(call, await truePlaces(call, array), { shape, strides });
}

/** The sum of int32 arrays that broadcast. */
export function sumOfOffsets(call: Call, terms: readonly View[]): View {
  const shape = broadcastShape(
    call.name,
    terms.map((term) => term.shape),
  );
  return terms.reduce((sum, term) =>
    map(call, call.empty(shape, 'int32'), (a: number, b: number) => a + b, [sum, term]),
  );
}

/** Checks the arrays of a subscript, and gives the elements that they name. */
export async function selectionOf(
  call: Call,
  { view, arrays, place }: Subscript,
): Promise<Selection> {
  const terms: View[] = [];
  for (const key of arrays) terms.push(await offsetsFor(call, view, key));
  return select(
    view,
    arrays.flatMap(({ axes }) => axes),
    sumOfOffsets(call, terms),
    place,
  );
}
