// What a launch costs beside its loop: time when it is warm, time when it is the first, and memory.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { RangePolicy, View, fence, graph, initialize, parallelFor } from 'granum';
import { race, stopwatch, summarize, type Contender } from './measure.js';
import { Instance, STRICT_C, loadKernels, peerEntrant } from './suite/index.js';

/** A measured figure, and the most that it should be. */
export interface Overhead {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly limit?: number;
}

type Vector = View<'float64', 1>;

const LENGTH = 16;

function probe(name: string, ...args: string[]): unknown {
  const path = fileURLToPath(new URL(`probes/${name}.js`, import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, [path, ...args], { encoding: 'utf8', stdio: 'pipe' }),
  );
}

function triad(i: number, { a, b, c, s }: { a: Vector; b: Vector; c: Vector; s: number }): void {
  a[i] = b[i] + s * c[i];
}

async function warmLaunches(threads: number): Promise<Overhead[]> {
  await initialize({ codegen: 'auto', threads, space: 'threads' });
  const [a, b, c] = [0, 1, 2].map(() => View.zeros([LENGTH]));
  const serial = new RangePolicy(0, LENGTH, { space: 'serial' });
  // The chunks make the caller offer this launch to the workers, however small it is.
  const shared = new RangePolicy(0, LENGTH, { chunkSize: Math.ceil(LENGTH / threads) });
  const four = graph(() => {
    for (let k = 0; k < 4; k++) parallelFor(serial, triad, { a, b, c, s: 0.4 });
  });
  const repeating = (name: string, run: () => unknown): Contender => ({
    name,
    time: (repeats) =>
      stopwatch(() => {
        for (let k = 0; k < repeats; k++) run();
        return fence();
      }),
  });
  const inC = new Instance(
    (await loadKernels()).find(({ name }) => name === 'triad')!,
    LENGTH,
  );
  const timings = await race([
    repeating('serial', () => parallelFor(serial, triad, { a, b, c, s: 0.4 })),
    repeating('threads', () => parallelFor(shared, triad, { a, b, c, s: 0.4 })),
    repeating('graph', () => four.submit()),
    await peerEntrant(inC, { build: STRICT_C[0], threads: Math.max(2, threads) }),
  ]);
  inC.dispose();
  const [alone, across, fused, openmp] = [...timings.values()].map(({ median }) => 1e6 * median);
  return [
    { name: 'warm launch, serial', value: alone, unit: 'µs', limit: 1 },
    { name: 'warm launch, across threads', value: across, unit: 'µs', limit: 2 * openmp },
    { name: 'the same loop on OpenMP', value: openmp, unit: 'µs' },
    { name: 'a graph of four launches, serial', value: fused, unit: 'µs' },
  ];
}

function toolCosts(): Overhead[] {
  const [off, timer, trace] = ['removed', 'timer', 'trace'].map(
    (tool) => probe('tool-cost', tool) as number[],
  );
  return [
    { name: 'added to a launch by hooks that no tool uses any more', value: off[0], unit: 'µs' },
    { name: 'added to a launch by the timer', value: timer[0], unit: 'µs', limit: 1 },
    { name: 'growth from 1 to 10 million launches, with the timer', value: timer[1], unit: 'MB' },
    { name: 'the same with the trace', value: trace[1], unit: 'MB' },
  ];
}

/** Measures all overheads. */
export async function measureOverheads(threads: number): Promise<Overhead[]> {
  const first = ['axpy', 'dot', 'sin and log'].map((kernel) => ({
    name: `first launch, ${kernel}`,
    value: summarize(Array.from({ length: 7 }, () => probe('first-launch', kernel) as number))
      .median,
    unit: 'ms',
    limit: 30,
  }));
  const marks = probe('memory') as number[];
  return [
    ...(await warmLaunches(threads)),
    {
      name: "warm launch of a new closure on its module's constants",
      value: probe('scope-launch') as number,
      unit: 'µs',
      limit: 1,
    },
    ...first,
    { name: 'memory beyond the Views, at the start', value: marks[0], unit: 'MB', limit: 100 },
    ...marks.slice(1).map((value, k) => ({
      name: `after ${['33,000', '67,000', '100,000'][k]} launches on short-lived Views`,
      value,
      unit: 'MB',
      limit: 100,
    })),
    ...toolCosts(),
  ];
}
