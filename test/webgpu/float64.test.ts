import {
  RangePolicy,
  View,
  explain,
  fence,
  parallelFor,
  parallelReduce,
  Max,
  MinLoc,
} from 'granum';
import { expect, it } from 'vitest';
import { isBeyondPairs, splitPair } from '../../packages/compiler/emit/wgsl/numbers.js';
import { MATH_LIBRARY } from '../../packages/compiler/math/index.js';
import { samplesFor, specialValuesFor } from '../compiler/math/samples.js';
import { onGpu } from '../support/backends.js';
import { fromText, range } from '../support/oracle.js';
import { Random } from '../support/random.js';

// SAMPLES selects a longer run, which prints each function's worst error.
const COUNT = Number(process.env.SAMPLES ?? 4000);
const BITS = 44;
/** Below this, the low part of a pair underflows. */
const FULL_PRECISION = 2 ** -82;

const asPair = (value) => splitPair(value).reduce((high, low) => (low ? high + low : high));
function toGoodBits(value) {
  const unit = 2 ** (Math.floor(Math.log2(Math.abs(value))) - BITS + 1);
  return unit && Number.isFinite(value) ? Math.trunc(value / unit) * unit : value;
}
const holds = (value) => !isBeyondPairs(value) && !(value && Math.abs(value) < FULL_PRECISION);

const OPERATORS = { '+': 2, '-': 2, '*': 2, '/': 2, sqrt: 1 };

function textOf(name, operands) {
  if (name === 'remainder') return operands.join(' % ');
  return /\w/.test(name)
    ? `Math.${name.replace('hypot3', 'hypot')}(${operands})`
    : operands.join(` ${name} `);
}

/** Arguments of every size that pairs hold, many of them close to one another or to 1. */
function argumentsFor(name) {
  const random = new Random(7);
  const given = name in OPERATORS ? [] : samplesFor(name, COUNT);
  const arity = OPERATORS[name] ?? given[0].length;
  const number = () =>
    (random.chance(0.3) ? -1 : 1) *
    (1 + random.next() + random.next() * 2 ** -32) *
    2 ** Math.floor((random.next() - 0.5) * random.pick([2, 6, 14, 60, 160]));
  const near = (value) => value * (1 + number() * 2 ** -random.below(45));
  const fresh = range(COUNT, () => {
    const first = random.chance(0.15) ? near(1) : number();
    return range(arity, (k) =>
      !k ? first : random.chance(0.2) ? near(random.pick([first, -first])) : number(),
    );
  });
  const special = [0, -0, 1, -1, 2, -2.5, Infinity, -Infinity, NaN];
  const specials =
    name in OPERATORS
      ? special.flatMap((a) => special.map((b) => [a, b].slice(0, arity)))
      : specialValuesFor(name);
  return [...given, ...fresh, ...specials]
    .filter((args) => args.every(holds))
    .map((args) => args.map(name === 'remainder' ? toGoodBits : asPair));
}

async function onDevice(text, samples, options) {
  using x = View.from(samples, options);
  using y = View.zeros([samples.length], options);
  parallelFor(
    new RangePolicy(0, samples.length),
    fromText(`(i, { x, y }) => { y[i] = ${text}; }`),
    { x, y },
  );
  return await y.toArray();
}

function checkAccuracy(name) {
  const all = argumentsFor(name);
  const operands = all[0].map((_, k) => `x[i][${k}]`);
  const plain = fromText(`(x, i) => ${textOf(name, operands)}`);
  // At the very edge of a double's overflow, an infinity and the error for a finite result both do.
  const nudged = (args) => args.map((arg) => arg * (1 - 2 ** -40));
  const isAtEdge = (args) =>
    args[0] > 700 || args[0] < -700 ? !holds(plain([nudged(args)], 0)) : false;
  const samples = all.filter((args) => holds(plain([args], 0)) && !isAtEdge(args));
  return onDevice(textOf(name, operands), samples).then((results) => {
    let worst = { error: 0 };
    samples.forEach((args, i) => {
      const expected = plain(samples, i);
      // Past 2^24, an angle's error is measured against a full turn.
      const isFarAngle = ['sin', 'cos', 'tan'].includes(name) && Math.abs(args[0]) >= 2 ** 24;
      const scale = isFarAngle ? (name === 'tan' ? 1 + expected ** 2 : 1) : Math.abs(expected);
      const isOrdinary = expected && Number.isFinite(expected);
      const error = Object.is(results[i], expected)
        ? 0
        : isOrdinary
          ? Math.abs(results[i] - expected) / scale
          : Infinity;
      if (!(error <= worst.error))
        worst = {
          error: Number.isNaN(error) ? Infinity : error,
          args,
          expected,
          actual: results[i],
        };
    });
    if (process.env.SAMPLES) console.log(name, (-Math.log2(worst.error)).toFixed(1));
    expect(samples.length).toBeGreaterThan(COUNT / 2);
    expect(
      worst.error,
      JSON.stringify(worst, (_, v) =>
        typeof v === 'number' ? String(Object.is(v, -0) ? '-0' : v) : v,
      ),
    ).toBeLessThanOrEqual(2 ** -BITS);
  });
}

onGpu('float64 on the GPU', () => {
  it.each([...Object.keys(OPERATORS), ...Object.keys(MATH_LIBRARY)])(
    `has ${BITS} good bits, and NaN, infinities and zeros, in %s`,
    checkAccuracy,
  );

  it('keeps the low bits of a constant and of an argument', async () => {
    const y = View.zeros([2]);
    parallelFor(2, (i, { y, e }) => void (y[i] = (i + 3) * (i ? e : Math.PI)), { y, e: Math.E });
    const [first, second] = await y.toArray();
    expect(Math.abs(first / (3 * Math.PI) - 1) + Math.abs(second / (4 * Math.E) - 1)).toBeLessThan(
      2 ** -BITS,
    );
  });

  it('keeps every bit of a value that is only copied, chosen or compared', async () => {
    const values = [0.1, -1e300, 5e-324, Math.PI, 2 ** 53 - 1, -0, NaN, 1 + 2 ** -52];
    const args = { x: View.from(values), y: View.zeros([8, 3]), given: 1e-200 };
    parallelFor(
      8,
      (i, { x, y, given }) => {
        const local = new Float64Array(2);
        local[i & 1] = x[7 - i];
        y[i][0] = local[i & 1];
        y[i][1] = x[i] > 1 ? x[i] : given;
        y[i][2] = i ? -Math.abs(x[i]) : 0.1;
      },
      args,
    );
    expect(await args.y.toArray()).toEqual(
      values.map((x, i) => [values[7 - i], x > 1 ? x : 1e-200, i ? -Math.abs(x) : 0.1]),
    );
    expect(await parallelReduce(6, (i, top, { x }) => Math.max(top, x[i]), args, Max)).toBe(
      2 ** 53 - 1,
    );
    expect(
      await parallelReduce(
        6,
        (i, best, { x }) => (x[i] < best.value ? { value: x[i], index: i } : best),
        args,
        MinLoc,
      ),
    ).toEqual({ value: -1e300, index: 1 });
  });

  it('is exact for whole numbers up to 2^44', async () => {
    const random = new Random(3);
    const samples = range(2000, () => [
      random.below(2 ** 22),
      1 + random.below(2 ** 22),
      random.below(2 ** 22),
    ]);
    const text =
      'Math.floor((x[i][0] * x[i][1] - x[i][2]) / (x[i][2] + 1)) + ((x[i][0] * x[i][2]) % x[i][1]) + (x[i][0] * x[i][1]) / x[i][1]';
    expect(await onDevice(text, samples)).toEqual(
      samples.map((_, i) => fromText(`(x, i) => ${text}`)(samples, i)),
    );
  });

  it.each([
    ['x[i][0] + 1', 1e300],
    ['x[i][0] * 1e30', 1e-300],
    ['x[i][0] * x[i][0]', 1e30],
    ['x[i][0] + x[i][0]', 3e38],
    ['1e30 / x[i][0]', 1e-30],
    ['Math.exp(x[i][0])', 100],
    ['x[i][0] ** 9.5', 1e10],
    ['x[i][0] * 1e200', 1],
  ])('reports `%s` of %d as beyond its range', async (text, value) => {
    await expect(onDevice(text, [[1e-3], [value]])).rejects.toThrow(
      'beyond the range of float64 on the GPU',
    );
    await fence();
  });

  it("gives float32 kernels the library's functions, and WGSL's own under fastMath", async () => {
    const samples = range(500, (i) => [Math.fround(0.01 + i * 1.7)]);
    const text = 'Math.sin(x[i][0])';
    expect(await onDevice(text, samples, { dtype: 'float32' })).toEqual(
      samples.map(([x]) => Math.fround(Math.sin(x))),
    );
    const [x, y] = [
      View.from(samples, { dtype: 'float32' }),
      View.zeros([500], { dtype: 'float32' }),
    ];
    const launch = [
      new RangePolicy(0, 2, { fastMath: true }),
      fromText(`(i, { x, y }) => { y[i] = ${text}; }`),
      { x, y },
    ];
    expect(explain(...launch).code).not.toContain('math_sin');
    parallelFor(...launch);
    expect((await y.toArray())[1]).toBeCloseTo(Math.sin(1.71), 3);
  });
});

onGpu(
  'the safe variant of float64',
  () => {
    it.each([...Object.keys(OPERATORS), 'sin', 'pow', 'atan2', 'remainder'])(
      `has ${BITS} good bits in %s`,
      checkAccuracy,
    );

    it('is named by explain', () => {
      const { fallback, code } = explain(1, (i, { y }) => void (y[i] *= 3), { y: View.zeros([1]) });
      expect(fallback).toContain('safe variant');
      expect(code).toMatch(/let low = hidden/);
    });
  },
  { safeFloat64: true },
);
