import fc from 'fast-check';
import * as np from 'granum/array';
import { expect, it } from 'vitest';
import { DEBUG, backends, numbersOf, on } from './support.js';

const described = async (result) => [(await result).dtype, await (await result).toArray()];
const HUGE = 2n ** 64n - 1n;

on(backends(DEBUG), 'labels', () => {
  it("give the results in fastremap's manual", async () => {
    const sparse = BigInt64Array.of(283732875n, 439238823n, 283732875n, 182812404n, 0n);
    const { labels, mapping } = await np.renumber(sparse);
    expect(await described(labels)).toEqual(['uint8', [1, 2, 1, 3, 0]]);
    expect([...mapping]).toEqual([
      [283732875n, 1],
      [439238823n, 2],
      [182812404n, 3],
      [0n, 0],
    ]);
    expect(await numbersOf((await np.renumber(sparse, { preserveZero: false })).labels)).toEqual([
      1, 2, 1, 3, 4,
    ]);
    const kept = np.remap(
      [1, 2, 3, 4, 5],
      { 1: 100, 3: 300, 5: 500 },
      { preserveMissingLabels: true },
    );
    expect(await numbersOf(kept)).toEqual([100, 2, 300, 4, 500]);
    expect(await described(np.refit(BigInt64Array.of(1n, 255n)))).toEqual(['uint8', [1, 255]]);
    expect(await described(np.refit(Uint8Array.of(1, 3), { value: 500 }))).toEqual([
      'uint16',
      [1, 3],
    ]);
  });

  it('are renumbered in the order of first appearance, and mapped back, with all 64 bits', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom(0n, 1n, 2n ** 53n, 2n ** 53n + 1n, HUGE - 1n, HUGE), {
          maxLength: 40,
        }),
        async (values) => {
          const order = [0n, ...new Set(values.filter(Boolean))];
          const { labels, mapping } = await np.renumber(BigUint64Array.from(values));
          expect(await labels.toArray()).toEqual(values.map((value) => order.indexOf(value)));
          const back = await np.remap(
            labels,
            new Map([...mapping].map(([old, label]) => [label, old])),
          );
          expect(Array.from(await back.toTypedArray(), BigInt)).toEqual(values);
        },
      ),
      { seed: 9, numRuns: 25 },
    ));

  it.each([1n, 2n ** 40n])('are looked up in a table whose keys are %s apart', async (gap) => {
    const keys = [0n, 1n, 3n, 4n].map((k) => HUGE - k * gap);
    const table = new Map(keys.map((key, k) => [key, k]));
    const labels = BigUint64Array.of(keys[2], HUGE - 2n * gap, keys[3], 9n, HUGE);
    const result = await np.remap(labels, table, { preserveMissingLabels: true });
    expect(await result.toArray()).toEqual([2n, HUGE - 2n * gap, 3n, 9n, 0n]);
    await expect(np.remap(labels, table)).rejects.toThrow(`the label ${HUGE - 2n * gap}.`);
  });

  it('change in place only if the dtype holds the new ones', async () => {
    const a = np.asarray(BigUint64Array.of(HUGE, HUGE - 1n, 0n));
    expect(
      await np.remap(
        a,
        { [`${HUGE}`]: 7, '-1': 8 },
        { inPlace: true, preserveMissingLabels: true },
      ),
    ).toBe(a);
    expect(await a.toArray()).toEqual([7n, HUGE - 1n, 0n]);
    await np.renumber(a, { start: 5, inPlace: true });
    expect(await a.toArray()).toEqual([5n, 6n, 0n]);
    const bytes = np.asarray(Uint8Array.of(3, 4));
    await expect(np.remap(bytes, { 3: 300, 4: 1 }, { inPlace: true })).rejects.toThrow(
      'needs uint16',
    );
    await expect(np.renumber(bytes, { start: 255, inPlace: true })).rejects.toThrow('255 to 256');
    expect(await described(np.remap(bytes, { 3: -300, 4: 1 }))).toEqual(['int16', [-300, 1]]);
    expect(await described((await np.renumber(bytes, { start: -1 })).labels)).toEqual([
      'int8',
      [-1, 1],
    ]);
  });

  it('are refitted without loss', async () => {
    const dtypeOf = async (...args) => (await np.refit(...args)).dtype;
    expect(await dtypeOf(Int32Array.of(-129, 5))).toBe('int16');
    expect(await dtypeOf(BigUint64Array.of(2n ** 32n))).toBe('uint64');
    expect(await dtypeOf(Int32Array.of(70000), { value: 1 })).toBe('uint32');
    expect(await dtypeOf(Int32Array.of(1), { increaseOnly: true })).toBe('int32');
    expect(await dtypeOf(Uint32Array.of(1), { value: -1, increaseOnly: true })).toBe('int32');
    expect([await dtypeOf([0.5, NaN]), await dtypeOf([0.1])]).toEqual(['float32', 'float64']);
  });
});
