import { RangePolicy, View, parallelFor, parallelReduce } from 'granum';
import { expect, it } from 'vitest';
import { MATH_LIBRARY } from '../../packages/compiler/math/index.js';
import { samplesFor } from '../compiler/math/samples.js';
import { float64, onEveryBackend } from '../support/backends.js';
import { SAMPLES, expectAsJavaScript, expectNumbers, fromText, range } from '../support/oracle.js';

const ALL_EDGES = [
  0,
  -0,
  1,
  -1,
  0.5,
  -0.5,
  1.5,
  2.5,
  -2.5,
  0.49999999999999994,
  7,
  -7,
  31,
  32,
  33,
  2 ** 31,
  -(2 ** 31),
  2 ** 32 + 3,
  2 ** 53,
  2 ** 64 + 4096,
  -1e300,
  5e-324,
  Infinity,
  -Infinity,
  NaN,
];

/** Those that the back end's arithmetic can take, with all their bits. */
const edges = () =>
  ALL_EDGES.filter((x) => {
    if (!x || !Number.isFinite(x) || float64.bits === 53) return true;
    const digits = Math.abs(x) / 2 ** Math.floor(Math.log2(Math.abs(x)) - float64.bits + 1);
    return Number.isInteger(digits) && Math.abs(x) >= float64.min && x * x <= float64.max;
  });

onEveryBackend('a number', (backend) => {
  it.each([
    '1 / 2',
    'i / 2',
    '91 % n',
    '-7 % 3',
    '-i % n',
    'i * -1',
    '-i',
    '(i - 9) * 0',
    'Math.floor((i - 9) / n)',
    'Math.ceil((i - 9) / n)',
    '(i + 65530) * (i + 65530)',
    'i * 2147483647 + n',
    '(i * 2147483647) % 1000003',
    'i * 9007199254740991 + 1',
    '(i - 9) >>> 0',
    'Math.PI * Number.EPSILON',
    'x ** 2',
    '2 ** i',
    'Math.min(x, i, n)',
    'Math.max()',
    'Math.hypot(3 * i, 4 * i)',
    'Math.hypot(1, 1, 1, 1)',
    'true + i',
    '(x > 0) * 3',
    'x && i',
    'x || n',
    '+(x == false)',
    'null + 1',
    'undefined + 1',
  ])('in `%s` is what JavaScript makes of it', async (expression) => {
    await expectAsJavaScript(fromText(`(x, i, { n }) => ${expression}`), SAMPLES, { n: 7 });
  });

  it.each([
    ...'abs ceil floor trunc round sign sqrt fround clz32'.split(' ').map((name) => `Math.${name}`),
    ...'isNaN isFinite isInteger isSafeInteger'.split(' ').map((name) => `Number.${name}`),
    'isNaN',
    'isFinite',
    'Boolean',
    'Number',
    '-',
    '~',
    '!',
  ])('goes through %s as in JavaScript', async (name) => {
    await expectAsJavaScript(fromText(`(x) => ${name}(x)`), edges());
  });

  it.each([
    ...'+ - * / % & | ^ << >> >>> < <= > >= === !=='
      .split(' ')
      .map((operator) => `x ${operator} y`),
    'Math.min(x, y)',
    'Math.max(x, y)',
    'Math.imul(x, y)',
    'Math.min(x, 1) + Math.max(-1, y)',
  ])('meets another in `%s` as in JavaScript', async (expression) => {
    const f = fromText(`(x, i, { ys }) => { const y = ys[i % ys.length]; return ${expression}; }`);
    await expectAsJavaScript(
      f,
      edges().flatMap((x) => edges().map(() => x)),
      { ys: Float64Array.from(edges()) },
    );
  });

  // The GPU has a library of its own, whose error is measured there.
  it.skipIf(backend.space === 'webgpu').each(Object.keys(MATH_LIBRARY))(
    "has the bits of the library's %s, whose error is tested",
    async (name) => {
      const samples = samplesFor(name, 2000);
      const operands = samples[0].map((_, k) => `x[i][${k}]`);
      const call =
        name === 'remainder'
          ? operands.join(' % ')
          : `Math.${name.replace('hypot3', 'hypot')}(${operands})`;
      const y = View.zeros([samples.length]);
      parallelFor(samples.length, fromText(`(i, { x, y }) => { y[i] = ${call}; }`), {
        x: View.from(samples),
        y,
      });
      expect(await y.toArray()).toEqual(samples.map((args) => MATH_LIBRARY[name](...args)));
    },
  );

  it('is summed exactly past 2^24 and 2^32, also in a float32 kernel', async () => {
    const x = View.zeros([100_001], { dtype: 'float32' }).fill(1);
    expect(await parallelReduce(100_001, (i, sum, { x }) => sum + (x[i] > 0 ? i : 0), { x })).toBe(
      5_000_050_000,
    );
    const counts = View.zeros([1000], { dtype: 'int32' }).fill(2 ** 31 - 1);
    expect(await parallelReduce(1000, (i, sum, { counts }) => sum + counts[i], { counts })).toBe(
      1000 * (2 ** 31 - 1),
    );
  });

  it('counts a loop of many thousand steps to its end', async () => {
    await expectAsJavaScript((_, i) => {
      let steps = 0;
      for (let left = 200_000 + i; left > 0; left--) steps += left & 1;
      return steps;
    }, range(11));
  });

  it('is rounded to float32 at each step when only float32 Views are used', async () => {
    const { fround } = Math;
    const values = range(19, (i) => fround(i / 7));
    const workunit = (i, { x, y, a }) => {
      y[i] = x[i] * a + 1e4 - 1e4;
    };
    const run = async (dtype, precision) => {
      const y = View.zeros([19], { dtype });
      parallelFor(new RangePolicy(0, 19, { precision }), workunit, {
        x: View.from(values, { dtype: 'float32' }),
        y,
        a: 0.1,
      });
      return y.toArray();
    };
    const narrow = values.map((x) => fround(fround(fround(x * fround(0.1)) + 1e4) - 1e4));
    const wide = values.map((x) => x * 0.1 + 1e4 - 1e4);
    expect(await run('float32')).toEqual(narrow);
    expect(await run('float64', 'float32')).toEqual(narrow);
    expectNumbers(await run('float64'), wide, () => 1e4);
    expectNumbers(await run('float32', 'float64'), wide.map(fround), () => 2 ** 21);
  });

  it('stays exact as an index in a float32 kernel', async () => {
    const [begin, y, x] = [
      2 ** 26 + 1,
      View.zeros([20], { dtype: 'int32' }),
      View.zeros([1], { dtype: 'float32' }),
    ];
    parallelFor(
      new RangePolicy(begin, begin + 20),
      (i, { x, y, begin, width }) => {
        y[i - begin] = Math.floor(i / width) * width + (i % width) + Math.floor(x[0]);
      },
      { x, y, begin, width: 3 },
    );
    expect(await y.toArray()).toEqual(range(20, (k) => begin + k));
  });

  it.each([
    ['int64', 'x + k * 3n - 1n'],
    ['int64', '(x * x) ^ ~k'],
    ['int64', 'x / -1n'],
    ['int64', 'x % 7n + (x >> 3n) + (x << 60n)'],
    ['int64', 'x < k || x === 5n ? -x : BigInt(i)'],
    ['int64', 'BigInt(Number(x) % 1000) + BigInt.asIntN(8, x)'],
    ['uint64', 'x / 3n + x % 10n + (x >> 1n)'],
    ['uint64', 'x > 5 ? x & 0xff00000000000000n : BigInt(Number(x) % 7)'],
    ['uint64', 'BigInt.asUintN(64, x * 0x9e3779b97f4a7c15n) >> 33n'],
    ['uint64', 'BigInt(Math.floor(Number(x) / 4))'],
  ])('is a BigInt in %s, where `%s` is as in JavaScript', async (dtype, expression) => {
    const Type = dtype === 'int64' ? BigInt64Array : BigUint64Array;
    const values = Type.of(0n, 5n, -9n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n), -1n);
    const [f, y, k] = [
      fromText(`(x, i, k) => ${expression}`),
      View.zeros([7], { dtype }),
      -(2n ** 40n) - 1n,
    ];
    parallelFor(
      7,
      (i, { x, y, f, k }) => {
        y[i] = f(x[i], i, k);
      },
      { x: View.from(values), y, f, k },
    );
    expect(await y.toTypedArray()).toEqual(values.map((x, i) => f(x, i, k)));
  });
});
