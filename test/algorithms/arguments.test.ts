import * as G from 'granum';
import { Random, TeamPolicy, View } from 'granum';
import { describe, expect, it } from 'vitest';
import { range } from '../support/oracle.js';

describe('bad arguments', () => {
  const x = View.zeros([3], { label: 'x' });

  it.each([
    [() => G.sort(View.zeros([2, 2])), 'sort takes a View of rank 1'],
    [() => G.sort([2, 1]), 'a View of rank 1 or a typed array'],
    [() => G.sort(x, { order: 'up' }), 'no option "order"'],
    [() => G.sortByKey(x, View.zeros([2])), 'needs equal lengths, but has 3 and 2'],
    [() => G.sortByKey(x, x), 'the same data as keys and as values'],
    [() => G.histogram(x, { range: [2, 1] }), 'two finite numbers in ascending order'],
    [() => G.histogram(x, { bins: 0 }), 'a positive whole number'],
    [() => G.searchSorted(x, x, { side: 'up' }), 'Valid values: left, right'],
    [() => G.inclusiveScan(x, { reducer: Math.max }), '`init` and `join`'],
    [
      () => new G.ScatterView(View.zeros([1], { dtype: 'int8' })),
      'float64, float32, int32 or uint32',
    ],
    [() => new Random(0.5), 'a whole number or a BigInt'],
    [() => View.zeros([1], { dtype: 'int8' }).atomicAdd(0, 1), 'atomicAdd takes int32'],
    [
      () => new TeamPolicy(1, 1025),
      "The team size must be 'auto' or a whole number from 1 to 1024",
    ],
    [() => new TeamPolicy(-1), 'The league size'],
    [
      () => new TeamPolicy(1, 1, { scratch: { a: { shape: [1e6] } } }),
      'at most 1048576 bytes of scratch memory, and this one asks for 8000000',
    ],
    [() => new TeamPolicy(1, 1, { scratch: { a: [4] } }), 'The scratch View "a"'],
    [() => G.parallelScan(new TeamPolicy(1), (team, sum) => sum), 'Use a number or a RangePolicy'],
  ])('are named by %s', async (action, message) => {
    await expect((async () => action())()).rejects.toThrow(message);
  });
});

describe('a random stream', () => {
  it('has the moments of its distributions, and neighbours that are not correlated', () => {
    const [n, random] = [20_000, new Random(1)];
    const draws = range(n, (i) => random.stream(i)).map((s) => [
      s.uniform() - 0.5,
      s.normal(),
      s.integer(1, 7),
    ]);
    // Each mean, with its expected value and the standard deviation of one term.
    for (const [term, mean, deviation] of [
      [([u]) => u, 0, 0.29],
      [([u]) => u * u, 1 / 12, 0.075],
      [([u], i) => u * draws.at(i - 1)[0], 0, 1 / 12],
      [([u, z]) => u * z, 0, 0.29],
      [([, z]) => z * z, 1, 1.42],
      [([, z]) => z ** 4, 3, 9.8],
      [([, , die]) => die, 3.5, 1.71],
      [([, , die]) => +(die === 6), 1 / 6, 0.38],
    ])
      expect(
        Math.abs(draws.map(term).reduce((a, b) => a + b) / n - mean),
        String(term),
      ).toBeLessThan((4 * deviation) / Math.sqrt(n));
  });
});

it('refuses sequences that overlap, and takes two columns of one View', async () => {
  const x = new Float64Array(5);
  const [a, b] = [x.subarray(1), x.subarray(0, 4)];
  await expect(G.inclusiveScan(a, { out: b })).rejects.toThrow('overlaps its data');
  expect(() => G.sortByKey(a, b)).toThrow('the same data');
  const pairs = G.View.from([2, 20, 1, 10], { shape: [2, 2] });
  G.sortByKey(pairs.subview(G.ALL, 0), pairs.subview(G.ALL, 1));
  expect((await pairs.toArray()).flat()).toEqual([1, 10, 2, 20]);
});

it('refuses a ScatterView whose target was resized', () => {
  const target = G.View.zeros([2]);
  const scatter = new G.ScatterView(target);
  scatter.add(0, 1);
  G.resize(target, [4]);
  expect(() => scatter.add(3, 1)).toThrow('was resized');
});
