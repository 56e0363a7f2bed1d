// Arrays that are large enough for blocks, lanes and levels, against plain JavaScript.

import fc from 'fast-check';
import { View } from 'granum';
import * as np from 'granum/array';
import { expect, it } from 'vitest';
import { fromEveryBackend } from '../../support/backends.js';
import { Random } from '../../support/random.js';
import { EXHAUSTIVE } from '../../support/system.js';
import { WASM, backends, firstGap, numbersOf, on, range } from './support.js';

const total = (values) => values.reduce((sum, x) => sum + x, 0);
const valid = (values) => values.filter((x) => x === x);
const average = (values) => total(values) / values.length;
const ascending = (a, b) => (a !== a) - (b !== b) || a - b || 0;
const greatest = (values) => values.reduce((a, b) => Math.max(a, b));

function spread(values) {
  const mean = average(values);
  return average(values.map((x) => (x - mean) ** 2));
}

function draw(shape, seed, gaps = 0) {
  const random = new Random(seed);
  const size = shape.reduce((a, b) => a * b);
  return range(size).map(() => (random.chance(gaps) ? NaN : random.below(2001) - 1000));
}

/** The values along these axes, for each index along the others. */
function linesOf(values, shape, axes) {
  const lines = [];
  values.forEach((value, place) => {
    let [line, scale] = [0, 1];
    for (let axis = shape.length - 1; axis >= 0; place = Math.floor(place / shape[axis--])) {
      if (axes.includes(axis)) continue;
      line += (place % shape[axis]) * scale;
      scale *= shape[axis];
    }
    (lines[line] ??= []).push(value);
  });
  return lines;
}

const lineByLine = (result, axis) => numbersOf(np.moveaxis(result, axis, -1));

on(backends(WASM), 'large arrays', ({ debug, codegen }) => {
  const isSlow = debug || codegen === 'auto' || codegen === 'native';
  const check = (count, ...rest) =>
    fc.assert(fc.asyncProperty(...rest), {
      seed: 9,
      numRuns: isSlow ? 6 : EXHAUSTIVE ? 4 * count : count,
      endOnFailure: true,
    });
  const shapes = fc.constantFrom(
    [9001],
    [3, 4200],
    [700, 5],
    [45, 70],
    [6, 131, 9],
    [5, 4, 37, 6],
    [300, 33],
  );
  const seeds = fc.nat();

  it('reduce along any axes, in either order', () =>
    check(
      10,
      shapes,
      seeds,
      fc.integer({ min: 1, max: 15 }),
      fc.constantFrom('right', 'left'),
      async (shape, seed, bits, layout) => {
        const axes = range(shape.length).filter((axis) => (bits >> axis) & 1 || shape.length === 1);
        const [values, gappy] = [draw(shape, seed), draw(shape, seed, 0.1)];
        const [lines, gappyLines] = [values, gappy].map((data) => linesOf(data, shape, axes));
        const whole = View.from(values, { shape, layout, dtype: 'int32' });
        const floats = View.from(gappy, { shape, layout });
        expect(firstGap(await numbersOf(np.sum(whole, { axis: axes })), lines.map(total))).toBe(-1);
        const variances = gappyLines.map((line) => spread(valid(line)));
        expect(firstGap(await numbersOf(np.nanvar(floats, { axis: axes })), variances, 1e-11)).toBe(
          -1,
        );
        const axis = axes.length === 1 ? axes[0] : null;
        const places = (axis === null ? [values] : lines).map((line) =>
          line.indexOf(greatest(line)),
        );
        expect(firstGap(await numbersOf(np.argmax(whole, { axis })), places)).toBe(-1);
      },
    ));

  it('scan and sort along any axis', () =>
    check(8, shapes, seeds, seeds, async (shape, seed, pick) => {
      const axis = pick % shape.length;
      const values = draw(shape, seed, 0.02);
      const [a, lines] = [View.from(values, { shape }), linesOf(values, shape, [axis])];
      const sums = lines.flatMap((line) => {
        let sum = 0;
        return line.map((x) => (sum += x || 0));
      });
      expect(firstGap(await lineByLine(np.nancumsum(a, { axis }), axis), sums)).toBe(-1);
      const order = lines.flatMap((line) =>
        range(line.length).sort((i, j) => ascending(line[i], line[j])),
      );
      expect(firstGap(await lineByLine(np.argsort(a, { axis }), axis), order)).toBe(-1);
      const sorted = lines.flatMap((line) => line.toSorted(ascending));
      expect(firstGap(await lineByLine(np.sort(a, { axis }), axis), sorted)).toBe(-1);
    }));

  it('roll windows of any width', () =>
    check(
      16,
      fc.constantFrom([150, 1], [83, 19]),
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom(1, 11, 30),
      fc.boolean(),
      seeds,
      async (shape, base, factor, center, seed) => {
        const [width, values] = [base * factor, draw(shape, seed, 0.05)];
        const minPeriods = 1 + (seed % width);
        const before = center ? Math.floor(width / 2) : width - 1;
        const expected = linesOf(values, shape, [0]).flatMap((line) =>
          line.map((_, k) => {
            const window = valid(line.slice(Math.max(0, k - before), k - before + width));
            return window.length < minPeriods ? NaN : spread(window);
          }),
        );
        const result = np
          .rolling(View.from(values, { shape }), width, { center, minPeriods })
          .var();
        expect(firstGap(await lineByLine(result, 0), expected, 1e-11)).toBe(-1);
      },
    ));

  it.each([[[3000, 1]], [[700, 260]]].slice(0, debug ? 1 : 2))(
    'group the rows of %j',
    async (shape) => {
      const values = draw(shape, 3, 0.05);
      const labels = range(shape[0]).map((k) => (k % 50 ? k % 2 : 7));
      const groups = await np.groupby(View.from(values, { shape }), labels);
      const members = linesOf(values, shape, [0]).flatMap((line) =>
        [0, 1, 7].map((key) => valid(line.filter((_, k) => labels[k] === key))),
      );
      expect(firstGap(await lineByLine(groups.mean(), 0), members.map(average), 1e-12)).toBe(-1);
      expect(
        firstGap(
          await lineByLine(groups.last(), 0),
          members.map((line) => line.at(-1)),
        ),
      ).toBe(-1);
    },
  );

  it('apply repeated indices in order', async () => {
    const indices = draw([5000], 4).map((x) => Math.abs(x) % 40);
    const [last, sums] = [new Array(40).fill(0), new Array(40).fill(0)];
    indices.forEach((index, k) => ([last[index], sums[index]] = [k, sums[index] + k]));
    const [a, b] = [np.zeros(40), np.zeros(40, { dtype: 'int64' })];
    await np.put(a, indices, np.arange(5000));
    await np.scatterAdd(b, indices, np.arange(5000n));
    expect([await numbersOf(a), await numbersOf(b)]).toEqual([last, sums]);
  });

  it('find the distinct 64-bit labels, and what a mask keeps', async () => {
    const values = draw([6000], 5);
    const base = 2n ** 64n - 2000n;
    const labels = BigUint64Array.from(values, (x) => base + BigInt(x));
    const {
      values: found,
      index,
      counts,
    } = await np.unique(labels, { returnIndex: true, returnCounts: true });
    const distinct = [...new Set(values)].sort(ascending);
    expect(await found.toArray()).toEqual(distinct.map((x) => base + BigInt(x)));
    expect(await numbersOf(index)).toEqual(distinct.map((x) => values.indexOf(x)));
    expect(await numbersOf(counts)).toEqual(
      distinct.map((x) => values.filter((y) => y === x).length),
    );
    expect(await numbersOf(np.get(values, np.greater(values, 300)))).toEqual(
      values.filter((x) => x > 300),
    );
  });

  it('multiply as matrices', async () => {
    const [a, b] = [draw([23, 41], 6), draw([41, 37], 7)];
    const expected = range(23 * 37).map((at) =>
      total(range(41).map((k) => a[41 * Math.floor(at / 37) + k] * b[37 * k + (at % 37)])),
    );
    expect(await numbersOf(np.dot(np.reshape(a, [23, 41]), np.reshape(b, [41, 37])))).toEqual(
      expected,
    );
  });

  it('keep what a careless order of operations would lose', async () => {
    // The product overflows only if the zero comes late.
    expect(await np.prod(np.arange(5000))).toBe(0);
    expect(await np.item(np.cumprod(np.arange(9000)), -1)).toBe(0);
    const largest = np.full(5000, 2 ** 32 - 1, { dtype: 'uint32' });
    expect(await np.sum(largest)).toBe(5000n * (2n ** 32n - 1n));
    expect(await np.var(np.add(np.remainder(np.arange(5000), 2), 1e12))).toBeCloseTo(0.25, 11);
    const spiked = [1, 1e30, Infinity, ...new Array(100).fill(1)];
    for (const width of [5, 50])
      expect(await np.item(np.rolling(spiked, width).sum(), -1)).toBe(width);
  });
});

it('sums to the same bits on any number of threads', async () => {
  const values = draw([300, 200], 8).map((x) => x / 7);
  const results = await fromEveryBackend(async () => {
    const a = View.from(values, { shape: [300, 200] });
    return [
      await np.sum(a),
      await numbersOf(np.sum(a, { axis: 0 })),
      await np.item(np.cumsum(a), -1),
    ];
  }, [{ space: 'serial', codegen: 'js', debug: false }, WASM]);
  expect(results[1]).toEqual(results[0]);
});
