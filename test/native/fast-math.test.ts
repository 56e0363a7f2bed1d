import { RangePolicy, View, explain, finalize, initialize, parallelFor } from 'granum';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { fromText } from '../support/oracle.js';
import { Random } from '../support/random.js';
import { EXHAUSTIVE, HAS_COMPILER } from '../support/system.js';

const COUNT = EXHAUSTIVE ? 1_000_003 : 30_003;
const HARD = [
  0,
  1,
  2 ** -149,
  2 ** -126,
  87.5,
  88.8,
  104,
  2 ** 14,
  2 ** 126,
  3.4e38,
  Infinity,
  NaN,
];
const EDGES = HARD.flatMap((x) => [x, -x]);
const fast = (n) => new RangePolicy(0, n, { fastMath: true });

/** Float32s of every size, ordinary ones, those near a multiple of pi/2, and all pairs of hard ones. */
function samples(seed) {
  const random = new Random(seed);
  const draw = [
    () => new Float32Array(Uint32Array.of(random.below(2 ** 32)).buffer)[0],
    () => (random.below(2 ** 30) / 2 ** 29 - 1) * 2 ** random.below(8),
    () => 0.5 + random.below(2 ** 30) / 2 ** 30,
    () => (random.below(12_000) * Math.PI) / 2,
  ];
  const edge = (k) => EDGES[seed % 2 ? k % EDGES.length : Math.floor(k / EDGES.length)];
  return Float32Array.from({ length: COUNT }, (_, k) => edge(k < 576 ? k : NaN) ?? draw[k % 4]());
}

/** The error in units of a float32's last place. The engine's float64 result stands for the truth. */
function ulps(actual, exact) {
  const rounded = Math.fround(exact);
  if (actual === rounded || Object.is(actual, rounded)) return 0;
  const unit = 2 ** (Math.max(-126, Math.floor(Math.log2(Math.abs(exact)))) - 23);
  return Math.abs(actual - exact) / unit || Infinity;
}

describe.skipIf(!HAS_COMPILER)('fastMath in native code', () => {
  beforeAll(() => initialize({ space: 'serial', codegen: 'native' }));
  afterAll(finalize);

  it.each(['exp', 'tanh', 'log', 'log2', 'log10', 'sin', 'cos', 'atan', 'atan2', 'pow'])(
    'has a float32 %s within 4 units of the last place',
    async (name) => {
      const [a, b] = [samples(1), samples(2)];
      using x = View.from(a);
      using y = View.from(b);
      using z = View.zeros([COUNT], { dtype: 'float32' });
      const workunit = fromText(`(i, { x, y, z }) => { z[i] = Math.${name}(x[i], y[i]); }`);
      parallelFor(fast(COUNT), workunit, { x, y, z });
      const errors = (await z.toTypedArray()).map((value, k) =>
        ulps(value, Math[name](a[k], b[k])),
      );
      const worst = errors.reduce((at, error, k) => (error > errors[at] ? k : at), 0);
      expect(errors[worst], `at ${a[worst]}, ${b[worst]}`).toBeLessThan(4);
    },
  );

  it('multiplies in place of a repeated division', () => {
    using x = View.zeros([5000]);
    const workunit = (i, { x, by }) => void (x[i] /= by);
    const divisions = (policy) =>
      explain(policy, workunit, { x, by: 49 }).code.match(/f64x\d+ \w+ = \w+ \/ /g)?.length ?? 0;
    const hasFma = /fma/.test(explain(fast(9), (i, { x }) => void (x[i] += x[i] * 3), { x }).code);
    expect(divisions(5000)).toBeGreaterThan(0);
    expect(divisions(fast(5000)) === 0).toBe(hasFma);
  });

  it('leaves exact what is rounded, compared or stored as an integer', async () => {
    const n = 5000;
    using x = View.from(Array.from({ length: n }, (_, k) => 49 * k));
    using floors = View.zeros([n]);
    using whole = View.zeros([n], { dtype: 'int32' });
    using below = View.zeros([n]);
    parallelFor(
      fast(n),
      (i, { x, by, floors, whole, below }) => {
        floors[i] = Math.floor(x[i] / by + 0);
        whole[i] = (2 * x[i]) / by;
        below[i] = (4 * x[i]) / by < 4 * i ? 1 : 0;
      },
      { x, by: 49, floors, whole, below },
    );
    expect(await floors.toArray()).toEqual(Array.from({ length: n }, (_, k) => k));
    expect(await whole.toArray()).toEqual(Array.from({ length: n }, (_, k) => 2 * k));
    expect(new Set(await below.toArray())).toEqual(new Set([0]));
  });
});
