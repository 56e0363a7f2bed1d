import { ALL, View, capture, initialize, parallelFor } from 'granum';
import { beforeAll, describe, expect, it } from 'vitest';
import { countCompilations, fromText, range } from '../support/oracle.js';

beforeAll(() => initialize({ space: 'serial', codegen: 'wasm' }));

describe('the kernel cache', () => {
  it('compiles once for any values, sizes and closures', async () => {
    const compilations = await countCompilations(() => {
      for (const [k, a] of [2, 2.5, -1, 0, 1e300, NaN, 7].entries()) {
        const [y, on] = [View.zeros([k + 1]), k % 2 === 0];
        parallelFor(
          k + 1,
          capture(
            () => [a, on],
            (i, { y, b }) => {
              y[i] = on ? a * i + b : a;
            },
          ),
          { y, b: k / 2 },
        );
        expect(y[k]).toBe(on ? a * k + k / 2 : a);
      }
    });
    expect(compilations).toBe(1);
  });

  it('compiles once for any offsets and loop bounds that stay in range', async () => {
    const [x, y] = [View.from(range(300)), View.zeros([8])];
    const compilations = await countCompilations(() => {
      for (let count = 1; count < 100; count++) {
        parallelFor(
          8,
          (i, { x, y, count }) => {
            y[i] = 0;
            for (let k = 0; k < count; k++) y[i] += x[count + k];
          },
          { x, y, count },
        );
        expect(y[7]).toBe((count * (3 * count - 1)) / 2);
      }
    });
    expect(compilations).toBe(1);
  });

  it('has an entry for each helper, dtype, layout and aliasing of one text', async () => {
    const make = (options) =>
      View.from(
        [
          [1, 2],
          [3, 4],
        ],
        options,
      );
    const same = make();
    const cases = [
      [{}, [3, 5]],
      [{ f: fromText('(v) => v * 3') }, [6, 12]],
      [{ f: Math.sqrt }, [Math.SQRT2, 2]],
      [{ from: make({ dtype: 'int8' }) }, [3, 5]],
      [{ from: make({ layout: 'left' }) }, [3, 5]],
      [{ from: same, to: same }, [3, 5]],
    ];
    const workunit = (i, { from, to, f }) => {
      to[i][0] = f(from[i][1]);
    };
    for (const expectedCompilations of [1, 0]) {
      for (const [changes, expected] of cases) {
        const args = { from: make(), to: make(), f: fromText('(v) => v + 1'), ...changes };
        expect(await countCompilations(() => parallelFor(2, workunit, args))).toBe(
          expectedCompilations,
        );
        expect(await args.to.subview(ALL, 0).toArray()).toEqual(expected);
      }
    }
  });

  it('tells helpers apart by value, when they have one name or one text', () => {
    const scaler = (factor) =>
      capture(
        () => [factor],
        function f(v) {
          return v * factor;
        },
      );
    const y = View.zeros([1]);
    const run = (first, second) =>
      parallelFor(
        1,
        (i, { y, first, second }) => {
          y[i] = first(1) + second(10);
        },
        { y, first, second },
      );
    run(scaler(2), scaler(3));
    expect(y[0]).toBe(32);
    run(scaler(5), function f(v) {
      return -v;
    });
    expect(y[0]).toBe(-5);
  });
});
