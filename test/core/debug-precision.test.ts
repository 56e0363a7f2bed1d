import {
  Random,
  RangePolicy,
  ScatterView,
  View,
  histogram,
  initialize,
  parallelFor,
  sort,
} from 'granum';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { fromText } from '../support/oracle.js';

beforeAll(() => initialize({ debug: true }));

describe('precision in debug mode', () => {
  const run = (value, t, dtype, options = {}) => {
    const args = {
      x: View.from([0.5, 1.5, 2.5], { dtype }),
      u: Uint32Array.of(4000000007, 3000000019, 123456789),
      out: View.zeros([3], { dtype }),
      t,
    };
    const workunit = fromText(`(i, { x, u, out, t }) => { out[i] = ${value}; }`);
    parallelFor('k', new RangePolicy(0, 3, options), workunit, args);
    return [...args.out];
  };
  const plain = (value, t) =>
    [0, 1, 2].map((i) =>
      fromText(`(i, x, u, t) => ${value}`)(
        i,
        [0.5, 1.5, 2.5],
        [4000000007, 3000000019, 123456789],
        t,
      ),
    );

  it.each([
    ['x[i] + t', 1.7e12, '`t` from 1700000000000 to 1700000038912 in iteration 0'],
    ['Math.sin(x[i] * t)', 1.7e12, '`t` from'],
    ['x[i] - t', 1.7e9 + 0.5, '`t` from'],
    ['x[i] * ((t + i) / 1000)', 1.7e12 + 1e3, 'a number that comes from `t`'],
    ['u[i] - x[i]', 0, 'a whole number from 4000000007 to 4000000000'],
  ])('finds that float32 changes a number in %s', (value, t, what) => {
    expect(() => run(value, t, 'float32')).toThrow(
      `"k" computes in float32, which changes ${what}`,
    );
    expect(run(value, t, 'float32', { precision: 'float64' })).toEqual(
      plain(value, t).map(Math.fround),
    );
  });

  it.each([
    ['x[i] * t + t', 0.1],
    ['x[i] * t', 6.022e23],
    ['x[i] / t', 20000001],
    ['x[i] + (t + i - 1.7e12)', 1.7e12],
    ['x[i] + Math.fround(t)', 1.7e12],
    ['x[i] < t ? Math.min(x[i], t) : 0', 1e15],
    ['x[i] + u[i] * t', 2.3e-10],
    ['t', 1.7e12],
  ])('lets float32 round %s', (value, t) => {
    expect(run(value, t, 'float32')).toEqual(plain(value, t).map(Math.fround));
  });

  const GPU = { space: 'webgpu' };

  it.each([
    ['u[i] * u[2]', 0, 'the whole number 493827156864197500 in iteration 0'],
    ['(u[i] * t + 12345) % 2147483647', 1103515245, 'the whole number'],
    ['(u[i] * t) >>> 0', 2654435761, 'the whole number'],
    ['t - x[i]', 1.7e15 + 1, 'with `t`, which is 1700000000000001,'],
  ])('finds that the GPU cannot hold %s', (value, t, what) => {
    expect(() => run(value, t, 'float64', GPU)).toThrow(`"k" computes ${what}`);
    expect(run(value, t, 'float64')).toEqual(plain(value, t));
  });

  it.each([
    ['Math.imul(u[i], t)', 2654435761],
    ['(u[i] * 1664525 + 1013904223) >>> 0', 0],
    ['u[i] * 4096 + t', 1.7e9],
    ['t - x[i]', 1.7e12],
    ['(t * t) / x[i]', 6378137],
    ['u[i] * t', 2 ** 30],
  ])('lets the GPU compute %s', (value, t) => {
    expect(run(value, t, 'float64', GPU)).toEqual(plain(value, t));
  });

  it('finds nothing in the algorithms on the GPU', async () => {
    await initialize(GPU);
    onTestFinished(() => initialize({ space: 'serial' }));
    const [x, total] = [View.zeros([50], { dtype: 'float32' }), View.zeros([1])];
    const scatter = new ScatterView(total);
    const draw = (i, { x, random, scatter }) => {
      const stream = random.stream(i);
      x[i] = stream.uniform() + 0 * stream.normal();
      scatter.add(0, 1);
    };
    parallelFor(50, draw, { x, random: new Random(1.7e12), scatter });
    scatter.contribute();
    sort(x);
    const { counts } = await histogram(x, { bins: 1, range: [0, 1] });
    expect([total[0], counts[0]]).toEqual([50, 50]);
  });
});
