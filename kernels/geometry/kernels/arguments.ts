// Checks of the numbers that operations take.

import { View } from 'granum';
import { POINT } from '../column/arrays.js';
import { show } from '../column/options.js';
import { FINITE, numberOf, perRow, type Rule } from '../column/per-row.js';
import type { Numbers } from '../column/points.js';
import type { Storage } from '../column/storage.js';
import { readGeometry, type GeometryInput } from '../formats/any.js';
import type { Affine, Pivot } from './affine.js';
import type { Box } from './boxes.js';
import { sizeOf } from './counts.js';
import { layoutOf } from './layout.js';
import type { Floats, Run } from './run.js';

export const ANY: Rule = { words: 'a number', test: (value) => !Number.isNaN(value) };
export const POSITIVE: Rule = { words: 'a number above 0', test: (value) => value > 0 };
/** A distance, which may be infinite. */
export const REACH: Rule = { words: 'a number of 0 or more', test: (value) => value >= 0 };
export const COUNT: Rule = {
  words: 'a whole number of 0 or more',
  test: (value) => Number.isSafeInteger(value) && value >= 0,
};

/**
 * A View of a number for each row, from one for all or from one for each. A row with no coordinates
 * may have NaN, which is what measures give it.
 */
export async function rowValues(
  run: Run,
  storage: Storage,
  name: string,
  given: number | Numbers,
  rule: Rule,
): Promise<Floats> {
  const rows = storage.types.length;
  const read = await perRow(name, given, rows, rule, true);
  if (typeof read === 'number') return run.floats(rows).fill(read);
  const values = run.own(View.from(read, { label: name }));
  if (!read.some(Number.isNaN)) return values;
  const row = await run.find(
    'check numbers',
    rows,
    (row, { layout, values, sizeOf }) => values[row] !== values[row] && sizeOf(layout, row) > 0,
    { layout: layoutOf(storage), values, sizeOf },
  );
  if (row >= 0) numberOf(`${name}[${row}]`, NaN, rule);
  return values;
}

function listOf(
  name: string,
  given: unknown,
  lengths: number[],
  form: string,
  rule = FINITE,
): number[] {
  const isList = Array.isArray(given) || ArrayBuffer.isView(given);
  const list = isList ? Array.from(given as ArrayLike<unknown>) : [];
  if (lengths.includes(list.length)) return list.map((v, k) => numberOf(`${name}[${k}]`, v, rule));
  throw new TypeError(`\`${name}\` must be ${form}, not ${show(given)}.`);
}

/** A box whose sides are in order. */
export function boxOf(name: string, given: unknown, rule: Rule): Box {
  const box = listOf(name, given, [4], '[minX, minY, maxX, maxY]', rule) as Box;
  if (box[0] <= box[2] && box[1] <= box[3]) return box;
  throw new RangeError(`\`${name}\` is [${box.join(', ')}], but must be [minX, minY, maxX, maxY].`);
}

/** The 12 coefficients of a map that is given by 6 or 12. */
export function matrixOf(given: unknown): Affine {
  const form = '[a, b, d, e, xoff, yoff] or [a, b, c, d, e, f, g, h, i, xoff, yoff, zoff]';
  const matrix = listOf('matrix', given, [6, 12], form);
  const [a, b, d, e, xoff, yoff] = matrix;
  return matrix.length === 12 ? matrix : [a, b, 0, d, e, 0, 0, 0, 1, xoff, yoff, 0];
}

/** What stays in place: the centre of each row's box, its centroid, `[x, y, z?]` or a point. */
export type Origin = Pivot | readonly number[] | NonNullable<GeometryInput>;

function placeOf(method: string, origin: Origin): number[] {
  const form = '"center", "centroid", [x, y], [x, y, z] or a point';
  const isGeometry =
    typeof origin === 'string'
      ? /\(|^0[01]/.test(origin)
      : origin instanceof Uint8Array || (origin instanceof Object && 'type' in origin);
  if (!isGeometry) return listOf('origin', origin, [2, 3], form);
  const { types, x, y, z } = readGeometry(method, origin as GeometryInput);
  if (types[0] === POINT && x.length) return [x[0], y[0], z?.[0] ?? 0];
  throw new TypeError(`\`origin\` must be ${form}, not a geometry of another kind.`);
}

/** The linear map with the rows `[a, b]` and `[d, e]` and the factor `i` for heights, about an origin. */
export function aboutOrigin(
  method: string,
  [a, b, d, e, i = 1]: readonly number[],
  origin: Origin = 'center',
): [Affine, Pivot?] {
  const pivot = origin === 'center' || origin === 'centroid' ? origin : undefined;
  const [x, y, z = 0] = pivot ? [0, 0] : placeOf(method, origin);
  return [[a, b, 0, d, e, 0, 0, 0, i, x - a * x - b * y, y - d * x - e * y, z - i * z], pivot];
}

/** A sine, cosine or tangent, with the rounding error at a right angle taken away. */
export const snapped = (value: number): number => (Math.abs(value) < 2.5e-16 ? 0 : value);

/** Into how many steps `densify` divides each edge. */
export function stepsOf(densify: number | undefined): number {
  const rule: Rule = {
    words: 'a fraction from 1e-6 to 1',
    test: (value) => value >= 1e-6 && value <= 1,
  };
  return densify === undefined ? 1 : Math.round(1 / numberOf('densify', densify, rule));
}
