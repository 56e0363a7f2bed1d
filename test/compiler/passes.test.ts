// The IR after each pass, for kernels that are small enough to read. The random kernels prove that
// the passes are right; these show what a change to one of them does. `npx vitest -u` accepts it.

import { MDRangePolicy, View, explain, finalize, initialize } from 'granum';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { fromText } from '../support/oracle.js';

const N = 40_000;
const vector = (dtype = 'float64', length = N) => View.zeros([length], { dtype });
const matrix = (rows, columns, dtype = 'float64') => View.zeros([rows, columns], { dtype });

/** Each has the passes that it is there for, a policy, a workunit and its arguments. */
const KERNELS = {
  'clamped-edge': [
    ['prove-integers', 'prepare', 'vectorize'],
    N,
    '(i, { x, y }) => { y[i] = x[i] - x[Math.max(i - 1, 0)]; }',
    () => ({ x: vector(), y: vector() }),
  ],
  'sparse-row': [
    ['count-loops', 'prepare', 'addresses'],
    N,
    `(i, { starts, values, y }) => {
      let sum = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) sum += values[k];
      y[i] = sum;
    }`,
    () => ({ starts: vector('int32', N + 1), values: vector('float64', 4 * N), y: vector() }),
  ],
  'byte-choice': [
    ['merge-stores', 'speculate-loads', 'vectorize'],
    N,
    '(i, { a, b, y }) => { if (a[i] > 9) y[i] = b[i]; else y[i] = 0; }',
    () => ({ a: vector('uint8'), b: vector('uint8'), y: vector('uint8') }),
  ],
  pixels: [
    ['specialize', 'unroll', 'shuffles'],
    N,
    `(i, { channels, x, y }) => {
      for (let c = 0; c < channels; c++) y[i][c] = 255 - x[i][channels - 1 - c];
    }`,
    () => ({ channels: 2, x: matrix(N, 2, 'uint8'), y: matrix(N, 2, 'uint8') }),
  ],
  histogram: [
    ['plain-atomics', 'interleave'],
    N,
    '(i, { keys, counts }) => { counts.atomicAdd(keys[i], 1); }',
    () => ({ keys: vector('uint8'), counts: vector('int32', 256) }),
  ],
  'integer-sum': [
    ['nest', 'prepare'],
    N,
    '(i, sum, { x }) => sum + x[i]',
    () => ({ x: vector('int32') }),
  ],
  ramp: [
    ['float32', 'exact-float32'],
    N,
    '(i, { n, y }) => { y[i] *= i / n; }',
    () => ({ n: N, y: vector('float32') }),
  ],
  product: [
    ['invariants', 'panels'],
    new MDRangePolicy([0, 0], [300, 300]),
    '(i, j, { n, a, b, c }) => { for (let k = 0; k < n; k++) c[i][j] += a[i][k] * b[k][j]; }',
    () => ({ n: 300, a: matrix(300, 300), b: matrix(300, 300), c: matrix(300, 300) }),
  ],
};

describe('the passes', () => {
  beforeAll(() => initialize({ space: 'serial', codegen: 'wasm', tune: false }));
  afterAll(finalize);

  it.each(Object.keys(KERNELS))('turn %s into the recorded IR', async (name) => {
    const [passes, policy, text, args] = KERNELS[name];
    const dumps = explain(policy, fromText(text), args(), { passes: true }).ir.split(/^(?===)/m);
    const shown = passes.map((pass) => dumps.find((dump) => dump.startsWith(`== ${pass} ==`)));
    expect(passes.filter((_, k) => !shown[k])).toEqual([]);
    await expect([dumps[0], ...shown].join('')).toMatchFileSnapshot(`snapshots/${name}.txt`);
  });
});
