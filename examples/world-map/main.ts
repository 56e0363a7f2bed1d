// Draws the world as `granum project` does, and then times the projection of its vertices. The one
// argument is the file to write.

import { mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { View, explain, fence, initialize, parallelFor } from 'granum';
import { mesh } from 'topojson-client';
import type { Topology } from 'topojson-specification';
import { convert } from '../../tools/granum/project/convert.js';
import { EQUAL_EARTH, projectVertex } from './kernels.js';

const COUNTRIES = createRequire(import.meta.url).resolve('world-atlas/countries-10m.json');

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
  mkdirSync(dirname(output), { recursive: true });
  const title = 'The world in the Equal Earth projection. Data: Natural Earth.';
  const { features } = await convert({
    input: COUNTRIES,
    layer: 'countries',
    to: EQUAL_EARTH,
    format: 'svg',
    title,
    output,
  });

  const points = mesh(JSON.parse(readFileSync(COUNTRIES, 'utf8')) as Topology).coordinates.flat();
  const n = points.length;
  const [lon, lat] = [0, 1].map((axis) => Float64Array.from(points, (point) => point[axis]));
  const views = {
    lon: View.from(lon),
    lat: View.from(lat),
    x: View.zeros([n]),
    y: View.zeros([n]),
  };
  const compiled = await bestTime(
    () => parallelFor('project', n, projectVertex, views),
    debug ? 1 : adapter ? 3 : 15,
  );
  const arrays = { lon, lat, x: new Float64Array(n), y: new Float64Array(n) };
  const plain = await bestTime(() => {
    for (let i = 0; i < n; i++) projectVertex(i, arrays);
  }, 5);

  const { generator, vectorized, lanes } = explain(n, projectVertex, views);
  console.log(`space      ${space}, ${adapter ?? `${threads} thread${threads > 1 ? 's' : ''}`}`);
  console.log(`generator  ${generator}${vectorized && !adapter ? `, SIMD, ${lanes} lanes` : ''}`);
  console.log(`projected  ${n.toLocaleString('en-US')} vertices in ${compiled.toFixed(1)} ms`);
  console.log(
    `speed-up   ${(plain / compiled).toFixed(1)}x over the same function as a plain loop (${plain.toFixed(1)} ms)`,
  );
  console.log(`wrote      ${output}, with ${features} countries`);
}

await main(process.argv[2] ?? 'out/world.svg').catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
