import { GeometryColumn } from 'granum/geometry';
import { expect, it } from 'vitest';
import {
  expectClose,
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
import { HAS_SHAPELY, python } from './support.js';

const oracle = once(async () => {
  const world = await plainCountries();
  const moved = await texts(wkt(...world).rotate(170));
  const a = [...gridShapes(500, 7), ...world, ...world];
  const b = [...gridShapes(500, 8), ...world.slice(1), world[0], ...moved];
  const script = `
    def measure(name, *args):
        out = ctypes.c_double()
        assert geos(name, ctypes.c_int, *args, ctypes.byref(out))
        return out.value
    both = list(zip(load(data['a']), load(data['b'])))
    result = dict(meets=[p.intersects(q) for p, q in both], distance=[p.distance(q) for p, q in both],
                  hausdorff=[p.hausdorff_distance(q) for p, q in both],
                  dense=[measure('GEOSHausdorffDistanceDensify', p, q, 0.25) for p, q in both[:500]
                         if 'Multi' not in p.geom_type + q.geom_type and 'Polygon' not in p.geom_type + q.geom_type])`;
  return { a, b, ...python(script, { a, b }) };
});

/** Eiter and Mannila's table, in full. */
function frechetOf(p, q) {
  const table = p.map(() => []);
  for (const [i, [x, y]] of p.entries()) {
    for (const [j, [u, v]] of q.entries()) {
      const before = [table[i - 1]?.[j], table[i][j - 1], table[i - 1]?.[j - 1]];
      const least = i + j ? Math.min(...before.map((entry) => entry ?? Infinity)) : 0;
      table[i][j] = Math.max(least, Math.hypot(x - u, y - v));
    }
  }
  return table.at(-1).at(-1);
}

const linesOf = (paths) => wkt(...paths.map((path) => `LINESTRING ${pathOf(path)}`));

onBackends('pairs of rows', ({ isSlow, epsilon, isDebug }) => {
  it.skipIf(!HAS_SHAPELY)('meet and are apart as in GEOS, on countries and on a grid', async () => {
    const { a, b, meets, distance } = await oracle();
    const [left, right] = [wkt(...a), wkt(...b)];
    expect(meets.filter(Boolean).length).toBeGreaterThan(200);
    expect(await values(left.intersects(right))).toEqual(meets);
    expect(await values(right.disjoint(left))).toEqual(meets.map((flag) => !flag));
    expectClose(await values(left.distance(right)), distance, 1e4 * epsilon);
    expect(await values(left.dwithin(right, 0))).toEqual(meets);
    expect(await values(left.dwithin(right, 2.1))).toEqual(distance.map((d) => d <= 2.1));
  });

  it.skipIf(!HAS_SHAPELY)('have the Hausdorff distances of GEOS', async () => {
    const { a, b, hausdorff, dense } = await oracle();
    expectClose(await values(wkt(...a).hausdorffDistance(wkt(...b))), hausdorff, 1e4 * epsilon);
    const single = (rows) =>
      wkt(...rows.filter((_, k) => k < 500 && !/MULTI|POLY/.test(a[k] + b[k])));
    expectClose(
      await values(single(a).hausdorffDistance(single(b), { densify: 0.25 })),
      dense,
      1e3 * epsilon,
    );
  });

  it.skipIf(!HAS_SHAPELY || isSlow)(
    'take one geometry for all, and points on either side',
    async () => {
      const shapes = gridShapes(120, 9);
      const others = ['POINT (5 6)', 'POLYGON ((2 2, 9 3, 6 8, 2 2))'];
      const script = 'result = [series(data[0]).distance(g) for g in load(data[1])]';
      for (const [k, expected] of python(script, [shapes, others]).entries()) {
        expectClose(await values(wkt(...shapes).distance(others[k])), expected, 1e3 * epsilon);
        const repeated = wkt(...shapes.map(() => others[k]));
        expectClose(await values(repeated.distance(wkt(...shapes))), expected, 1e3 * epsilon);
      }
    },
  );

  it.skipIf(isSlow)('give false or NaN for nulls and empties', async () => {
    const column = wkt(null, 'POLYGON EMPTY', 'LINESTRING (0 0, 0 1)');
    for (const other of ['POINT (3 0)', 'MULTIPOINT ((3 0))']) {
      expect(await values(column.disjoint(other))).toEqual([false, true, true]);
      expect(await values(column.distance(other))).toEqual([NaN, NaN, 3]);
      expect(await values(column.dwithin(other, Infinity))).toEqual([false, false, true]);
    }
    for (const other of [null, 'POINT EMPTY', 'LINESTRING EMPTY']) {
      expect(await values(column.intersects(other))).toEqual([false, false, false]);
      for (const name of ['distance', 'hausdorffDistance', 'frechetDistance'])
        expect(await values(column[name](other))).toEqual([NaN, NaN, NaN]);
    }
    expect(await values(wkt().distance('LINESTRING (0 0, 1 1)'))).toEqual([]);
  });

  it.skipIf(isSlow)('see a collection as the union of members that overlap', async () => {
    const square = (x) => `POLYGON ((${x} 0, ${x + 4} 0, ${x + 4} 4, ${x} 4, ${x} 0))`;
    const all = `GEOMETRYCOLLECTION (${square(0)}, ${square(2)}, LINESTRING (7 0, 9 0, 9 4, 7 4, 7 0))`;
    const points = GeometryColumn.fromXY([1, 3, 5, 8, 9], [2, 2, 2, 2, 2]);
    expect(await values(points.intersects(all))).toEqual([true, true, true, false, true]);
  });

  it.skipIf(isSlow)(
    'search huge rings, and many islands, in far less than the product of their sizes',
    async () => {
      const count = isDebug ? 2000 : 100_000;
      const wavy = (r) => star([0, 0], count, (k) => r + 0.25 * (k % 2));
      const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
      const random = seeded(10);
      const islands = Array.from({ length: count / 10 }, () => [
        star([20 + 100 * random(), 100 * random()], 3, () => 0.01),
      ]);
      const left = GeometryColumn.fromGeoJSON([
        polygon(
          wavy(3),
          star([0, 0], count, () => 2),
        ),
        polygon(wavy(3)),
        { type: 'MultiPolygon', coordinates: [...islands, [star([0, 0], 4, () => 0.1)]] },
      ]);
      const inner = polygon(star([0, 0], count, () => 1.999));
      expect(await values(left.intersects(inner))).toEqual([false, true, true]);
      const gap = 0.001 * Math.cos(Math.PI / count);
      expectClose(await values(left.distance(inner)), [gap, 0, 0], 1e3 * epsilon);
    },
  );

  it('have the Fréchet distance of the full table, across tiles', async () => {
    const random = seeded(11);
    const walk = (length) =>
      Array.from({ length }, (_, k) => [(9 * k) / length + random(), random()]);
    const sizes = [
      [2, 2],
      [5, 9],
      [256, 257],
      [600, 3],
      [3, 600],
      [530, 700],
      [4, 4],
    ];
    const [p, q] = [0, 1].map((side) => sizes.map((size) => walk(size[side])));
    const expected = p.map((path, k) => frechetOf(path, q[k]));
    expectClose(await values(linesOf(p).frechetDistance(linesOf(q))), expected, 1e3 * epsilon);
    const [line, other] = ['LINESTRING (0 0, 100 0)', 'LINESTRING (0 0, 50 50, 100 0)'];
    expectClose(await values(wkt(line).frechetDistance(other)), [50 * Math.SQRT2], 1e3 * epsilon);
    expectClose(
      await values(wkt(line).frechetDistance(other, { densify: 0.5 })),
      [50],
      1e3 * epsilon,
    );
  });

  it.skipIf(!HAS_SHAPELY)('project points onto lines as GEOS does', async () => {
    const random = seeded(12);
    const walk = () =>
      pathOf(Array.from({ length: 2 + 60 * random() }, () => [9 * random(), 9 * random()]));
    const lines = Array.from({ length: 90 }, (_, k) =>
      k % 3 ? `LINESTRING ${walk()}` : `MULTILINESTRING (${walk()}, ${walk()})`,
    );
    const points = lines.map(() => `POINT (${11 * random() - 1} ${11 * random() - 1})`);
    const script = 'result = [series(data[0]).project(series(data[1]), n) for n in (False, True)]';
    for (const [k, expected] of python(script, [lines, points]).entries()) {
      const result = wkt(...lines).project(wkt(...points), { normalized: k === 1 });
      expectClose(await values(result), expected, 1e5 * epsilon);
    }
  });

  it('project onto the first of two places that are as near', async () => {
    const there = Array.from({ length: 41 }, (_, k) => [k, 0]);
    const column = linesOf([[...there, ...there.toReversed()], there]);
    expect(await values(column.project(wkt('POINT (3.5 1)', null)))).toEqual([3.5, NaN]);
    await expect(column.project('LINESTRING (0 0, 1 1)')).rejects.toThrow('needs points');
    await expect(column.frechetDistance(column, { densify: 2 })).rejects.toThrow('`densify` is 2');
  });

  it('sample polygons by area and lines by length, the same for one seed', async () => {
    const column = wkt(
      'MULTIPOLYGON (((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 3 1, 3 3, 1 3, 1 1)), ((1.5 1.5, 2.5 1.5, 2.5 2.5, 1.5 2.5, 1.5 1.5)))',
      'MULTILINESTRING ((0 0, 1 0), (5 0, 5 3))',
      // Too thin to hit by chance. The width falls evenly from the origin.
      'POLYGON ((0 0, 0.00001 0, 10 10, 0 0))',
      'POINT (1 1)',
      null,
      'POLYGON EMPTY',
      'POLYGON ((0 0, 1 1, 2 2, 0 0))',
    );
    const count = isDebug ? 500 : 4000;
    const sample = await column.samplePoints(count, { rng: 1 });
    const rows = (await sample.toGeoJSON()).map(({ coordinates }) => coordinates);
    expect(rows.map(({ length }) => length)).toEqual([count, count, count, 0, 0, 0, 0]);
    const expectShare = (row, test, share) =>
      expectClose(
        rows[row].filter(test).length / count,
        share,
        4 * Math.sqrt((share * (1 - share)) / count),
      );
    const ring = ([x, y]) => Math.max(Math.abs(x - 2), Math.abs(y - 2));
    expectShare(0, (p) => ring(p) < 0.5, 1 / 13);
    expectShare(0, (p) => ring(p) > 2 || (ring(p) > 0.5 && ring(p) < 1), 0);
    expectShare(0, ([x]) => x < 1, 4 / 13);
    expectShare(1, ([x, y]) => y === 0 && x <= 1, 1 / 4);
    expectShare(1, ([x, y]) => x === 5 && y > 1, 1 / 2);
    const across = ([x, y]) => (x - y) / (1e-6 * (10 - y));
    expectShare(2, ([, y]) => y < 5, 3 / 4);
    expectShare(2, (p) => across(p) < 0.25, 1 / 4);
    expectShare(2, (p) => across(p) >= 0 && across(p) <= 1, 1);
    const few = (options) => texts(column.samplePoints([1, 2, 0, 1, 1, 1, 1], options));
    expect(await few({ rng: 2 })).toEqual(await few({ rng: 2 }));
    expect(await few()).not.toEqual(await few());
    await expect(column.samplePoints(1.5)).rejects.toThrow('`size` is 1.5');
  });
});
