// Sharing a device and its buffers with other WebGPU code.

import type { DType } from '../compiler/dtype.js';
import { Diagnostic } from '../compiler/source.js';
import { defer } from '../core/device/backlog.js';
import { Mirror } from '../core/device/mirror.js';
import { mirrorOn } from '../core/device/mirror-on.js';
import { spaceNamed } from '../core/runtime.js';
import { invalid } from '../core/validation.js';
import type { ViewOptions } from '../core/view/types.js';
import { View } from '../core/view/view.js';
import { blockOf, type Memory } from './buffers.js';
import { USAGE } from './flags.js';
import type { GpuDevice } from './gpu-device.js';
import { handover } from './webgpu-space.js';

/** Where a View's elements are. It can be used as a binding's resource. */
export interface ViewBuffer {
  readonly buffer: GPUBuffer;
  /** In bytes, from the first element to the last, in the order that the View's strides give. */
  readonly offset: number;
  readonly size: number;
}

const spaceDevice = (): GpuDevice => spaceNamed('webgpu').device as GpuDevice;

/** The buffers that a View stands for. */
const taken = new WeakMap<GPUBuffer, WeakRef<Mirror>>();

function share(mirror: Mirror): GPUBuffer {
  const { block } = mirror.buffer as Memory;
  mirror.isShared = block.isShared = true;
  taken.set(block.buffer, new WeakRef(mirror));
  return block.buffer;
}

/** Makes the space `webgpu` run on a device of yours, until `finalize`. Call it before that starts. */
export function useDevice(device: GPUDevice): void {
  if (typeof device?.createComputePipelineAsync !== 'function')
    throw invalid('The argument of useDevice', device, 'a GPUDevice');
  const current = spaceDevice();
  if (current.isStarted && handover.device !== device && current.connection?.device !== device)
    throw new Error(
      'The space webgpu already has a device. Call useDevice first, or after `await finalize()`.',
    );
  handover.device = device;
}

/** The device of the space `webgpu`, which starts if it has not. */
export async function getDevice(): Promise<GPUDevice> {
  const device = spaceDevice();
  await device.start();
  return device.connection.device;
}

/** A View on the start of a buffer of the space's device, with no copy. The buffer stays yours. */
export async function wrapBuffer<const S extends readonly number[], D extends DType = 'float64'>(
  buffer: GPUBuffer,
  shape: S,
  options: ViewOptions<D> = {},
): Promise<View<NoInfer<D>, S['length']>> {
  if (typeof buffer?.mapAsync !== 'function')
    throw invalid('The first argument of wrapBuffer', buffer, 'a GPUBuffer');
  if (!(buffer.usage & USAGE.STORAGE))
    throw new Error('Kernels cannot use this GPUBuffer. Create it with GPUBufferUsage.STORAGE.');
  const device = spaceDevice();
  await device.start();
  if (taken.get(buffer)?.deref()?.isReleased === false)
    throw new Error(
      'A View has this GPUBuffer already. Use a subview of it, or dispose of it first.',
    );
  const view = View.zeros(shape, options);
  const bytes = view.byteRange.end;
  if (bytes > buffer.size || bytes % 4 || !bytes) {
    view.dispose();
    throw new RangeError(
      `wrapBuffer is asked for a View of ${bytes} bytes. That must be a positive multiple of 4, and at most the buffer's ${buffer.size}.`,
    );
  }
  const memory: Memory = {
    block: blockOf(buffer),
    name: view.name,
    bytes,
    isDirty: false,
    release: () => undefined,
  };
  const mirror = (view.allocation.mirror = new Mirror(device, view.allocation, view.name, memory));
  mirror.deviceWrote(0, bytes);
  share(mirror);
  return view;
}

/**
 * The buffer that kernels use for a View, with no copy. It resolves when the launches so far are in
 * the device's queue, so that whatever you submit next sees their results. It does not wait for them.
 */
export async function bufferOf(view: View): Promise<ViewBuffer> {
  if (!(view instanceof View)) throw invalid('The argument of bufferOf', view, 'a View');
  view.checkAlive();
  const device = spaceDevice();
  const { start, end } = view.byteRange;
  const expose = async (): Promise<ViewBuffer> => {
    view.checkAlive();
    const mirror = mirrorOn(device, view.allocation, () => view.name);
    const memory = mirror.buffer as Memory;
    mirror.upload();
    device.connection.clean(memory);
    const buffer = share(mirror);
    await Promise.all([memory.block.pending, device.connection.queue.submitted()]);
    if (memory.block.failure) throw memory.block.failure;
    return { buffer, offset: start, size: end - start };
  };
  return defer(expose, () => device.start()).catch((error: unknown) => {
    throw error instanceof Diagnostic ? error.inKernel('bufferOf') : error;
  });
}
