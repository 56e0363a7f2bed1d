// One rank of the benchmark. Its argument is the path of the C library, and rank 0 prints the timings.

import { createRequire } from 'node:module';
import { Max, Sum, View } from 'granum';
import { commWorld, decompose } from 'granum/mpi';

/** A row of the table, in microseconds for one call. */
export interface Timing {
  readonly name: string;
  readonly isLarge: boolean;
  readonly peer: number;
  readonly ours: number;
}

type Call = (...args: unknown[]) => number;

const ROUNDS = 15;
const ROUND_MICROSECONDS = 50_000;

const world = await commWorld();
const koffi = createRequire(import.meta.url)('koffi') as {
  load(path: string): { func(prototype: string): Call };
};
const c = koffi.load(process.argv[2]);
const agrees = c.func('int agrees(void *, int)');
const timings: Timing[] = [];

function filled(shape: readonly number[]): View<'float64'> {
  const view = View.zeros(shape);
  const { data } = view;
  for (let k = 0; k < data.length; k++) data[k] = (k % 1000) + world.rank;
  return view;
}

/** The time of one call on the slowest rank. */
async function time(times: number, run: (times: number) => unknown): Promise<number> {
  await world.barrier();
  const start = performance.now();
  await run(times);
  return world.allReduce((1000 * (performance.now() - start)) / times, Max);
}

async function race(
  name: string,
  isLarge: boolean,
  peer: Call,
  once: () => Promise<unknown>,
): Promise<void> {
  const ours = async (times: number): Promise<void> => {
    while (times--) await once();
  };
  await time(3, peer);
  // The calls that fill a round, found again while the engine warms up.
  let times = 3;
  for (let k = 0; k < 8; k++) times = Math.ceil(ROUND_MICROSECONDS / (await time(times, ours)));
  const best = { name, isLarge, peer: Infinity, ours: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    best.peer = Math.min(best.peer, await time(times, peer));
    best.ours = Math.min(best.ours, await time(times, ours));
  }
  timings.push(best);
}

for (const [name, length] of [
  ['8 KiB', 2 ** 10],
  ['64 MiB', 2 ** 23],
] as const) {
  using data = filled([length]);
  using out = View.zeros([length]);
  c.func('void prepare_all_reduce(int)')(length);
  await race(`all-reduce of ${name}`, length > 2 ** 20, c.func('void all_reduce(int)'), () =>
    world.allReduce(data, Sum, { out }),
  );
  if (!agrees(out.data, 1)) throw new Error('The all-reduce differs from that of C.');
}

for (const shape of [
  [512, 256],
  [8192, 4096],
  [512, 256, 256],
]) {
  const block = decompose(world, shape, { periodic: true });
  using u = filled(block.localShape);
  c.func('void prepare_halo(int, void *, void *)')(
    shape.length,
    Int32Array.from(block.localShape),
    Int32Array.from(block.grid),
  );
  const halo = c.func('void halo(void *, int)');
  const exchange = (): Promise<void> => block.exchangeHalo(u, { corners: false });
  halo(null, 1);
  await exchange();
  if (!agrees(u.data, 0)) throw new Error('The halo differs from that of C.');
  // Where the pages happen to lie changes the time by a fifth, so both sides get the same ones.
  const { data } = u;
  await race(
    `halo of ${shape.join(' × ')}`,
    u.size > 2 ** 20,
    (times) => halo(data, times),
    exchange,
  );
  c.func('void end_halo(void)')();
}

if (!world.rank) console.log(`timings ${JSON.stringify(timings)}`);
