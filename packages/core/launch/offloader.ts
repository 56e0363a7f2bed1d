// What runs a launch on a device. A page loads it with the GPU's compiler.

import type * as Offload from './offload.js';

let loaded: typeof Offload | undefined;

/** Wires it in. */
export function setOffloader(next: typeof Offload): void {
  loaded = next;
}

/** It is there once a device has started. */
export function offloader(): typeof Offload {
  if (loaded) return loaded;
  throw new Error(
    "The GPU's compiler is not loaded. Call `await initialize({ space: 'webgpu' })` first.",
  );
}
