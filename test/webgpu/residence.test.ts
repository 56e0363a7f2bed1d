import fc from 'fast-check';
import * as G from 'granum';
import {
  ALL,
  RangePolicy,
  View,
  deepCopy,
  fence,
  parallelFor,
  parallelReduce,
  registerTool,
} from 'granum';
import { expect, it, onTestFinished } from 'vitest';
import { GPU, onGpu } from '../support/backends.js';
import { range } from '../support/oracle.js';

const add = (i, { x, y }) => void (y[i] += x[i]);

function recordTransfers() {
  const transfers = [];
  onTestFinished(
    registerTool({
      beginDeepCopy: ({ source, sourceSpace, destinationSpace, bytes }) =>
        sourceSpace !== destinationSpace &&
        transfers.push(`${source} ${bytes} to ${destinationSpace}`),
    }),
  );
  return transfers;
}

onGpu('a View on the GPU', () => {
  it('moves only when the other side has changed it', async () => {
    const transfers = recordTransfers();
    const [x, y] = [
      View.from(
        range(100, (i) => i + 0.1),
        { label: 'x' },
      ),
      View.zeros([100], { label: 'y' }),
    ];
    parallelFor(100, add, { x, y });
    await fence();
    expect(transfers.splice(0)).toEqual(['x 800 to webgpu']);
    for (let k = 0; k < 100; k++) parallelFor(100, add, { x, y });
    await fence();
    await x.sync();
    expect(transfers).toEqual([]);
    await y.sync();
    await y.sync();
    x.set(7, 1);
    parallelFor(100, add, { x, y });
    expect(transfers).toEqual(['y 800 to host', 'x 8 to webgpu']);
    expect((await y.toArray())[7]).toBeCloseTo(101 * 7.1 + 1, 9);
  });

  it('refuses to be read while it is stale, and names sync', async () => {
    const y = View.zeros([4], { label: 'y' });
    parallelFor(4, (i, { y }) => void (y[i] = i), { y });
    await fence();
    for (const read of [() => y.get(1), () => y[1], () => y.data, () => [...y]])
      expect(read).toThrow(/"y".*sync\(\)/);
    expect(String(y)).toContain('needs sync()');
    await y.sync();
    expect([...y]).toEqual([0, 1, 2, 3]);
  });

  it('passes a reduction on to the next launch without a transfer', async () => {
    const transfers = recordTransfers();
    const total = View.zeros([]);
    void parallelReduce(10, (i, sum) => sum + i, {}, total);
    expect(await parallelReduce(2, (i, sum, { total }) => sum + total.get(), { total })).toBe(90);
    expect(transfers).toEqual([]);
  });

  it('starts as zeros in a buffer that another View had', async () => {
    for (let k = 0; k < 5; k++) {
      using y = View.zeros([333]);
      parallelFor(333, (i, { y }) => void y[i]++, { y });
      expect(await parallelReduce(333, (i, sum, { y }) => sum + y[i], { y })).toBe(333);
    }
  });

  it('ends as on the host, whatever the order of launches, copies, writes and reads', async () => {
    const side = fc.nat(3);
    const step = fc.record({
      kind: fc.constantFrom(
        'device',
        'device',
        'host',
        'reduce',
        'set',
        'fill',
        'copy',
        'sync',
        'snapshot',
        'renew',
        'data',
      ),
      a: side,
      b: side,
      at: fc.nat(6),
      value: fc.integer({ min: -9, max: 9 }),
    });
    const mix = (i, { from, to, value }) => void (to[i] = (to[i] * 3 + from[i] + value) % 101);
    const play = async (space, dtype, steps) => {
      const matrix = View.from(
        range(7, (i) => [i, -i]),
        { dtype },
      );
      const views = [
        View.zeros([7], { dtype }),
        View.from(range(7), { dtype }),
        matrix.subview(ALL, 0),
        matrix.subview(ALL, 1),
      ];
      const seen = [];
      for (const { kind, a, b, at, value } of steps) {
        const policy = new RangePolicy(at, 7, { space: kind === 'host' ? 'serial' : space });
        const args = { from: views[a], to: views[b], value };
        if (kind === 'device' || kind === 'host') parallelFor(policy, mix, args);
        else if (kind === 'reduce')
          seen.push(parallelReduce(policy, (i, sum, { from }) => sum + from[i], args));
        else if (kind === 'set') views[a].set(at, value);
        else if (kind === 'fill') views[a].subview([at, 7]).fill(value);
        else if (kind === 'copy') deepCopy(views[a], views[b]);
        else if (kind === 'snapshot') seen.push(views[a].toArray());
        else if (kind === 'renew') {
          const old = views[a];
          views[a] = View.from(old);
          if (a < 2) old.dispose();
        } else {
          await views[a].sync();
          if (kind === 'data') views[a].data[0] = value;
          seen.push(views[a].get(at));
        }
      }
      return Promise.all([...seen, ...views.map((view) => view.toArray())]);
    };
    const property = fc.asyncProperty(
      fc.constantFrom('int8', 'float64'),
      fc.array(step, { maxLength: 25, size: 'max' }),
      async (dtype, steps) => {
        expect(await play('webgpu', dtype, steps)).toEqual(await play('serial', dtype, steps));
      },
    );
    await fc.assert(property, { seed: 5, numRuns: Number(process.env.RUNS ?? 150) });
  });

  it('follows a typed array that the host changes between launches', async () => {
    const [x, y] = [Float64Array.of(1, 2, 3), new Float64Array(3)];
    parallelFor(3, add, { x, y });
    x.fill(10);
    parallelFor(3, add, { x, y });
    await fence();
    y[0] = 0;
    parallelFor(3, add, { x, y });
    await fence();
    expect([...y]).toEqual([10, 22, 23]);
  });

  it('reports a typed array that both sides changed', async () => {
    const [x, y] = [Float64Array.of(1, 2, 3), new Float64Array(3)];
    parallelFor(3, add, { x, y });
    y[1] = 5;
    await expect(fence()).rejects.toThrow('Call `await fence()` between');
  });

  it('comes back at finalize, and launches need no initialize', async () => {
    const args = { x: View.from([1, 2]), y: View.zeros([2]) };
    parallelFor(2, add, args);
    await G.finalize();
    expect([...args.y]).toEqual([1, 2]);
    parallelFor(new RangePolicy(0, 2, { space: 'webgpu' }), add, args);
    args.x.set(0, 5);
    parallelFor(2, add, args);
    expect(await args.y.toArray()).toEqual([7, 6]);
    await G.initialize(GPU);
  });
});
