import { GeometryColumn } from 'granum/geometry';
import { expect, it } from 'vitest';
import {
  expectClose,
  expectShapes,
  gridShapes,
  onBackends,
  once,
  pathOf,
  plainCountries,
  star,
  texts,
  values,
  wkt,
} from './kernels-support.js';
import { HAS_SHAPELY, SAMPLES, python } from './support.js';

const oracle = once(async () => {
  const shapes = [
    ...(await plainCountries()),
    ...gridShapes(150, 1),
    'POLYGON ((0 0, 2 2, 4 4, 0 0))',
    'POLYGON ((1 1, 1 1, 1 1, 1 1))',
    'LINESTRING (3 3, 3 3)',
    'POLYGON ((0 0, 4 4, 4 0, 0 2, 0 0))',
    ...SAMPLES.slice(0, 8),
  ];
  const script = `
    s = series(data)
    result = dict(area=s.area, length=s.length, bounds=s.bounds, total=s.total_bounds,
                  centroid=s.centroid, envelope=s.envelope)`;
  return { shapes, ...python(script, shapes) };
});

onBackends('measures', ({ epsilon, isDebug }) => {
  it.skipIf(!HAS_SHAPELY)(
    'are those of GeoPandas, on countries and degenerate shapes',
    async () => {
      const { shapes, area, length, bounds, total, centroid } = await oracle();
      const column = wkt(...shapes);
      expectClose(await values(column.area()), area, 1e4 * epsilon, 1e3 * epsilon);
      expectClose(await values(column.length()), length, 1e4 * epsilon, 1e2 * epsilon);
      expect(await values(column.bounds())).toEqual(bounds);
      expect(await column.totalBounds()).toEqual(total);
      await expectShapes(column.centroid(), centroid, 1e5 * epsilon);
    },
  );

  it('give NaN for nulls, and 0 or NaN for empties', async () => {
    const column = wkt(null, 'POLYGON EMPTY', 'MULTIPOLYGON (EMPTY, ((0 0, 4 0, 4 3, 0 0)))');
    expect(await values(column.area())).toEqual([NaN, 0, 6]);
    expect(await values(column.length())).toEqual([NaN, 0, 12]);
    const none = [NaN, NaN, NaN, NaN];
    expect(await values(column.bounds())).toEqual([none, none, [0, 0, 4, 3]]);
    await expectShapes(column.centroid(), [null, 'POINT EMPTY', `POINT (${8 / 3} 1)`], 1e-12);
    for (const bare of [wkt(), wkt(null, 'POINT EMPTY')]) {
      expect(await bare.totalBounds()).toEqual(none);
      expect((await bare.area()).length).toBe(bare.size);
      expect((await bare.centroid()).size).toBe(bare.size);
    }
  });

  it('keep the digits of a small shape far from the origin', async () => {
    const [x, y] = [2 ** 30, -(2 ** 31)];
    const corners = [
      [0, 0],
      [0.75, 0],
      [0.75, 0.5],
      [0, 0.5],
      [0, 0],
    ];
    const column = wkt(`POLYGON (${pathOf(corners.map(([u, v]) => [x + u, y + v]))})`);
    expect(await values(column.area())).toEqual([0.375]);
    expect(await texts(column.centroid())).toEqual([`POINT (${x + 0.375} ${y + 0.25})`]);
  });

  it('are right for a huge ring among small ones, wherever blocks end', async () => {
    const counts = [3, 1019, 1023, 5, isDebug ? 5000 : 60_000, 1024, 4, 2047, 63];
    const rings = counts.map((count, k) => star([k, -k], count, () => 2));
    const column = GeometryColumn.fromGeoJSON(
      rings.map((ring) => ({ type: 'Polygon', coordinates: [ring] })),
    );
    const [areas, lengths] = [
      counts.map((n) => 2 * n * Math.sin((2 * Math.PI) / n)),
      counts.map((n) => 4 * n * Math.sin(Math.PI / n)),
    ];
    expectClose(await values(column.area()), areas, 1e4 * epsilon);
    expectClose(await values(column.length()), lengths, 1e4 * epsilon);
    await expectShapes(
      column.centroid(),
      counts.map((_, k) => `POINT (${k} ${-k})`),
      1e4 * epsilon,
    );
  });
});

onBackends('counts and boxes', () => {
  it('count coordinates, direct members and holes', async () => {
    const column = wkt(...SAMPLES);
    expect(await values(column.countCoordinates())).toEqual([
      1, 3, 10, 3, 5, 13, 7, 4, 0, 0, 0, 0, 0, 0, 0, 0, 4, 1,
    ]);
    expect(await values(column.countGeometries())).toEqual([
      1, 1, 1, 3, 2, 2, 3, 2, 0, 1, 1, 1, 0, 0, 0, 0, 2, 3,
    ]);
    expect(await values(column.countInteriorRings())).toEqual(SAMPLES.map((_, k) => +(k === 2)));
  });

  it.skipIf(!HAS_SHAPELY)('give the envelopes of GeoPandas', async () => {
    const { shapes, envelope } = await oracle();
    await expectShapes(wkt(...shapes, null, 'LINESTRING EMPTY').envelope(), [
      ...envelope,
      null,
      'POINT EMPTY',
    ]);
  });

  it('pass over a NaN in bounds', async () => {
    const column = wkt('LINESTRING (1 2, NaN NaN, 3 -4)');
    expect(await values(column.bounds())).toEqual([[1, -4, 3, 2]]);
    expect(await column.totalBounds()).toEqual([1, -4, 3, 2]);
  });

  it('visit neighbouring cells in turn along the Hilbert curve', async () => {
    const cells = Array.from({ length: 256 }, (_, k) => [k % 16, k >> 4]);
    const column = GeometryColumn.fromXY(
      cells.map(([x]) => x),
      cells.map(([, y]) => y),
    );
    const distances = await values(column.hilbertDistance({ level: 4 }));
    const path = cells.map((_, distance) => cells[distances.indexOf(distance)]);
    expect([path[0], path[255]]).toEqual([
      [0, 0],
      [15, 0],
    ]);
    const steps = path.slice(1).map(([x, y], k) => Math.hypot(x - path[k][0], y - path[k][1]));
    expect(new Set(steps)).toEqual(new Set([1]));
  });

  it('give the Hilbert distances of GeoPandas', async () => {
    const column = wkt(
      'POINT (0 0)',
      'POINT (1 1)',
      'POINT (1 0)',
      'POLYGON ((0 0, 0 1, 1 1, 1 0, 0 0))',
    );
    const totalBounds = [0, 0, 1, 1];
    expect(await values(column.hilbertDistance({ totalBounds, level: 2 }))).toEqual([0, 10, 15, 2]);
    expect(await values(column.hilbertDistance({ totalBounds, level: 3 }))).toEqual([
      0, 42, 63, 10,
    ]);
    expect(await values(column.hilbertDistance())).toEqual([0, 2863311530, 4294967295, 715827882]);
  });

  it('refuse what they cannot do, by name', async () => {
    const column = wkt('POINT (0 0)', null);
    await expect(column.hilbertDistance()).rejects.toMatchObject({ row: 1 });
    await expect(column.hilbertDistance({ level: 17 })).rejects.toThrow('`level` is 17');
    await expect(column.area({ spaec: 'serial' })).rejects.toThrow('no option "spaec"');
    await expect(column.area({ space: 'cuda' })).rejects.toThrow('cuda');
    column.dispose();
    await expect(column.area()).rejects.toThrow('disposed of');
  });
});
