import { View, parallelFor, registerTool } from 'granum';
import { bufferOf, getDevice, useDevice, wrapBuffer } from 'granum/webgpu';
import { expect, it } from 'vitest';
import { MAP_READ, USAGE } from '../../packages/webgpu/flags.js';
import { onGpu } from '../support/backends.js';
import { newDevice } from './devices.js';

const usage = USAGE.STORAGE | USAGE.COPY_SRC | USAGE.COPY_DST;
const double = (i, { x }) => void (x[i] *= 2);

async function floatsIn({ buffer, offset = 0, size = buffer.size }) {
  const device = await getDevice();
  const staging = device.createBuffer({ size, usage: USAGE.MAP_READ | USAGE.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, offset, staging, 0, size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(MAP_READ);
  return [...new Float32Array(staging.getMappedRange())];
}

onGpu('other WebGPU code', () => {
  it('lends a buffer to kernels, with no copy, and keeps it', async () => {
    const device = await getDevice();
    const buffer = device.createBuffer({ size: 16, usage });
    device.queue.writeBuffer(buffer, 0, Float32Array.of(1, 2, 3, 4));
    let copies = 0;
    const stop = registerTool({ beginDeepCopy: () => copies++ });
    const x = await wrapBuffer(buffer, [3], { dtype: 'float32' });
    parallelFor(3, double, { x });
    expect((await bufferOf(x)).buffer).toBe(buffer);
    expect([await floatsIn({ buffer }), copies]).toEqual([[2, 4, 6, 4], 0]);
    stop();
    expect(await x.toArray()).toEqual([2, 4, 6]);
    device.queue.writeBuffer(buffer, 0, Float32Array.of(9));
    expect(await x.toArray()).toEqual([9, 4, 6]);
    await expect(wrapBuffer(buffer, [1])).rejects.toThrow('has this GPUBuffer already');
    x.dispose();
    expect(await floatsIn({ buffer })).toEqual([9, 4, 6, 4]);
  });

  it("gets a View's buffer, ready for a renderer", async () => {
    const x = View.from(Float32Array.of(1, 2, 3));
    parallelFor(3, double, { x });
    const part = await bufferOf(x.subview([1, 3]));
    expect(part.buffer.usage & USAGE.VERTEX).toBeTruthy();
    expect(await floatsIn(part)).toEqual([4, 6]);
    expect(await floatsIn(await bufferOf(View.from(Float32Array.of(5))))).toEqual([5]);
  });

  it('is told what is wrong with what it passes', async () => {
    const device = await getDevice();
    const make = (usage) => device.createBuffer({ size: 16, usage });
    await expect(wrapBuffer(make(USAGE.VERTEX), [1])).rejects.toThrow('GPUBufferUsage.STORAGE');
    await expect(wrapBuffer(make(usage), [3])).rejects.toThrow(
      "24 bytes. That must be a positive multiple of 4, and at most the buffer's 16",
    );
    await expect((await wrapBuffer(make(USAGE.STORAGE), [2])).toArray()).rejects.toThrow(
      'GPUBufferUsage.COPY_SRC',
    );
    await expect(wrapBuffer(new ArrayBuffer(8), [1])).rejects.toThrow('a GPUBuffer');
    const other = await newDevice();
    expect(() => useDevice(other)).toThrow('already has a device');
    const x = await wrapBuffer(other.createBuffer({ size: 16, usage }), [2]);
    parallelFor('k', 2, double, { x });
    await expect(x.toArray()).rejects.toThrow('"k" was refused by the GPU');
    x.dispose();
  });
});
