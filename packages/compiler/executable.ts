// Turns emitted code into functions. Of the compiler, worker threads load only this.

import { atomic } from './emit/js/atomics.js';
import { evaluate } from './evaluate.js';
import type { Entry } from './ir/kernel.js';
import {
  SLOW_PATHS,
  exponentOf,
  flipSign,
  highWord,
  lowWord,
  powerOfTwo,
  rint,
  significandOf,
} from './math/intrinsics.js';

/** The generators for a CPU. */
export type Generator = Code['generator'];

/** Emitted code, in a form that can be sent to a worker. */
export type Code = PortableCode | NativeCode;

/** A shared library that was built from emitted C. */
export interface NativeCode {
  readonly generator: 'native';
  readonly path: string;
  readonly entries: readonly Entry[];
}

/** Code that needs nothing but the JavaScript engine. */
export type PortableCode =
  | { readonly generator: 'js'; readonly source: string }
  | { readonly generator: 'wasm'; readonly module: WebAssembly.Module };

/** An entry point. Wasm and C take two addresses first, and JavaScript the slots and the arrays. */
export type EntryPoint = (slots: unknown, memory: unknown, first: number, last: number) => void;

/** The entry points of a program. */
export type Executable = Readonly<Record<Entry, EntryPoint>>;

/** Thrown by a failed check. The runtime, which knows the launch, words the error. */
export class CheckFailure extends Error {
  constructor(
    readonly site: number,
    readonly value: number,
  ) {
    super('A check in a kernel failed.');
  }
}

/** What emitted code calls when a check fails. */
export function fail(site: number, value: number): never {
  throw new CheckFailure(site, value);
}

const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);

/** The number of this thread in its pool. */
export const thisThread = { number: 0 };

/** The functions that emitted JavaScript calls by name. */
export const SUPPORT = {
  ...{ unsigned, rint, flipSign, powerOfTwo, exponentOf, significandOf, highWord, lowWord, atomic },
  thread: () => thisThread.number,
};

/** Makes the code callable on this thread, which has the math library or else `slowPaths`. */
export function instantiate(
  code: PortableCode,
  memory: WebAssembly.Memory,
  slowPaths?: string,
): Executable {
  const imports = {
    fail,
    ...Object.fromEntries([...SLOW_PATHS].map(([body, name]) => [name, body])),
    ...(slowPaths && evaluate<object>(slowPaths, SUPPORT)),
  };
  if (code.generator === 'js') return evaluate(code.source, { ...SUPPORT, ...imports });
  const { exports } = new WebAssembly.Instance(code.module, { env: { memory, ...imports } });
  return exports as unknown as Executable;
}
