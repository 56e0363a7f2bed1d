import fc from 'fast-check';
import * as G from 'granum';
import { ALL, View } from 'granum';
import { expect, it } from 'vitest';
import { ARRAY_TYPES, DTYPES, isBig } from '../../packages/compiler/dtype.js';
import { onEveryBackend } from '../support/backends.js';
import { range } from '../support/oracle.js';
import { Random } from '../support/random.js';
import { EXHAUSTIVE } from '../support/system.js';

const SPECIAL = [0, -0, NaN, -NaN, Infinity, -Infinity, 5e-324, -1e-40, 1e300, 1 + 2 ** -52, 1];

function sample(dtype, length) {
  const random = new Random(length);
  const number = () =>
    random.chance(0.1) ? random.pick(SPECIAL) : (random.next() - 0.5) * random.pick([3, 1e3, 1e10]);
  const big = () =>
    (BigInt(random.below(2 ** 32)) << BigInt(random.pick([0, 32]))) - BigInt(random.below(3));
  return ARRAY_TYPES[dtype].from(
    { length },
    isBig(dtype) ? big : dtype === 'bool' ? () => random.below(2) : number,
  );
}

const firstDifference = (a, b) =>
  a.length === b.length ? a.findIndex((value, k) => !Object.is(value, b[k])) : 'length';

onEveryBackend('an algorithm', () => {
  it.each(EXHAUSTIVE ? DTYPES : ['float64', 'int8'])(
    'sorts %s as its typed array does',
    async (dtype) => {
      for (const length of dtype === 'float64' ? [0, 1, 777, 40_003] : [777]) {
        const data = sample(dtype, length);
        const view = View.from(data, { dtype });
        G.sort(view);
        expect(firstDifference(await view.toTypedArray(), data.sort())).toBe(-1);
      }
    },
  );

  it('sorts by key, stably, in columns and typed arrays', async () => {
    const property = fc.asyncProperty(
      fc.array(fc.integer({ min: -9, max: 9 }), { maxLength: 3000, size: 'max' }),
      async (keys) => {
        const order = range(keys.length).sort((a, b) => keys[a] - keys[b]);
        expect(await (await G.argsort(Int32Array.from(keys))).toArray()).toEqual(order);
        const table = View.from(
          keys.flatMap((key, k) => [key, k]),
          { dtype: 'int32', shape: [keys.length, 2] },
        );
        G.sortByKey(table.subview(ALL, 0), table.subview(ALL, 1));
        expect(await table.toArray()).toEqual(order.map((k) => [keys[k], k]));
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 3 });
  });

  it('copies what passes a test, and drops repeats', async () => {
    const data = Float64Array.from(
      range(5000, (i) => (i % 50 < 3 ? NaN : Math.floor(((i * i) % 91) / 30) + 0.1)),
    );
    const kept = await G.copyIf(
      View.from(data),
      (value, i, { least }) => value > least && i % 2 === 0,
      { least: 1 },
    );
    expect(await kept.toTypedArray()).toEqual(data.filter((value, i) => value > 1 && i % 2 === 0));
    expect(await (await G.unique(data)).toTypedArray()).toEqual(
      data.filter((value, i) => !Object.is(value, data[i - 1])),
    );
    expect((await G.unique(new Float64Array())).shape).toEqual([0]);
  });

  it('scans, also in place and with another reducer', async () => {
    const data = View.from(
      range(3000, (i) => (i * 7) % 11),
      { dtype: 'int32' },
    );
    let sum = 0;
    const before = range(3000, (i) => (sum += (i * 7) % 11) - ((i * 7) % 11));
    expect(await (await G.inclusiveScan(data)).toArray()).toEqual([...before.slice(1), sum]);
    expect((await (await G.inclusiveScan(data, { reducer: G.Max })).toArray()).slice(0, 5)).toEqual(
      [0, 7, 7, 10, 10],
    );
    expect(await (await G.exclusiveScan(data, { out: data })).toArray()).toEqual(before);
    expect(await (await G.inclusiveScan(View.from([true, false, true]))).toArray()).toEqual([
      1, 1, 2,
    ]);
    expect(await (await G.inclusiveScan(BigUint64Array.of(2n ** 63n, 5n))).toArray()).toEqual([
      2n ** 63n,
      2n ** 63n + 5n,
    ]);
  });

  it('counts a histogram with the edges that it returns', async () => {
    const data = [...range(30_000, (i) => ((i * 37) % 1001) / 1000), NaN, Infinity];
    for (const options of [{}, { bins: 7, range: [0.1, 0.8] }]) {
      const result = await G.histogram(View.from(data), options);
      const edges = await result.edges.toArray();
      const [low, high] = options.range ?? [0, 1];
      expect([edges[0], edges.at(-1), edges.length]).toEqual([low, high, (options.bins ?? 10) + 1]);
      expect(await result.counts.toArray()).toEqual(
        edges
          .slice(1)
          .map(
            (top, k) =>
              data.filter((x) => x >= edges[k] && (x < top || (x === high && top === high))).length,
          ),
      );
    }
  });

  it('finds where values belong', async () => {
    const sorted = Float64Array.of(-Infinity, -1, 2, 2, 2, 7.5, NaN);
    const values = Float64Array.of(-Infinity, 2, 3, 9, NaN);
    expect(await (await G.searchSorted(sorted, values)).toArray()).toEqual([0, 2, 5, 6, 6]);
    expect(await (await G.searchSorted(sorted, values, { side: 'right' })).toArray()).toEqual([
      1, 5, 5, 6, 7,
    ]);
    expect([G.lowerBound(sorted, 2), G.upperBound([], 2)]).toEqual([2, 0]);
  });
});

onEveryBackend('an algorithm', () => {
  it('counts the data as it was when the histogram was asked for', async () => {
    const x = View.from([0, 1, 1]);
    const counted = G.histogram(x, { bins: 2 });
    x.fill(7);
    x.dispose();
    expect(await (await counted).counts.toArray()).toEqual([1, 2]);
    const { counts } = await G.histogram(View.from([2 ** 60, 2 ** 60]), { bins: 3 });
    expect(await counts.toArray()).toEqual([0, 2, 0]);
  });

  it('draws the same integers in a float32 kernel', async () => {
    const [out, bound] = [range(50), [10]].map((data) => View.from(data, { dtype: 'float32' }));
    const draw = (i, { out, bound, random }) => void (out[i] = random.stream(i).integer(bound[0]));
    const random = new G.Random(7);
    G.parallelFor(50, draw, { out, bound, random });
    expect(await out.toArray()).toEqual(range(50).map((i) => random.stream(i).integer(0, 10)));
    expect(() => random.stream(0).integer(5, 5)).toThrow('needs a whole number');
  });
});
