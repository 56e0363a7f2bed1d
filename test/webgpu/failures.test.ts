import { View, explain, fence, finalize, initialize, parallelFor, parallelReduce } from 'granum';
import { useDevice } from 'granum/webgpu';
import { afterEach, describe, expect, it } from 'vitest';
import { GPU } from '../support/backends.js';
import { HAS_GPU } from '../support/system.js';
import { intercept, newDevice } from './devices.js';

const third = (i, { x }) => void (x[i] = (x[i] + 1) / 3);

/** Starts the space on a device whose compiler sees each shader after `rewrite`. */
async function start(rewrite = (code) => code) {
  const device = await newDevice();
  intercept(device, 'createShaderModule', (original, { code }) =>
    original({ code: rewrite(code) }),
  );
  useDevice(device);
  await initialize(GPU);
  return device;
}

describe.skipIf(!HAS_GPU)('a GPU that fails', () => {
  afterEach(() => finalize().catch(() => {}));

  it('to compile a shader names the kernel, and runs the others', async () => {
    await start((code) => code.replace('i32(12345)', 'nonsense'));
    const x = View.zeros([2], { dtype: 'int32' });
    parallelFor('good', 2, (i, { x }) => void (x[i] = 7), { x });
    parallelFor('bad', 2, (i, { x }) => void (x[i] = 12345), { x });
    await expect(x.toArray()).rejects.toThrow(/^"bad" cannot be compiled for the GPU: .*nonsense/);
    expect(await x.toArray()).toEqual([7, 7]);
  });

  it('to allocate names the kernel and the View, and never gives zeros', async () => {
    const device = await start();
    intercept(device, 'createBuffer', (original, { size, usage }) =>
      original({ size: size === 8192 ? 2 ** 40 : size, usage }),
    );
    const x = View.zeros([1024], { label: 'heat' });
    parallelFor('k', 1024, third, { x });
    await expect(fence()).rejects.toThrow(
      '"k" needs 8192 bytes for the View "heat", which the GPU has not got',
    );
    await expect(x.toArray()).rejects.toThrow('the View "heat"');
    expect(await parallelReduce(4, (i, sum) => sum + i)).toBe(6);
  });

  it('for good says that it is lost, and another can follow it', async () => {
    const device = await start();
    const [x, kept] = [View.zeros([4], { label: 'x' }), View.from([2, 5])];
    parallelFor(4, third, { x });
    await fence();
    device.destroy();
    await expect(
      parallelReduce('k', 2, (i, sum, { kept }) => sum + kept[i], { kept }),
    ).rejects.toThrow(/^"k" .*device was lost/);
    await expect(x.toArray()).rejects.toThrow('device was lost');
    await finalize();
    await initialize(GPU);
    parallelFor(2, third, { x: kept });
    expect(await kept.toArray()).toEqual([1, 2]);
    await expect(x.toArray()).rejects.toThrow('lost');
    expect(() => parallelFor(4, third, { x })).toThrow('lost');
  });

  it('to keep pairs apart gets the safe variant', async () => {
    // What reassociation does to the error of a sum: b - ((a + b) - a) becomes 0.
    await start((code) => code.replaceAll(/let low = \(\w+ - \(high - \w+\)\);/g, 'let low = 0f;'));
    const x = View.zeros([1]);
    expect(explain(1, third, { x }).fallback).toContain(
      "the device's compiler breaks the fast one",
    );
    parallelFor(1, third, { x });
    expect(Math.abs((await x.toArray())[0] - 1 / 3)).toBeLessThan(2 ** -46);
  });

  it('in the safe variant too is refused', async () => {
    await expect(
      start((code) => code.replaceAll(/let low = .*?;/g, 'let low = 0f;')),
    ).rejects.toThrow('fails its self-test');
  });

  it('to finish long loops is refused', async () => {
    await expect(start((code) => code.replace('left > 0', 'left > 4465'))).rejects.toThrow(
      'ends long loops early',
    );
  });
});
