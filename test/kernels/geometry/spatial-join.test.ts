import fc from 'fast-check';
import { GeometryColumn } from 'granum/geometry';
import { expect, it } from 'vitest';
import {
  expectClose,
  gridShapes,
  onBackends,
  once,
  pairs,
  plainCountries,
  seeded,
  texts,
  wkt,
} from './kernels-support.js';
import { HAS_SHAPELY, python } from './support.js';

const swapped = (list) => list.map(([a, b]) => [b, a]).sort(([a, b], [c, d]) => a - c || b - d);

const world = once(async () => {
  const shapes = await plainCountries();
  const random = seeded(13);
  const { x, y } = wkt(...shapes).storage;
  // A third of the points are on borders.
  const points = Array.from({ length: 3000 }, (_, k) =>
    k % 3
      ? `POINT (${360 * random() - 180} ${140 * random() - 60})`
      : `POINT (${x[3 * k]} ${y[3 * k]})`,
  );
  const script = `
    from shapely.prepared import prep
    shapes, points = [prep(g) for g in load(data[0])], load(data[1])
    boxes = [g.context.bounds for g in shapes]
    near = [(i, j) for i, (x, y) in enumerate(p.coords[0] for p in points)
            for j, b in enumerate(boxes) if b[0] <= x <= b[2] and b[1] <= y <= b[3]]
    result = dict(near=near, meets=[(i, j) for i, j in near if shapes[j].intersects(points[i])],
                  inside=[(i, j) for i, j in near if shapes[j].contains(points[i])])`;
  return { shapes, points, ...python(script, [shapes, points]) };
});

const grid = once(() => {
  const [a, b] = [gridShapes(70, 14, 30), gridShapes(50, 15, 30)];
  const script = `
    a, b = load(data[0]), load(data[1])
    result = {name: [(i, j) for i, p in enumerate(a) for j, q in enumerate(b) if getattr(p, name)(q)]
              for name in ('intersects', 'contains', 'within', 'touches', 'crosses', 'overlaps', 'covers')}
    result['distances'] = [[p.distance(q) for q in b] for p in a]`;
  return { a, b, ...python(script, [a, b]) };
});

/** The pairs of a table whose entries pass. */
const where = (table, test) =>
  table.flatMap((row, i) => row.flatMap((entry, j) => (test(entry, row) ? [[i, j]] : [])));

onBackends('a join of points', () => {
  it.skipIf(!HAS_SHAPELY)('finds the countries that GEOS finds, from either side', async () => {
    const { shapes, points, meets, inside } = await world();
    const [places, countries] = [wkt(...points), wkt(...shapes)];
    expect(meets.length - inside.length).toBeGreaterThan(1000);
    expect(await pairs(places.sjoin(countries))).toEqual(meets);
    expect(await pairs(places.sjoin(countries, { predicate: 'within' }))).toEqual(inside);
    expect(await pairs(countries.sjoin(places, { predicate: 'contains' }))).toEqual(
      swapped(inside),
    );
  });
});

onBackends('joins', ({ isSlow, epsilon }) => {
  it.skipIf(!HAS_SHAPELY || isSlow)('query an index of polygons, or one of points', async () => {
    const { shapes, points, near, meets } = await world();
    const [places, countries] = [wkt(...points), wkt(...shapes)];
    expect(places.hasSindex).toBe(false);
    const index = await places.sindex();
    expect(places.hasSindex).toBe(true);
    expect(await pairs(index.query(countries))).toEqual(swapped(near));
    expect(await pairs(index.query(countries, { predicate: 'covers' }))).toEqual(swapped(meets));
    expect(await pairs((await countries.sindex()).query(places))).toEqual(near);
    const canada = swapped(meets)
      .filter(([row]) => row === 2)
      .map(([, point]) => [0, point]);
    expect(await pairs(index.query(shapes[2], { predicate: 'intersects' }))).toEqual(canada);
  });

  it.skipIf(!HAS_SHAPELY || isSlow)(
    'agree with a test of every pair, for each predicate',
    async () => {
      const { a, b, distances, ...expected } = grid();
      const [left, right] = [wkt(...a), wkt(...b)];
      for (const [predicate, list] of Object.entries(expected)) {
        expect(list.length).toBeGreaterThan(0);
        expect(await pairs(left.sjoin(right, { predicate }))).toEqual(list);
      }
      const close = where(distances, (distance) => distance <= 2.1);
      const options = { predicate: 'dwithin', distance: 2.1 };
      expect(await pairs(left.sjoin(right, options))).toEqual(close);
      expect(await pairs(wkt(...b).sjoin(wkt(...a), options))).toEqual(swapped(close));
    },
  );

  it.skipIf(!HAS_SHAPELY)('find the nearest shapes', async () => {
    const { a, b, distances } = grid();
    using found = await wkt(...a).sjoinNearest(wkt(...b), { returnAll: false });
    const least = distances.map((row) => Math.min(...row));
    expect(await found.left.toArray()).toEqual(a.map((_, row) => row));
    expectClose(await found.distance.toArray(), least, 1e3 * epsilon);
    expectClose(
      (await found.right.toArray()).map((j, i) => distances[i][j]),
      least,
      1e3 * epsilon,
    );
  });

  it.skipIf(isSlow)('find all the nearest points, for any points on a grid', async () => {
    const points = fc.array(fc.tuple(fc.nat(9), fc.nat(9)), { maxLength: 90, size: 'max' });
    const columnOf = (list) =>
      GeometryColumn.fromXY(
        list.map(([x]) => x),
        list.map(([, y]) => y),
      );
    const property = fc.asyncProperty(
      points,
      points,
      fc.boolean(),
      fc.constantFrom(0, 1, 2.5, Infinity),
      async (a, b, exclusive, maxDistance) => {
        const table = a.map(([x, y]) =>
          b.map(([u, v]) => Math.sqrt((x - u) ** 2 + (y - v) ** 2) || (exclusive ? Infinity : 0)),
        );
        const expected = where(
          table,
          (d, row) => d < Infinity && d === Math.min(maxDistance, ...row),
        );
        const index = await columnOf(b).sindex();
        expect(await pairs(index.nearest(columnOf(a), { exclusive, maxDistance }))).toEqual(
          expected,
        );
      },
    );
    await fc.assert(property, { seed: 16, numRuns: 40 });
  });

  it.skipIf(isSlow)('pair the rows of one side that have no partner with -1', async () => {
    const points = wkt('POINT (9 9)', 'POINT (1 0.5)', null, 'POINT EMPTY', 'POINT (1.5 0.5)');
    const triangle = 'POLYGON ((0 0, 2 0, 2 2, 0 0))';
    const shapes = wkt(null, triangle, 'LINESTRING EMPTY', triangle);
    const inner = [
      [1, 1],
      [1, 3],
      [4, 1],
      [4, 3],
    ];
    expect(await pairs(points.sjoin(shapes))).toEqual(inner);
    expect(await pairs(points.sjoin(shapes, { how: 'left' }))).toEqual([
      [0, -1],
      [1, 1],
      [1, 3],
      [2, -1],
      [3, -1],
      [4, 1],
      [4, 3],
    ]);
    expect(await pairs(points.sjoin(shapes, { how: 'right' }))).toEqual([
      [-1, 0],
      [-1, 2],
      ...inner,
    ]);
    const options = { how: 'left', maxDistance: 5, returnAll: false };
    const { right, distance } = await points.sjoinNearest(shapes, options);
    expect(await right.toArray()).toEqual([-1, 1, -1, -1, 1]);
    expect(await distance.toArray()).toEqual([NaN, 0, NaN, NaN, 0]);
    expect(await pairs(points.sjoin(wkt()))).toEqual([]);
    expect(await pairs(wkt().sjoinNearest(shapes))).toEqual([]);
    const anywhere = { predicate: 'dwithin', distance: Infinity };
    expect((await pairs(points.sjoin(shapes, anywhere))).length).toBe(6);
  });

  it('select the rows that meet a box, which may be open', async () => {
    const rows = ['POINT (0 0)', 'POINT (1 2)', null, 'POINT (3 3)', 'LINESTRING (0 0, 3 3)'];
    const column = wkt(...rows);
    expect(await texts(column.cx([0, 0, 1, 1]))).toEqual([rows[0], rows[4]]);
    expect(await texts(column.cx([-Infinity, 1, Infinity, Infinity]))).toEqual([
      rows[1],
      rows[3],
      rows[4],
    ]);
    expect(await texts(column.cx([2, 0, 3, 1]))).toEqual([]);
    expect(await texts(column.cx([3, 3, 9, 9]))).toEqual([rows[3], rows[4]]);
    await expect(column.cx([1, 0, 0, 1])).rejects.toThrow('[minX, minY, maxX, maxY]');
  });

  it('refuse other CRSs and options that do not fit', async () => {
    const [a, b] = [4326, 3857].map((crs) => GeometryColumn.fromXY([0], [0], { crs }));
    await expect(a.sjoin(b)).rejects.toThrow('one CRS');
    await expect((await a.sindex()).nearest(b)).rejects.toThrow('one CRS');
    await expect(a.distance(b)).rejects.toThrow('one CRS');
    await expect(a.sjoin(a, { predicate: 'near' })).rejects.toThrow('"intersects"');
    await expect(a.sjoin(a, { predicate: 'dwithin' })).rejects.toThrow('needs a `distance`');
    await expect(a.sjoin(a, { how: 'outer' })).rejects.toThrow('`how` is "outer"');
    await expect(a.sjoinNearest(a, { maxDistance: -1 })).rejects.toThrow('`maxDistance` is -1');
  });
});
