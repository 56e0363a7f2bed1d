// mpirun -n 2 node dist/examples/heat/main.js [points along an edge] [steps] [file for the raw doubles]

import { writeFileSync } from 'node:fs';
import { initialize } from 'granum';
import { commWorld, decompose } from 'granum/mpi';
import { measure, solve } from './solve.js';

const [edge = '1000', steps = '1000', file] = process.argv.slice(2);
if (!/^\d+$/.test(steps))
  throw new RangeError(`The steps must be a whole number, but are "${steps}".`);
const world = await commWorld();
const { space, threads } = await initialize();
const block = decompose(world, [Number(edge), Number(edge)]);

const start = performance.now();
using u = await solve(block, Number(steps));
const { mean, peak } = await measure(world, block, u);
const seconds = (performance.now() - start) / 1000;

using whole = file ? await block.gather(u) : undefined;
if (whole) writeFileSync(file, await whole.toTypedArray());
if (world.rank === 0) {
  console.log(`mean ${mean.toFixed(10)}, peak ${peak.toFixed(10)}`);
  console.log(
    `${seconds.toFixed(2)} s on ${block.grid.join(' × ')} ranks, each with ${threads} of ${space}`,
  );
}
