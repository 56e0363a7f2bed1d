import fc from 'fast-check';
import { MDRangePolicy, RangePolicy, View, deepCopy, parallelFor, parallelReduce } from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';

const counting = (n, dtype = 'float64') =>
  View.from(
    Array.from({ length: n }, (_, k) => k),
    { dtype },
  );
const backwards = (view) =>
  view.restride({ shape: view.shape, strides: [-1], offset: view.length - 1 });

onEveryBackend('other strides and dtypes', ({ space }) => {
  it.each(['float64', 'int16'])('are read in any direction, and repeated, as %s', async (dtype) => {
    const memory = counting(4000, dtype);
    const [extent, stride] = [fc.integer({ min: 1, max: 40 }), fc.constantFrom(-21, -2, -1, 0, 3)];
    await fc.assert(
      fc.asyncProperty(extent, extent, stride, stride, async (rows, columns, down, across) => {
        const shape = [rows, columns];
        const from = memory.restride({ shape, strides: [down, across], offset: 2000 });
        using to = View.empty(shape);
        parallelFor(
          new MDRangePolicy([0, 0], shape),
          (i, j, { from, to }) => void (to[i][j] = from[i][j]),
          { from, to },
        );
        const expected = Array.from({ length: rows }, (_, i) =>
          Array.from({ length: columns }, (_, j) => 2000 + i * down + j * across),
        );
        expect(await to.toArray()).toEqual(expected);
        expect(await from.toArray()).toEqual(expected);
      }),
      { seed: 1, numRuns: 12 },
    );
  });

  it('are written backwards, by kernels and by copies', async () => {
    const n = 50_000;
    const [x, y] = [View.zeros([n]), View.zeros([n])];
    parallelFor(n, (i, { to }) => void (to[i] = i), { to: backwards(x) });
    deepCopy(y, backwards(x));
    backwards(y).subview([0, 2]).fill(-1);
    expect(await x.toArray()).toEqual(Array.from({ length: n }, (_, k) => n - 1 - k));
    expect(await y.toArray()).toEqual(Array.from({ length: n }, (_, k) => (k < n - 2 ? k : -1)));
  });

  it('keep the order of an iteration that reaches one element in two ways', async () => {
    const x = counting(64);
    const swap = (i, { a, b }) => void ([a[i], b[i]] = [b[i], a[i]]);
    parallelFor(32, swap, { a: x, b: backwards(x) });
    expect(await x.toArray()).toEqual(Array.from({ length: 64 }, (_, k) => 63 - k));
  });

  it('are refused where a kernel writes repeated elements', async () => {
    const to = View.zeros([1], { label: 'one' }).restride({ shape: [4], strides: [0] });
    const write = async () => parallelReduce(4, (i, sum, { to }) => sum + (to[i] = i), { to });
    await expect(write()).rejects.toThrow(/writes the View "one", whose strides \[0\] repeat/);
  });

  it('give the bits of each element to read and to write', async () => {
    const values = [1.5, -Math.PI, 1e300, 5e-324];
    const x = View.from([0, ...values]).subview([1, 5]);
    const words = x.reinterpret('uint32');
    parallelFor(4, (i, { words }) => void (words[2 * i + 1] ^= 1 << 31), { words });
    const negated = Float64Array.from(values, (value) => -value);
    expect(await x.toTypedArray()).toEqual(negated);
    expect(await words.toTypedArray()).toEqual(new Uint32Array(negated.buffer));
    expect(await words.reinterpret('int64').toTypedArray()).toEqual(
      new BigInt64Array(negated.buffer),
    );
  });

  it('leave a View in the space that wrote it until it is fetched', async () => {
    const x = View.zeros([4]);
    parallelFor(new RangePolicy(0, 4, { space }), (i, { x }) => void (x[i] = 1), { x });
    expect(x.space).toBe(space === 'webgpu' ? space : undefined);
    await x.sync();
    expect(x.space).toBeUndefined();
  });
});
