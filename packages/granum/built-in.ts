// The wiring that all platforms share.

import { copyOnDevice } from '../core/device-copy.js';
import { registerSpace, type SpaceFactory } from '../core/space.js';
import { setDeviceCopy } from '../core/view/view.js';
import { SerialSpace } from '../serial/serial-space.js';
import { WebGpuSpace } from '../webgpu/webgpu-space.js';

/** Registers the three spaces, of which the platform makes `threads`. */
export function registerSpaces(threads: SpaceFactory): void {
  registerSpace('serial', () => new SerialSpace());
  registerSpace('threads', threads);
  registerSpace('webgpu', () => new WebGpuSpace());
  setDeviceCopy(copyOnDevice);
}
