// Prints the milliseconds of the first launch in this process. The argument names the kernel.

import { View, initialize, parallelFor, parallelReduce } from 'granum';

await initialize();
const [x, y] = [View.zeros([1000]).fill(0.5), View.zeros([1000])];
const KERNELS: Record<string, () => unknown> = {
  axpy: () => parallelFor(1000, (i, { x, y }) => void (y[i] += 2 * x[i]), { x, y }),
  dot: () => parallelReduce(1000, (i, sum, { x, y }) => sum + x[i] * y[i], { x, y }),
  'sin and log': () =>
    parallelFor(1000, (i, { x, y }) => void (y[i] = Math.log(Math.sin(x[i]))), { x, y }),
};
const start = performance.now();
await KERNELS[process.argv[2]]();
console.log(performance.now() - start);
