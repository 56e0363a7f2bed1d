import fc from 'fast-check';
import { ALL, MDRangePolicy, RangePolicy, View, fence, parallelFor } from 'granum';
import { expect, it } from 'vitest';
import { ARRAY_TYPES, DTYPES, isBig } from '../../packages/compiler/dtype.js';
import { onEveryBackend } from '../support/backends.js';
import { SAMPLES, range } from '../support/oracle.js';

onEveryBackend('parallelFor', () => {
  it.each([0, 1, 7, 8, 9, 1000, 300_001])('computes axpy on %i items', async (n) => {
    const x = View.from(Float64Array.from(range(n)));
    const y = View.zeros([n]).fill(1);
    parallelFor(
      'axpy',
      n,
      (i, { x, y, a }) => {
        y[i] += a * x[i];
      },
      { x, y, a: 2 },
    );
    expect((await y.toTypedArray()).findIndex((value, i) => value !== 1 + 2 * i)).toBe(-1);
  });

  it('visits each index of a range once, whatever the chunks and the schedule', async () => {
    const policies = fc.record({
      begin: fc.integer({ min: -500, max: 500 }),
      length: fc.nat(700),
      chunkSize: fc.option(fc.integer({ min: 1, max: 90 }), { nil: undefined }),
      schedule: fc.constantFrom('static', 'dynamic'),
    });
    const property = fc.asyncProperty(policies, async ({ begin, length, ...options }) => {
      using visits = View.zeros([1800], { dtype: 'int32' });
      parallelFor(
        new RangePolicy(begin, begin + length, options),
        (i, { visits }) => {
          visits[i + 500]++;
        },
        { visits },
      );
      expect(await visits.toArray()).toEqual(
        range(1800, (k) => Number(k - 500 >= begin && k - 500 < begin + length)),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it.each([2 ** 31 - 10, -(2 ** 31) - 10, 2 ** 45])('counts exactly from %d', async (begin) => {
    const out = View.zeros([21]);
    parallelFor(
      new RangePolicy(begin, begin + 21),
      (i, { out, begin }) => {
        out[i - begin] = i;
      },
      { out, begin },
    );
    expect(await out.toArray()).toEqual(range(21, (k) => begin + k));
  });

  it.each([2, 3, 4, 5, 6])('visits each index of a box of rank %i once', async (rank) => {
    const indices = range(rank, (axis) => `i${axis}`);
    const element = `out${indices.map((index) => `[${index} + 1]`).join('')}`;
    const workunit = new Function(
      ...indices,
      '{ out }',
      `${element} += 1 + ${indices.join(' * 0.5 + ')};`,
    );
    const each = (min, max) =>
      fc.array(fc.integer({ min, max }), { minLength: rank, maxLength: rank });
    const side = fc.constantFrom('left', 'right');
    const tiles = fc.option(each(1, 9), { nil: undefined });
    const property = fc.asyncProperty(
      each(-1, 0),
      each(0, rank < 4 ? 19 : 3),
      tiles,
      side,
      side,
      async (begin, end, tile, order, layout) => {
        const shape = end.map((last) => last + 2);
        const [out, expected] = [View.zeros(shape, { layout }), View.zeros(shape)];
        parallelFor(new MDRangePolicy(begin, end, { tile, order }), workunit, { out });
        const visit = (...at) => {
          if (at.length === rank) return workunit(...at, { out: expected });
          for (let k = begin[at.length]; k < end[at.length]; k++) visit(...at, k);
        };
        visit();
        expect(await out.toTypedArray()).toEqual(await expected.toTypedArray());
      },
    );
    await fc.assert(property, { seed: rank, numRuns: 12 });
  });

  it.each(['left', 'right'])('runs a stencil and a transpose from layout %s', async (layout) => {
    const [rows, cols] = [203, 311];
    const u = View.from(
      range(rows, (i) => range(cols, (j) => i * i - j * j * j)),
      { layout },
    );
    const [out, flipped] = [View.zeros([rows, cols]), View.zeros([cols, rows])];
    parallelFor(
      new MDRangePolicy([1, 1], [rows - 1, cols - 1]),
      (i, j, { u, out }) => {
        out[i][j] = u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1] - 4 * u[i][j];
      },
      { u, out },
    );
    parallelFor(
      new MDRangePolicy([0, 0], [rows, cols]),
      (i, j, { out, flipped }) => {
        flipped[j][i] = out[i][j];
      },
      { out, flipped },
    );
    const isInner = (i, j) => i > 0 && j > 0 && i < rows - 1 && j < cols - 1;
    expect(await flipped.toArray()).toEqual(
      range(cols, (j) => range(rows, (i) => (isInner(i, j) ? 2 - 6 * j : 0))),
    );
  });

  it.each(DTYPES.filter((dtype) => !isBig(dtype) && dtype !== 'bool'))(
    'stores and loads %s as its typed array does',
    async (dtype) => {
      const values = [...SAMPLES, 255, 256, 65535, 2 ** 32 + 5, 1e25, -Infinity, 0.1];
      const n = values.length;
      const args = {
        x: View.from(values),
        dense: View.zeros([n], { dtype }),
        wide: View.zeros([n, 2], { dtype }),
        y: View.zeros([n, 2]),
      };
      parallelFor(
        n,
        (i, { x, dense, wide }) => {
          wide[i][1] = x[i];
          if (i % 3) dense[i] = x[i];
        },
        args,
      );
      parallelFor(
        n,
        (i, { dense, wide, y }) => {
          y[i][0] = dense[i];
          y[i][1] = wide[i][1];
        },
        args,
      );
      const stored = [...ARRAY_TYPES[dtype].from(values)];
      expect(await args.y.toArray()).toEqual(stored.map((value, i) => [i % 3 ? value : 0, value]));
      expect(await args.wide.subview(ALL, 0).toArray()).toEqual(range(n, () => 0));
    },
  );

  it('keeps booleans in a bool View, and one value in a View of rank 0', async () => {
    const args = {
      mask: View.zeros([20], { dtype: 'bool' }),
      y: View.zeros([20]),
      step: View.from(3),
    };
    parallelFor(1, (_, { step }) => step.set(step.get() + 1), args);
    parallelFor(
      20,
      (i, { mask, step }) => {
        mask[i] = i % step.get();
      },
      args,
    );
    parallelFor(
      20,
      (i, { mask, y }) => {
        y[i] = mask[i] === true ? 5 : 6;
      },
      args,
    );
    expect(await args.y.toArray()).toEqual(range(20, (i) => (i % 4 ? 5 : 6)));
  });

  it('gathers and scatters through an index View', async () => {
    const n = 50_021;
    const args = {
      to: View.from(Int32Array.from(range(n, (i) => (i * 7919) % n))),
      x: View.zeros([n]),
      y: View.zeros([n]),
    };
    parallelFor(
      n,
      (i, { to, x }) => {
        x[to[i]] = i;
      },
      args,
    );
    parallelFor(
      n,
      (i, { to, x, y }) => {
        y[i] = x[to[i]];
      },
      args,
    );
    expect(await args.y.toArray()).toEqual(range(n));
  });

  it.each([10, 400_000])(
    'updates plain typed arrays of %i elements, and only their own part',
    async (n) => {
      const whole = new Float64Array(n + 2).fill(-1);
      const x = Int16Array.from(range(n));
      parallelFor(
        n,
        (i, { x, y }) => {
          y[i] = x[i] + y.length;
        },
        { x, y: whole.subarray(1, -1) },
      );
      await fence();
      expect(whole.findIndex((value, k) => value !== (k < 1 || k > n ? -1 : x[k - 1] + n))).toBe(
        -1,
      );
    },
  );

  it.each([
    ['a View', (values) => View.from(values)],
    ['a typed array', (values) => Float64Array.from(values)],
    ["a View's data", (values) => View.from(values).data],
  ])('sees its own writes when %s is passed twice', async (_, make) => {
    const workunit = (i, { a, b }) => {
      const before = b[i];
      a[i] = before + 1;
      a[i] += b[i];
    };
    const [x, y] = [make(range(20)), make(range(20))];
    parallelFor(20, workunit, { a: y, b: x });
    parallelFor(20, workunit, { a: x, b: x });
    await Promise.all([fence(), x.sync?.(), y.sync?.()]);
    expect([[...y], [...x]]).toEqual([range(20, (i) => 2 * i + 1), range(20, (i) => 2 * i + 2)]);
  });

  it('writes one column of a matrix from another, and through subviews that overlap', async () => {
    const A = View.from(range(40, (i) => [i, 0]));
    parallelFor(
      40,
      (i, { from, to }) => {
        to[i] = 2 * from[i];
      },
      { from: A.subview(ALL, 0), to: A.subview(ALL, 1) },
    );
    expect(await A.toArray()).toEqual(range(40, (i) => [i, 2 * i]));
    const x = View.from(range(41));
    parallelFor(
      20,
      (i, { low, high }) => {
        low[2 * i] = high[2 * i];
      },
      { low: x.subview([0, 40]), high: x.subview([1, 41]) },
    );
    expect(await x.toArray()).toEqual(range(41, (i) => (i < 40 ? i | 1 : 40)));
  });

  it('does not take two variables that feed each other for one sum', async () => {
    const workunit = (i, { a, m, out }) => {
      let [sum, saved] = [0, 0];
      for (let k = 0; k < m; k++) {
        if (a[k] === 1) saved = sum;
        if (a[k] === 4) sum = saved;
        sum += a[k];
      }
      out[i] = sum;
    };
    const a = Int32Array.from({ length: 300 }, (_, k) => (k * k + (k >> 2)) % 7);
    const [out, expected] = [View.zeros([40]), []];
    for (let i = 0; i < 40; i++) workunit(i, { a, m: 300, out: expected });
    parallelFor(40, workunit, { a: View.from(a), m: 300, out });
    expect(await out.toArray()).toEqual(expected);
  });
});
