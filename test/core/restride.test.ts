import fc from 'fast-check';
import {
  ALL,
  Sum,
  View,
  deepCopy,
  finalize,
  graph,
  initialize,
  parallelFor,
  parallelReduce,
  resize,
} from 'granum';
import { afterEach, describe, expect, it } from 'vitest';

afterEach(finalize);

describe('restride', () => {
  it('refuses what leaves the memory, and says how far that goes', () => {
    const x = View.zeros([10]).subview([2, 6]);
    expect(() => x.restride({ shape: [4], strides: [-1] })).toThrow(
      /from -3 to 0, but the memory has those from -2 to 7/,
    );
    expect(() => x.restride({ shape: [2, 2], strides: [8, 1] })).toThrow(/from 0 to 9/);
    expect(() => x.restride({ shape: [2], strides: [0.5] })).toThrow(/whole numbers/);
    expect(() => x.restride({ shape: [2 ** 20, 2 ** 20], strides: [0, 0] })).toThrow(/at most/);
    expect(x.restride({ shape: [0, 3], strides: [99, -99] }).size).toBe(0);
  });

  it('is no destination for a copy or a result where it repeats elements', async () => {
    const to = View.zeros([1]).restride({ shape: [2], strides: [0] });
    expect(() => deepCopy(to, View.from([1, 2]))).toThrow(/repeat elements/);
    await expect(parallelReduce(1, (i, both) => both, [Sum, Sum], to)).rejects.toThrow(
      /repeat elements/,
    );
  });

  it('gives its memory from the lowest element', () => {
    const x = View.from([1, 2, 3, 4]).restride({ shape: [2], strides: [-2], offset: 3 });
    expect([[...x], [...x.data]]).toEqual([
      [4, 2],
      [2, 3, 4],
    ]);
  });

  it.each(['js', 'wasm'])(
    'runs backwards through memory outside the heap with %s',
    async (codegen) => {
      await initialize({ codegen });
      const x = View.from([1, 2, 3]);
      // Idle Views leave the heap, and one that is exposed while many are stays outside.
      const others = Array.from({ length: 1100 }, () => View.zeros([5000]).data);
      expect(x.data.buffer.byteLength).toBe(24);
      const to = x.restride({ shape: [3], strides: [-1], offset: 2 });
      parallelFor(3, (i, { to }) => void (to[i] += 10 * i), { to });
      expect([[...x.data], others.length]).toEqual([[21, 12, 3], 1100]);
    },
  );
});

describe('reinterpret', () => {
  it('needs whole, aligned and contiguous rows for another size', () => {
    const bytes = View.zeros([3, 8], { dtype: 'uint8' });
    expect(bytes.reinterpret('float32').shape).toEqual([3, 2]);
    expect(() => bytes.subview(ALL, [0, 6]).reinterpret('int32')).toThrow(/multiple of 4/);
    expect(() => bytes.subview(ALL, [1, 5]).reinterpret('int32')).toThrow(/multiples of 4 bytes/);
    expect(() => bytes.subview(ALL, [0, 8, 2]).reinterpret('int32')).toThrow(/contiguous/);
    expect(() => View.zeros([]).reinterpret('int32')).toThrow(/needs an axis/);
  });
});

describe('overlaps', () => {
  it('is true whenever two Views share an element', () => {
    const memory = View.from(Array.from({ length: 100 }, (_, k) => k));
    const view = fc
      .record({
        rows: fc.nat(4),
        columns: fc.nat(4),
        a: fc.integer({ min: -6, max: 6 }),
        b: fc.integer({ min: -6, max: 6 }),
        offset: fc.integer({ min: 40, max: 60 }),
      })
      .map(({ rows, columns, a, b, offset }) =>
        memory.restride({ shape: [rows, columns], strides: [a, b], offset }),
      );
    const elements = (of) => [...of].flatMap((row) => [...row]);
    fc.assert(
      fc.property(
        view,
        view,
        (a, b) => a.overlaps(b) || !elements(a).some((k) => elements(b).includes(k)),
      ),
      { seed: 1, numRuns: 500 },
    );
  });

  it('is false for other memory, other ranges and other columns', () => {
    const A = View.zeros([4, 2]);
    expect(A.overlaps(View.zeros([4, 2]))).toBe(false);
    expect(A.subview(0).overlaps(A.subview(1))).toBe(false);
    expect(A.subview(ALL, 0).overlaps(A.subview(ALL, 1))).toBe(false);
  });
});

it("a View's space is checked, and passes to its parts and through resize", () => {
  const x = View.from([1, 2], { space: 'Serial' });
  expect([x.subview([0, 1]).space, resize(x, [3]).space]).toEqual(['serial', 'serial']);
  expect(() => View.zeros([1], { space: 'cuda' })).toThrow(/Valid values: serial, threads, webgpu/);
});

it('the debug mode shows an element of View.empty that was never written', async () => {
  await initialize({ debug: true });
  expect([...View.empty([2])]).toEqual([NaN, NaN]);
});

it('a View cannot be awaited while a graph records', async () => {
  let copy;
  graph(() => void (copy = View.zeros([1]).toArray()));
  await expect(copy).rejects.toThrow(/while a graph records/);
});
