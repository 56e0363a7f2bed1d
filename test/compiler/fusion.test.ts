import fc from 'fast-check';
import { RangePolicy, View, finalize, graph, initialize, parallelFor } from 'granum';
import { afterAll, expect, it } from 'vitest';
import { fromText, range } from '../support/oracle.js';

afterAll(finalize);

it('gives the results of plain loops for random accesses to shared and shifted Views', async () => {
  await initialize({ space: 'serial', codegen: 'wasm' });
  const index = fc.constantFrom(
    'i',
    'i',
    'i',
    'i + 1',
    'i - 1',
    '2 * i',
    '2 * i + 1',
    '2 * i + 2',
    '20 - i',
  );
  const shift = fc.constantFrom(0, 0, 0, 0, 1);
  const stage = fc.tuple(fc.nat(2), fc.integer({ min: 1, max: 2 }), index, index, shift);
  let [fused, split] = [0, 0];
  const property = fc.asyncProperty(
    fc.array(stage, { minLength: 2, maxLength: 4 }),
    async (stages) => {
      const arrays = range(3, (k) => Float64Array.from(range(50, (i) => 100 * k + i)));
      const views = arrays.map((array) => View.from(array));
      const launches = graph(() => {
        for (const [to, step, written, read, offset] of stages) {
          const from = (to + step) % 3;
          const f = fromText(`(i, { a, b }) => { a[${written}] += 3 * b[${read}]; }`);
          parallelFor(new RangePolicy(1, 20), f, {
            a: views[to],
            b: views[from].subview([offset, 50]),
          });
          for (let i = 1; i < 20; i++) f(i, { a: arrays[to], b: arrays[from].subarray(offset) });
        }
      });
      const loops = launches.explain().length;
      fused += stages.length - loops;
      split += loops - 1;
      await launches.submit();
      expect(await Promise.all(views.map((view) => view.toTypedArray()))).toEqual(arrays);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 150 });
  expect(Math.min(fused, split)).toBeGreaterThan(20);
});
