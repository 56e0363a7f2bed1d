import fc from 'fast-check';
import { View, parallelFor } from 'granum';
import { describe, expect, it } from 'vitest';
import { Heap } from '../../packages/core/memory/heap.js';
import { range } from '../support/oracle.js';
import { runScript } from '../support/programs.js';
import { EXHAUSTIVE } from '../support/system.js';

describe('the heap', () => {
  it('hands out blocks that never overlap, and merges them when they are freed', () => {
    const heap = new Heap();
    const first = heap.allocate(1, false);
    heap.free(first, 1);
    const steps = fc.array(fc.tuple(fc.nat(200_000), fc.nat(50), fc.boolean()), {
      maxLength: 60,
      size: 'max',
    });
    fc.assert(
      fc.property(steps, (actions) => {
        const live = [];
        for (const [bytes, victim, frees] of actions) {
          const address = heap.allocate(bytes, false);
          expect(
            live.some(([start, size]) => address < start + size && start < address + bytes),
          ).toBe(false);
          live.push([address, bytes]);
          if (frees) heap.free(...live.splice(victim % live.length, 1)[0]);
        }
        for (const block of live) heap.free(...block);
        expect(heap.allocate(2e7, false)).toBe(first);
        heap.free(first, 2e7);
      }),
      { seed: 5 },
    );
  });

  it('keeps the contents of many Views that lie idle before their launch', () => {
    const views = range(60, (k) => View.zeros([100_000]).fill(k));
    for (const x of views)
      parallelFor(
        100_000,
        (i, { x }) => {
          x[i] += i;
        },
        { x },
      );
    expect(views.map((x) => x[99_999])).toEqual(range(60, (k) => k + 99_999));
  });
});

describe('memory', () => {
  const launch = 'G.parallelFor(n, (i, { x }) => { x[i] = i; }, { x });';
  const loops = [
    ['launches', 100_000, 1, `const x = kept; ${launch}`],
    [
      'Views that are disposed of',
      100_000,
      1000,
      `const x = G.View.zeros([n]); ${launch} x.dispose();`,
    ],
    ['Views that are dropped', 100_000, 1000, `const x = G.View.zeros([n]); ${launch}`],
    ['readbacks', 50_000, 1000, `const x = G.View.zeros([n]); ${launch} await x.toTypedArray();`],
    [
      'Views whose data was used',
      50_000,
      1000,
      `const x = G.View.zeros([n]); ${launch} x.data[0]++; x.dispose();`,
    ],
    [
      'large Views between turns',
      60,
      5e6,
      `const x = G.View.zeros([n]); ${launch} await new Promise(setImmediate);`,
    ],
  ];
  it.each(EXHAUSTIVE ? loops : loops.slice(0, 2))('stays flat over %s', (_, count, n, step) => {
    const { stdout, stderr } = runScript(`
      await G.initialize({ threads: 2 });
      const [n, kept] = [${n}, G.View.zeros([1])];
      const loop = async () => { for (let k = 0; k < ${count}; k++) { ${step} } return process.resourceUsage().maxRSS / 1024; };
      const first = await loop();
      console.log(Math.round((await loop()) - first), Math.round(first));`);
    const [growth, peak] = stdout.split(' ').map(Number);
    // Without reuse, each loop over Views would take 400 MB or more.
    expect(growth, stderr).toBeLessThan(n > 1e6 ? 130 : 50);
    expect(peak).toBeLessThan(n > 1e6 ? 600 : 300);
  });

  it("serves a View beyond Wasm's 4 GiB, and refuses the generator wasm for it", () => {
    const { stdout, stderr } = runScript(`
      await G.initialize({ threads: 2 });
      const x = G.View.zeros([6 * 2 ** 27]);
      const policy = new G.RangePolicy(x.length - 200000, x.length);
      const fill = (i, { x }) => { x[i] = i; };
      G.parallelFor(policy, fill, { x });
      console.log(x[x.length - 1], await G.parallelReduce(policy, (i, n, { x }) => n + (x[i] === i), { x }));
      await G.initialize({ codegen: 'wasm' });
      G.parallelFor(policy, fill, { x });`);
    expect(stdout).toBe(`${6 * 2 ** 27 - 1} 200000\n`);
    expect(stderr).toContain("does not fit in Wasm's 4 GiB");
  });
});
