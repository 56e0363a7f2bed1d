// Where a launch's Views and typed arrays are, and how they overlap.

import { bytesOf } from '../../compiler/dtype.js';
import type { Buffer, Overlap } from '../../compiler/ir/nodes.js';
import type { Signature } from '../../compiler/signature.js';
import { Diagnostic } from '../../compiler/source.js';
import { isHeapBuffer } from '../memory/allocation.js';
import { show } from '../validation.js';
import { MAX_ELEMENTS } from '../view/geometry.js';
import { View } from '../view/view.js';
import type { Operand } from './binder.js';

/** The bytes of one operand. */
export interface Place {
  /** The buffer that they are in, unless that is the heap. */
  readonly outside?: ArrayBufferLike;
  readonly start: number;
  readonly end: number;
  /** How far the first element is beyond `start`. */
  readonly lead: number;
}

/** Where all operands of a launch are. */
export interface Placement {
  readonly places: readonly Place[];
  /** The pairs of operands that overlap while one is written. Usually that is none: ''. */
  readonly aliasing: string;
  readonly isInHeap: boolean;
}

/** Places the operands of one signature, and remembers the last answer, which seldom changes. */
export class Placer {
  #last?: Placement;
  /** The address, extents and strides of each operand at that time. */
  private readonly seen: Float64Array;

  constructor(private readonly signature: Signature) {
    this.seen = new Float64Array(
      signature.buffers.reduce((sum, { rank }) => sum + 1 + 2 * rank, 0),
    );
  }

  /** Finds each operand, and writes its address, extents and strides to the slots. */
  place(operands: readonly Operand[], slots: Float64Array): Placement {
    if (this.#last && this.#repeats(operands, slots)) return this.#last;
    const { signature } = this;
    const places = findPlaces(signature, operands, slots);
    const isInHeap = places.every(({ outside }) => !outside);
    const placement = { places, aliasing: aliasingOf(signature, places, slots), isInHeap };
    // A place outside the heap would keep its buffer alive.
    this.#last = isInHeap ? placement : undefined;
    let at = 0;
    for (const { slot, rank } of signature.buffers)
      for (let k = 0; k <= 2 * rank; k++) this.seen[at++] = slots[slot + k];
    return placement;
  }

  #repeats(operands: readonly Operand[], slots: Float64Array): boolean {
    const { seen } = this;
    const { buffers } = this.signature;
    for (let k = 0, at = 0; k < buffers.length; k++) {
      const view = operands[k];
      if (!(view instanceof View) || view.disposed) return false;
      const { allocation, dimensions } = view;
      const address = allocation.claim();
      let { slot } = buffers[k];
      const start = address + view.offset * view.elementBytes;
      if (address < 0 || seen[at++] !== (slots[slot] = start)) return false;
      for (let axis = 0; axis < dimensions.length; axis++)
        if (seen[at++] !== (slots[++slot] = dimensions[axis])) return false;
    }
    return true;
  }
}

function findPlaces(
  { buffers, written }: Signature,
  operands: readonly Operand[],
  slots: Float64Array,
): Place[] {
  const places = new Array<Place>(buffers.length);
  for (let k = 0; k < buffers.length; k++) {
    const { slot } = buffers[k];
    const operand = operands[k];
    const isArray = ArrayBuffer.isView(operand);
    places[k] = isArray ? placeArray(operand) : placeView(operand, written.has(buffers[k]));
    slots[slot] = places[k].start + places[k].lead;
    const dimensions = isArray ? [operand.length, 1] : operand.dimensions;
    for (let at = 0; at < dimensions.length; at++) slots[slot + 1 + at] = dimensions[at];
  }
  return places;
}

/** The error of a kernel that writes a View in which several indices name one element. */
export const repeatedElements = (view: View): Diagnostic =>
  new Diagnostic(
    `writes ${view.name}, whose strides ${show(view.strides)} repeat elements`,
    'Write to a copy of it.',
  );

function placeView(view: View, isWritten: boolean): Place {
  if (view.disposed) {
    throw new Diagnostic(
      `uses ${view.name}, which was disposed of`,
      'Dispose of it after its last use.',
    );
  }
  if (isWritten && view.repeats) throw repeatedElements(view);
  const { allocation, elementBytes, offset, lead, span } = view;
  const address = allocation.claim();
  const start = Math.max(address, 0) + (offset - lead) * elementBytes;
  const outside = address < 0 ? allocation.elements.buffer : undefined;
  return { outside, start, end: start + span * elementBytes, lead: lead * elementBytes };
}

function placeArray({ buffer, byteOffset, byteLength, length }: Exclude<Operand, View>): Place {
  if (length > MAX_ELEMENTS) {
    throw new Diagnostic(
      `uses a typed array of more than ${MAX_ELEMENTS} elements`,
      'Launch on its subarrays.',
    );
  }
  return {
    outside: isHeapBuffer(buffer) ? undefined : buffer,
    start: byteOffset,
    end: byteOffset + byteLength,
    lead: 0,
  };
}

function relation(a: Buffer, b: Buffer, gap: number, slots: Float64Array): ReturnType<Overlap> {
  if (a.dtype !== b.dtype || a.rank !== b.rank) return 'partly';
  for (let axis = 0; axis < a.rank; axis++) {
    if (slots[a.slot + 1 + a.rank + axis] !== slots[b.slot + 1 + b.rank + axis]) return 'partly';
  }
  if (gap === 0) return 'exactly';
  // Two columns of one matrix interleave without touching.
  return a.rank === 1 && gap % (slots[a.slot + 2] * bytesOf(a.dtype)) !== 0 ? undefined : 'partly';
}

function aliasingOf(
  { buffers, written }: Signature,
  places: readonly Place[],
  slots: Float64Array,
): string {
  let pairs = '';
  for (let j = 1; j < places.length; j++) {
    for (let i = 0; i < j; i++) {
      const [a, b] = [places[i], places[j]];
      if (a.start >= b.end || b.start >= a.end || a.outside !== b.outside) continue;
      if (!written.has(buffers[i]) && !written.has(buffers[j])) continue;
      const how = relation(buffers[i], buffers[j], a.start + a.lead - b.start - b.lead, slots);
      if (how) pairs += `${i},${j} ${how};`;
    }
  }
  return pairs;
}

/** The compiler's view of a placement's aliasing. */
export function overlapFrom({ buffers }: Signature, aliasing: string): Overlap {
  const pairs = new Map(
    aliasing.split(';').map((pair) => pair.split(' ') as [string, ReturnType<Overlap>]),
  );
  return (a, b) => {
    const [i, j] = [buffers.indexOf(a), buffers.indexOf(b)];
    return aliasing ? pairs.get(`${Math.min(i, j)},${Math.max(i, j)}`) : undefined;
  };
}
