// What the core needs from a C compiler and a foreign-function interface. The entry point wires
// one in, so that the core itself imports nothing from Node.

import type { Executable, NativeCode } from '../compiler/executable.js';
import type { Program } from '../compiler/ir/kernel.js';
import type { Machine } from '../compiler/ir/machine.js';

/** Gives a result once there is one. Throws an error whose message says why there will be none. */
export type Pending<T> = () => T | undefined;

/** Builds and loads C. Unless the caller `waits`, the work goes on in the background. */
export interface Toolchain {
  /** Like a {@link Pending}. */
  compiler(waits: boolean): { readonly version: string; readonly target: Machine } | undefined;
  /** A program as C. */
  emit(program: Program, target: Machine): string;
  /** The path of a shared library. Only after `compiler` has given a result. */
  build(source: string, waits: boolean): Pending<string>;
  load(code: NativeCode, memory: WebAssembly.Memory): Executable;
  /** How many cores builds and launches share. */
  cores(): number;
  /** What `remember` was given for a key, with this compiler on this CPU. Only after `compiler` has given a result. */
  recall(key: string): string | undefined;
  remember(key: string, text: string): void;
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
