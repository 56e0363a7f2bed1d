import {
  MDRangePolicy,
  RangePolicy,
  View,
  finalize,
  initialize,
  parallelFor,
  parallelReduce,
  parallelScan,
  registerSpace,
} from 'granum';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { range } from '../support/oracle.js';

afterEach(async () => {
  vi.unstubAllEnvs();
  await finalize();
});

const stubAll = (variables) =>
  Object.entries(variables).forEach(([name, value]) => vi.stubEnv(name, value));

describe('initialize', () => {
  it('reads the environment in any case, under the options', async () => {
    stubAll({
      GRANUM_SPACE: 'Threads',
      GRANUM_CODEGEN: ' JS',
      KOKKOS_NUM_THREADS: '3',
      GRANUM_NUM_THREADS: '',
    });
    expect(await initialize()).toEqual({
      space: 'threads',
      threads: 3,
      codegen: 'js',
      debug: false,
    });
    stubAll({ GRANUM_NUM_THREADS: '2' });
    expect(await initialize({ codegen: 'wasm' })).toMatchObject({ threads: 2, codegen: 'wasm' });
    expect(await initialize()).toMatchObject({ codegen: 'wasm' });
    await finalize();
    expect(await initialize()).toMatchObject({ codegen: 'js' });
  });

  it.each([
    ['GRANUM_SPACE', 'cuda', /GRANUM_SPACE is "cuda".*Valid values: serial, threads/],
    ['GRANUM_CODEGEN', 'llvm', /Valid values: auto, js, wasm/],
    ['GRANUM_NUM_THREADS', '0', /a whole number from 1/],
    ['KOKKOS_NUM_THREADS', '2x', /KOKKOS_NUM_THREADS must be/],
    ['GRANUM_DEBUG', 'yes', /Valid values: 1, 0/],
    ['GRANUM_TOOLS', 'timer,clock', /"clock".*Valid values: timer/],
  ])('refuses %s=%s, as does a launch without it', async (name, value, message) => {
    vi.stubEnv(name, value);
    await expect(initialize()).rejects.toThrow(message);
    expect(() => parallelFor(1, () => {})).toThrow(message);
  });

  it('refuses a misspelled option', async () => {
    await expect(initialize({ thread: 2 })).rejects.toThrow('no option "thread"');
  });
});

describe('a launch', () => {
  it.each([
    [() => new RangePolicy(5, 2), 'The begin of a range, 5, is greater than its end, 2'],
    [() => parallelFor(-1, () => {}), 'greater than its end'],
    [() => parallelFor(2.5, () => {}), 'must be a whole number, but is 2.5'],
    [() => new RangePolicy(0, 2, { chunkSize: 0 }), 'chunkSize must be a positive whole number'],
    [() => new RangePolicy(0, 2, { schedule: 'guided' }), 'Valid values: static, dynamic'],
    [() => new MDRangePolicy([0], [1]), 'from 2 to 6'],
    [() => new MDRangePolicy([0, 3], [1, 2]), 'The begin of axis 1, 3'],
    [
      () => new MDRangePolicy([0, 0], [1, 2], { tile: [2] }),
      'tile must be 2 positive whole numbers',
    ],
    [
      () => parallelFor(new RangePolicy(0, 1, { space: 'moon' }), () => {}),
      'Valid values: serial, threads',
    ],
    [() => parallelFor(new RangePolicy(0, 1, { tag: 'clear' }), { run() {} }), 'no method "clear"'],
    [() => parallelFor([1], () => {}), 'A policy must be'],
    [() => parallelFor(1), 'A workunit must be'],
    [
      () =>
        parallelFor(1, (_, { a }) => a, {
          get a() {
            return parallelFor(1, () => {});
          },
        }),
      'inside another',
    ],
  ])('refuses %s', (action, message) => {
    expect(action).toThrow(message);
  });

  it('rejects a bad reducer, a result of the wrong size and a scan over a box', async () => {
    await expect(parallelReduce(1, (_, s) => s, {}, Math.max)).rejects.toThrow('A reducer must be');
    await expect(parallelReduce(1, (_, s) => s, {}, View.zeros([2]))).rejects.toThrow(
      'a result of 1 value, but a View of shape [2]',
    );
    await expect(parallelScan(new MDRangePolicy([0, 0], [1, 1]), () => 0)).rejects.toThrow(
      'one axis',
    );
  });
});

describe("a third party's space", () => {
  it('runs every pattern, in an order of its own', async () => {
    const jobs = [];
    const stop = vi.fn();
    registerSpace('Backwards', () => ({
      concurrency: 4,
      execute(job) {
        jobs.push([job.label, job.tiles > 1]);
        for (let tile = job.tiles; tile > 0; tile--) job.run(tile - 1, tile);
      },
      finalize: stop,
    }));
    vi.stubEnv('GRANUM_SPACE', 'backwards');
    const x = View.zeros([100_000]);
    parallelFor(
      new RangePolicy(0, 100_000, { space: 'serial' }),
      (i, { x }) => {
        x[i] = 1;
      },
      { x },
    );
    await parallelScan(
      'count',
      100_000,
      (i, sum, final, { x }) => {
        const own = x[i];
        if (final) x[i] = sum;
        return sum + own;
      },
      { x },
    );
    expect([await x.toArray(), jobs]).toEqual([
      range(100_000),
      [
        ['count', true],
        ['count', true],
      ],
    ]);
    await finalize();
    expect(stop).toHaveBeenCalledOnce();
    expect(() => registerSpace('backwards', () => {})).toThrow('already registered');
  });
});
