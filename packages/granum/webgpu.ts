// The entry point `granum/webgpu`.

import 'granum';

export { bufferOf, getDevice, useDevice, wrapBuffer, type ViewBuffer } from '../webgpu/interop.js';
