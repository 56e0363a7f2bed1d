import {
  View,
  chooseSpace,
  describeSpace,
  finalize,
  initialize,
  parallelReduce,
  parallelTasks,
} from 'granum';
import { afterEach, describe, expect, it } from 'vitest';

const MODULE = new URL('./task-module.js', import.meta.url);
const inputs = Array.from({ length: 40 }, (_, k) => k);
const threadsOf = (outputs) => new Set(outputs.map(({ threadId }) => threadId)).size;

afterEach(finalize);

describe('parallelTasks', () => {
  it.each([
    ['serial', 1],
    ['threads', 3],
  ])('on %s keeps the order on %i threads', async (space, used) => {
    await initialize({ space, threads: 3 });
    const running = parallelTasks('squares', MODULE, 'square', inputs);
    expect(await parallelReduce(1e6, (i, sum) => sum + i)).toBe(499999500000);
    const outputs = await running;
    expect(outputs.map(({ value }) => value)).toEqual(inputs.map((n) => n * n));
    expect(threadsOf(outputs)).toBe(used);
  });

  it('throws the error of the first input that fails', async () => {
    await initialize({ threads: 3 });
    await expect(parallelTasks('t', MODULE, 'square', [-1, -2, -3, 4])).rejects.toThrow(
      '-1 is negative',
    );
    await expect(parallelTasks('t', MODULE, 'cube', [1])).rejects.toThrow(
      /no function called "cube"/,
    );
    await expect(parallelTasks('t', './task.js', 'f', [1])).rejects.toThrow(/must be a URL/);
  });

  it('clones on the caller too, and refuses Views', async () => {
    const [input, local] = [{ n: 1 }, (own) => ++own.n];
    expect([await parallelTasks('t', MODULE, 'square', [input], { local }), input]).toEqual([
      [2],
      { n: 1 },
    ]);
    await expect(parallelTasks('t', MODULE, 'square', [View.zeros([1])])).rejects.toThrow(
      /toTypedArray/,
    );
  });

  it('reports a worker that dies, and works afterwards', async () => {
    await initialize({ threads: 2 });
    await expect(parallelTasks('t', MODULE, 'exitInWorker', [0, 0, 0])).rejects.toThrow(
      /A worker died/,
    );
    expect(threadsOf(await parallelTasks('t', MODULE, 'square', inputs))).toBe(2);
  });
});

describe('chooseSpace', () => {
  const choose = async (options, choice) => {
    const marks = [];
    await initialize({ ...options, tools: [{ markEvent: (name) => marks.push(name) }] });
    return [await chooseSpace('area', { crossover: 100, ...choice }), ...marks];
  };

  it('keeps small work on the host, and large work off a software adapter', async () => {
    expect(await choose({}, { size: 99 })).toEqual([
      'threads',
      'area of size 99 runs on threads: it is below the crossover of 100',
    ]);
    expect(await choose({ adapter: 'swiftshader' }, { size: 100 })).toEqual([
      'threads',
      'area of size 100 runs on threads: there is no hardware GPU',
    ]);
  });

  it('takes a hardware adapter for large work, unless a space is named', async () => {
    const gpu = { requestAdapter: async () => ({ info: { vendor: 'mock', device: 'discrete' } }) };
    Object.defineProperty(globalThis, 'navigator', { value: { gpu }, configurable: true });
    try {
      expect((await choose({ adapter: 'low-power' }, { size: 100 }))[0]).toBe('webgpu');
      expect((await choose({}, { size: 100, space: 'serial' }))[0]).toBe('serial');
      expect((await choose({ space: 'threads' }, { size: 100 }))[0]).toBe('threads');
    } finally {
      delete globalThis.navigator;
    }
  });
});

it('describeSpace tells the threads of the default space or of another', async () => {
  await initialize({ threads: 3 });
  expect(describeSpace()).toEqual({ name: 'threads', concurrency: 3, isDevice: false });
  expect(describeSpace('WebGPU')).toEqual({ name: 'webgpu', concurrency: 1, isDevice: true });
});
