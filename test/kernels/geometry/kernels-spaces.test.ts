import { finalize, initialize, registerTool } from 'granum';
import { GeometryColumn } from 'granum/geometry';
import { afterEach, expect, it } from 'vitest';
import { star, values, wkt } from './kernels-support.js';

afterEach(finalize);

it('stays on the host when no space is named, and tells the profile why', async () => {
  const [marks, spaces] = [[], new Set()];
  registerTool({
    markEvent: (name) => marks.push(name),
    beginParallelFor: ({ space }) => spaces.add(space),
  });
  const square = wkt('POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))');
  expect(await values(square.area())).toEqual([4]);
  expect(marks).toEqual([expect.stringMatching(/^geometry\.area of size 5 runs on threads/)]);
  // This is above the crossover, and the tests' adapter is a software one.
  const zeros = new Float64Array(1_200_000);
  await GeometryColumn.fromXY(zeros, zeros, { crs: 4326 }).toCrs(4326);
  if (process.env.GRANUM_ADAPTER === 'swiftshader')
    expect(marks[1]).toMatch(/^geometry\.toCrs of size 1200000 runs on threads/);
  expect(spaces).toEqual(new Set(['threads']));
});

it('runs every launch on the space that a call names', async () => {
  const spaces = new Set();
  const note = ({ space }) => spaces.add(space);
  registerTool({ beginParallelFor: note, beginParallelScan: note, beginParallelReduce: note });
  const lines = GeometryColumn.fromWKT(['LINESTRING (0 0, 20 20)', 'LINESTRING (0 20, 20 0)'], {
    crs: 4326,
  });
  await lines.sjoinNearest(lines, { space: 'serial', how: 'left' });
  await lines.toCrs(3857, { space: 'serial' });
  expect(spaces).toEqual(new Set(['serial']));
});

it('divides one huge polygon into many tasks', async () => {
  await initialize({ threads: 2 });
  const tasks = new Map();
  registerTool({ beginParallelFor: ({ label, iterations }) => tasks.set(label, iterations) });
  const polygon = (radius) => ({
    type: 'Polygon',
    coordinates: [star([0, 0], 50_000, () => radius)],
  });
  const column = GeometryColumn.fromGeoJSON([polygon(1)]);
  await column.area();
  await column.hausdorffDistance(polygon(1));
  await column.intersects(polygon(2));
  for (const step of ['area: rings', 'hausdorffDistance: greatest', 'intersects: crossing'])
    expect(tasks.get(`geometry.${step}`), step).toBeGreaterThan(40);
});

it('leaves no View behind once the results and the columns are disposed of', async () => {
  const live = new Map();
  registerTool({
    allocateData: ({ id, label }) => live.set(id, label),
    deallocateData: ({ id }) => live.delete(id),
  });
  const column = GeometryColumn.fromWKT(
    ['LINESTRING (0 0, 20 20, 0 90)', 'LINESTRING (0 20, 20 0)'],
    { crs: 4326 },
  );
  const results = [
    await column.centroid(),
    await column.distance('LINESTRING (5 0, 6 0)'),
    await column.sjoin('POINT (10 10)', { how: 'left' }),
    await column.sjoinNearest(column),
    await column.frechetDistance(column),
    await column.simplify(1, { preserveTopology: false }),
    await column.toCrs(3857, { errors: 'null' }),
  ];
  await expect(column.segmentize(1e-12)).rejects.toThrow();
  expect(live.size).toBeGreaterThan(20);
  for (const result of [...results, column]) result[Symbol.dispose]();
  expect([...live.values()]).toEqual([]);
});
