// What NumPy's fixtures cannot show: JavaScript's inputs, sharing of memory, `out`, and spaces.

import { ALL, View, capture, registerTool } from 'granum';
import * as np from 'granum/array';
import { describe, expect, it } from 'vitest';
import { GPUS, WASM, backends, numbersOf, on } from './support.js';

const matrix = () => np.reshape(np.arange(6), [2, 3]);
const list = np.tolist;

on(backends(WASM), 'calls', () => {
  it('take typed arrays, nested arrays, scalars and strided objects', async () => {
    const strided = {
      data: Int16Array.of(9, 1, 2, 3, 4, 5, 6),
      shape: [3, 2],
      stride: [-1, 3],
      offset: 3,
    };
    const a = np.asarray(strided);
    expect([a.dtype, await list(a)]).toEqual([
      'int16',
      [
        [3, 6],
        [2, 5],
        [1, 4],
      ],
    ]);
    expect(await list(np.add(strided, [[10], [20], [30]]))).toEqual([
      [13, 16],
      [22, 25],
      [31, 34],
    ]);
    expect(await list({ data: [1, 2, 3, 4], shape: [2, 2] })).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect(await np.toStrided(a)).toEqual({
      data: Int16Array.of(3, 6, 2, 5, 1, 4),
      shape: [3, 2],
      stride: [2, 1],
      offset: 0,
    });
    expect(await np.sum(Uint8ClampedArray.of(200, 200))).toBe(400n);
    expect(await list([[1n], [2n ** 63n]])).toEqual([[1n], [2n ** 63n]]);
    expect([await np.item(np.add(1, 2)), await np.item(a, -1, 0), await np.item(a, 3)]).toEqual([
      3, 1, 5,
    ]);
    expect(await list(np.arange(2n ** 60n, 2n ** 60n + 4n, 3))).toEqual([
      2n ** 60n,
      2n ** 60n + 3n,
    ]);
    expect(await list(np.arange(3n, 0n, -2n))).toEqual([3n, 1n]);
    expect(await np.searchsorted(Uint8Array.of(1, 3), 2)).toBe(1);
    expect(await np.searchsorted(Uint8Array.of(1, 3), 300)).toBe(2);
  });

  it('let a scalar raise the kind of a dtype and not its width', async () => {
    const bytes = Uint8Array.of(0, 250);
    expect(await list(np.add(bytes, 10))).toEqual([10, 4]);
    expect([1, 1n, true, 0.5, 1e300].map((x) => np.resultType('uint8', x))).toEqual([
      'uint8',
      'uint8',
      'uint8',
      'float64',
      'float64',
    ]);
    expect([np.resultType('bool', 1), np.resultType('float32', 1e300)]).toEqual([
      'int64',
      'float32',
    ]);
    expect([await list(np.less(bytes, 300)), await list(np.greater(bytes, -1))]).toEqual([
      [true, true],
      [true, true],
    ]);
    expect(await list(np.clip(bytes, -5, 300))).toEqual([0, 250]);
    expect(await list(np.less(BigUint64Array.of(2n ** 64n - 2n, 1n), 2n ** 63n))).toEqual([
      false,
      true,
    ]);
    expect(
      await list(await np.take([5, 6, 7], BigUint64Array.of(2n ** 64n - 2n), { mode: 'wrap' })),
    ).toEqual([7]);
  });

  it('slice, reshape and transpose without a copy', async () => {
    const a = matrix();
    const looks = [
      np.slice(a, ALL, { step: -1 }),
      np.reshape(a, [3, 2]),
      np.ravel(a),
      np.transpose(a),
      np.reshape(np.transpose(a), [3, 1, 2]),
      np.diagonal(a),
      np.flip(a),
      np.reducedView(a),
      np.view(a, 'uint8'),
      np.meshgrid(a.subview(0), [1], { copy: false })[0],
      await np.get(a, 1),
    ];
    expect(looks.map((look) => look.overlaps(a))).not.toContain(false);
    const copies = [
      np.flatten(a),
      np.ravel(np.transpose(a)),
      np.array(a),
      np.astype(a, 'float64'),
      await np.get(a, [1]),
    ];
    expect(copies.map((copy) => copy.overlaps(a))).not.toContain(true);
    for (const same of [
      np.asarray(a),
      np.ascontiguousarray(a),
      np.astype(a, 'float64', { copy: false }),
    ])
      expect(same).toBe(a);
    expect([np.reducedView(a).shape, np.nbytes(a), np.itemsize(a)]).toEqual([[6], 48, 8]);
    expect(np.flags(np.exp(np.transpose(a)))).toEqual({ cContiguous: false, fContiguous: true });
    np.fill(np.slice(a, '...', '::-2'), [7, 8]);
    expect(await list(a)).toEqual([
      [8, 1, 7],
      [8, 4, 7],
    ]);
  });

  it('read all of an input that `out` overlaps before they write', async () => {
    const after = async (change) => {
      const a = np.asarray([3, 1, 4, 2]);
      await change(a, np.reshape(a, [2, 2]));
      return list(a);
    };
    expect(await after((a) => np.add(a, np.flip(a), { out: a }))).toEqual([5, 5, 5, 5]);
    expect(await after((a) => np.subtract(a, np.slice(a, 0), { out: a }))).toEqual([0, -2, 1, -1]);
    expect(await after((a) => np.set(a, '1:', np.slice(a, ':-1')))).toEqual([3, 3, 1, 4]);
    expect(await after((a) => np.set(a, [3, 2, 1, 0], a))).toEqual([2, 4, 1, 3]);
    expect(await after((a) => np.scatterAdd(a, [1, 2, 3, 0], a))).toEqual([5, 4, 5, 6]);
    expect(await after((a) => np.take(a, [1, 0, 0, 1], { out: a }))).toEqual([1, 3, 3, 1]);
    expect(await after((a) => np.putmask(a, [1, 1, 1, 1], np.flip(a)))).toEqual([2, 4, 1, 3]);
    expect(await after((a) => np.cumsum(np.flip(a), { out: a }))).toEqual([2, 6, 7, 10]);
    expect(await after((a) => np.sort(a, { out: a }))).toEqual([1, 2, 3, 4]);
    expect(await after((_, m) => np.dot(m, m, { out: m }))).toEqual([13, 5, 20, 8]);
    expect(await after((_, m) => np.sum(m, { axis: 1, out: m.subview(1) }))).toEqual([3, 1, 4, 6]);
  });

  it('compute in their own dtype, and then cast to that of `out`', async () => {
    const out = np.zeros([2, 1]);
    expect(np.add(Int8Array.of(100), 100, { out })).toBe(out);
    expect(await list(out)).toEqual([[-56], [-56]]);
    expect(await list(np.add(Int8Array.of(100), 100, { dtype: 'int16' }))).toEqual([200]);
  });

  it('partition around each rank', async () => {
    const values = [9, NaN, 1, 7, 3, 7, 0];
    const parted = await list(np.partition(values, [1, -3]));
    expect([parted[1], parted[4], parted.toSorted()]).toEqual([1, 7, values.toSorted()]);
    expect(Math.max(...parted.slice(0, 4))).toBeLessThanOrEqual(7);
    const order = await numbersOf(np.argpartition(values, 2));
    expect([values[order[2]], order.slice(0, 2).sort()]).toEqual([3, [2, 6]]);
  });

  it('walk any strides as one flat line', async () => {
    const flat = np.flat(np.transpose(matrix()));
    await flat.set('::2', [10, 20]);
    await flat.set(-1, 30);
    const seen = [];
    for await (const x of flat) seen.push(x);
    expect([seen, [...flat]]).toEqual(new Array(2).fill([10, 3, 20, 4, 10, 30]));
    expect([await flat.get(1), await list(await flat.get([[3], [-1]]))]).toEqual([3, [[4], [30]]]);
    expect(await list(await flat.get(seen.map((x) => x < 10)))).toEqual([3, 4]);
  });

  it("run a user's kernel on elements, lines, groups, windows and blocks", async () => {
    const step = 0.5;
    const mixed = capture(
      () => [step],
      (x, y, { scale }) => scale * x + y + step,
    );
    expect(await list(np.apply(mixed, [matrix(), [[10], [20]]], { args: { scale: 2 } }))).toEqual([
      [10.5, 12.5, 14.5],
      [26.5, 28.5, 30.5],
    ]);
    expect(await list(np.apply(Math.hypot, [Int8Array.of(1), 1]))).toEqual([
      expect.closeTo(Math.SQRT2, 12),
    ]);
    const digits = (values, base) => {
      let number = 0;
      for (let k = 0; k < values.length; k++) number = base * number + values[k];
      return number;
    };
    const options = { args: 10 };
    expect(await list(np.applyAlongAxis(digits, matrix(), { axis: 0, ...options }))).toEqual([
      3, 14, 25,
    ]);
    const groups = await np.groupby(matrix(), ['b', 'a', 'b'], { axis: 1 });
    expect([groups.keys, groups.sizes, await list(groups.reduce(digits, options))]).toEqual([
      ['a', 'b'],
      [1, 2],
      [
        [1, 2],
        [4, 35],
      ],
    ]);
    expect(
      await list(np.rolling([1, 2, 3, 4], 3, { minPeriods: 2 }).reduce(digits, options)),
    ).toEqual([NaN, 12, 123, 234]);
    expect(
      await list(
        np.coarsen(matrix(), [2, 2], { boundary: 'trim', side: 'right' }).reduce(digits, options),
      ),
    ).toEqual([[1245]]);
  });

  it('leave out of every group what is labelled NaN', async () => {
    const groups = await np.groupby([1, 2, 4, 8], [5, NaN, 5, -1]);
    expect([groups.keys, await list(groups.sum()), await list(groups.median())]).toEqual([
      [-1, 5],
      [8, 5],
      [8, 2.5],
    ]);
    expect((await np.groupby(np.zeros([0, 2]), [])).mean().shape).toEqual([0, 2]);
  });
});

describe.each(['serial', ...GPUS.map(({ space }) => space)])('a result', (space) => {
  it(`stays in the space ${space} of its inputs, as does all the work`, async () => {
    const spaces = new Set();
    const note = (event) => spaces.add(event.space);
    const stop = registerTool({
      beginParallelFor: note,
      beginParallelReduce: note,
      beginParallelScan: note,
    });
    const a = np.arange(4, { like: View.zeros([1], { space }) });
    const results = [
      a,
      np.add([1, 1, 1, 1], a),
      np.sum(a, { keepdims: true }),
      await np.take(a, [3]),
    ];
    await np.scatterAdd(a, [1, 1], 2);
    expect(await list(a)).toEqual([0, 5, 2, 3]);
    stop();
    expect(results.map((result) => result.space)).toEqual(results.map(() => space));
    expect([...spaces]).toEqual([space]);
  });
});
