import type { AnyFunction } from '../capture.js';
import type { Buffer, Procedure, Scalar } from './nodes.js';

/** The parallel patterns. */
export type Pattern = 'for' | 'reduce' | 'scan';

/** The highest rank of an iteration space. */
export const MAX_AXES = 6;

/** The first parameter slots of every launch describe its iteration space. */
export const SLOT = {
  /** The address of the partial results: one row for each tile, one float64 cell for each leaf. */
  partials: 0,
  /** The address of the parameters themselves, for arrays of numbers that a kernel indexes. */
  parameters: 1,
  begin: (axis: number): number => 2 + 4 * axis,
  end: (axis: number): number => 3 + 4 * axis,
  tileSize: (axis: number): number => 4 + 4 * axis,
  tileCount: (axis: number): number => 5 + 4 * axis,
  /** The first slot for the workunit's own arguments. A schedule may make one of its loops an axis. */
  firstFree: (rank: number): number => 2 + 4 * (rank + 1),
};

/** The most parameter slots that a kernel may have. */
export const MAX_SLOTS = 1 << 16;

/** The most elements that the local arrays of one iteration may have together. */
export const MAX_PRIVATE_ELEMENTS = 1 << 14;

/** The scratch memory that each thread provides: every lane's local arrays, and as much again. */
export const SCRATCH_BYTES = 4 << 20;

/** Where in its scratch memory a thread has its number, as an int32. The caller's is 0. */
export const THREAD_OFFSET = SCRATCH_BYTES - 8;

/** The running value of a reduction or scan, flattened into scalar leaves. */
export interface Accumulator {
  readonly types: readonly Scalar[];
  /** No inputs; returns the leaves of the identity. */
  readonly identity: Procedure;
  /** The leaves of two values; returns the leaves of their combination. */
  readonly join: Procedure;
  readonly commutative: boolean;
}

/**
 * One iteration of a workunit, with no loop around it. How iterations map to lanes, threads or
 * workgroups is the business of a schedule.
 */
export interface Kernel {
  readonly pattern: Pattern;
  /** The axes of the iteration space, from the slowest to the fastest. */
  readonly axes: readonly number[];
  /**
   * Its inputs are each index as an f64, each index wrapped to an i32, the leaves of the running
   * value and, for a scan, `final`. It returns the new leaves.
   */
  readonly body: Procedure;
  readonly accumulator?: Accumulator;
  /** If each iteration is a team: its members, who all run the body. */
  readonly teamSize?: number;
}

/** The entry points that a pattern needs. Each takes the first tile and the one after the last. */
export type Entry = 'run' | 'combine' | 'totals' | 'offsets' | 'final';

/** What an emitter turns into code. */
export interface Program {
  readonly entries: ReadonlyMap<Entry, Procedure>;
  /** The buffers that are not private, in the order in which a launch supplies them. */
  readonly buffers: readonly Buffer[];
  /** The buffers that are never read and would not stay in the cache, so stores may go around it. */
  readonly streamed: readonly Buffer[];
  /** The buffers that share memory with another, while one of the two is written. */
  readonly aliased: readonly Buffer[];
  /** Whether to use the CPU's instruction for a gather, and not a load for each lane. */
  readonly gathers: boolean;
}

/** Library functions, each with its procedure unless it is a slow path that runs as it is. */
export type Library = ReadonlyMap<AnyFunction, Procedure | undefined>;

/** The kernel with `transform` applied to each of its procedures. */
export function mapKernel(kernel: Kernel, transform: (from: Procedure) => Procedure): Kernel {
  const { accumulator } = kernel;
  return {
    ...kernel,
    body: transform(kernel.body),
    accumulator: accumulator && {
      ...accumulator,
      identity: transform(accumulator.identity),
      join: transform(accumulator.join),
    },
  };
}

/** The procedures of a kernel. */
export function proceduresOf({ body, accumulator }: Kernel): Procedure[] {
  return accumulator ? [body, accumulator.identity, accumulator.join] : [body];
}
