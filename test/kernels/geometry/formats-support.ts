import fc from 'fast-check';
import { GeometryColumn, GeometryError } from 'granum/geometry';
import { expect } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';

export const runs = (count) => ({ seed: 10, numRuns: EXHAUSTIVE ? 20 * count : count });

const number = fc.oneof(
  fc.integer({ min: -9, max: 9 }),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
const few = (item, minLength = 0) => fc.array(item, { minLength, maxLength: minLength + 3 });

/** GeoJSON geometries whose positions have this many numbers, with empties and nesting. */
export function geometries(width) {
  const position = fc.array(number, { minLength: width, maxLength: width });
  const orEmpty = (full) => fc.oneof({ arbitrary: full, weight: 5 }, fc.constant([]));
  const ring = few(position, 3).map((points) => [...points, points[0]]);
  const singles = {
    Point: orEmpty(position),
    LineString: orEmpty(few(position, 2)),
    Polygon: few(ring),
  };
  const of = (type, coordinates) => coordinates.map((coordinates) => ({ type, coordinates }));
  const plain = fc.oneof(
    ...Object.entries(singles).flatMap(([type, one]) => [
      of(type, one),
      of(`Multi${type}`, few(one)),
    ]),
  );
  const nest = (member) =>
    fc.oneof(
      { arbitrary: plain, weight: 3 },
      few(member).map((geometries) => ({ type: 'GeometryCollection', geometries })),
    );
  return nest(nest(plain));
}

/** Rows of any kind, with and without heights. */
export const rows = fc.array(fc.option(fc.oneof(geometries(2), geometries(3))), { maxLength: 6 });

/** The GeometryError that a call throws. */
export function failureOf(call) {
  try {
    call();
  } catch (error) {
    expect(error).toBeInstanceOf(GeometryError);
    return error;
  }
  throw new Error('It did not throw.');
}

/** Damaged input gives a placed GeometryError, or a column that can be written and read again. */
export async function expectSurvival(read, input) {
  let column;
  try {
    column = read([null, input]);
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    expect(error.row).toBe(1);
    expect(error.position).toBeGreaterThanOrEqual(0);
    expect(error.position).toBeLessThanOrEqual(input.length);
    return false;
  }
  const texts = await column.toWKT();
  expect(await GeometryColumn.fromWKT(texts).toWKT()).toEqual(texts);
  return true;
}

/** Edits of a sequence: at a place, so many items give way to some others. */
export const edits = (item) =>
  fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(item, { maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });

export function edited(items, changes) {
  const copy = [...items];
  for (const [at, count, others] of changes) copy.splice(at % (copy.length + 1), count, ...others);
  return copy;
}
