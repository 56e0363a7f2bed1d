import fc from 'fast-check';
import * as G from 'granum';
import {
  MDRangePolicy,
  Max,
  MinLoc,
  RangePolicy,
  Sum,
  View,
  parallelReduce,
  parallelScan,
} from 'granum';
import { afterAll, describe, expect, it } from 'vitest';
import { HOST_BACKENDS, onEveryBackend } from '../support/backends.js';
import { range } from '../support/oracle.js';

// Each is a workunit whose result does not depend on the order of the iterations.
const BUILT_IN = {
  Sum: (i, sum, { x }) => sum + x[i],
  Prod: (i, product, { x }) => product * (x[i] > 0 ? 1 : -1) * (i % 5000 ? 1 : 2),
  Min: (i, least, { x }) => Math.min(least, x[i]),
  Max: (i, most, { x }) => (x[i] > most ? x[i] : most),
  MinMax: (i, { min, max }, { x }) => ({ min: Math.min(min, x[i]), max: Math.max(max, x[i]) }),
  MinLoc: (i, best, { x }) => (x[i] < best.value ? { value: x[i], index: i } : best),
  MaxLoc: (i, best, { x }) => {
    if (x[i] <= best.value) return best;
    best.value = x[i];
    best.index = i;
    return best;
  },
  LogicalAnd: (i, all, { x }) => all && x[i] !== 499,
  LogicalOr: (i, any, { x }) => any || x[i] === 499,
  BitwiseAnd: (i, bits, { x }) => bits & (x[i] | 0x505),
  BitwiseOr: (i, bits, { x }) => bits | (x[i] & 0x70f0),
  BitwiseXor: (i, bits, { x }) => bits ^ x[i],
};

const values = (n) => Float64Array.from(range(n, (i) => ((i * 7919 + 13) % 1009) - 500));
const fold = (n, workunit, start, args) =>
  range(n).reduce((running, i) => workunit(i, running, args), start);

// The composition of maps x ↦ a·x + b modulo a prime, which is associative and not commutative.
const Compose = {
  init: () => [1, 0],
  join: ([a, b], [c, d]) => [(a * c) % 10007, (b * c + d) % 10007],
};

onEveryBackend('a reduction', () => {
  it.each(Object.keys(BUILT_IN))('with %s equals a plain loop', async (name) => {
    for (const n of [0, 1, 13, 40_003]) {
      const x = values(n);
      const expected = fold(n, BUILT_IN[name], G[name].init(), { x });
      expect(await parallelReduce(n, BUILT_IN[name], { x: View.from(x) }, G[name])).toEqual(
        expected,
      );
    }
  });

  it('finds several values at once, in an array or a record', async () => {
    const x = View.from([3, -1, 4, -1, 5]);
    expect(
      await parallelReduce(5, (i, [sum, top], { x }) => [sum + x[i], Math.max(top, x[i])], { x }, [
        Sum,
        Max,
      ]),
    ).toEqual([10, 5]);
    const both = (i, { total, low }, { x }) => ({
      total: total + x[i],
      low: x[i] < low.value ? { value: x[i], index: i } : low,
    });
    expect(await parallelReduce(5, both, { x }, { total: Sum, low: MinLoc })).toEqual({
      total: 10,
      low: { value: -1, index: 1 },
    });
  });

  it('keeps the order for a reducer that is not commutative', async () => {
    const workunit = (i, map, { Compose }) => Compose.join(map, [(i % 97) + 2, i % 13]);
    const policy = new RangePolicy(0, 30_001, { chunkSize: 100, schedule: 'dynamic' });
    expect(await parallelReduce(policy, workunit, { Compose }, Compose)).toEqual(
      fold(30_001, workunit, [1, 0], { Compose }),
    );
  });

  it('takes init and join from a functor, and fills a histogram', async () => {
    class Histogram {
      constructor(
        readonly x,
        readonly bins,
      ) {}
      init() {
        return new Array(this.bins).fill(0);
      }
      join(a, b) {
        return a.map((count, k) => count + b[k]);
      }
      run(i, counts) {
        counts[Math.abs(this.x[i]) % this.bins]++;
        return counts;
      }
    }
    const functor = new Histogram(values(5000), 5);
    expect(await parallelReduce(5000, functor)).toEqual(
      fold(5000, functor.run.bind(functor), functor.init()),
    );
  });

  it('adds BigInts', async () => {
    const x = View.from(range(100, (i) => 2n ** 55n + BigInt(i)));
    const reducer = { init: () => 0n, join: (a, b) => BigInt.asIntN(64, a + b) };
    expect(
      await parallelReduce(100, (i, sum, { x }) => BigInt.asIntN(64, sum + x[i]), { x }, reducer),
    ).toBe(100n * 2n ** 55n + 4950n);
  });

  it.each(['left', 'right'])('runs over a box in order %s', async (order) => {
    const sum = await parallelReduce(
      new MDRangePolicy([-2, 0, 1], [31, 20, 44], { order }),
      (i, j, k, sum) => sum + i * j * k,
    );
    expect(sum).toBe((465 - 3) * 190 * 946);
  });

  it('leaves its result in a View, for the next launch', async () => {
    const [total, pair] = [View.zeros([]), View.zeros([2], { dtype: 'int32' })];
    void parallelReduce(100, (i, sum) => sum + i, {}, total);
    await parallelReduce(
      10,
      (i, [a, b], { total }) => [a + total.get(), Math.max(b, i)],
      { total },
      [Sum, Max],
      pair,
    );
    expect(await pair.toArray()).toEqual([49_500, 9]);
  });
});

onEveryBackend('a scan', () => {
  it('gives exclusive and inclusive sums, also in place', async () => {
    const property = fc.asyncProperty(
      fc.nat(60_000),
      fc.integer({ min: -9, max: 9 }),
      async (n, begin) => {
        const x = values(n);
        const args = { x: View.from(x), before: View.zeros([n]), begin };
        const total = await parallelScan(
          new RangePolicy(begin, begin + n),
          (i, partial, final, { x, before, begin }) => {
            const next = partial + x[i - begin];
            if (final) [before[i - begin], x[i - begin]] = [partial, next];
            return next;
          },
          args,
        );
        let sum = 0;
        const [before, after] = [await args.before.toTypedArray(), await args.x.toTypedArray()];
        expect(x.findIndex((value, i) => before[i] !== sum || after[i] !== (sum += value))).toBe(
          -1,
        );
        expect(total).toBe(sum);
      },
    );
    await fc.assert(property, {
      seed: 4,
      numRuns: 15,
      examples: [
        [0, 0],
        [1, 0],
        [3, -1],
      ],
    });
  });

  it('takes a reducer that is not commutative', async () => {
    const workunit = (i, map, final, { Compose, out }) => {
      if (final) out[i] = map[1];
      return Compose.join(map, [(i % 97) + 2, i % 13]);
    };
    const [n, out, expected] = [20_001, View.zeros([20_001]), []];
    const total = range(n).reduce(
      (map, i) => workunit(i, map, true, { Compose, out: expected }),
      [1, 0],
    );
    expect(await parallelScan(n, workunit, { Compose, out }, Compose)).toEqual(total);
    expect(await out.toArray()).toEqual(expected);
  });
});

describe('sums of fractions', () => {
  afterAll(G.finalize);

  it.each(['float64', 'float32'])(
    'have the same %s bits on every host back end, thread count and schedule',
    async (dtype) => {
      const n = 100_003;
      const x = View.from(
        range(n, (i) => Math.sin(i) * 10 ** (i % 7)),
        { dtype },
      );
      const results = [];
      for (const backend of [
        ...HOST_BACKENDS,
        ...[2, 5].map((threads) => ({ ...HOST_BACKENDS.at(-1), threads })),
      ]) {
        await G.initialize(backend);
        for (const options of [{}, { chunkSize: 777, schedule: 'dynamic' }]) {
          using out = View.zeros([n], { dtype });
          const policy = new RangePolicy(0, n, options);
          const box = new MDRangePolicy([0, 0], [331, 301], { tile: options.chunkSize && [5, 7] });
          results.push([
            await parallelReduce(policy, (i, sum, { x }) => sum + x[i] * Math.cos(i), { x }),
            await parallelReduce(box, (i, j, sum, { x }) => sum + x[i * 301 + j], { x }),
            await parallelScan(
              policy,
              (i, sum, final, { x, out }) => {
                if (final) out[i] = sum;
                return sum + x[i];
              },
              { x, out },
            ),
            (await out.toTypedArray()).reduce((hash, value) => (hash * 1.0001 + value) % 1e9),
          ]);
        }
      }
      expect(results).toEqual(results.map(() => results[0]));
      const exact = (await x.toArray()).reduce((sum, value) => sum + value);
      expect(Math.abs(results[0][2] - exact)).toBeLessThan(dtype === 'float64' ? 1e-5 : 500);
    },
  );
});
