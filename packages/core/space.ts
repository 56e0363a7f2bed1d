import type { DType } from '../compiler/dtype.js';
import type { Code } from '../compiler/executable.js';
import type { Entry } from '../compiler/ir/kernel.js';
import type { Device } from './device/device.js';
import { invalid } from './validation.js';

/** Compiled work, cut into tiles that may run in any order and at the same time. */
export interface Job {
  /** The label of the launch. */
  readonly label: string;
  readonly tiles: number;
  /** How many tiles are worth taking at a time. */
  readonly grain: number;
  readonly schedule: 'static' | 'dynamic';
  /** Runs the tiles from `first` up to `last` on this thread. */
  run(first: number, last: number): void;
  /** @internal What another thread needs to run tiles. Given whenever there are several. */
  readonly portable?: PortableJob;
  /** @internal Given if a tool wants to know when each thread worked. A space may ignore it. */
  readonly onWork?: (thread: number, tiles: number, start: number, end: number) => void;
}

/** @internal A job in terms of the shared heap. */
export interface PortableJob {
  readonly code: Code;
  readonly entry: Entry;
  readonly slotsAddress: number;
  /** For JavaScript: the array that each buffer lies in. */
  readonly arrays?: readonly PortableArray[];
}

/** @internal A typed array in parts, because a cloned one is cut off at 4 GiB. No buffer means the heap. */
export interface PortableArray {
  readonly dtype: DType;
  readonly buffer?: ArrayBufferLike;
  readonly byteOffset?: number;
  readonly length?: number;
}

/** @internal Calls of a module's export. */
export interface Tasks {
  readonly url: string;
  readonly name: string;
  readonly count: number;
  /** The export, on this thread. */
  own(input: unknown): unknown;
  /** Gives `run` one input after another while any are left. It never rejects. */
  drain(run: (input: unknown) => unknown): Promise<void>;
}

/** Where launches run. */
export interface ExecutionSpace {
  /** @internal Whether the caller would run a job that cannot be shared, so that it need not be asked. */
  readonly keepsOneTile?: boolean;
  /** How many tiles it can run at the same time. */
  readonly concurrency: number;
  /** Gets ready. `initialize` waits for it, but a launch may come first. */
  start?(): Promise<void>;
  /** Runs each tile of the job once, and returns when all are done. Throws what `run` throws. */
  execute(job: Job): void;
  /** @internal For a space with memory of its own, what runs its launches in place of `execute`. */
  readonly device?: Device;
  /** @internal Runs the tasks on all its threads. */
  shareTasks?(tasks: Tasks): Promise<void>;
  /** Releases what the space holds. */
  finalize?(): void | Promise<void>;
}

/** Makes a space on its first use. `threads` is the number that the user asked for, if any. */
export type SpaceFactory = (settings: { readonly threads?: number }) => ExecutionSpace;

/** The space that runs what names none. */
export const hostDefault = { space: 'threads' };

/** The registered spaces. */
export const spaceFactories = new Map<string, SpaceFactory>();

/** Adds an execution space, for `GRANUM_SPACE`, `initialize` and policies to name. */
export function registerSpace(name: string, factory: SpaceFactory): void {
  if (typeof name !== 'string' || !/^[a-z][\w-]*$/i.test(name)) {
    throw invalid("A space's name", name, 'a word of letters, digits and dashes');
  }
  if (typeof factory !== 'function') throw invalid("A space's factory", factory, 'a function');
  if (spaceFactories.has(name.toLowerCase())) {
    throw new Error(`A space called "${name}" is already registered. Choose another name.`);
  }
  spaceFactories.set(name.toLowerCase(), factory);
}
