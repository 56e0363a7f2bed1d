import fc from 'fast-check';
import { GeometryColumn } from 'granum/geometry';
import { describe, expect, test } from 'vitest';
import { edited, edits, expectSurvival, failureOf, rows, runs } from './formats-support.js';
import { HAS_SHAPELY, SAMPLES, python } from './support.js';

const { fromWKT } = GeometryColumn;
const respell = async (text, options?) => (await fromWKT([text], options).toWKT())[0];

describe('reading', () => {
  test.each([
    ['point(1 2)', 'POINT (1 2)'],
    ['\ufeff \tPoint\r\n(\u00a01\n2 ) \n', 'POINT (1 2)'],
    ['POINT (+1. -.5E+1)', 'POINT (1 -5)'],
    ['POINT (1 2 3)', 'POINT Z (1 2 3)'],
    ['POINTZ(1 2 3)', 'POINT Z (1 2 3)'],
    ['point z empty', 'POINT Z EMPTY'],
    ['POINT (nan -Infinity)', 'POINT (NaN -Inf)'],
    ['POINT (-0 5e-324)', 'POINT (-0 5e-324)'],
    ['MULTIPOINT (1 2, (3 4), EMPTY)', 'MULTIPOINT ((1 2), (3 4), EMPTY)'],
    ['LINEARRING (0 0, 1 0, 1 1, 0 0)', 'LINESTRING (0 0, 1 0, 1 1, 0 0)'],
    ['POLYGON (EMPTY)', 'POLYGON EMPTY'],
    [
      'GEOMETRYCOLLECTION (POINT (1 2), POINT Z (3 4 5))',
      'GEOMETRYCOLLECTION Z (POINT Z (1 2 NaN), POINT Z (3 4 5))',
    ],
  ])('%j is %s', async (text, expected) => expect(await respell(text)).toBe(expected));

  test('M values are refused, unless they may be dropped', async () => {
    for (const text of ['POINT M (1 2 3)', 'POINT ZM (1 2 3 4)', 'POINT (1 2 3 4)'])
      expect(() => fromWKT([text], { onInvalid: 'ignore' })).toThrow('Pass { dropM: true }');
    expect(await respell('LINESTRINGM (1 2 3, 4 5 6)', { dropM: true })).toBe(
      'LINESTRING (1 2, 4 5)',
    );
    expect(await respell('POINT (1 2 3 4)', { dropM: true })).toBe('POINT Z (1 2 3)');
  });

  test('an SRID is the CRS, and must agree with the other rows and the option', () => {
    expect(fromWKT(['POINT (0 0)', 'SRID=3857;POINT(1 2)']).crs).toBe('EPSG:3857');
    expect(fromWKT(['SRID=0;POINT(1 2)']).crs).toBeUndefined();
    expect(() => fromWKT(['SRID=1;POINT(1 2)', 'srid=2; POINT(1 2)'])).toThrow(
      'Row 1 has the SRID 2',
    );
    expect(() => fromWKT(['SRID=3857;POINT(1 2)'], { crs: 4326 })).toThrow('names EPSG:3857');
  });

  test('a row that is ignored leaves nothing behind', async () => {
    const texts = [
      'POINT (1 2)',
      'MULTIPOINT Z (1 2 3, 4 5 6) x',
      'POLYGON ((0 0, 1',
      'POINT (3 4)',
    ];
    const column = fromWKT(texts, { onInvalid: 'ignore' });
    expect(await column.toWKT()).toEqual(['POINT (1 2)', null, null, 'POINT (3 4)']);
    expect([column.storage.x.length, column.storage.z]).toEqual([2, undefined]);
  });

  test('an ignored row does not lend its nesting or its SRID', async () => {
    const nested = 'SRID=5;GEOMETRYCOLLECTION (MULTIPOINT (1 2)) x';
    const column = fromWKT([nested], { onInvalid: 'ignore' });
    expect([column.storage.nesting, column.crs]).toEqual([undefined, undefined]);
  });
});

describe('errors', () => {
  test.each([
    ['', 0, 'the text is empty'],
    ['PIONT (1 2)', 0, 'but found "PIONT"'],
    ['CIRCULARSTRING (0 0, 1 1, 2 0)', 0, 'cannot hold a CIRCULARSTRING'],
    ['POINT 1 2', 6, 'expected "(" or EMPTY'],
    ['POINT (1)', 8, 'expected a number, but found ")"'],
    ['POINT (1,5 2,5)', 8, 'expected a number, but found ","'],
    ['POINT (1 2, 3 4)', 10, 'expected ")"'],
    ['POINT (1 2', 10, 'but it ends'],
    ['POINT (1-2)', 7, 'found "1-2"'],
    ['POINT (0x10 2)', 7, 'found "0x10"'],
    ['POINT (1e999 2)', 7, 'too large'],
    ['POINT Z (1 2)', 12, 'expected a number'],
    ['POINT (1 2) POINT (3 4)', 12, 'expected the end'],
    ['LINESTRING (0 0, 1 1 1)', 21, 'expected "," or ")"'],
    ['LINESTRING (0 0)', 16, 'a line has 1 point'],
    ['POLYGON ((0 0, 1 0, 1 1, 0 1))', 29, 'ends at (0 1). Close it'],
    ['POLYGON ((0 0, 0 0))', 19, 'a ring has 2 of the 4 points'],
    ['POLYGON (EMPTY, (0 0, 1 0, 1 1, 0 0))', 36, 'its outer ring is empty'],
    ['P\0O\0I\0N\0T\0', 0, 'UTF-16'],
    [7, 0, 'it is 7, not a string'],
  ])('%j fails at %i', (text, position, cause) => {
    const error = failureOf(() => fromWKT(['POINT (0 0)', null, text]));
    expect(error).toMatchObject({ row: 2, position });
    expect(error.message).toContain(`row 2 at character ${position}`);
    expect(error.message).toContain(cause);
  });

  test('nesting is limited to 32', async () => {
    const nest = (n) => `${'GEOMETRYCOLLECTION ('.repeat(n)}POINT (1 2)${')'.repeat(n)}`;
    expect(await respell(nest(32))).toBe(nest(32));
    for (const n of [33, 100_000]) expect(() => fromWKT([nest(n)])).toThrow('more than 32 deep');
  });

  test('a long token gives a short message', () => {
    for (const text of [
      `POINT (${'1'.repeat(3e5)}x 2)`,
      'Z'.repeat(3e5),
      `CURVE${'A'.repeat(3e5)}`,
    ])
      expect(failureOf(() => fromWKT([text])).message.length).toBeLessThan(250);
  });

  test('arguments are checked', async () => {
    expect(() => fromWKT('POINT (1 2)')).toThrow('Put a single geometry in brackets');
    expect(() => fromWKT([], { srid: 1 })).toThrow('no option "srid"');
    expect(() => fromWKT([], 'EPSG:4326')).toThrow('options as an object');
    expect(() => fromWKT([], { onInvalid: 'skip' })).toThrow('one of "raise", "ignore"');
    await expect(fromWKT([]).toWKT({ roundingPrecision: -1 })).rejects.toThrow('from 0 to 100');
  });
});

test('roundingPrecision limits the decimals', async () => {
  const column = fromWKT(['POINT Z (1.23456 -0.0001 1e22)']);
  expect(await column.toWKT({ roundingPrecision: 2 })).toEqual(['POINT Z (1.23 0 1e+22)']);
});

test('every number and every structure comes back', () =>
  fc.assert(
    fc.asyncProperty(rows, async (given) => {
      const texts = await GeometryColumn.fromGeoJSON(given).toWKT();
      expect(await fromWKT(texts).toGeoJSON()).toEqual(given);
    }),
    runs(150),
  ));

test('damaged text is read or refused, with its place', async () => {
  const piece = fc.constantFrom(...'(),. -+e019ZM;\0é', 'EMPTY', 'nan', 'POINT', 'SRID=1;');
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...SAMPLES.filter(Boolean)),
      edits(piece),
      async (text, changes) =>
        void outcomes.add(await expectSurvival(fromWKT, edited(text, changes).join(''))),
    ),
    runs(2000),
  );
  expect(outcomes.size).toBe(2);
});

test.runIf(HAS_SHAPELY)('GEOS reads what is written, and what it writes is read', async () => {
  const texts = [...SAMPLES.slice(0, 16), 'LINESTRING Z (1 2 3, 1e-7 1e+21 -0.1)'];
  const back = python('result = load(data)', texts);
  expect(await fromWKT(back).toWKT()).toEqual(texts);
});
