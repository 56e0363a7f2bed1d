// Other geometries and dtypes on the memory of a View.

import { bytesOf, type DType } from '../../compiler/dtype.js';
import { checkOptionNames, invalid, show } from '../validation.js';
import { MAX_ELEMENTS, checkShape, leadOf, sizeOf, spanOf, type Geometry } from './geometry.js';

/** Where the elements of a View lie, relative to the first element of another. */
export interface Strides<Shape extends readonly number[] = readonly number[]> {
  readonly shape: Shape;
  /** In elements. 0 repeats an element along an axis, and a negative one runs backwards. */
  readonly strides: readonly number[];
  /** In elements; 0 by default. */
  readonly offset?: number;
}

/** The wanted geometry, checked against memory of `length` elements. */
export function restrided(from: Geometry, wanted: Strides, length: number): Geometry {
  checkOptionNames('restride', wanted, ['shape', 'strides', 'offset']);
  const { shape, strides: given, offset: shift = 0 } = wanted;
  checkShape(shape);
  if (!Array.isArray(given) || given.length !== shape.length || ![...given].every(Number.isInteger))
    throw invalid("restride's strides", given, `${shape.length} whole numbers`);
  if (!Number.isInteger(shift)) throw invalid("restride's offset", shift, 'a whole number');
  if (Math.max(sizeOf(shape), ...shape) > MAX_ELEMENTS)
    throw invalid("restride's shape", shape, `that of at most ${MAX_ELEMENTS} elements`);
  const isEmpty = shape.includes(0);
  // A stride that is never taken must still fit a kernel's int32.
  const strides = shape.map((extent, axis) =>
    isEmpty || extent === 1 ? (given[axis] % 2 ** 31) | 0 : given[axis] + 0,
  );
  const offset = isEmpty ? 0 : from.offset + shift;
  const start = offset - leadOf(shape, strides);
  const end = start + spanOf(shape, strides);
  if (start < 0 || end > length) {
    throw new RangeError(
      `The shape ${show(shape)} with the strides ${show(given)} reaches the elements from ${start - from.offset} to ${end - 1 - from.offset}, ` +
        `but the memory has those from ${0 - from.offset} to ${length - 1 - from.offset}.`,
    );
  }
  return { shape: [...shape], strides, offset };
}

/** The geometry of the same bytes as elements of another dtype. */
export function reinterpreted(from: Geometry & { readonly dtype: DType }, to: DType): Geometry {
  const ratio = bytesOf(from.dtype) / bytesOf(to);
  if (ratio === 1) return from;
  const last = from.shape.length - 1;
  const refuse = (fix: string): Error =>
    new RangeError(
      `Cannot read ${from.dtype} of shape ${show(from.shape)} and strides ${show(from.strides)} as ${to}: ${fix}.`,
    );
  if (last < 0) throw refuse('the sizes differ, so it needs an axis');
  if (from.shape[last] > 1 && from.strides[last] !== 1)
    throw refuse('its last axis must be contiguous, so copy it first');
  const shape = from.shape.with(last, from.shape[last] * ratio);
  if (!Number.isInteger(shape[last]))
    throw refuse(`the extent of its last axis must be a multiple of ${1 / ratio}`);
  const strides = from.strides.map((stride, axis) =>
    axis === last || shape[axis] < 2 || shape.includes(0) ? 1 : stride * ratio,
  );
  const offset = from.offset * ratio;
  if (![offset, ...strides].every(Number.isInteger))
    throw refuse(`its rows must start at multiples of ${bytesOf(to)} bytes, so copy it first`);
  if (Math.max(sizeOf(shape), offset + spanOf(shape, strides)) > MAX_ELEMENTS)
    throw refuse(`a View reaches at most ${MAX_ELEMENTS} elements`);
  return { shape, strides, offset };
}
