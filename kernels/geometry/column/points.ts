// A column of points from its coordinates.

import { View } from 'granum';
import { POINT } from './arrays.js';
import { show } from './options.js';
import type { Storage } from './storage.js';

/** A View of one axis, a typed array or an array. */
export type Numbers = View<NumericType, 1> | ArrayLike<number>;
type NumericType = Exclude<View['dtype'], 'bool' | 'int64' | 'uint64'>;

/** Refuses what is not `Numbers`. */
export function checkNumbers(name: string, given: unknown): asserts given is Numbers {
  const odd = Array.isArray(given) ? given.findIndex((value) => typeof value !== 'number') : -1;
  if (odd >= 0)
    throw new TypeError(`\`${name}[${odd}]\` is ${show((given as [])[odd])}, not a number.`);
  const isNumeric =
    given instanceof View
      ? given.rank === 1 && !/bool|int64/.test(given.dtype)
      : Array.isArray(given) ||
        (ArrayBuffer.isView(given) && !/Big|DataView/.test(given.constructor.name));
  if (isNumeric) return;
  throw new TypeError(
    `\`${name}\` must be a View of one axis, a typed array or an array of numbers, not ${show(given)}.`,
  );
}

/** The storage of points, with a copy of the coordinates. */
export function pointStorage(x: Numbers, y: Numbers, z: Numbers | undefined): Storage {
  for (const [name, given] of Object.entries(z === undefined ? { x, y } : { x, y, z })) {
    checkNumbers(name, given);
    if (given.length === x.length) continue;
    throw new RangeError(
      `\`x\` has ${x.length} elements and \`${name}\` has ${given.length}. Each needs one a point.`,
    );
  }
  const copy = (name: string, given: Numbers): View<'float64', 1> =>
    View.from(given as Float64Array, { dtype: 'float64', label: `geometry.${name}` });
  const counting = new Int32Array(x.length + 1);
  for (let k = 0; k < counting.length; k++) counting[k] = k;
  const offsets = View.from(counting, { label: 'geometry.offsets' });
  const types = View.zeros([x.length], { dtype: 'uint8', label: 'geometry.types' }).fill(POINT);
  return {
    types,
    geometryOffsets: offsets,
    partTypes: types,
    partOffsets: offsets,
    ringOffsets: offsets,
    x: copy('x', x),
    y: copy('y', y),
    z: z && copy('z', z),
  };
}
