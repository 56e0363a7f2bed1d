import {
  MDRangePolicy,
  TeamPolicy,
  View,
  fence,
  finalize,
  graph,
  initialize,
  parallelFor,
  parallelReduce,
  parallelScan,
  registerTool,
} from 'granum';
import { useDevice } from 'granum/webgpu';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { GPU, onGpu } from '../support/backends.js';
import { fromText, range } from '../support/oracle.js';
import { EXHAUSTIVE, HAS_GPU } from '../support/system.js';
import { countCalls, newDevice } from './devices.js';

const MIB = 2 ** 20;
const count = (i, { x }) => void x[i]++;

describe.skipIf(!HAS_GPU)("a device with WebGPU's default limits", () => {
  let callsOf;
  beforeAll(async () => {
    const device = await newDevice();
    callsOf = countCalls(device);
    useDevice(device);
    await initialize(GPU);
  });
  afterAll(finalize);

  it('takes more Views than it has bindings, of every width', async () => {
    const dtypes = ['float64', 'int8', 'float32', 'uint16', 'int32'];
    const views = range(20, (k) =>
      View.from(
        range(5 + k, (i) => i + k),
        { dtype: dtypes[k % 5] },
      ),
    );
    const body = range(10, (k) => `v[${2 * k}][i] += v[${2 * k + 1}][i];`).join(' ');
    parallelFor(5, fromText(`(i, { v }) => { ${body} }`), { v: views });
    expect(await Promise.all(views.map((view) => view.toArray()))).toEqual(
      range(20, (k) => range(5 + k, (i) => i + k + (k % 2 || i >= 5 ? 0 : i + k + 1))),
    );
  });

  it.runIf(EXHAUSTIVE)('runs more than 65,535 workgroups on each axis', async () => {
    const n = 65_535 * 256 + 1001;
    using x = View.zeros([n], { dtype: 'uint8' });
    parallelFor(n, count, { x });
    parallelFor(
      new MDRangePolicy([0, 0, 0], [70_000, 1, 2]),
      (i, j, k, { x }) => void x[2 * i + k]++,
      { x },
    );
    parallelFor(new MDRangePolicy([0, 0], [270_000, 62]), (i, j, { x }) => void x[62 * i + j]++, {
      x,
    });
    expect(await parallelReduce(n, (i, sum, { x }) => sum + x[i], { x })).toBe(
      n + 140_000 + 270_000 * 62,
    );
    expect(await x.subview([n - 2, n]).toArray()).toEqual([1, 1]);
  });

  it('scans far more than one workgroup can join', async () => {
    const n = 3_000_017;
    using out = View.zeros([n], { dtype: 'int32' });
    const total = await parallelScan(
      n,
      (i, sum, final, { out }) => (final && (out[i] = sum), sum + (i & 1)),
      { out },
    );
    expect([total, (await out.toTypedArray()).findIndex((sum, i) => sum !== i >> 1)]).toEqual([
      n >> 1,
      -1,
    ]);
  });

  it('reaches part of a View that is larger than a binding, and names the limit for all of it', async () => {
    using x = View.zeros([20 * MIB], { label: 'wide' });
    const last = x.subview([x.length - 3, x.length]);
    parallelFor(3, count, { x: last });
    expect(await last.toArray()).toEqual([1, 1, 1]);
    expect(() => parallelFor('k', 3, count, { x })).toThrow(
      '"k" uses 167772160 bytes of the View "wide", and a kernel on this GPU can reach 134217728',
    );
    using huge = View.zeros([40 * MIB], { label: 'huge' });
    expect(() => parallelFor('k', 3, count, { x: huge })).toThrow(
      /the View "huge", and a buffer of this GPU holds 268435456/,
    );
  });

  it('names its limits for a team', () => {
    const clear = (team) => void (team.scratch.tile[0] = 0);
    const launch = (size, length) => () =>
      parallelFor(new TeamPolicy(1, size, { scratch: { tile: { shape: [length] } } }), clear);
    expect(launch(512, 1)).toThrow('has teams of 512, and this GPU runs teams of at most 256');
    expect(launch(8, 4096)).toThrow(/needs 32800 bytes of scratch memory.*this GPU has 16384/);
  });

  it('batches launches, caches pipelines and pools buffers', async () => {
    const work = async () => {
      for (let k = 0; k < 100; k++) {
        using x = View.zeros([50]);
        parallelFor(50 - (k % 7), count, { x });
      }
      await fence();
    };
    await work();
    expect(await callsOf(work)).toEqual({ submit: 1, createBuffer: 0, createShaderModule: 0 });
  });

  it('replays a graph in one submission', async () => {
    const x = View.zeros([9]);
    const steps = graph(() => {
      parallelFor(9, count, { x });
      void parallelScan(9, (i, sum, _, { x }) => sum + x[i], { x });
      parallelFor(4, count, { x });
      void parallelReduce(9, (i, sum, { x }) => sum + x[i], { x });
    });
    expect(await steps.submit()).toEqual([9, 13]);
    const calls = await callsOf(async () => expect(await steps.submit()).toEqual([22, 26]));
    expect(calls).toEqual({ submit: 1, createBuffer: 0, createShaderModule: 0 });
  });

  it('keeps the order of more launches than one submission holds', async () => {
    const x = View.zeros([1], { dtype: 'int32' });
    let expected = 0;
    for (let k = 0; k < 9000; k++) {
      parallelFor(1, (i, { x, k }) => void (x[0] = Math.imul(x[0], 31) + k), { x, k });
      expected = (Math.imul(expected, 31) + k) | 0;
    }
    expect(await x.toArray()).toEqual([expected]);
  });
});

onGpu("the adapter's own device", () => {
  it('binds a View over the default 128 MiB', async () => {
    using x = View.zeros([17 * MIB]);
    parallelFor(2, (i, { x }) => void (x[i * (x.length - 1)] = 4), { x });
    expect(await parallelReduce(2, (i, sum, { x }) => sum + x[i * (x.length - 1)], { x })).toBe(8);
  });

  it('times kernels by timestamps', async () => {
    const seconds = {};
    const stop = registerTool({ deviceTime: ({ label }, time) => (seconds[label] = time) });
    using x = View.zeros([2 * MIB], { dtype: 'int32' });
    parallelFor('first', 1, count, { x });
    parallelFor('long', x.length, count, { x });
    await fence();
    stop();
    expect(Object.keys(seconds)).toEqual(['first', 'long']);
    expect(seconds.long).toBeGreaterThan(0);
  });
});
