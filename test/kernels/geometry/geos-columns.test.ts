import { GeometryColumn } from 'granum/geometry';
import { describe, expect, test } from 'vitest';
import { HAS_SHAPELY, countries, python } from './support.js';

const { fromGeoJSON, fromWKT } = GeometryColumn;
const box = (w, s, e, n) => `POLYGON ((${w} ${s}, ${e} ${s}, ${e} ${n}, ${w} ${n}, ${w} ${s}))`;
const canonical = async (column) => (await (await (await column).normalize()).toWKT()).sort();
const expectShapes = async (found, expected) =>
  expect(await canonical(found)).toEqual(await canonical(fromWKT(expected)));
const expectPoints = async (geometry, expected) =>
  expect(await (await fromGeoJSON([await geometry]).geomEquals(expected)).toArray()).toEqual([
    true,
  ]);
const EMPTY = { type: 'GeometryCollection', geometries: [] };

describe('unions and intersections', () => {
  const tiles = fromWKT([box(0, 0, 1, 1), null, 'POLYGON EMPTY', box(1, 0, 2, 1)]);

  test.each(['unary', 'coverage', 'disjointSubset'])('%s joins neighbours', (method) =>
    expectPoints(tiles.unionAll({ method }), box(0, 0, 2, 1)),
  );

  test('a grid closes a gap', async () => {
    const apart = fromWKT([box(0, 0, 0.9, 1), box(1, 0, 2, 1)]);
    expect((await apart.unionAll()).type).toBe('MultiPolygon');
    await expectPoints(apart.unionAll({ gridSize: 1 }), box(0, 0, 2, 1));
    await expect(apart.unionAll({ gridSize: 1, method: 'coverage' })).rejects.toThrow('takes no');
  });

  test('nulls are passed over', async () => {
    const column = fromWKT([null, box(0, 0, 4, 4), box(1, 1, 5, 5), null, box(-1, 2, 3, 9)]);
    await expectPoints(column.intersectionAll(), box(1, 2, 3, 4));
    for (const nothing of [fromWKT([]), fromWKT([null])]) {
      expect([await nothing.unionAll(), await nothing.intersectionAll()]).toEqual([EMPTY, EMPTY]);
      for (const name of ['delaunayTriangles', 'voronoiPolygons', 'polygonize', 'buildArea'])
        expect((await nothing[name]()).size, name).toBe(0);
      expect(await nothing.isValidCoverage()).toBe(true);
      expect(await (await nothing.simplifyCoverage(1)).toWKT()).toEqual(await nothing.toWKT());
    }
  });

  test('an invalid row is reported', async () => {
    const column = fromWKT([box(0, 0, 3, 1.5), 'POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))']);
    await expect(column.intersectionAll()).rejects.toThrow('intersectionAll failed at row 1');
    await expect(column.unionAll()).rejects.toThrow(/unionAll failed: Topology.*makeValid/);
  });
});

test.runIf(HAS_SHAPELY)("Africa's union, triangles and cells are Shapely's", async () => {
  const world = countries();
  const africa = await world.filter(await world.within(box(-18, -35, 52, 38)));
  const shapes = await africa.makeValid();
  const sites = await shapes.representativePoint();
  const [union, triangles, edges, cells] = python(
    `
    sites = shapely.geometry.MultiPoint(load(data[1]))
    result = [series(data[0]).unary_union, shapely.ops.triangulate(sites),
              shapely.ops.triangulate(sites, edges=True),
              geos('GEOSVoronoiDiagram', 'geometry', sites, shapely.geometry.box(-900, -900, 900, 900), 0., 0)]`,
    [await shapes.toWKT(), await sites.toWKT()],
  );
  expect(africa.size).toBeGreaterThan(40);
  await expectPoints(shapes.unionAll(), union);
  await expectShapes(sites.delaunayTriangles(), triangles);
  await expectShapes(sites.delaunayTriangles({ onlyEdges: true }), edges);
  const rounded = async (column) =>
    (await (await column.normalize()).toWKT({ roundingPrecision: 6 })).sort();
  expect(
    await rounded(await sites.voronoiPolygons({ extendTo: box(-900, -900, 900, 900) })),
  ).toEqual(await rounded((await fromWKT([cells]).explode()).geometries));
});

test('sites within the tolerance count as one', async () => {
  const sites = GeometryColumn.fromXY([0, 10, 1, 4.1, 4], [0, 0, 10, 4.1, 4]);
  const sizes = async (options) => [
    (await sites.delaunayTriangles(options)).size,
    (await sites.voronoiPolygons(options)).size,
  ];
  expect([await sizes(), await sizes({ tolerance: 1 })]).toEqual([
    [5, 5],
    [3, 4],
  ]);
});

test("two sites' Voronoi edge is their bisector", async () => {
  const edges = await GeometryColumn.fromXY([0, 2], [0, 0], { crs: 3857 }).voronoiPolygons({
    onlyEdges: true,
  });
  const { coordinates } = await edges.getCoordinates();
  expect([edges.size, edges.crs]).toEqual([1, 'EPSG:3857']);
  expect((await coordinates.toArray()).map(([x]) => x)).toEqual([1, 1]);
});

describe('lines enclose faces', () => {
  test('once they are split where they cross', async () => {
    const hash = fromWKT([
      'MULTILINESTRING ((0 1, 3 1), (0 2, 3 2))',
      'MULTILINESTRING ((1 0, 1 3), (2 0, 2 3))',
    ]);
    await expectShapes(hash.polygonize(), [box(1, 1, 2, 2)]);
    await expectShapes(hash.buildArea(), [box(1, 1, 2, 2)]);
    expect((await hash.polygonize({ node: false })).size).toBe(0);
    expect((await hash.buildArea({ node: false })).size).toBe(0);
  });

  test('and an inner ring is a face of its own, or only a hole', async () => {
    const rings = fromWKT([box(0, 0, 5, 5), box(1, 1, 2, 2)]);
    const holed = 'POLYGON ((0 0, 5 0, 5 5, 0 5, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))';
    await expectShapes((await rings.boundary()).polygonize(), [holed, box(1, 1, 2, 2)]);
    await expectShapes((await rings.boundary()).buildArea(), [holed]);
  });

  test('and leave cuts, dangles and invalid rings', async () => {
    const left = {
      cuts: 'LINESTRING (0 0, 5 0)',
      dangles: 'LINESTRING (0 0, 0 -9)',
      invalid: 'LINESTRING (10 0, 12 2, 12 0, 10 2, 10 0)',
    };
    const loops = ['0 0, -1 1, -1 0, 0 0', '5 0, 6 0, 6 1, 5 0'];
    const lines = fromWKT([...loops.map((loop) => `LINESTRING (${loop})`), ...Object.values(left)]);
    const found = await lines.polygonize({ node: false, full: true });
    await expectShapes(
      found.polygons,
      loops.map((loop) => `POLYGON ((${loop}))`),
    );
    for (const [name, text] of Object.entries(left)) await expectShapes(found[name], [text]);
  });
});

describe('coverages', () => {
  const west = 'POLYGON ((0 0, 4 0, 4.1 2, 4 4, 0 4, -0.1 2, 0 0))';
  const east = 'POLYGON ((4 0, 8 0, 8 4, 4 4, 4.1 2, 4 0))';

  test('are valid if the polygons fit edge to edge', async () => {
    expect(await fromWKT([west, 'POINT (1 1)', null, east]).isValidCoverage()).toBe(true);
    const overlapping = fromWKT([null, west, 'POINT (1 1)', box(4, 0, 8, 4), box(20, 0, 21, 1)]);
    expect(await overlapping.isValidCoverage()).toBe(false);
    expect(await (await overlapping.invalidCoverageEdges()).toWKT()).toEqual([
      null,
      'LINESTRING (4 0, 4.1 2, 4 4)',
      'LINESTRING EMPTY',
      'LINESTRING (4 4, 4 0)',
      'LINESTRING EMPTY',
    ]);
    const apart = fromWKT([box(0, 0, 3.9, 4), box(4, 0, 8, 4)]);
    expect(await apart.isValidCoverage()).toBe(true);
    expect(await apart.isValidCoverage({ gapWidth: 0.2 })).toBe(false);
  });

  test('are simplified together, with each polygon in its row', async () => {
    const column = fromWKT([west, null, 'POLYGON EMPTY', east]);
    const expectRows = async (found, first) =>
      expect(await (await (await found).normalize()).toWKT()).toEqual(
        await (await fromWKT([first, null, 'POLYGON EMPTY', box(4, 0, 8, 4)]).normalize()).toWKT(),
      );
    await expectRows(column.simplifyCoverage(1), box(0, 0, 4, 4));
    await expectRows(
      column.simplifyCoverage(1, { simplifyBoundary: false }),
      west.replace(' 4.1 2,', ''),
    );
    await expect(fromWKT([west, 'POINT (1 1)']).simplifyCoverage(1)).rejects.toThrow(
      'row 1: it is a Point',
    );
  });
});
