// The entry point `granum/webgpu`.

import './index.js';

export { bufferOf, getDevice, useDevice, wrapBuffer, type ViewBuffer } from '../webgpu/interop.js';
