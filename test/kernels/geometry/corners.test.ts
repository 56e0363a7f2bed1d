import { finalize, initialize, registerTool } from 'granum';
import { GeometryColumn } from 'granum/geometry';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { expectClose, pairs, texts, values, wkt } from './kernels-support.js';

// These rows are few, so compiling them would take longer than running them.
beforeAll(() => initialize({ space: 'serial', codegen: 'js', debug: true }));
afterAll(finalize);

it('finishes a search whose columns are disposed of meanwhile, and then frees them', async () => {
  const live = new Set();
  registerTool({
    allocateData: ({ id }) => live.add(id),
    deallocateData: ({ id }) => live.delete(id),
  });
  const [a, b] = [wkt('LINESTRING (0 0, 4 0)'), wkt('LINESTRING (1 3, 1 5)')];
  const index = a.sindex();
  const started = [a.distance(b), a.sjoinNearest(b), a.cx([1, -1, 2, 1]), a.samplePoints(2)];
  for (const column of [a, b, a]) column.dispose();
  const results = await Promise.all(started);
  await index;
  const [distance, nearest, inBox, sample] = results;
  expect([await distance.toArray(), await nearest.distance.toArray()]).toEqual([[3], [3]]);
  expect([inBox.size, sample.storage.x.length]).toEqual([1, 2]);
  for (const result of results) result[Symbol.dispose]();
  expect(live.size).toBe(0);
});

it('hands a predicate to GEOS after its columns are disposed of', async () => {
  const [a, b] = [wkt('LINESTRING (0 0, 4 0)'), wkt('LINESTRING (1 0, 2 0)')];
  const started = a.contains(b);
  a.dispose();
  b.dispose();
  expect(await values(started)).toEqual([true]);
});

it('refuses to join with one geometry of another CRS', async () => {
  const column = GeometryColumn.fromXY([1], [1], { crs: 4326 });
  await expect(column.sjoin('SRID=3857;POINT (1 1)')).rejects.toThrow('one CRS');
});

it('gives each right row its nearest left rows in a right join', async () => {
  const left = wkt('POINT (0 0)', 'POINT (10 0)', 'POINT (99 0)');
  const right = wkt('POINT (9 0)', 'POINT (5 0)', null, 'POINT (2 0)');
  const found = await left.sjoinNearest(right, { how: 'right' });
  expect(await found.distance.toArray()).toEqual([NaN, 5, 2, 1, 5]);
  expect((await pairs(found)).join(' ')).toBe('-1,2 0,1 0,3 1,0 1,1');
});

it('follows an edge along a pole the long way, on a map that wraps', async () => {
  const boxes = [90, -60].map(
    (top) => `POLYGON ((-180 -90, 180 -90, 180 ${top}, -180 ${top}, -180 -90))`,
  );
  const column = GeometryColumn.fromWKT(boxes, { crs: '+proj=longlat +R=1000' });
  const image = await column.toCrs('+proj=eqc +R=1000', { toleranceMeters: 100 });
  const world = 2 * (1000 * Math.PI) ** 2;
  expectClose(await values(image.area()), [world, world / 6], 0, 1e-12);
});

it('calls a multiline closed if all its members are', async () => {
  const ring = '(0 0, 1 0, 1 1, 0 0)';
  const members = [`(${ring}, ${ring})`, '((0 0, 1 1), (1 1, 0 0))', `(${ring}, EMPTY)`, 'EMPTY'];
  const column = wkt(...members.map((text) => `MULTILINESTRING ${text}`));
  expect(await values(column.isClosed())).toEqual([true, false, false, false]);
});

it('projects onto the start of a line of no length', async () => {
  const line = wkt('LINESTRING (3 2, 3 2)');
  expect(await values(line.project('POINT (0 2)', { normalized: true }))).toEqual([0]);
});

it('takes back the NaN that a measure gave a null or empty row', async () => {
  const lines = wkt('LINESTRING (0 0, 4 0)', null, 'LINESTRING EMPTY');
  const along = await lines.project('POINT (1 5)');
  expect(await texts(lines.interpolate(along))).toEqual(['POINT (1 0)', null, 'POINT EMPTY']);
  await expect(lines.interpolate([NaN, 1, 1])).rejects.toThrow('`distance[0]` is NaN');
});
