import { View } from 'granum';
import { GeometryColumn } from 'granum/geometry';
import { expect, test } from 'vitest';
import { HAS_SHAPELY, SAMPLES, countries, python } from './support.js';

test('rows have parts, parts have rings and rings have coordinates', async () => {
  const { storage } = GeometryColumn.fromWKT([
    'POINT (1 2)',
    null,
    'LINESTRING EMPTY',
    'MULTIPOLYGON (EMPTY, ((0 0, 4 0, 0 4, 0 0), (1 1, 1 2, 2 1, 1 1)))',
    'GEOMETRYCOLLECTION (MULTIPOINT (5 6), LINESTRING (7 8, 9 10))',
  ]);
  expect(await storage.types.toArray()).toEqual([1, 0, 2, 6, 7]);
  expect(await storage.geometryOffsets.toArray()).toEqual([0, 1, 1, 1, 3, 5]);
  expect(await storage.partTypes.toArray()).toEqual([1, 3, 3, 1, 2]);
  expect(await storage.partOffsets.toArray()).toEqual([0, 1, 1, 3, 4, 5]);
  expect(await storage.ringOffsets.toArray()).toEqual([0, 1, 5, 9, 10, 12]);
  expect(await storage.x.toArray()).toEqual([1, 0, 4, 0, 0, 1, 1, 2, 1, 5, 7, 9]);
  expect(storage.z).toBeUndefined();
});

test('every kind of row comes back from WKT and GeoJSON', async () => {
  const column = GeometryColumn.fromWKT(SAMPLES);
  expect(await GeometryColumn.fromGeoJSON(await column.toGeoJSON()).toWKT()).toEqual(SAMPLES);
  expect(await GeometryColumn.fromWKT([]).toWKT()).toEqual([]);
});

test('points come from arrays, typed arrays and Views, which are copied', async () => {
  const x = View.from([1, 2], { dtype: 'float32' });
  const points = GeometryColumn.fromXY(x, Int16Array.of(3, 4), { z: [5, 6], crs: 4326 });
  x.dispose();
  expect(await points.toWKT()).toEqual(['POINT Z (1 3 5)', 'POINT Z (2 4 6)']);
  expect([points.size, points.crs]).toEqual([2, 'EPSG:4326']);
  expect(GeometryColumn.fromXY([], []).size).toBe(0);
  expect(() => GeometryColumn.fromXY([1], [1, 2])).toThrow('`x` has 1 elements and `y` has 2');
  expect(() => GeometryColumn.fromXY([1], ['2'])).toThrow('`y[0]` is "2", not a number');
});

test.runIf(HAS_SHAPELY)('Shapely reads the countries and gives the same numbers back', async () => {
  const texts = await countries().toWKT();
  const back = python(`result = load(data)`, texts);
  expect(await GeometryColumn.fromWKT(back).toWKT()).toEqual(texts);
});
