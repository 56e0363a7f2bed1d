import {
  MDRangePolicy,
  RangePolicy,
  View,
  capture,
  parallelFor,
  parallelReduce,
  parallelScan,
} from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { fromText } from '../support/oracle.js';

onEveryBackend('arguments', () => {
  it('compile a getter that reads a View through a method', async () => {
    class Cell {
      value = View.zeros([]);
      out = View.zeros([1]);
      read() {
        return this.value.get();
      }
      get current() {
        return this.read();
      }
      run() {
        this.value.set(5);
        this.out[0] = this.current;
      }
    }
    const cell = new Cell();
    parallelFor(1, cell);
    expect(await cell.out.toArray()).toEqual([5]);
  });

  it("let a capture hide a built-in's name", async () => {
    const isFinite = () => 42;
    const sum = capture(
      () => [isFinite],
      (i, sum) => sum + isFinite(i),
    );
    expect(await parallelReduce(2, sum)).toBe(84);
  });

  it('keep a quotient of whole numbers exact in float32', async () => {
    const out = View.zeros([3], { dtype: 'int32' });
    const i = 4097 * 4096 - 1;
    const policy = new RangePolicy(i, i + 1, { precision: 'float32' });
    parallelFor(
      policy,
      (i, { out }) => {
        out[0] = Math.floor(i / 4096);
        out[1] = (i / 2) | 0;
        out[2] = Math.floor(i / 3);
      },
      { out },
    );
    expect(await out.toArray()).toEqual([4096, (i / 2) | 0, Math.floor(i / 3)]);
  });

  it('show the signature to a workunit with too few parameters', async () => {
    const square = new MDRangePolicy([0, 0], [3, 3]);
    await expect(parallelReduce(square, fromText('(i, s) => s + i'))).rejects.toThrow(
      'It is called with (i, j, running, args).',
    );
    await expect(parallelScan(3, fromText('(i, s, { y }) => s + y'), { y: 1 })).rejects.toThrow(
      'It is called with (i, partial, final, args).',
    );
  });
});
