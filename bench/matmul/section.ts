// The plain triple loop with `fastMath`, against OpenBLAS on as many threads.

import { MDRangePolicy, type View } from 'granum';
import { figure, table } from '../markdown.js';
import { stopwatch, type Rounds } from '../measure.js';
import { Instance, contest, granumEntrant, kernel, random, zeros } from '../suite/index.js';
import { addressOfView } from '../suite/peers.js';
import { judged } from '../suite/report.js';
import { fastestChoice, loadOpenBlas } from './openblas.js';

const SIDE = 1000;
const GOAL = 0.7;

const PRODUCT = {
  sizes: [SIDE, SIDE] as const,
  args: (n: number) => ({ n, A: random([n, n]), B: random([n, n]), C: zeros([n, n]) }),
};

const FORMS = [
  kernel({
    ...PRODUCT,
    name: '`MDRangePolicy`',
    launches: (launch, { n }) =>
      launch.for(new MDRangePolicy([0, 0], [n, n]), (i, j, { n, A, B, C }) => {
        let sum = 0;
        for (let k = 0; k < n; k++) sum += A[i][k] * B[k][j];
        C[i][j] = sum;
      }),
  }),
  kernel({
    ...PRODUCT,
    name: '`RangePolicy` over rows',
    launches: (launch, { n }) =>
      launch.for(n, (i, { n, A, B, C }) => {
        for (let j = 0; j < n; j++) {
          let sum = 0;
          for (let k = 0; k < n; k++) sum += A[i][k] * B[k][j];
          C[i][j] = sum;
        }
      }),
  }),
];

/** The section of docs/performance.md. */
export async function raceOpenBlas(threads: readonly number[], rounds: Rounds): Promise<string> {
  const blas = loadOpenBlas(fastestChoice(SIDE));
  const gigaflops = (seconds: number): string => figure((2 * SIDE ** 3) / seconds / 1e9);
  const rows = [];
  for (const form of FORMS) {
    const instance = new Instance({ ...form, group: 'matmul', sources: '' }, SIDE);
    const [A, B, C] = [...'ABC'].map((name) => addressOfView(instance.args[name] as View));
    for (const count of threads) {
      const ours = granumEntrant(instance, 'native-fast', count);
      const time = (repeats: number): Promise<number> =>
        stopwatch(() => {
          for (let k = 0; k < repeats; k++) blas.multiply(SIDE, A, B, C, count);
        });
      const { timings, failures } = await contest(instance, [ours, { name: 'blas', time }], rounds);
      for (const [who, reason] of Object.entries(failures))
        throw new Error(`${who} failed at the product as a ${form.name}: ${reason}`);
      const [peer, own] = [timings.blas, timings[ours.name]];
      const spread = Math.round(100 * Math.max(peer.spread, own.spread));
      const ratio = `${judged(peer.median / own.median, GOAL)} ±${spread}%`;
      rows.push([form.name, String(count), gigaflops(peer.median), gigaflops(own.median), ratio]);
    }
    instance.dispose();
  }
  return [
    table(['policy', 'threads', 'OpenBLAS, GFLOP/s', 'Granum, GFLOP/s', 'speed over it'], rows),
    `OpenBLAS ran its kernels for ${blas.core}, the fastest that gave the right product.`,
  ].join('\n\n');
}
