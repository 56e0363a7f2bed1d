import { View, capture, constant, explain, graph, parallelFor, parallelReduce } from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { range } from '../support/oracle.js';

/** It compiles only if `n` is known. */
const count = (i, { out, n }) => void (out[i] = new Float64Array(n).length + i);

onEveryBackend('a constant', () => {
  it('is a length, a key, a bound and a static branch, for each of its values', async () => {
    const workunit = (i, { out, n, tuple }) => {
      const local = new Array(n).fill(i);
      let sum = tuple[n](i);
      for (let k = 0; k < n; k++) sum += local[k];
      out[i] = n === 7 ? tuple.missing.field : sum;
    };
    const out = View.zeros([19]);
    const tuple = ['unused', (x) => -x, (x) => x * x];
    for (const n of [1, 2, 1]) {
      parallelFor(19, workunit, { out, n: constant(n), tuple });
      expect(await out.toArray()).toEqual(range(19, (i) => tuple[n](i) + n * i));
    }
  });

  it('is found in fields, nested objects, getters and capture lists', async () => {
    for (const value of [2, 3]) {
      const captured = constant(value);
      const functor = {
        field: constant(value),
        nested: { list: [constant(value)] },
        get made() {
          return constant(value);
        },
        helper: capture(
          () => [captured],
          () => new Int32Array(captured).length,
        ),
        run(i, sum) {
          return (
            sum + new Array(this.field * this.nested.list[0] * this.made).length + this.helper()
          );
        },
      };
      expect(await parallelReduce(1, functor)).toBe(value ** 3 + value);
    }
  });

  it('does not pass for a number, an object or nothing, nor they for it', async () => {
    const kind = (i, sum, { a }) => sum + (typeof a === 'number' ? a : a ? 100 : 200);
    const values = [{}, constant(1), 2, constant(3), null, {}, constant(0), undefined];
    const results = [];
    for (const a of values) results.push(await parallelReduce(1, kind, { a }));
    expect(results).toEqual([100, 1, 2, 3, 200, 100, 0, 200]);
    const out = View.zeros([1]);
    parallelFor(1, count, { out, n: constant(2) });
    expect(() => parallelFor(1, count, { out, n: 2 })).toThrow('pass it as constant(n)');
  });

  it('tells 0 from -0, and is compiled once for NaN', async () => {
    const store = (i, { out, a }) => void (out[i] = a);
    const out = View.zeros([1]);
    for (const value of [0, -0, NaN, NaN, 0, -Infinity, 0.5]) {
      parallelFor(1, store, { out, a: constant(value) });
      expect(await out.toArray()).toEqual([value]);
    }
  });

  it.each([3, 9])('can be one of %d in an array with a computed index', async (length) => {
    const pick = (i, { out, list }) => void (out[i] = list[i] + list[0]);
    const out = View.zeros([length]);
    for (const [step, wrap] of [
      [1, Number],
      [2, constant],
      [3, constant],
      [4, Number],
    ]) {
      parallelFor(length, pick, { out, list: range(length, (k) => wrap(step * (k + 1))) });
      expect(await out.toArray()).toEqual(range(length, (k) => step * (k + 2)));
    }
  });

  it('lets a getter that computes with it read a View in the kernel', async () => {
    const functor = {
      n: constant(2),
      cell: View.zeros([]),
      get scaled() {
        return 1 * this.n * this.cell.get();
      },
      run(i, sum) {
        this.cell.set(5);
        return sum + this.scaled;
      },
    };
    expect(await parallelReduce(1, functor)).toBe(10);
  });

  it('keeps its value in a launch that has to wait', async () => {
    const [first, second] = [View.zeros([2]), View.zeros([2])];
    parallelFor(2, count, { out: first, n: constant(1) });
    const read = first.toArray();
    const args = { out: second, n: constant(4) };
    parallelFor(2, count, args);
    args.n = constant(5);
    expect([await read, await second.toArray()]).toEqual([
      [1, 2],
      [4, 5],
    ]);
  });

  it('is read at each submission of a graph', async () => {
    const [a, b] = [2, 3].map((n) => ({ out: View.zeros([2]), n: constant(n) }));
    const both = graph(() => [a, b].forEach((args) => parallelFor(2, count, args)));
    for (const n of [2, 6]) {
      a.n = constant(n);
      await both.submit();
      expect([await a.out.toArray(), await b.out.toArray()]).toEqual([
        [n, n + 1],
        [3, 4],
      ]);
    }
    expect(both.explain()).toHaveLength(1);
  });

  it('gives the code that a literal gives', () => {
    const x = View.zeros([8]);
    const size = (workunit) => explain(8, workunit, { x, a: constant(4) }).ir.split('\n').length;
    expect(size((i, { x, a }) => void (x[i] *= a * a + 1))).toBe(
      size((i, { x }) => void (x[i] *= 17)),
    );
  });
});
