import { inspect } from 'node:util';
import fc from 'fast-check';
import { ALL, View, createMirrorView, deepCopy, resize } from 'granum';
import { describe, expect, it } from 'vitest';
import { range } from '../support/oracle.js';

const counting = (shape, options) =>
  View.from(Float64Array.from(range(shape.reduce((a, b) => a * b, 1))), { shape, ...options });
const shapes = fc.array(fc.integer({ min: 0, max: 4 }), { maxLength: 5 });
const layouts = fc.constantFrom('left', 'right');

describe('a View', () => {
  it('has the strides of its layout', () => {
    expect(View.zeros([2, 3, 4])).toMatchObject({
      strides: [12, 4, 1],
      layout: 'right',
      dtype: 'float64',
      rank: 3,
      size: 24,
    });
    expect(View.zeros([2, 3, 4], { layout: 'left' }).strides).toEqual([1, 2, 6]);
    expect([
      ...View.from(
        [
          [1, 2],
          [3, 4],
        ],
        { strides: [1, 3] },
      ).data,
    ]).toEqual([1, 3, 0, 2, 4]);
  });

  it('takes its dtype and shape from its data, which it copies', async () => {
    const data = Uint8Array.of(1, 2);
    const view = View.from(data);
    data[0] = 9;
    expect([view.dtype, await view.toArray()]).toEqual(['uint8', [1, 2]]);
    expect(View.from([[true], [false]])).toMatchObject({ dtype: 'bool', shape: [2, 1] });
    expect(View.from([1n]).get(0)).toBe(1n);
    expect(await View.from([1.9, 300], { dtype: 'uint8' }).toArray()).toEqual([1, 44]);
  });

  it('is read and written by index, by method and through its data', () => {
    const A = counting([2, 3], { layout: 'left' });
    A[1][2] = 50;
    A.set(0, 1, 10);
    A.data[1] = 30;
    expect([A[0][1], A.get(1, 2), A[1][0]]).toEqual([10, 50, 30]);
  });

  it('has subviews that match slices of nested arrays, and share its memory', async () => {
    const sliceOf = (extent) =>
      fc.oneof(
        fc.constant(ALL),
        ...(extent ? [fc.nat(extent - 1)] : []),
        fc
          .tuple(fc.nat(extent), fc.nat(extent), fc.integer({ min: 1, max: 3 }))
          .map(([a, b, step]) => [Math.min(a, b), Math.max(a, b), step]),
      );
    const slice = (data, [first, ...rest]) => {
      if (first === undefined) return data;
      if (typeof first === 'number') return slice(data[first], rest);
      const [begin, end, step] = first === ALL ? [0, data.length, 1] : first;
      return data
        .slice(begin, end)
        .filter((_, k) => k % step === 0)
        .map((inner) => slice(inner, rest));
    };
    const cases = shapes.chain((shape) =>
      fc.tuple(fc.constant(shape), fc.tuple(...shape.map(sliceOf)), layouts),
    );
    await fc.assert(
      fc.asyncProperty(cases, async ([shape, slices, layout]) => {
        const view = counting(shape, { layout });
        const part = view.subview(...slices);
        expect(await part.toArray()).toEqual(slice(await view.toArray(), slices));
        part.fill(-1);
        expect((await view.toTypedArray()).filter((value) => value < 0).length).toBe(part.size);
      }),
      { seed: 2 },
    );
  });

  it('prints aligned, and shortens what is long', () => {
    expect(
      inspect(
        View.from(
          [
            [1, -20],
            [0.1, 4],
          ],
          { label: 'A', dtype: 'float32', layout: 'left' },
        ),
      ),
    ).toBe('View "A" float32 [2, 2] left\n[[  1, -20],\n [0.1,   4]]');
    expect(String(counting([1000]))).toBe('View float64 [1000]\n[0, 1, 2, …, 997, 998, 999]');
  });

  it('is freed by `using`, with its subviews, and not by a subview', () => {
    let part;
    {
      using view = View.zeros([4], { label: 'gone' });
      view.subview(ALL).dispose();
      part = view.subview([0, 2]);
      expect(part[0]).toBe(0);
    }
    expect(() => part[0]).toThrow('Cannot use the View "gone": it was disposed of');
  });

  it('starts as zeros in memory that was used before', () => {
    View.zeros([5000]).fill(7).dispose();
    expect(View.zeros([5000]).data.some(Boolean)).toBe(false);
  });

  it('never gets memory that a typed array can still reach', () => {
    const old = View.zeros([5000]).fill(7);
    const kept = old.data.subarray(10);
    old.dispose();
    for (let k = 0; k < 20; k++) View.zeros([5000]).fill(1);
    expect(kept.every((value) => value === 7)).toBe(true);
  });

  it.each([
    [
      () => View.zeros([2, -1]),
      'shape must be an array of at most 8 whole numbers, none negative, but is [2, -1]',
    ],
    [() => View.zeros([1.5]), 'whole numbers'],
    [() => View.zeros(5), 'but is 5'],
    [() => View.zeros(range(9, () => 1)), 'at most 8'],
    [() => View.zeros([2], { dtype: 'double' }), 'Valid values: float64, float32'],
    [() => View.zeros([2], { type: 'int8' }), 'no option "type"'],
    [() => View.zeros([2, 2], { strides: [1, 1] }), 'beyond the span'],
    [
      () => View.zeros([1e6, 1e6], { label: 'vast' }),
      'Cannot allocate 8000000000000 bytes for the View "vast"',
    ],
    [() => View.from([[1, 2], [3]]), 'data[1] must be an array of length 2'],
    [() => View.from([1, '2']), 'data[1] must be a number'],
    [() => View.from([1, 2, 3], { shape: [2, 2] }), 'has 3 elements, but the shape [2, 2] needs 4'],
    [
      () => View.zeros([2], { label: 'x' })[2],
      'The index 2 is out of range for the View "x", whose extent is 2',
    ],
    [() => View.zeros([2, 2]).get(1), 'takes 2 indices, not 1'],
    [() => View.zeros([2]).subview([1, 3]), '0 <= begin <= end <= 2'],
    [() => View.zeros([2]).fill('1'), 'must be a number'],
    [
      () => deepCopy(View.zeros([2, 3]), View.zeros([3, 2])),
      'the destination has [2, 3] and the source [3, 2]',
    ],
    [() => resize(View.zeros([2]), [2, 2]), 'an array of 1 extents'],
  ])('refuses %s', (action, message) => {
    expect(action).toThrow(message);
  });
});

describe('deepCopy', () => {
  it('copies between any layouts, converting the dtype', async () => {
    const property = fc.asyncProperty(
      shapes,
      layouts,
      layouts,
      fc.constantFrom('float64', 'int16', 'int64'),
      async (shape, from, to, dtype) => {
        const destination = View.zeros(shape, { layout: to, dtype });
        deepCopy(destination, counting(shape, { layout: from }));
        expect(
          Array.from(await destination.toTypedArray(), Number).every((value, k) => value === k),
        ).toBe(true);
      },
    );
    const large = [
      [[300, 400], 'left', 'right', 'float64'],
      [[50, 40, 60], 'right', 'left', 'int32'],
    ];
    await fc.assert(property, { seed: 3, examples: large });
  });

  it('copies overlapping subviews as if through a buffer', () => {
    const x = counting([6]);
    deepCopy(x.subview([1, 6]), x.subview([0, 5]));
    expect([...x]).toEqual([0, 0, 1, 2, 3, 4]);
  });

  it('fills, and exchanges with typed arrays and mirrors', () => {
    const [A, out] = [View.zeros([2, 2], { layout: 'left' }), new Float32Array(4)];
    deepCopy(A, Int8Array.of(1, 2, 3, 4));
    deepCopy(A.subview(0), 9);
    const mirror = createMirrorView(A);
    deepCopy(mirror, A);
    deepCopy(out, mirror);
    expect([...out]).toEqual([9, 9, 3, 4]);
  });
});

describe('resize', () => {
  it('keeps the common elements, and leaves subviews their old memory', async () => {
    const A = counting([2, 3], { layout: 'left', label: 'A' });
    const row = A.subview(1);
    expect(await resize(A, [3, 2]).toArray()).toEqual([
      [0, 1],
      [3, 4],
      [0, 0],
    ]);
    expect([A.layout, A.label, [...row]]).toEqual(['left', 'A', [3, 4, 5]]);
  });
});
