// Values and shapes at which the plain way to compute loses digits, or takes a launch for each line.

import { fence, registerTool } from 'granum';
import * as np from 'granum/array';
import { expect, it, onTestFinished } from 'vitest';
import { EXHAUSTIVE } from '../../support/system.js';
import { GPUS, backends, numbersOf, on, range } from './support.js';

const PLAIN = { space: 'serial', codegen: 'js' };

function watchLaunches() {
  const launches = [];
  onTestFinished(registerTool({ beginParallelFor: (event) => launches.push(event) }));
  return launches;
}

on(backends(PLAIN), 'extremes', ({ space }) => {
  it('of int64 and uint64 compare exactly', async () => {
    const signed = BigInt64Array.of(-1n, 2n ** 60n, 2n ** 63n - 1n, 7n, 8n);
    const unsigned = BigUint64Array.of(2n ** 64n - 1n, 2n ** 60n + 1n, 2n ** 63n, 7n, 0n);
    expect(await numbersOf(np.less(signed, unsigned))).toEqual([1, 1, 1, 0, 0]);
    expect(await numbersOf(np.lessEqual(unsigned, signed))).toEqual([0, 0, 0, 1, 1]);
    expect(await np.arrayEqual(unsigned.subarray(1, 2), [2n ** 60n])).toBe(false);
  });

  it('of depth leave a float32 product its digits', async () => {
    // One running sum would stay at 2^24, where adding 1 changes nothing.
    const column = new Float32Array(3 * 1024)
      .fill(1)
      .fill(0, 0, 1024)
      .with(0, 2 ** 24);
    const left = np.broadcastTo(column, [2, column.length]);
    const product = np.dot(left, np.ones([column.length, 2], { dtype: 'float32' }));
    expect(await numbersOf(product)).toEqual(new Array(4).fill(2 ** 24 + 2048));
  });

  it.skipIf(space === 'webgpu')('of size leave quantiles as they are', async () => {
    expect(await np.median([1e308, -1e308])).toBe(0);
    for (const weight of [1e-200, 1e200])
      expect(await np.weighted([1, 2, 6], np.full(3, weight)).quantile(0.75)).toBeCloseTo(4, 12);
    await expect(np.weighted([1, 2], [1, Infinity]).quantile(0.5)).rejects.toThrow('finite');
  });

  it('of groups take few launches for their medians', async () => {
    // Group k has k and k + 300, and the first hundred also k + 600.
    const groups = await np.groupby(
      range(700),
      range(700).map((k) => k % 300),
    );
    const launches = watchLaunches();
    expect(await numbersOf(groups.median())).toEqual(
      range(300).map((k) => k + (k < 100 ? 300 : 150)),
    );
    expect(launches.length).toBeGreaterThan(0);
    // A sort for each of the two sizes, which takes more passes on the GPU, and none for each group.
    expect(launches.length).toBeLessThan(space === 'webgpu' ? 40 : 30);
  });

  it('of rank take few launches to copy', async () => {
    const a = np.transpose(np.reshape(range(1600), [100, 2, 2, 2, 2]), [0, 4, 3, 2, 1]);
    const launches = watchLaunches();
    const copy = np.copy(a, { order: 'C' });
    expect(launches.length).toBe(2);
    expect(await copy.toArray()).toEqual(await a.toArray());
  });
});

on(EXHAUSTIVE ? GPUS : [], 'a negative integer power', () => {
  it.each(['int32', 'int64'])('leaves an `out` of %s as it is', async (dtype) => {
    const out = np.asarray([1, 2, 3], { dtype });
    await expect(async () => {
      np.power(out, np.asarray([2, 2, -1], { dtype }), { out });
      await fence();
    }).rejects.toThrow('negative power');
    expect(await numbersOf(out)).toEqual([1, 2, 3]);
    expect(await numbersOf(np.power(out, 2, { out }))).toEqual([1, 4, 9]);
  });
});
