import fc from 'fast-check';
import { GeometryColumn } from 'granum/geometry';
import { createProjection } from 'granum/projections';
import { expect, it } from 'vitest';
import {
  expectClose,
  expectShapes,
  gridShapes,
  onBackends,
  once,
  pathOf,
  plainCountries,
  seeded,
  star,
  texts,
  values,
  wkt,
} from './kernels-support.js';
import { HAS_SHAPELY, SAMPLES, python } from './support.js';

const SOLID = ['LINESTRING Z (0 0 1, 3 4 5, 6 0 -2)', 'POINT Z (1 2 3)', 'LINESTRING (0 0, 2 1)'];

const oracle = once(async () => {
  const shapes = [...(await plainCountries()).slice(0, 30), ...gridShapes(200, 2), ...SOLID];
  const lines = shapes.filter((text) => text.includes('LINESTRING'));
  const script = `
    s, lines = series(data['shapes']), series(data['lines'])
    # GEOS 3.11 repeats the end of a line that has few points left.
    long = lambda g: g.geom_type == 'LineString' and g.length > 9
    result = dict(
      maps=[s.affine_transform([2, 3, 2, 4, 5, 2]), s.affine_transform(list(range(1, 13))),
            s.translate(2, -3, 4), s.rotate(90), s.rotate(0.3, 'centroid', True),
            s.scale(2, -3, 4), s.scale(2, 3, 4, (1, 2, 3)), s.skew(45, 30, (1, 2))],
      reversed=[geos('GEOSReverse', 'geometry', g) for g in s],
      divided=[geos('GEOSDensify', 'geometry', g, 0.7) for g in lines if not g.has_z],
      along=[lines.interpolate(d, n) for d, n in [(2.5, False), (-1, False), (1e3, False), (0.3, True)]],
      thinned=[[geos('GEOSRemoveRepeatedPoints', 'geometry', g, t) for g in lines if long(g)] for t in (0.0, 1.2)],
      long=[g for g in lines if long(g)])`;
  return { shapes, lines, ...python(script, { shapes, lines }) };
});

/** Douglas and Peucker's method as they gave it. */
function simplified(points, tolerance) {
  const [[ax, ay], [bx, by]] = [points[0], points.at(-1)];
  const distances = points.slice(1, -1).map(([x, y]) => {
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
    const t = Math.max(0, Math.min(1, along || 0));
    return Math.hypot(ax + t * (bx - ax) - x, ay + t * (by - ay) - y);
  });
  const most = distances.reduce((a, b) => Math.max(a, b), 0);
  if (most <= tolerance) return [points[0], points.at(-1)];
  const k = distances.indexOf(most) + 1;
  return [
    ...simplified(points.slice(0, k + 1), tolerance),
    ...simplified(points.slice(k), tolerance).slice(1),
  ];
}

const simplify = (column, tolerance) => column.simplify(tolerance, { preserveTopology: false });

onBackends('reshaping', ({ isSlow, epsilon, isGpu, isDebug }) => {
  it.skipIf(!HAS_SHAPELY)('applies the affine maps of GeoPandas', async () => {
    const { shapes, maps } = await oracle();
    const column = wkt(...shapes);
    const results = [
      column.affineTransform([2, 3, 2, 4, 5, 2]),
      column.affineTransform([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]),
      column.translate(2, -3, { zoff: 4 }),
      column.rotate(90),
      column.rotate(0.3, { origin: 'centroid', useRadians: true }),
      column.scale(2, -3, { zfact: 4 }),
      column.scale(2, 3, { zfact: 4, origin: 'POINT Z (1 2 3)' }),
      column.skew(45, 30, { origin: [1, 2] }),
    ];
    for (const [k, result] of results.entries()) await expectShapes(result, maps[k], 1e5 * epsilon);
  });

  it.skipIf(!HAS_SHAPELY)('reverses, divides, thins and interpolates as GEOS does', async () => {
    const { shapes, lines, reversed, divided, along, thinned, long } = await oracle();
    await expectShapes(wkt(...shapes).reverse(), reversed, 1e-24);
    const flat = lines.filter((text) => !text.includes('Z'));
    // GEOS drops repeated points as it divides.
    const plain = await wkt(...flat).removeRepeatedPoints();
    await expectShapes(plain.segmentize(0.7), divided, 1e3 * epsilon);
    const column = wkt(...lines);
    expect(long.length).toBeGreaterThan(3);
    await expectShapes(wkt(...long).removeRepeatedPoints(), thinned[0]);
    await expectShapes(wkt(...long).removeRepeatedPoints(1.2), thinned[1]);
    for (const [k, distance] of [2.5, -1, 1e3, 0.3].entries())
      await expectShapes(
        column.interpolate(distance, { normalized: k === 3 }),
        along[k],
        1e3 * epsilon,
      );
  });

  it('keeps nulls, empties and nesting, and outlives the column that it came from', async () => {
    const column = wkt(...SAMPLES);
    const pending = [
      column.translate(),
      column.rotate(0, { origin: 'centroid' }),
      column.segmentize(100),
      column.removeRepeatedPoints(),
      column.transform((x, y) => ({ x, y })),
      (await column.reverse()).reverse(),
    ];
    column.dispose();
    for (const result of pending) expect(await texts(result)).toEqual(SAMPLES);
  });

  it('takes a number for each row, and carries heights along', async () => {
    const column = wkt(
      'LINESTRING Z (0 0 0, 4 0 8)',
      null,
      'LINESTRING (0 0, 0 3)',
      'LINESTRING EMPTY',
    );
    expect(await texts(column.segmentize([2, 1, 1.5, 1]))).toEqual([
      'LINESTRING Z (0 0 0, 2 0 4, 4 0 8)',
      null,
      'LINESTRING (0 0, 0 1.5, 0 3)',
      'LINESTRING EMPTY',
    ]);
    expect(await texts(column.interpolate(Float64Array.of(1, 1, 3, 1)))).toEqual([
      'POINT Z (1 0 2)',
      null,
      'POINT (0 3)',
      'POINT EMPTY',
    ]);
    expect(await texts(column.transform((x, y, z) => ({ x: y, y: x, z: z + 1 })))).toEqual([
      'LINESTRING Z (0 0 1, 0 4 9)',
      null,
      'LINESTRING (0 0, 3 0)',
      'LINESTRING EMPTY',
    ]);
  });

  it('measures a short line as well after a very long one', async () => {
    const column = wkt('LINESTRING (0 0, 1e15 0)', 'LINESTRING (0 0, 0.001 0, 0.001 0.001)');
    await expectShapes(
      column.interpolate([0, 0.0015]),
      ['POINT (0 0)', 'POINT (0.001 0.0005)'],
      epsilon,
    );
  });

  it('keeps the ends of a line, and a ring that would collapse, when it removes repeats', async () => {
    const ring = 'POLYGON ((0 0, 0.1 0, 0 0.1, 0 0))';
    const column = wkt(
      'LINESTRING (0 0, 0.4 0, 0.8 0, 1.2 0, 2 0, 2.1 0)',
      'LINESTRING (1 1, 1 1, 1 1)',
      ring,
    );
    expect(await texts(column.removeRepeatedPoints(0.5))).toEqual([
      'LINESTRING (0 0, 0.8 0, 2.1 0)',
      'LINESTRING (1 1, 1 1)',
      ring,
    ]);
  });

  it('simplifies as the recursive method does, also a line that takes many tasks', async () => {
    const random = seeded(3);
    const lines = [2, 3, 50, 4097, 4098, isDebug ? 9000 : 40_000, 7].map((length) => {
      let [x, y] = [0, 0];
      return Array.from({ length }, () => [(x += random() - 0.4), (y += random() - 0.5)]);
    });
    const column = GeometryColumn.fromGeoJSON(
      lines.map((coordinates) => ({ type: 'LineString', coordinates })),
    );
    for (const tolerance of [0.3, 20, 1e6]) {
      const result = await (await simplify(column, tolerance)).toGeoJSON();
      expect(result.map(({ coordinates }) => coordinates)).toEqual(
        lines.map((line) => simplified(line, tolerance)),
      );
    }
  });

  it.skipIf(!HAS_SHAPELY)('simplifies coasts as GEOS does', async () => {
    const script = `
      lines = [g.boundary for g in load(data)]
      result = [lines, [g.simplify(0.37, False) for g in lines]]`;
    const [lines, expected] = python(script, (await plainCountries()).slice(0, 40));
    await expectShapes(simplify(wkt(...lines), 0.37), expected);
  });

  it('drops the rings and members that simplifying collapses', async () => {
    const [large, small] = ['(0 0, 9 0, 9 9, 0 9, 0 0)', '(1 1, 1.1 1, 1.1 1.1, 1 1)'];
    const column = wkt(
      `POLYGON (${large}, ${small})`,
      `POLYGON (${small})`,
      `MULTIPOLYGON ((${small}), (${large}))`,
      null,
      `GEOMETRYCOLLECTION (MULTIPOLYGON ((${small})), POINT (1 2))`,
    );
    expect(await texts(simplify(column, 1))).toEqual([
      `POLYGON (${large})`,
      'POLYGON EMPTY',
      `MULTIPOLYGON ((${large}))`,
      null,
      'GEOMETRYCOLLECTION (MULTIPOLYGON (EMPTY), POINT (1 2))',
    ]);
  });

  it.skipIf(!HAS_SHAPELY)(
    'tells the direction of a ring as GEOS does, even if it crosses itself',
    async () => {
      const point = fc.tuple(fc.nat(3), fc.nat(3));
      const rings = fc.sample(fc.array(point, { minLength: 3, maxLength: 8 }), {
        seed: 4,
        numRuns: 600,
      });
      const lines = rings.map((ring) => `LINESTRING ${pathOf([...ring, ring[0]])}`);
      const script = `
      def is_ccw(line):
          flag, ring = ctypes.c_char(), ctypes.c_void_p(geos('GEOSGeom_getCoordSeq', ctypes.c_void_p, line))
          assert geos('GEOSCoordSeq_isCCW', ctypes.c_int, ring, ctypes.byref(flag))
          return flag.value == b'\\x01'
      result = [is_ccw(line) for line in load(data)]`;
      expect(await values(wkt(...lines).isCcw())).toEqual(python(script, lines));
    },
  );

  it('finds closed and counterclockwise lines, and orients polygons alone', async () => {
    const round = star([0, 0], 3000, () => 1);
    const column = wkt(
      `LINESTRING ${pathOf(round)}`,
      `LINESTRING ${pathOf(round.toReversed())}`,
      'LINESTRING (0 0, 1 1, 0 1)',
      `POLYGON (${pathOf(round)})`,
      'LINESTRING EMPTY',
      null,
    );
    expect(await values(column.isCcw())).toEqual([true, false, false, false, false, false]);
    expect(await values(column.isClosed())).toEqual([true, true, false, false, false, false]);
    const [shell, hole] = [star([0, 0], 5, () => 9), star([0, 0], 4, () => 1)];
    const mixed = (a, b) =>
      `GEOMETRYCOLLECTION (POLYGON (${pathOf(a)}, ${pathOf(b)}), LINESTRING ${pathOf(hole)})`;
    const given = wkt(mixed(shell, hole));
    await expectShapes(given.orientPolygons(), [mixed(shell, hole.toReversed())]);
    await expectShapes(given.orientPolygons({ exteriorCw: true }), [
      mixed(shell.toReversed(), hole),
    ]);
  });

  it('refuses bad numbers and types, by name', async () => {
    const column = wkt('LINESTRING (0 0, 1 0)', 'POINT (1 1)');
    await expect(column.segmentize(0)).rejects.toThrow('`maxSegmentLength` is 0');
    await expect(column.segmentize([1, NaN])).rejects.toThrow('`maxSegmentLength[1]` is NaN');
    await expect(column.segmentize([1])).rejects.toThrow('has 1 elements');
    await expect(column.segmentize(1e-12)).rejects.toThrow('would make over');
    await expect(column.interpolate(1)).rejects.toThrow('row 1 is a Point');
    await expect(column.rotate('90')).rejects.toThrow('`angle` is "90"');
    await expect(column.rotate(9, { origin: 'centre' })).rejects.toThrow('"center", "centroid"');
    await expect(column.affineTransform([1, 2])).rejects.toThrow('[a, b, d, e, xoff, yoff]');
    await expect(column.transform([1])).rejects.toThrow('takes a function');
  });

  const degrees = (...rows) => GeometryColumn.fromWKT(rows, { crs: 4326 });

  it.skipIf(!HAS_SHAPELY)('changes the CRS as GeoPandas does', async () => {
    const shapes = [...(await plainCountries()).slice(0, 20), null, 'POINT EMPTY'];
    const result = await degrees(...shapes).toCrs(3857);
    expect(result.crs).toBe('EPSG:3857');
    await expectShapes(
      result,
      python('result = series(data, 4326).to_crs(3857)', shapes),
      isGpu ? 1e-4 : 1e-7,
    );
  });

  it.skipIf(isSlow)('follows straight edges or geodesics to within the tolerance', async () => {
    const crs = '+proj=stere +lat_0=90 +R=6371000';
    const column = GeometryColumn.fromWKT(
      ['POLYGON ((0 60, 90 60, 90 90, 0 90, 0 60))', 'POINT (0 60)', 'LINESTRING (0 60, 180 60)'],
      { crs: '+proj=longlat +R=6371000' },
    );
    const { kernel } = await createProjection(crs);
    const radius = -kernel.forward(0, 60).y;
    const straight = await column.toCrs(crs, { toleranceMeters: 100 });
    const [area] = await values(straight.area());
    const quarter = (Math.PI * radius ** 2) / 4;
    expect(quarter - area).toBeGreaterThan(0);
    expect(quarter - area).toBeLessThan(110 * (Math.PI / 2) * radius);
    expectClose((await values(straight.length())).slice(1), [0, Math.PI * radius], 0, 1e-4);
    const geodesic = await column.toCrs(crs, { toleranceMeters: 100, edges: 'geodesic' });
    expectClose((await values(geodesic.length()))[2], 2 * radius, 1);
    expect(await values((await column.toCrs(crs)).countCoordinates())).toEqual([5, 1, 2]);
  });

  it('names a row that leaves the map, or makes it null', async () => {
    const column = degrees('POINT (0 0)', 'LINESTRING (0 0, 0 90)');
    await expect(column.toCrs(3857)).rejects.toMatchObject({ name: 'GeometryError', row: 1 });
    expect(await texts(column.toCrs(3857, { errors: 'null' }))).toEqual(['POINT (0 0)', null]);
    await expect(wkt('POINT (0 0)').toCrs(3857)).rejects.toThrow('setCrs()');
    await expect(column.toCrs(3857, { edges: 'geodesic' })).rejects.toThrow('`toleranceMeters`');
  });
});
