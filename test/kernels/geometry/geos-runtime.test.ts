import fc from 'fast-check';
import { initialize, registerTool } from 'granum';
import { GeometryColumn, GeometryError } from 'granum/geometry';
import { beforeAll, describe, expect, test } from 'vitest';
import { toArrays } from '../../../kernels/geometry/column/storage.js';
import { testPairs } from '../../../kernels/geometry/geos/pairs.js';
import { withGeos } from '../../../kernels/geometry/geos/session.js';
import { runs } from './formats-support.js';
import { SAMPLES, countries } from './support.js';

const { fromGeoJSON, fromWKT, fromXY } = GeometryColumn;
const BOW_TIE = 'POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))';
const SQUARE = 'POLYGON ((0 0, 3 0, 3 1.5, 0 1.5, 0 0))';
const serial = { space: 'serial' };

/** Every method, with arguments for a column `other`. */
const callsWith = (other) => [
  ...'isValid isValidReason isSimple isRing minimumClearance minimumClearanceLine minimumBoundingRadius minimumBoundingCircle maximumInscribedCircle minimumRotatedRectangle boundary convexHull concaveHull constrainedDelaunayTriangles extractUniquePoints representativePoint normalize lineMerge makeValid unionAll intersectionAll delaunayTriangles voronoiPolygons polygonize buildArea isValidCoverage invalidCoverageEdges'
    .split(' ')
    .map((name) => [name]),
  ...'buffer offsetCurve setPrecision simplify simplifyCoverage'
    .split(' ')
    .map((name) => [name, 0.7]),
  ...'contains containsProperly crosses touches geomEquals relate intersection union difference symmetricDifference shortestLine sharedPaths'
    .split(' ')
    .map((name) => [name, other]),
  ['clipByRect', 0, 0, 2, 2],
  ['snap', other, 0.5],
  ['relatePattern', other, 'T********'],
  ['makeValid', { method: 'structure' }],
  ['unionAll', { method: 'coverage' }],
];

/** The errors of all those calls. */
async function callAll(column, other) {
  const errors = [];
  for (const [name, ...args] of callsWith(other))
    await column[name](...args).then(
      (result) => result.dispose?.(),
      (error) => errors.push(error),
    );
  return errors;
}

beforeAll(() => initialize({ threads: 2 }));

describe('batches', () => {
  const counting = Float64Array.from({ length: 5000 }, (_, k) => k);

  test('on the workers give what one thread gives, in order', async () => {
    const events = [];
    registerTool({ markEvent: (label) => events.push(label) });
    const points = fromXY(counting, counting);
    const squares = await points.buffer(
      counting.map((k) => k + 1),
      { capStyle: 'square' },
    );
    expect(Number(/GEOS buffer: (\d+) tasks/.exec(events.join())[1])).toBeGreaterThan(4);
    const corners = (await squares.toGeoJSON()).map(({ coordinates }) => coordinates[0][0][0]);
    expect(corners).toEqual(Array.from(counting, (k) => 2 * k + 1));
    const line = 'LINESTRING (4000 0, 4000 1)';
    expect(await squares.relate(line)).toEqual(await squares.relate(line, serial));
    const world = await countries().makeValid();
    const overlay = async (options) =>
      (await world.difference(await world.convexHull(), options)).toWKB();
    expect(await overlay()).toEqual(await overlay(serial));
  });

  test('report the first row that fails', async () => {
    const texts = Array.from(counting, (k) => (k === 3210 || k === 4999 ? BOW_TIE : SQUARE));
    await expect(fromWKT(texts).intersection(SQUARE)).rejects.toMatchObject({ row: 3210 });
  });

  test('of chosen pairs agree with the methods, whichever side is heavier', async () => {
    const big = await fromWKT(['POINT (5 5)', null, 'POINT (1 1)']).buffer(6);
    const small = fromWKT([...SAMPLES.slice(0, 6), null, SQUARE, 'LINESTRING (7 1, 9 1)']);
    for (const [a, b] of [
      [big, small],
      [small, big],
    ]) {
      const pairs = Int32Array.from({ length: a.size * b.size }, (_, k) => k);
      const [left, right] = [pairs.map((k) => k % a.size), pairs.map((k) => k / a.size)];
      const sides = [
        { arrays: await toArrays(a.storage), rows: left },
        { arrays: await toArrays(b.storage), rows: right },
      ];
      for (const name of 'contains containsProperly within covers coveredBy crosses overlaps touches'.split(
        ' ',
      )) {
        const expected = await (await a.take(left))[name](await b.take(right));
        expect(await testPairs(name, ...sides), name).toEqual(await expected.toTypedArray());
      }
    }
  });
});

test('degenerate shapes give results or named errors, and never a crash', () => {
  const position = fc.tuple(fc.nat(3), fc.nat(3));
  const some = (item, minLength) => fc.array(item, { minLength, maxLength: minLength + 3 });
  const ring = some(position, 2).map((points) => [...points, points[0]]);
  const of = (type, coordinates) => fc.record({ type: fc.constant(type), coordinates });
  const single = fc.oneof(
    of('MultiPoint', some(fc.oneof(position, fc.constant([])), 0)),
    of('LineString', some(position, 2)),
    of('MultiLineString', some(fc.oneof(some(position, 2), fc.constant([])), 0)),
    of('Polygon', some(ring, 0)),
    of('MultiPolygon', some(some(ring, 0), 0)),
  );
  const collection = some(single, 0).map((geometries) => ({
    type: 'GeometryCollection',
    geometries,
  }));
  const shape = fc.oneof({ arbitrary: single, weight: 4 }, collection);
  return fc.assert(
    fc.asyncProperty(shape, shape, async (a, b) => {
      for (const error of await callAll(fromGeoJSON([a, b]), b)) {
        expect(error).toBeInstanceOf(GeometryError);
        expect(error.message).not.toContain('crashed');
      }
    }),
    runs(12),
  );
});

test('nothing is left in the memory of GEOS, after results or errors', async () => {
  /** The bytes that are free in the heap as it is: taking them in small pieces finds every hole. */
  const freeBytes = () =>
    withGeos((geos) =>
      geos.scope(() => {
        const end = (limit ??= geos.allocate(2 ** 22) + 2 ** 22);
        let count = 0;
        while (!count || geos.allocate(24) < end) count++;
        return 32 * count;
      }),
    );
  let limit;
  const columns = [
    [SAMPLES[2], SAMPLES[5]],
    [SAMPLES[1], SAMPLES[4], SAMPLES[7]],
    [SQUARE, BOW_TIE],
  ].map((texts) => fromWKT(texts));
  const round = async () => {
    for (const column of columns)
      expect((await callAll(column, SAMPLES[1])).length).toBeGreaterThan(0);
  };
  await round();
  await freeBytes();
  const before = await freeBytes();
  for (let k = 0; k < 4; k++) await round();
  expect(before - (await freeBytes())).toBeLessThan(4 * 32);
});

test('deep recursion works, and GEOS starts afresh after one that is too deep', async () => {
  const zigzag = (length) =>
    fromGeoJSON({
      type: 'LineString',
      coordinates: Array.from({ length }, (_, k) => [k, k % 2 ? k : -k]),
    });
  expect((await (await zigzag(3000).simplify(0.1)).get(0)).coordinates.length).toBe(3000);
  await expect(zigzag(20_000).simplify(0.1)).rejects.toThrow('at row 0: GEOS crashed');
  expect(await fromWKT([BOW_TIE]).isValidReason()).toEqual(['Self-intersection[1 1]']);
});
