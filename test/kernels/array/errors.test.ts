import { initialize } from 'granum';
import * as np from 'granum/array';
import { beforeAll, expect, it } from 'vitest';

beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));

const a = np.zeros([2, 3]);
const bytes = Uint8Array.of(1, 2);
const gone = np.zeros(1);
gone.dispose();

it.each([
  [() => np.add(a, np.zeros([3, 2])), 'add cannot broadcast the shapes [2, 3] and [3, 2].'],
  [() => np.where(a, [1, 2], 0), '[2, 3] and [2]'],
  [() => np.dot(a, a), 'the shapes [2, 3] and [2, 3]: 3 is not 2'],
  [() => np.matmul(np.zeros([2, 1, 1]), np.zeros([3, 1, 1])), '[2, 1, 1] and [3, 1, 1]'],
  [() => np.reshape(a, [4, -1]), 'the shape [2, 3] into [4, -1]'],
  [() => np.reshape([1], [-1, -1]), 'the shape [1] into [-1, -1]'],
  [() => np.concatenate([a, [[1]]]), 'the shapes [2, 3] and [1, 1]'],
  [() => np.set(a, 0, [1, 2]), 'the shape [2] to [3]'],
  [() => np.get(a, [true]), 'a mask of shape [1] for axes of shape [2]'],
  [() => np.groupby(a, [1, 2, 3]), 'labels of shape [3] for axis 0 of the shape [2, 3]'],
  [() => np.weighted(a, [1, 2]).mean(), 'the shape [2] to [2, 3]'],
  [() => np.coarsen(a, [1, 2]), 'the shape [2, 3] with [1, 2]'],
  [() => np.sum(a, { axis: 0, out: np.zeros(2) }), 'the shape [3], but `out` has [2]'],
  [() => np.exp(a, { out: np.zeros(3) }), 'the shape [2, 3], but `out` has [3]'],
  [
    () => np.exp(a, { out: np.zeros([2, 3], { dtype: 'int32' }) }),
    'float64, which an `out` of int32',
  ],
  [
    () => np.exp(a, { out: np.broadcastTo(np.zeros(3), [2, 3]) }),
    'cannot write to a broadcast View',
  ],
  [() => np.put(bytes, 0, 1), 'must be a View'],
  [() => np.sum(a, { axes: 0 }), 'sum has no option `axes`. It has: axis,'],
  [() => np.sum(a, 0), 'the options must be an object'],
  [() => np.add(a, a, a), 'the options must be an object'],
  [() => np.sum(a, { keepdims: 1 }), 'keepdims must be a boolean'],
  [() => np.sum(a, { axis: 2 }), 'no axis 2 in an array of shape [2, 3]'],
  [() => np.sum(a, { axis: [0, -2] }), 'an axis twice'],
  [() => np.zeros(2, { dtype: 'complex128' }), 'one of bool'],
  [() => np.zeros([2, -1]), 'whole numbers from 0'],
  [() => np.max([]), 'an axis of the shape [0] is empty'],
  [() => np.nanargmax([NaN]), 'every element is NaN'],
  [() => np.add(bytes, 300), 'cannot use 300 with uint8, which holds 0 to 255'],
  [() => np.asarray([1, NaN], { dtype: 'int32' }), 'cannot use NaN with int32'],
  [() => np.asarray([-1n, 2n ** 63n]), 'cannot use -1 with uint64'],
  [() => np.nbytes(bytes), 'must be a View'],
  [() => np.power(Int32Array.of(2), -1), 'negative power'],
  [() => np.sum(np.sum(a)), 'a promise, which lacks its `await`'],
  [() => np.sum('12'), 'must be a View, a typed array'],
  [() => np.sum(gone), 'disposed of'],
  [() => np.array([a, a]), '`stack` joins Views'],
  [() => np.sum({ data: bytes, shape: [3] }), 'the elements 0 to 2 of data that has 2'],
  [() => np.sum({ data: bytes, shape: [2], stride: [-1] }), 'the elements -1 to 0'],
  [() => np.take(a, [0, 6]), 'the index 6, which is out of range for the shape [2, 3]'],
  [
    () => np.get(a, ':', [-4]),
    'the index -4, which is out of range for axis 1 of the shape [2, 3]',
  ],
  [() => np.take(a, [0.5]), 'not a whole number'],
  [() => np.take(a, [NaN], { mode: 'clip' }), 'not a whole number'],
  [() => np.take([], [0], { mode: 'wrap' }), 'out of range for the shape [0]'],
  [() => np.slice(a, '1:, 0'), 'one for each axis'],
  [() => np.slice(a, [0, 1]), '`get` takes arrays'],
  [() => np.slice(a, 0, 0, 0), 'too many keys'],
  [() => np.partition(a, 3), 'the index 3'],
  [() => np.repeat(a, [1, -1], { axis: 0 }), '-1'],
  [() => np.quantile(a, 50), 'from 0 to 1'],
  [() => np.weightedPercentile([1, 2], [1, -1], 50), 'weights of 0 or more, but one is -1'],
  [() => np.rolling(a, 2, { minPeriods: 3 }), 'at most the width'],
  [() => np.arange(0, Infinity), 'a finite number'],
])('refuses call %#, and says why', async (call, message) => {
  await expect((async () => call())()).rejects.toThrow(message);
});

it('writes nothing if one index, or one power, is bad', async () => {
  const out = np.asarray(Int32Array.of(1, 2, 3));
  const bad = [0, 1, 3];
  for (const change of [
    () => np.put(out, bad, 9),
    () => np.set(out, bad, 9),
    () => np.scatterAdd(out, bad, 9),
    () => np.putAlongAxis(out, bad, 9),
    () => np.take(Int32Array.of(7, 8, 9), bad, { out }),
    () => np.choose(bad, [out, out, 0], { out }),
    () => np.remap(out, { 1: 9, 2: 9 }, { inPlace: true }),
    async () => np.power(out, Int32Array.of(2, 2, -1), { out }),
  ])
    await expect(change()).rejects.toThrow(/\b3\b|negative/);
  expect(await out.toArray()).toEqual([1, 2, 3]);
});
