import { MDRangePolicy, MinLoc, View, explain, initialize, parallelFor } from 'granum';
import { beforeEach, describe, expect, it } from 'vitest';
import { fromText, range } from '../support/oracle.js';

const args = {
  x: View.zeros([64]),
  y: View.zeros([64]),
  to: View.zeros([64], { dtype: 'int32' }),
  n: 8,
};
const of = (body, n = 64) => explain(n, fromText(`(i, { x, y, to, n }) => { ${body} }`), args);

beforeEach(() => initialize({ space: 'serial', codegen: 'wasm' }));

describe('explain', () => {
  it('names the space and the generator, shows the code, and runs nothing', () => {
    const explanation = of('y[i] = 2 * x[i] + 1;');
    expect(explanation).toMatchObject({
      space: 'serial',
      generator: 'wasm',
      pattern: 'for',
      vectorized: true,
      lanes: 8,
      checks: 0,
    });
    expect(String(explanation)).toMatch(/vectorized: yes[^]*f64x2\.mul/);
    expect(args.y[0]).toBe(0);
  });

  it.each([
    'if (x[i] > 0) y[i] = Math.sqrt(x[i]);',
    'y[i] = x[to[i]];',
    'y[i] += Math.atan2(Math.sin(x[i]), Math.log(x[i]));',
  ])('says that `%s` is vectorized', (body) => {
    expect(of(body).code).toMatch(/v128\.(load|store)/);
  });

  it.each([
    'y[i] = x[(i + 1) % n];',
    'y[i] = i > 0 ? x[i - 1] : 0;',
    'for (let k = 0; k < n; k++) y[i * n + k] = x[Math.floor(k / 2)];',
    'y[i] = x[Math.max(i - 1, 0)] + x[to[i] & 63];',
  ])('proves the indices of `%s` ahead of the loop', (body) => {
    expect(of(body, 8).checks).toBe(0);
    expect(of(body, 65).checks).toBeGreaterThan(0);
  });

  it('keeps a deep nest of loops scalar if their lengths differ between iterations', () => {
    const nest = (depth, length) =>
      [...'abcd'.slice(0, depth)]
        .map((k) => `for (let ${k} = 0; ${k} < ${length}; ${k}++) `)
        .join('');
    const sum = (...loops) => of(`let s = 0; ${nest(...loops)} s += x[i]; y[i] = s;`);
    expect(sum(4, 'to[i]').reason).toBe('its iterations go separate ways in deeply nested loops');
    expect(sum(3, 'to[i]').reason ?? '').not.toContain('separate ways');
    expect(sum(4, 'n').vectorized).toBe(true);
  });

  it('says why a loop is scalar, and that loop means what it says on one thread', () => {
    expect(of('y[to[i]] += 1;').reason).toBe(
      'one iteration may read an element of `y` that another writes',
    );
    const y = View.zeros([20]);
    parallelFor(
      19,
      (i, { y }) => {
        y[i + 1] = y[i] + 1;
      },
      { y },
    );
    expect([...y]).toEqual(range(20));
  });

  it('claims no lanes that a launch cannot fill', () => {
    const rows = { A: View.zeros([4, 4096]), B: View.zeros([4, 4096]) };
    const sines = (r, { A, B }) => {
      for (let j = 0; j < A.shape[1]; j++) B[r][j] = Math.sin(A[r][j]);
    };
    expect(explain(4, sines, rows).schedule).toMatch(/^8 lanes of 64 bits along an inner loop/);
    expect(of('y[i] = 2 * x[i];', 4)).toMatchObject({
      vectorized: false,
      lanes: 1,
      reason: '4 iterations in a row cannot fill a batch of 8 lanes',
    });
  });

  it('recognizes reductions and scans', () => {
    expect(explain(64, (i, sum, { x }) => sum + x[i], args)).toMatchObject({
      pattern: 'reduce',
      vectorized: true,
    });
    expect(explain(new MDRangePolicy([0, 0], [2, 2]), (i, j, sum) => sum + i * j).pattern).toBe(
      'reduce',
    );
    expect(
      explain(64, (i, m) => (i < m.value ? { value: i, index: i } : m), undefined, {
        reducer: MinLoc,
      }).vectorized,
    ).toBe(true);
    expect(explain(64, (i, sum, _final, { x }) => sum + x[i], args)).toMatchObject({
      pattern: 'scan',
      vectorized: false,
    });
  });

  it('says when and why `auto` falls back to JavaScript', async () => {
    await initialize({ codegen: 'auto' });
    const explanation = explain(
      4,
      (i, { userName }) => {
        userName[i] = 1;
      },
      { userName: new Float64Array(1e6) },
    );
    expect(explanation).toMatchObject({
      generator: 'js',
      fallback: expect.stringContaining('copying it would cost more'),
    });
    expect(explanation.code).toMatch(/^function run/m);
    expect(explanation.code).not.toContain('userName');
  });
});
