import fc from 'fast-check';
import { RangePolicy, View, parallelFor } from 'granum';
import { GeometryColumn } from 'granum/geometry';
import { describe, expect, test } from 'vitest';
import { HAS_GPU } from '../../support/system.js';
import { rows, runs } from './formats-support.js';
import { HAS_SHAPELY, SAMPLES, python } from './support.js';

const { fromGeoJSON, fromWKT } = GeometryColumn;
const texts = async (column) => (await column).toWKT();
const values = async (view) => (await view).toArray();

describe('selection', () => {
  test('is that of an array of the rows', () =>
    fc.assert(
      fc.asyncProperty(rows, rows, fc.array(fc.integer({ min: -7, max: 7 })), async (a, b, ks) => {
        const all = [...a, ...b];
        const column = await GeometryColumn.concat([fromGeoJSON(a), fromGeoJSON(b)]);
        const same = async (found, expected) => {
          expect(await (await found).toGeoJSON()).toEqual(expected);
          expect(await texts(found)).toEqual(await texts(fromGeoJSON(expected)));
        };
        await same(column, all);
        await same(column.slice(ks[0], ks[1]), all.slice(ks[0], ks[1]));
        const indices = ks.filter((k) => all.at(k) !== undefined);
        await same(
          column.take(indices),
          indices.map((k) => all.at(k)),
        );
        const mask = all.map((_, k) => ks[k] > 0);
        await same(
          column.filter(mask),
          all.filter((_, k) => mask[k]),
        );
        for (const k of indices) expect(await column.get(k)).toEqual(all.at(k));
        const seen = [];
        for await (const row of column) seen.push(row);
        expect(seen).toEqual(all);
      }),
      runs(40),
    ));

  test('takes Views, and fills with nulls if allowed', async () => {
    const column = fromWKT(SAMPLES, { crs: 4326 });
    const taken = await column.take(View.from([1, -1], { dtype: 'int32' }), { allowFill: true });
    expect([await taken.toWKT(), taken.crs]).toEqual([[SAMPLES[1], null], 'EPSG:4326']);
    expect(await texts(column.filter(await column.notna()))).toEqual(SAMPLES.filter(Boolean));
  });

  test.runIf(HAS_GPU)('waits for rows and coordinates that are on the GPU', async () => {
    const x = View.zeros([3], { dtype: 'int32' });
    parallelFor(
      new RangePolicy(0, 3, { space: 'webgpu' }),
      (i, { x }) => {
        x[i] = 2 - i;
      },
      { x },
    );
    const points = GeometryColumn.fromXY(x, x);
    expect(await points.get(0)).toEqual({ type: 'Point', coordinates: [2, 2] });
    expect(await values((await points.take(x)).x())).toEqual([0, 1, 2]);
  });

  test('refuses what names no rows', async () => {
    const column = fromWKT(SAMPLES.slice(0, 2));
    await expect(column.get(2)).rejects.toThrow('`row` is 2, which is no row of a column of 2');
    await expect(column.take([0, 0.5])).rejects.toThrow('`rows[1]` is 0.5');
    await expect(column.take([-2], { allowFill: true })).rejects.toThrow('the least is -1');
    await expect(column.take([true, false])).rejects.toThrow('is true, not a number');
    await expect(column.filter([0, 1])).rejects.toThrow('For row numbers, use take');
    await expect(column.filter(column.isna())).rejects.toThrow('lacks an await');
    await expect(column.filter([true])).rejects.toThrow('1 elements for 2 rows');
    await expect(column.slice(NaN)).rejects.toThrow('`begin` is NaN');
    await expect(GeometryColumn.concat(column, column)).rejects.toThrow('an array of');
  });

  test('refuses a result that no column can hold, before allocating it', async () => {
    const line = { type: 'LineString', coordinates: Array(50_000).fill([0, 0]) };
    await expect(fromGeoJSON(line).take(new Int32Array(50_000))).rejects.toThrow(
      'would have 2500000000 coordinates',
    );
  });
});

describe('lifetime', () => {
  test('a View lasts until the last column that shares it is disposed of', async () => {
    const first = fromWKT(['POINT Z (1 2 3)']);
    const { x, z } = first.storage;
    const [second, third] = [first.setCrs(4326), await first.force2d()];
    first.dispose();
    first.dispose();
    await expect(first.toWKT()).rejects.toThrow('it was disposed of');
    expect(await second.toWKT()).toEqual(['POINT Z (1 2 3)']);
    second[Symbol.dispose]();
    expect([x.disposed, z.disposed, await third.toWKT()]).toEqual([false, true, ['POINT (1 2)']]);
    third.dispose();
    expect([x.disposed, String(third)]).toEqual([true, 'GeometryColumn(1 row, disposed)']);
  });

  test('an operation that has started outlives its columns', async () => {
    const [a, b] = [fromWKT(['POINT (1 2)']), fromWKT(['POINT (3 4)'])];
    const started = [a.slice(), a.take([0]), a.force3d(5), a.union(b)];
    a.dispose();
    b.dispose();
    expect((await Promise.all(started.map(texts))).flat()).toEqual([
      'POINT (1 2)',
      'POINT (1 2)',
      'POINT Z (1 2 5)',
      'MULTIPOINT ((1 2), (3 4))',
    ]);
  });
});

describe('structure', () => {
  test.runIf(HAS_SHAPELY)('is what GeoPandas says', async () => {
    const given = [...SAMPLES.slice(0, 9), 'POLYGON Z ((0 0 1, 1 0 2, 1 1 3, 0 0 1))'];
    const expected = python(
      `
      s = series(data)
      parts = s.dropna().explode(index_parts=False)
      result = [s.geom_type, s.isna(), s.is_empty, s.has_z, s.exterior, parts, parts.index]`,
      given,
    );
    for (const k of [4, 5]) expected[k] = await fromWKT(expected[k]).toWKT();
    const column = fromWKT(given);
    const { geometries, rows } = await column.explode();
    expect([
      await column.geomType(),
      ...(await Promise.all([column.isna(), column.isEmpty(), column.hasZ()].map(values))),
      await texts(column.exterior()),
      await geometries.toWKT(),
      await rows.toArray(),
    ]).toEqual(expected);
  });

  test('a row is empty if it has no coordinates, and a null is not', async () => {
    const column = fromWKT([null, 'POINT EMPTY', 'MULTIPOINT (EMPTY)', 'MULTIPOINT (EMPTY, 1 2)']);
    expect(await values(column.isEmpty())).toEqual([false, true, true, false]);
    expect(await values(column.hasM())).toEqual([false, false, false, false]);
  });

  test('rings and members come out as rows', async () => {
    const column = fromWKT([SAMPLES[2], 'POLYGON EMPTY', SAMPLES[7], null, 'MULTIPOINT EMPTY']);
    expect(await texts(column.interiors())).toEqual([
      'MULTILINESTRING ((2 2, 2 4, 4 4, 4 2, 2 2))',
      'MULTILINESTRING EMPTY',
      ...[null, null, null],
    ]);
    expect((await texts(column.exterior()))[1]).toBe('LINESTRING EMPTY');
    expect(await texts(column.getGeometry(-1))).toEqual([
      SAMPLES[2],
      'POLYGON EMPTY',
      'GEOMETRYCOLLECTION (LINESTRING (0 1, 1 0))',
      ...[null, null],
    ]);
    expect(await texts(column.getGeometry([1, -2, 0, 0, 0]))).toEqual([
      null,
      null,
      'MULTIPOINT ((1 1), (2 2))',
      null,
      null,
    ]);
    expect(await (await column.explode()).rows.toArray()).toEqual([0, 1, 2, 2]);
    await expect(column.getGeometry([0])).rejects.toThrow('1 elements and the column has 5 rows');
  });

  test('coordinates come out as Views', async () => {
    const points = fromWKT(['POINT (1 2)', null, 'POINT EMPTY', 'POINT Z (3 4 5)']);
    expect(await Promise.all([points.x(), points.y(), points.z()].map(values))).toEqual([
      [1, NaN, NaN, 3],
      [2, NaN, NaN, 4],
      [NaN, NaN, NaN, 5],
    ]);
    const { coordinates, rows } = await points.getCoordinates({ includeZ: true });
    expect([await coordinates.toArray(), await rows.toArray()]).toEqual([
      [
        [1, 2, NaN],
        [3, 4, 5],
      ],
      [0, 3],
    ]);
    const flat = await fromWKT([SAMPLES[1]]).getCoordinates();
    expect((await flat.coordinates.toArray()).join(';')).toBe('0,0;3,4;3,0.5');
    await expect(fromWKT(SAMPLES).x()).rejects.toThrow('row 1 is a LineString');
  });

  test('heights are dropped, or given where there are none', async () => {
    const column = fromWKT(['POINT (1 2)', 'LINESTRING Z (0 0 NaN, 1 1 5)', null]);
    expect(await texts(column.force2d())).toEqual(['POINT (1 2)', 'LINESTRING (0 0, 1 1)', null]);
    expect(await texts(column.force3d([7, 8, 9]))).toEqual([
      'POINT Z (1 2 7)',
      'LINESTRING Z (0 0 8, 1 1 5)',
      null,
    ]);
    expect((await texts(column.force3d()))[0]).toBe('POINT Z (1 2 0)');
  });
});
