// Calls into built libraries, through koffi.

import {
  CheckFailure,
  type EntryPoint,
  type Executable,
  type NativeCode,
} from '../compiler/executable.js';
import { requireDependency } from './installed.js';

/** A library that koffi has loaded. */
export interface SharedLibrary {
  func(name: string, result: string, parameters: unknown[]): (...args: unknown[]) => number;
  symbol(name: string): bigint;
}

/** The part of koffi that is used here. It is optional, so its own types may be missing. */
interface Koffi {
  load(path: string | null, options?: { global: boolean }): SharedLibrary;
  proto(result: string, parameters: string[]): unknown;
  pointer(type: unknown): unknown;
  register(callback: (...args: bigint[]) => void, type: unknown): bigint;
  view(address: bigint, bytes: number): ArrayBuffer;
  decode(address: bigint, type: 'int32_t'): number;
  struct(members: Record<string, unknown>): unknown;
  array(type: string, length: number): unknown;
  address(array: ArrayBufferView): bigint;
}

let instance: Koffi | undefined;

/** koffi, loaded on first use. */
export function koffi(): Koffi {
  try {
    return (instance ??= requireDependency<Koffi>('koffi'));
  } catch (cause) {
    throw new Error('the optional package koffi cannot be loaded; run `npm install koffi`', {
      cause,
    });
  }
}

/** Where a buffer's bytes are. Addresses have 48 bits, so a number holds them. */
export function addressOf(buffer: ArrayBufferLike): number {
  return buffer.byteLength ? Number(koffi().address(new Uint8Array(buffer, 0, 1))) : 0;
}

const PARAMETERS = ['uint64_t', 'uint32_t', 'uint32_t', 'int32_t', 'int32_t'];

/** Makes a library callable on this thread. A shared memory never moves. */
export function loadNative({ path, entries }: NativeCode, memory: WebAssembly.Memory): Executable {
  const library = koffi().load(path);
  const heap = addressOf(memory.buffer);
  const entryPoint = (name: string): EntryPoint => {
    const run = library.func(`granum_${name}`, 'int32_t', PARAMETERS);
    return (slots, scratch, first, last) => {
      const site = run(heap, slots as number, scratch as number, first, last);
      if (!site) return;
      memory.grow(0); // Brings `buffer` up to the size that another thread has grown it to.
      throw new CheckFailure(site - 1, new Float64Array(memory.buffer, scratch as number, 1)[0]);
    };
  };
  return Object.fromEntries(entries.map((name) => [name, entryPoint(name)])) as Executable;
}
