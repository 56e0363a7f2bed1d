// Checks what a caller gave, before any work starts.

import { View } from 'granum';
import type { Numbers, PointMaps, TessellationOptions, TessellationProjection } from './types.js';

/** In radians: under a micrometre on the Earth, and still far above the rounding of doubles. */
const MIN_TOLERANCE = 1e-13;
const EARTH_RADIUS = 6371008.8;
/** A globe with a smaller radius, such as the unit sphere, is a model of the Earth. */
const MIN_RADIUS = 1000;
const ADDED_VERTICES = 10_000_000;
const MAX_INDEX = 2 ** 31 - 1;

/** A call's arguments, checked and with their defaults. */
export interface Request {
  readonly maps: PointMaps;
  readonly period: { readonly x: number; readonly y: number };
  /** The two coordinates, and `z` if there is one. */
  readonly columns: readonly Numbers[];
  readonly offsets: Int32Array;
  /** In radians. */
  readonly tolerance: number;
  readonly maxVertices: number;
}

function numbersOf(name: string, given: unknown): Numbers {
  const isNumeric =
    given instanceof View
      ? given.rank === 1 && !['bool', 'int64', 'uint64'].includes(given.dtype)
      : Array.isArray(given)
        ? given.every((value) => typeof value === 'number')
        : ArrayBuffer.isView(given) && !/Big|DataView/.test(given.constructor.name);
  if (isNumeric) return given as Numbers;
  throw new TypeError(
    `\`${name}\` must be a View of one axis, a typed array or an array of numbers.`,
  );
}

async function offsetsOf(given: unknown, count: number): Promise<Int32Array> {
  if (given === undefined) return Int32Array.of(0, count);
  const numbers = numbersOf('offsets', given);
  const offsets = numbers instanceof View ? await numbers.toTypedArray() : numbers;
  const [first, last] = [offsets[0], offsets[offsets.length - 1]];
  if (first !== 0 || last !== count) {
    throw new RangeError(
      `\`offsets\` must start at 0 and end at the number of vertices, ${count}, but ` +
        `${offsets.length ? `goes from ${first} to ${last}` : 'is empty'}. ` +
        'It has one element more than there are lines.',
    );
  }
  for (let k = 1; k < offsets.length; k++) {
    if (Number.isInteger(offsets[k]) && offsets[k] >= offsets[k - 1]) continue;
    throw new RangeError(
      `\`offsets\` must be whole numbers that never fall, but element ${k} is ${offsets[k]}, ` +
        `after ${offsets[k - 1]}.`,
    );
  }
  return new Int32Array(offsets);
}

function toleranceOf(options: TessellationOptions | undefined, radius = EARTH_RADIUS): number {
  const { toleranceMeters, toleranceRadians } = options ?? {};
  if ((toleranceMeters === undefined) === (toleranceRadians === undefined))
    throw new TypeError('Give one tolerance: { toleranceMeters } or { toleranceRadians }.');
  const [name, given, perRadian] =
    toleranceMeters === undefined
      ? ['toleranceRadians', toleranceRadians, 1]
      : ['toleranceMeters', toleranceMeters, radius < MIN_RADIUS ? EARTH_RADIUS : radius];
  const least = MIN_TOLERANCE * perRadian;
  if (typeof given === 'number' && given >= least) return Math.min(given / perRadian, Math.PI);
  throw new RangeError(
    `\`${name}\` is ${typeof given === 'string' ? `"${given}"` : given}, but must be a number ` +
      `of at least ${perRadian === 1 ? least : `${least.toPrecision(4)} (1e-13 radians)`}.`,
  );
}

/** The request for lines with the coordinates `axes`. */
export async function readRequest(
  projection: TessellationProjection,
  lines: object,
  axes: readonly [string, string],
  options: TessellationOptions,
): Promise<Request> {
  const maps = projection?.kernel;
  if (typeof maps?.forward !== 'function' || typeof maps.inverse !== 'function') {
    throw new TypeError(
      'The first argument must be a projection: the awaited result of createProjection, or ' +
        '{ kernel: { forward, inverse } }.',
    );
  }
  const tolerance = toleranceOf(options, projection.radius);
  const fields = (lines ?? {}) as Record<string, unknown>;
  const names = fields.z === undefined ? axes : [...axes, 'z'];
  const columns = names.map((name) => numbersOf(name, fields[name]));
  const count = columns[0].length;
  const odd = columns.findIndex(({ length }) => length !== count);
  if (odd > 0) {
    throw new RangeError(
      `\`${names[0]}\` has ${count} elements and \`${names[odd]}\` has ${columns[odd].length}. ` +
        'Each needs one for every vertex.',
    );
  }
  const { maxVertices = count + ADDED_VERTICES } = options;
  if (typeof maxVertices !== 'number' || !(maxVertices >= 0))
    throw new RangeError(`\`maxVertices\` is ${maxVertices}, but must be a number of 0 or more.`);
  return {
    maps,
    period: { x: projection.period?.x ?? 0, y: projection.period?.y ?? 0 },
    columns,
    offsets: await offsetsOf(fields.offsets, count),
    tolerance,
    maxVertices: Math.min(maxVertices, MAX_INDEX),
  };
}
