// Compiled by types.test.ts under `strict`. It has no casts, and each expected error must occur.

import {
  ALL, LogicalAnd, MDRangePolicy, Max, MinLoc, MinMax, RangePolicy, StructView, Sum, TeamPolicy, View, capture, createMirrorView, deepCopy, explain,
  parallelFor, parallelReduce, parallelScan, resize, type Located, type StructRecord,
} from 'granum';
import { sum } from 'granum/array';
import { CellGeometry, hgradBasis, integrate } from 'granum/fem';
import { GeometryColumn } from 'granum/geometry';
import { commWorld, decompose } from 'granum/mpi';
import granum, { vite } from 'granum/plugin';
import { startTimer } from 'granum/profiling';
import { createProjection, createTransformer } from 'granum/projections';
import { tessellateProjected } from 'granum/tessellation';

const n = 10;
const x = View.zeros([n], { label: 'x' });
const y = View.from([1, 2, 3]);
const grid = View.zeros([n, n], { dtype: 'float32', layout: 'left' });
const counts = View.from(new Int32Array(n));
const mask = View.zeros([n], { dtype: 'bool' });
const ids = View.from([1n, 2n]);
const plain = new Float64Array(n);

export const inferred: [View<'float64', 1>, View<'float32', 2>, View<'int32', 1>, View<'int64', 1>] = [y, grid, counts, ids];
export const nested: View<'float64', 2> = View.from([[1, 2]]);
export const reshaped: View<'int8', 3> = View.from(plain, { shape: [1, 2, 5], dtype: 'int8' });
export const anyViews: View[] = [x, grid, mask, ids, View.zeros([])];
export const anyRank: View<'float32'> = grid;
export const column: View<'float32', 1> = grid.subview(ALL, 3);
export const block: View<'float32', 2> = grid.subview([1, 3], [0, n, 2]);
export const host: [number, number, boolean, bigint, Float32Array] = [y[1], grid[1][2], mask[0], ids.get(0), grid.data];
export const copies: [Float64Array, number[][]] = [await y.toTypedArray(), await grid.toArray()];
grid.set(1, 2, 3);
deepCopy(createMirrorView(resize(grid, [4, 4])), 1);
deepCopy(x, plain);

parallelFor('axpy', n, (i, { x, y, a }) => { y[i] += a * x[i]; }, { x, y, a: 2 });
parallelFor(n, (i, { mask, plain }) => { mask[i] = plain[i] > 0; }, { mask, plain });
parallelFor(new MDRangePolicy([1, 1], [n - 1, n - 1]), (i, j, { grid }) => { grid[i][j] = grid[i - 1][j]; }, { grid });
parallelFor(n, capture(() => [x], (i: number) => { x[i] = 0; }));

class Axpy {
  constructor(readonly x: View<'float64', 1>, readonly y: View<'float64', 1>, readonly a: number) {}
  run(i: number): void { this.y[i] += this.a * this.x[i]; }
  clear(i: number): void { this.y[i] = 0; }
  dot(i: number, sum: number): number { return sum + this.x[i] * this.y[i]; }
}
const axpy = new Axpy(x, y, 2);
parallelFor(n, axpy);
parallelFor(new RangePolicy(0, n, { tag: 'clear', chunkSize: 64, schedule: 'dynamic' }), axpy);
parallelFor(n, { x, run(i: number) { this.x[i] = 1; } });

export const numbers: number[] = [
  await parallelReduce('dot', n, (i, sum, { x, y }) => sum + x[i] * y[i], { x, y }),
  await parallelReduce(n, (i, m, { x }) => Math.max(m, x[i]), { x }, Max),
  await parallelReduce(n, (i, sum) => sum + i),
  await parallelReduce(n, (i, m) => Math.max(m, i), Max),
  await parallelReduce(n, (i, sum, { x }) => sum + x[i], { x }, Sum, View.zeros([])),
  await parallelReduce(new RangePolicy(0, n, { tag: 'dot' }), axpy),
  await parallelReduce(new MDRangePolicy([0, 0], [n, n]), (i, j, sum, { grid }) => sum + grid[i][j], { grid }),
  await parallelReduce(n, (i, h) => h ^ i, {}, { init: () => 0, join: (a, b) => a ^ b }),
  await parallelScan(n, (i, partial, final, { counts, x }) => {
    if (final) x[i] = partial;
    return partial + counts[i];
  }, { counts, x }),
];
export const found: Located = await parallelReduce(n, (i, best, { x }) => (x[i] < best.value ? { value: x[i], index: i } : best), { x }, MinLoc);
export const all: boolean = await parallelReduce(n, (i, ok, { x }) => ok && x[i] > 0, { x }, LogicalAnd);
export const pair: [number, number] = await parallelReduce(n, (i, [sum, top], { x }) => [sum + x[i], Math.max(top, x[i])], { x }, [Sum, Max]);
export const record: { total: number; range: { min: number } } = await parallelReduce(
  'summary', n, (i, { total, range }, { x }) => ({ total: total + x[i], range }), { x }, { total: Sum, range: MinMax });
export const own: { count: number } = await parallelReduce(n, (_i, { count }, { x }) => ({ count: count + x[0] }), { x },
  { init: () => ({ count: 0 }), join: (a, b) => ({ count: a.count + b.count }) });
export const reports: boolean[] = [
  explain(n, (i, { x }) => { x[i] = 1; }, { x }).vectorized,
  explain(n, (i, sum, { x }) => sum + x[i], { x }, { pattern: 'reduce' }).vectorized,
  explain(n, axpy).vectorized,
];

export const captured: number[] = [
  await parallelReduce(n, capture(() => [x], (i, sum) => sum + x[i])),
  await parallelReduce('top', n, capture(() => [x], (i, top) => Math.max(top, x[i])), Max),
  await parallelReduce(n, capture(() => [x], (i, sum, { y }) => sum + x[i] * y[i]), { y }),
  await parallelReduce(n, capture(() => [x], (i, top, { y }) => Math.max(top, x[i] * y[i])), { y }, Max),
  (await parallelReduce(n, capture(() => [x], (i, best) => (x[i] < best.value ? { value: x[i], index: i } : best)), MinLoc)).index,
  (await parallelReduce(n, capture(() => [x], (i, [sum, top]) => [sum + x[i], Math.max(top, x[i])]), [Sum, Max]))[1],
  await parallelScan(n, capture(() => [x], (i, sum, final) => (final ? (x[i] = sum) : sum) + 1)),
  await parallelReduce(new MDRangePolicy([0, 0], grid.shape), capture(() => [grid], (i, j, sum) => sum + grid[i][j])),
  await parallelReduce(new TeamPolicy(n), capture(() => [x], (team, sum) => sum + team.parallelReduce(n, (j, part) => part + x[j]))),
];
parallelFor(n, capture(() => [x], (i) => { x[i] = i; }));
parallelFor(new MDRangePolicy([0, 0], grid.shape), capture(() => [n], (i, j, { grid }) => { grid[i][j] = n; }), { grid });
parallelFor(new MDRangePolicy(block.shape, [n, n]), (i, j, { grid }) => { grid[i][j] = 1; }, { grid });
parallelFor(new TeamPolicy(n, 4, { scratch: { tile: { shape: grid.shape } } }), capture(() => [n], (team) => { team.scratch.tile[0][0] = n; }));
export const generic: string = capture(() => [], <T,>(value: T): T => value)('a');
export const alike: [View<'float64', 2>, View<'int32', 1>, View<'float64', 2>, View<'float32', 2>] =
  [View.zeros(grid.shape), View.empty(x.shape, { dtype: 'int32' }), View.from(plain, { shape: grid.shape }), resize(grid, block.shape)];
export const extents: [readonly number[], number, number[]] = [grid.shape, grid.shape[2], [...anyRank.shape]];

// @ts-expect-error: a shape of another rank
new MDRangePolicy([0, 0], x.shape);
// @ts-expect-error: a captured workunit's parameters have types
await parallelReduce(n, capture(() => [x], (i, sum) => sum + x[i][0]));
// @ts-expect-error: a wrong running value
await parallelReduce(n, (i, sum) => `${sum + i}`, Max);
// @ts-expect-error: one index too many
parallelFor(n, (i, { x }) => { x[i][0] = 1; }, { x });
// @ts-expect-error: one index too few
parallelFor(n, (i, { grid }) => { grid[i] = 1; }, { grid });
// @ts-expect-error: a missing argument
parallelFor(n, (i, { x, a }) => { x[i] = a; }, { x });
// @ts-expect-error: no arguments at all
parallelFor(n, (i, { x }) => { x[i] = 1; });
// @ts-expect-error: no such method
parallelFor(new RangePolicy(0, n, { tag: 'clean' }), axpy);
// @ts-expect-error: the running value is not returned
await parallelReduce(n, (i, sum, { x }) => { x[i] = sum; }, { x });
// @ts-expect-error: bounds of different ranks
new MDRangePolicy([0, 0], [1, 2, 3]);
// @ts-expect-error: a wrong rank
grid.get(1);
// @ts-expect-error: a wrong dtype
export const wrong: View<'float64', 2> = grid;

const PARTICLE = { position: ['float64', 3], mass: 'float32', id: 'int64', alive: 'bool' } as const;
const particles = StructView.zeros([n], PARTICLE);
const cells = StructView.zeros([n, n], { stress: ['float32', 2, 2], kind: 'uint8' }, { layout: 'left' });
parallelFor(n, (i, { particles }) => { particles[i].position[2] -= particles[i].mass; particles[i].id += 1n; }, { particles });
particles[0] = { ...particles[1], position: [1, 2, 3] };
cells[0][1].stress[1] = Float32Array.of(...cells[1][0].stress[0]);
export const particle: StructRecord<typeof PARTICLE> = particles.subview([1, 3])[0];
export const columns: [View<'float64', 2>, View<'bool', 1>, View<'float32', 4>] = [particles.fields.position, particles.fields.alive, cells.fields.stress];
export const copied: { stress: number[][]; kind: number }[][] = await cells.toArray();
export const listed: bigint[] = [...StructView.from([{ id: 1n, at: [1, 2] }], { id: 'int64', at: ['int8', 2] })].map(({ id }) => id);
export const anyStruct: StructView[] = [particles, cells];
// @ts-expect-error: no such field
particles[0].charge = 1;
// @ts-expect-error: an int64 is a BigInt
particles[0].id = 1;
// @ts-expect-error: a field is missing
particles[0] = { mass: 1 };
// @ts-expect-error: an index is missing
cells[0].kind = 1;
// @ts-expect-error: no such dtype
StructView.zeros([n], { mass: 'double' });

const world = await commWorld();
export const total: number = await world.allReduce(1);
export const least: Located = await world.allReduce({ value: 1, index: world.rank }, MinLoc);
export const several: { sum: number; top: number } = await world.scan({ sum: 1, top: 2 }, { sum: Sum, top: Max });
export const onRoot: View<'float32', 2> | undefined = await world.reduce(grid, Max, { root: 0, out: grid });
export const gathered: [View<'float64', 1>, string[]] = [await world.allGather(View.zeros([])), await world.allGather('a')];
export const interior: View<'float32', 2> = decompose(world, [8, 8]).interior(grid);
// @ts-expect-error: MinLoc takes a value and an index
await world.allReduce(1, MinLoc);

const utm = await createTransformer('EPSG:4326', 'EPSG:32633');
export const easting: View<'float64', 1> = (await utm.forward(x, plain)).x;
export const line = await tessellateProjected(await createProjection('+proj=merc'), { lon: x, lat: y }, { toleranceMeters: 1 });
export const stiffness: View<'float64', 3> = await integrate(CellGeometry.uniformGrid([0], [1], [4]), hgradBasis('line', 2), 'stiffness');
export const areas: View<'float64', 1> = await GeometryColumn.fromWKT(['POINT (0 0)']).area();
export const mean: number = await sum(x);
export function timed(): Disposable { using timer = startTimer('block'); return timer; }
export const plugins: { name: string }[] = [vite(), granum.esbuild({ include: ['src/**', /gl-matrix/] })];
// @ts-expect-error: not a pattern
granum.webpack({ exclude: 1 });
