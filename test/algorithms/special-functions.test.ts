import { readFileSync } from 'node:fs';
import { View, erf, erfc, explain, lgamma, parallelFor, popcount, tgamma } from 'granum';
import { describe, expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { range } from '../support/oracle.js';

/** A longer file from tools/math/special-fixture.py. With it, each worst error is printed. */
const { POINTS } = process.env;
const ROWS = JSON.parse(
  readFileSync(POINTS ?? new URL('fixtures/special-functions.json', import.meta.url), 'utf8'),
);

const FUNCTIONS = { erf, erfc, lgamma, tgamma };
const NAMES = Object.keys(FUNCTIONS);

/** Each arithmetic's bits, the range in which it has them all, and the bounds of docs/math.md. */
const DOUBLES = { bits: 53, min: 0, max: Infinity, erf: 2, erfc: 6, lgamma: 8, tgamma: 12 };
const PAIRS = { bits: 44, min: 2 ** -82, max: 3e38, erf: 1, erfc: 1, lgamma: 1, tgamma: 1 };
const SINGLES = { ...DOUBLES, bits: 24, min: 2 ** -126, max: 3e38 };

const exponentOf = (x) => {
  const guess = Math.floor(Math.log2(Math.abs(x)));
  return 2 ** guess > Math.abs(x) ? guess - 1 : guess;
};
const ulp = (x, bits) => Math.max(2 ** (exponentOf(x) + 1 - bits), Number.MIN_VALUE);

async function expectWithinBound(name, format, evaluate, where) {
  const { bits, min, max } = format;
  const fits = (x) => Math.abs(x) >= min && Math.abs(x) <= max;
  const rows = ROWS[name].filter(([x, y]) => fits(x) && fits(y) && x % ulp(x, bits) === 0);
  const results = await evaluate(rows.map(([x]) => x));
  const [error, at] = rows
    .map(([x, nearest, rest], k) => {
      // Beside its negative zeros, lgamma is a difference of larger numbers.
      const size = name === 'lgamma' && x < 0 ? Math.max(1, Math.abs(nearest)) : nearest;
      const units = (results[k] - nearest) / ulp(nearest, 53) - rest;
      const scaled = Math.abs(units) * (ulp(nearest, 53) / ulp(size, bits));
      return [Number.isNaN(scaled) ? Infinity : scaled, x];
    })
    .reduce((worst, next) => (next[0] > worst[0] ? next : worst));
  if (POINTS) console.log(`${name} ${where}, ${bits} bits: ${error.toFixed(2)} at ${at}`);
  expect(rows.length).toBeGreaterThan(20);
  expect(error, `at ${at}`).toBeLessThanOrEqual(format[name]);
}

const each = (xs, y) => xs.map((x) => [x, y]);
const factorial = (n) => (n ? n * factorial(n - 1) : 1);

/** Arguments and results that every arithmetic holds, as in Annex F of the C standard. */
const EXACT = {
  erf: [[0, 0], [-0, -0], ...each([7, 1e30, Infinity], 1), ...each([-7, -1e30, -Infinity], -1)],
  erfc: [...each([0, -0], 1), ...each([28, 1e30, Infinity], 0), ...each([-7, -1e30, -Infinity], 2)],
  lgamma: [...each([1, 2], 0), ...each([0, -0, -1, -2, -24, -1e30, Infinity, -Infinity], Infinity)],
  tgamma: [
    ...range(14, (n) => [n + 1, factorial(n)]),
    ...each([0, 173, 1e30, Infinity], Infinity),
    ...each([-0], -Infinity),
    ...each([-1, -2, -24, -201, -1e30, -Infinity], NaN),
    ...each([-191.5, -1001.5], 0),
    ...each([-190.5, -1000.5], -0),
  ],
};

/** The same for what only doubles hold. */
const EXACT_DOUBLES = {
  erf: [[1e308, 1]],
  erfc: [[1e308, 0]],
  lgamma: each([2.6e305, -1e308], Infinity),
  tgamma: [
    ...range(23, (n) => [n + 1, factorial(n)]),
    ...each([5e-324, 171.625], Infinity),
    [-5e-324, -Infinity],
    [0.5 - 2 ** 52, 0],
  ],
};

async function expectExact(name, format, evaluate) {
  const cases = [[NaN, NaN], ...EXACT[name], ...(format === DOUBLES ? EXACT_DOUBLES[name] : [])];
  const results = await evaluate(cases.map(([x]) => x));
  expect(cases.map(([x], k) => [x, results[k]])).toEqual(cases);
}

const WORDS = [0, 1, -1, 2 ** 31, 2 ** 32, 2 ** 32 + 3, -2.5, 7.9, NaN, Infinity].concat(
  range(40, (k) => Math.imul(k + 1, 0x9e3779b9)),
);
const BIGINTS = [0n, -1n, 2n ** 32n, -(2n ** 63n)].concat(
  range(40, (k) => BigInt.asIntN(64, BigInt(k + 1) * 0x9e3779b97f4a7c15n)),
);
const onesIn = (x) =>
  (typeof x === 'bigint' ? BigInt.asUintN(64, x) : x >>> 0).toString(2).replaceAll('0', '').length;

describe('in plain JavaScript', () => {
  it.each(NAMES)('%s is within its bound, and has the special values of C', async (name) => {
    const evaluate = (xs) => xs.map((x) => FUNCTIONS[name](x));
    await expectWithinBound(name, DOUBLES, evaluate, 'in plain JavaScript');
    await expectExact(name, DOUBLES, evaluate);
  });

  it('popcount counts 32 bits of a number and 64 of a BigInt', () => {
    const values = [...WORDS, ...BIGINTS, 2n ** 70n + 5n];
    expect(values.map((x) => popcount(x))).toEqual(values.map(onesIn));
  });
});

const apply = (i, { x, y, f }) => {
  y[i] = f(x[i]);
};

async function inKernel(f, xs, dtype, resultType = dtype) {
  using x = View.from(xs, { dtype });
  using y = View.zeros([xs.length], { dtype: resultType });
  parallelFor(xs.length, apply, { x, y, f });
  return await y.toArray();
}

onEveryBackend('special functions', ({ space, codegen }) => {
  const isGpu = space === 'webgpu';

  describe.each(['float64', 'float32'])('in %s', (dtype) => {
    const format = dtype === 'float32' ? SINGLES : isGpu ? PAIRS : DOUBLES;

    it.each(NAMES)('%s is within its bound, and has the special values of C', async (name) => {
      const evaluate = (xs) => inKernel(FUNCTIONS[name], xs, dtype);
      await expectWithinBound(name, format, evaluate, `on ${space} with ${codegen}`);
      await expectExact(name, format, evaluate);
    });

    it('tgamma leaves the range of a float32 without a NaN', async () => {
      const xs = isGpu ? [-60.5, -151.5] : [-60.5, -151.5, 36, 60, 150];
      const results = await inKernel(tgamma, xs, dtype);
      expect(results.map(Math.fround)).toEqual(xs.map((x) => Math.fround(tgamma(x))));
    });
  });

  it.each([
    ['float64', WORDS],
    ['uint32', WORDS],
    ['int64', BIGINTS],
    ['uint64', BIGINTS],
  ])('popcount counts the bits of %s', async (dtype, values) => {
    expect(await inKernel(popcount, values, dtype, 'int32')).toEqual(values.map(onesIn));
  });

  it('take indices and literals', async () => {
    using y = View.zeros([12]);
    const workunit = (i, { y, erfc, popcount, tgamma }) => {
      y[i] = tgamma(i + 1) + popcount(i) + tgamma(4) + erfc(0) + popcount(-1n);
    };
    parallelFor(12, workunit, { y, erfc, popcount, tgamma });
    expect(await y.toArray()).toEqual(range(12, (i) => factorial(i) + onesIn(i) + 71));
  });

  if (space === 'serial' && codegen !== 'js') {
    it.each([...NAMES, 'popcount'])('%s is vectorized', (name) => {
      const f = { ...FUNCTIONS, popcount }[name];
      const { vectorized, reason } = explain(999, apply, {
        x: View.zeros([999]),
        y: View.zeros([999]),
        f,
      });
      expect(vectorized, reason).toBe(true);
    });
  }
});
