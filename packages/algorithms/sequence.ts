// What the algorithms take.

import type { DType } from '../compiler/dtype.js';
import { reportFailure } from '../core/device/backlog.js';
import type { Bytes } from '../core/device/device.js';
import { locate, type Home } from '../core/device/residence.js';
import { launch } from '../core/launch/launch.js';
import { Request } from '../core/launch/request.js';
import { RangePolicy } from '../core/policy.js';
import { recording } from '../core/recording.js';
import { checkOptionNames, invalid } from '../core/validation.js';
import { dtypeOfArray } from '../core/view/elements.js';
import { mayMeet, type Footprint } from '../core/view/overlap.js';
import type { Element, TypedArrays } from '../core/view/types.js';
import { View } from '../core/view/view.js';

/** A View of rank 1, or a typed array. */
export type Sequence<D extends DType = DType> = View<D, 1> | TypedArrays[D];

/** The dtype of a sequence. */
export type DTypeIn<S> = S extends { readonly dtype: infer D extends DType }
  ? D
  : { [D in Exclude<DType, 'bool'>]: S extends TypedArrays[D] ? D : never }[Exclude<DType, 'bool'>];

/** An element of a sequence. */
export type ElementIn<S> = Element<DTypeIn<S>>;

/** Options that every algorithm has. */
export interface AlgorithmOptions {
  /** The execution space, in place of the default one. */
  readonly space?: string;
}

/** A sequence, as the algorithms' own kernels see any. */
export interface Indexed<T = number> {
  [index: number]: T;
  readonly length: number;
}

/** Checks an algorithm's sequence and options, and returns the dtype. */
export function dtypeFor(
  subject: string,
  sequence: unknown,
  options: object = {},
  more: readonly string[] = [],
): DType {
  checkOptionNames(subject, options, ['space', ...more]);
  if (sequence instanceof View && sequence.rank !== 1)
    throw new RangeError(
      `${subject} takes a View of rank 1, and ${sequence.name} has rank ${sequence.rank}. Take a subview.`,
    );
  const dtype = sequence instanceof View ? sequence.dtype : dtypeOfArray(sequence);
  if (!dtype)
    throw invalid(`The data of ${subject}`, sequence, 'a View of rank 1 or a typed array');
  return dtype;
}

/** Refuses two sequences of different lengths. */
export function checkLengths(
  subject: string,
  { length: a }: Sequence,
  { length: b }: Sequence,
): void {
  if (a !== b) throw new RangeError(`${subject} needs equal lengths, but has ${a} and ${b}.`);
}

function footprintOf(sequence: Sequence): Bytes<Home> & Footprint & { lead: number } {
  if (sequence instanceof View)
    return { ...locate(sequence), ...sequence.footprint, lead: sequence.lead };
  const size = sequence.BYTES_PER_ELEMENT;
  return { ...locate(sequence), size, step: size, lead: 0 };
}

/** Whether two sequences of one length have the same elements, may have some in common, or have none. */
export function sharing(first: Sequence, second: Sequence): 'all' | 'some' | 'none' {
  const [a, b] = [first, second].map(footprintOf);
  if (a.memory !== b.memory || !mayMeet(a, b)) return 'none';
  return (['start', 'end', 'size', 'lead'] as const).every((key) => a[key] === b[key])
    ? 'all'
    : 'some';
}

/** Refuses an algorithm that makes its result while a graph records. */
export function refuseRecording(subject: string): void {
  if (recording.current)
    throw new Error(
      `${subject} makes a new View, so a graph cannot record it. Call it outside the graph.`,
    );
}

/** A policy that changes no element by rounding. */
export function policyFor(
  length: number,
  { space }: AlgorithmOptions,
  chunkSize?: number,
): RangePolicy {
  return new RangePolicy(0, length, { space, chunkSize, precision: 'float64' });
}

/** A scan whose total is not needed. As with a loop, its error is thrown now or by the next await. */
export function scanInOrder(...call: unknown[]): void {
  const total = launch(new Request('scan', call));
  if (total instanceof Promise) total.catch(reportFailure);
}

/** Runs `action` now, or at each submission of the graph that records. */
export function nowOrRecorded(action: () => void): void {
  if (recording.current) recording.current.action(action);
  else action();
}
