import {
  MDRangePolicy,
  RangePolicy,
  View,
  deepCopy,
  graph,
  parallelFor,
  parallelReduce,
  parallelScan,
  registerTool,
} from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { range } from '../support/oracle.js';

const n = 37;
const scale = (i, { from, to, s }) => void (to[i] = s * from[i]);
const rotate = (i, { from, to }) => void (to[i] = from[(i + 1) % from.length]);
const total = (i, sum, { from }) => sum + from[i];
const vectors = (count) => range(count, (k) => View.from(range(n, (i) => (k ? 0 : i))));

onEveryBackend('a graph', () => {
  it('runs nothing while it records, and reads its arguments at each submission', async () => {
    const [a, b, c] = vectors(3);
    const args = { from: a, to: b, s: 2 };
    let first;
    const g = graph(() => {
      parallelFor('double', n, scale, args);
      parallelFor('triple', n, scale, { from: b, to: c, s: 3 });
      first = parallelReduce('total', n, total, { from: c });
    });
    expect(await b.toArray()).toEqual(range(n, () => 0));
    expect(g.explain()).toEqual([['double', 'triple', 'total']]);
    expect(await g.submit()).toEqual([3 * n * (n - 1)]);
    args.s = 1;
    expect(await g.submit()).toEqual([1.5 * n * (n - 1)]);
    expect(await first).toBe(3 * n * (n - 1));
    expect(await b.toArray()).toEqual(range(n));
  });

  it('keeps launches apart when one reads a neighbour of what another writes', async () => {
    const [a, b, c] = vectors(3);
    const g = graph(() => {
      parallelFor('write', n, scale, { from: a, to: b, s: 2 });
      parallelFor('rotate', n, rotate, { from: b, to: c });
      parallelFor('overwrite', n, scale, { from: a, to: b, s: 5 });
    });
    expect(g.explain()).toEqual([['write'], ['rotate'], ['overwrite']]);
    await g.submit();
    expect(await c.toArray()).toEqual(range(n, (i) => 2 * ((i + 1) % n)));
  });

  it('stops fusing when new arguments overlap', async () => {
    const [a, b, c, d] = vectors(4);
    const second = { from: d, to: c };
    const g = graph(() => {
      parallelFor(n, scale, { from: a, to: b, s: 2 });
      parallelFor(n, rotate, second);
    });
    expect(g.explain()).toHaveLength(1);
    await g.submit();
    b.fill(0);
    second.from = b;
    await g.submit();
    expect(await c.toArray()).toEqual(range(n, (i) => 2 * ((i + 1) % n)));
  });

  it('does not fuse shifted subviews, other ranges, other precisions or scans', () => {
    const [a, b] = vectors(2);
    const narrow = View.zeros([n], { dtype: 'float32' });
    const loops = (second, options) =>
      graph(() => {
        parallelFor(n - 1, scale, { from: a, to: b, s: 2 });
        second();
      }, options).explain().length;
    const on = (policy, from, to) => () => parallelFor(policy, scale, { from, to, s: 1 });
    expect(loops(on(n - 1, b, a))).toBe(1);
    expect(loops(on(n - 1, b, a), { fuse: false })).toBe(2);
    expect(loops(on(n - 1, b.subview([1, n]), narrow))).toBe(2);
    expect(loops(on(new RangePolicy(1, n), b, a))).toBe(2);
    expect(loops(on(n - 1, narrow, narrow))).toBe(2);
    expect(loops(() => parallelScan(n - 1, (i, sum) => sum + 1))).toBe(2);
  });

  it('fuses grids element by element, and not across a transpose', async () => {
    const [a, b, c] = range(3, () => View.from(range(25), { shape: [5, 5] }));
    const square = new MDRangePolicy([0, 0], [5, 5]);
    const g = graph(() => {
      parallelFor('a', square, (i, j, { a }) => void (a[i][j] *= 2), { a });
      parallelFor('b', square, (i, j, { a, b }) => void (b[i][j] = a[i][j] + 1), { a, b });
      parallelFor('c', square, (i, j, { b, c }) => void (c[i][j] = b[j][i]), { b, c });
    });
    expect(g.explain()).toEqual([['a', 'b'], ['c']]);
    await g.submit();
    expect(await c.toArray()).toEqual(range(5, (i) => range(5, (j) => 2 * (5 * j + i) + 1)));
  });

  it('keeps copies, fills and inner graphs in their places', async () => {
    const [a, b] = vectors(2);
    const inner = graph(() => parallelFor(n, scale, { from: b, to: b, s: 2 }));
    const g = graph(() => {
      deepCopy(b, a);
      void inner.submit();
      a.fill(1);
    });
    await g.submit();
    expect([await a.toArray(), await b.toArray()]).toEqual([
      range(n, () => 1),
      range(n, (i) => 2 * i),
    ]);
  });

  it('names the launch that failed, and shows tools one loop', async () => {
    const [a, b] = vectors(2);
    const labels = [];
    const stop = registerTool({ beginParallelFor: ({ label }) => labels.push(label) });
    const g = graph(() => {
      parallelFor('short', n, scale, { from: View.zeros([3]), to: a, s: 1 });
      parallelFor('fine', n, scale, { from: a, to: b, s: 1 });
    });
    await expect(g.submit()).rejects.toThrow(/^"short" indexes `from` out of range/);
    stop();
    expect(labels).toEqual(['short + fine']);
  });

  it('refuses an async function, and launches run again afterwards', async () => {
    expect(() => graph(async () => {})).toThrow('nothing runs while it records');
    expect(await parallelReduce(3, (i, sum) => sum + i)).toBe(3);
  });
});
