import { RangePolicy, ScatterView, View, graph, parallelFor, parallelReduce } from 'granum';
import { expect, it } from 'vitest';
import { ARRAY_TYPES } from '../../packages/compiler/dtype.js';
import { onEveryBackend } from '../support/backends.js';
import { expectNumbers, range } from '../support/oracle.js';

const n = 20_000;
const shared = () => new RangePolicy(0, n, { chunkSize: 50, schedule: 'dynamic' });

onEveryBackend('an atomic', (backend) => {
  const dtypes = ['int32', 'uint32', 'float32', ...(backend.space === 'webgpu' ? [] : ['float64'])];

  it.each(dtypes)('on %s loses no update, and returns the old value', async (dtype) => {
    const x = View.from(
      [
        [0, 50_000, 7],
        [7, 0, 0],
      ],
      { dtype, layout: 'left' },
    );
    const [tickets, swapped] = [View.zeros([n], { dtype: 'int32' }), View.zeros([n], { dtype })];
    parallelFor(
      shared(),
      (i, { x, tickets, swapped }) => {
        tickets[x.atomicAdd(0, 0, 1)] = 1;
        x.atomicSub(0, 1, 2);
        x[0].atomicMin(2, 100 - i);
        x.atomicMax(1, 0, 100 - i);
        swapped[i] = x.atomicExchange(1, 1, i & 255);
        for (let seen = 0, old; (old = x.atomicCompareExchange(1, 2, seen, seen + 3)) !== seen;)
          seen = old;
      },
      { x, tickets, swapped },
    );
    const stored = ARRAY_TYPES[dtype].from(range(n, (i) => 100 - i));
    const [first, [most, kept, counted]] = await x.toArray();
    expect([...first, most, counted]).toEqual([
      n,
      10_000,
      Math.min(...stored),
      Math.max(...stored),
      3 * n,
    ]);
    expect((await tickets.toArray()).every(Boolean)).toBe(true);
    expect((await swapped.toArray()).reduce((a, b) => a + b, kept)).toBe(
      range(n, (i) => i & 255).reduce((a, b) => a + b),
    );
  });

  it('works on bits, and is seen by a later load', async () => {
    const x = View.from([-1, 0, 0], { dtype: 'int32' });
    const own = View.zeros([n], { dtype: 'uint32' });
    const sum = await parallelReduce(
      shared(),
      (i, sum, { x, own }) => {
        x.atomicAnd(0, ~(1 << (i % 20)));
        x.atomicOr(1, 1 << (i % 32));
        x.atomicXor(2, i * i);
        const before = own[i];
        own.atomicSub(i, 1);
        return sum + own[i] - before;
      },
      { x, own },
    );
    expect(await x.toArray()).toEqual([
      -(2 ** 20),
      -1,
      range(n).reduce((bits, i) => bits ^ (i * i), 0),
    ]);
    expect(sum).toBe(n * (2 ** 32 - 1));
  });

  it('names the dtypes that it takes', () => {
    const on = (dtype) => () =>
      parallelFor(1, (i, { x }) => void x.atomicOr(0, 1), { x: View.zeros([1], { dtype }) });
    expect(on('float32')).toThrow(
      /calls atomicOr on `x`, whose dtype is float32[^]*It takes int32, uint32\./,
    );
    expect(() => parallelFor(1, (i, { x }) => void x.atomicAdd(1), { x: View.zeros([1]) })).toThrow(
      'it takes (i, value)',
    );
  });

  it.skipIf(dtypes.includes('float64'))('on float64 points to ScatterView', () => {
    expect(() =>
      parallelFor(1, (i, { x }) => void x.atomicAdd(0, 1), { x: View.zeros([1]) }),
    ).toThrow('Add to a ScatterView');
  });
});

onEveryBackend('a ScatterView', () => {
  const deposit = (i, { scatter, values }) => scatter.add(i % 3, (i % 7) & 1, values[i]);

  it.each(['float64', 'float32', 'int32'])(
    'adds %s from all iterations, at each contribution',
    async (dtype) => {
      // Their sums are exact in any order.
      const value = (i) => ((i * 37) % 101) - 50 + (dtype === 'float64' ? (i % 64) / 2 ** 20 : 0);
      const target = View.zeros([3, 2], { dtype, layout: 'left' }).fill(1);
      using scatter = new ScatterView(target);
      const args = { scatter, values: View.from(range(n, value), { dtype }) };
      const step = graph(() => {
        parallelFor(shared(), deposit, args);
        scatter.contribute();
      });
      await step.submit();
      await step.submit();
      scatter.add(2, 1, 5);
      scatter.contribute();
      const expected = range(3, (row) => [1, row === 2 ? 6 : 1]);
      for (let i = 0; i < n; i++) expected[i % 3][(i % 7) & 1] += 2 * value(i);
      expect(await target.toArray()).toEqual(expected);
    },
  );

  it('keeps small and large sums, signs, infinities and NaN', async () => {
    const terms = [
      [1e30, 2e30, -4e29],
      [1e-20, 3e-21, 5e-22],
      [-0.1, -0.2, 0.05],
      [1, -1, 0],
      [Infinity, 1, 2],
      [3, -Infinity, 2],
      [Infinity, -Infinity, 0],
      [NaN, 1, 1],
    ];
    const target = View.zeros([terms.length]);
    using scatter = new ScatterView(target);
    parallelFor(24, (i, { scatter, terms }) => scatter.add(i & 7, terms[i & 7][i >> 3]), {
      scatter,
      terms: View.from(terms),
    });
    scatter.contribute();
    expectNumbers(
      await target.toArray(),
      terms.map(([a, b, c]) => a + b + c),
    );
  });

  it('checks its indices', async () => {
    const scatter = new ScatterView(View.zeros([2], { label: 'force' }));
    await expect(
      parallelReduce(3, (i, sum, { scatter }) => (scatter.add(i, 1), sum), { scatter }),
    ).rejects.toThrow(
      /\(the View "force"\) out of range: the index is 2, and the extent of axis 0 is 2/,
    );
  });
});
