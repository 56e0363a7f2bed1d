// What a communicator needs of MPI, or of a world without it.

import type { Elements } from '../core/view/elements.js';

/** MPI's own operations. */
export type NativeOperation =
  'sum' | 'prod' | 'min' | 'max' | 'land' | 'lor' | 'band' | 'bor' | 'bxor';

/** A join in JavaScript. */
export interface Join {
  readonly commutative: boolean;
  /** How many elements belong together. */
  readonly group: number;
  /** Joins each group of `earlier` with that of `later`, into `later`. */
  apply(earlier: ArrayBuffer, later: ArrayBuffer): void;
}

/** Who gets a reduction: one rank, all, or each that of the ranks up to or below its own. */
export type Recipient = number | 'all' | 'inclusive' | 'exclusive';

/** What a transfer moved. */
export interface Status {
  /** The rank that sent the message. */
  readonly source: number;
  readonly tag: number;
  /** Its elements, which may be fewer than the receiving View has. */
  readonly count: number;
}

/** Makes progress on a message, and gives its status once it is through. */
export type Poll = () => Status | undefined;

/** A group of ranks. Messages take any strides, in row-major order; the rest is contiguous. */
export interface Transport {
  readonly rank: number;
  readonly size: number;
  barrier(): void;
  broadcast(data: Elements, root: number): void;
  /** The two may be the same. Only a recipient has a result. */
  combine(
    data: Elements,
    result: Elements | undefined,
    how: NativeOperation | Join,
    to: Recipient,
  ): void;
  /** `counts` has the elements of each rank. */
  gather(
    part: Elements,
    whole: Elements | undefined,
    counts: readonly number[],
    to: number | 'all',
  ): void;
  scatter(
    whole: Elements | undefined,
    part: Elements,
    counts: readonly number[],
    root: number,
  ): void;
  send(data: Elements, to: number, tag: number): Poll;
  receive(data: Elements, from: number | 'any', tag: number | 'any'): Poll;
  split(color: number, key: number): Transport;
}

/** The error for a message that does not fit. */
export const tooLong = (size: number): Error =>
  new RangeError(
    `A message is longer than the ${size} elements of the View that receives it. Give both sides the same size and dtype.`,
  );
