// What the core needs from a C compiler and a foreign-function interface. The entry point wires
// one in, so that the core itself imports nothing from Node.

import type { Target } from '../compiler/emit/c/target.js';
import type { Executable, NativeCode } from '../compiler/executable.js';
import type { Program } from '../compiler/ir/kernel.js';

/** Gives a result once there is one. Throws an error whose message says why there will be none. */
export type Pending<T> = () => T | undefined;

/** Builds and loads C. Unless the caller `waits`, the work goes on in the background. */
export interface Toolchain {
  /** Like a {@link Pending}. */
  compiler(waits: boolean): { readonly version: string; readonly target: Target } | undefined;
  /** A program as C. */
  emit(program: Program, target: Target): string;
  /** The path of a shared library. Only after `compiler` has given a result. */
  build(source: string, waits: boolean): Pending<string>;
  load(code: NativeCode, memory: WebAssembly.Memory): Executable;
  addressOf(buffer: ArrayBufferLike): number;
  /** Asks the system for large pages, if it can. */
  preferLargePages(memory: ArrayBufferView): void;
}

let current: Toolchain | undefined;

/** Wires in the toolchain. */
export function setToolchain(next: Toolchain): void {
  current = next;
}

/** The toolchain. */
export function toolchain(): Toolchain {
  if (!current) throw new Error('native code needs Node');
  return current;
}

/** With large pages, a loop over a large array misses far fewer address translations. */
export function preferLargePages(memory: ArrayBufferView): void {
  current?.preferLargePages(memory);
}
