// Draws the world in the Equal Earth projection. The one argument is the file to write.

import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { View, explain, fence, initialize } from 'granum';
import { findBounds, project, projectVertex, thin } from './kernels.js';
import { loadShapes } from './shapes.js';
import { drawMap } from './svg.js';

/** The picture's width, and the size of a square for thinning, in tenths of a pixel. */
const [WIDTH, CELL] = [16000, 8];

/** The best of several runs, in milliseconds. */
async function bestTime(run: () => void, runs: number): Promise<number> {
  let best = Infinity;
  for (let k = 0; k < runs; k++) {
    const start = performance.now();
    run();
    await fence();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

async function main(output: string): Promise<void> {
  const { space, threads, adapter, debug } = await initialize();
  const shapes = loadShapes();
  const rings = shapes.flatMap((shape) => shape.rings);
  const points = rings.flat();
  const n = points.length;
  const [lon, lat] = [0, 1].map((axis) => Float64Array.from(points, (point) => point[axis]));
  const ring = View.from(Int32Array.from(rings.flatMap((path, k) => path.map(() => k))), {
    label: 'ring',
  });
  const [x, y] = ['x', 'y'].map((label) => View.zeros([n], { label }));
  const vertices = {
    lon: View.from(lon, { label: 'lon' }),
    lat: View.from(lat, { label: 'lat' }),
    x,
    y,
  };

  const compiled = await bestTime(() => project(vertices), debug ? 1 : adapter ? 3 : 15);
  const arrays = { lon, lat, x: new Float64Array(n), y: new Float64Array(n) };
  const plain = await bestTime(() => {
    for (let i = 0; i < n; i++) projectVertex(i, arrays);
  }, 5);

  const { across, up } = await findBounds(x, y);
  const scale = WIDTH / (across.max - across.min);
  const kept = await thin(x, y, ring, { left: across.min, top: up.max, scale, cell: CELL });
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(
    `${output}.part`,
    drawMap(shapes, kept, WIDTH, Math.round((up.max - up.min) * scale)),
  );
  renameSync(`${output}.part`, output);

  const { generator, vectorized, lanes } = explain(n, projectVertex, vertices);
  const count = (value: number): string => value.toLocaleString('en-US');
  console.log(`space      ${space}, ${adapter ?? `${threads} thread${threads > 1 ? 's' : ''}`}`);
  console.log(`generator  ${generator}${vectorized && !adapter ? `, SIMD, ${lanes} lanes` : ''}`);
  console.log(`projected  ${count(n)} vertices in ${compiled.toFixed(1)} ms`);
  console.log(
    `speed-up   ${(plain / compiled).toFixed(1)}x over the same function as a plain loop (${plain.toFixed(1)} ms)`,
  );
  console.log(`wrote      ${output}, with ${count(kept.length / 3)} vertices`);
}

await main(process.argv[2] ?? 'out/world.svg').catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
