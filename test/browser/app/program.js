// One program, for Node and for a page.

import {
  View,
  capture,
  explain,
  finalize,
  initialize,
  parallelFor,
  parallelReduce,
  sort,
} from 'granum';
import { Counter } from 'granum/profiling';
import { createTransformer } from 'granum/projections';

const TURN = 2 * Math.PI;
const wave = capture(
  () => [TURN],
  (t) => Math.sin(TURN * t) ** 2,
);

class Fill {
  static captures = () => [wave];
  constructor(y) {
    this.y = y;
  }
  run(i) {
    this.y[i] = wave((i + 0.5) / this.y.length);
  }
}

export async function run(options) {
  const threads = new Set();
  const tools = options.tools ?? [{ threadTime: (_, { thread }) => threads.add(thread) }];
  try {
    const { space } = await initialize({ ...options, tools });
    const n = space === 'webgpu' || options.debug ? 10_000 : 1_000_000;
    const y = View.zeros([n]);
    const { data } = y;
    // A worker joins in once it has been sent the kernel.
    for (let k = 0; k < 200 && (!k || (space === 'threads' && threads.size < 2)); k++)
      parallelFor('fill', n, new Fill(y));
    const mean = (await parallelReduce(n, (i, sum, { y }) => sum + y[i], { y })) / n;
    const failure = await parallelReduce('far', n, (i, sum, { y }) => sum + y[2 * i], { y }).catch(
      String,
    );
    new Counter('runs').increment();
    const few = View.from([3, 1, 2]);
    sort(few);
    const utm = await createTransformer('EPSG:4326', 'EPSG:32633');
    const { x } = await utm.forward([16], [50]);
    const { generator, vectorized } = explain(n, new Fill(y));
    return {
      space,
      generator,
      vectorized,
      threads: threads.size,
      failure,
      numbers: [
        mean,
        data[n / 8] - wave(1 / 8 + 0.5 / n),
        ...(await few.toArray()),
        ...(await x.toArray()),
      ],
    };
  } finally {
    await finalize();
  }
}
