// The mirror of each operand. A View's belongs to its allocation, and a typed array's to its buffer.

import { allocationBehind, type Allocation } from '../memory/allocation.js';
import type { TypedArray } from '../memory/heap.js';
import { View } from '../view/view.js';
import type { Bytes } from './device.js';
import type { Mirror } from './mirror.js';

/** What an operand's elements are part of. */
export type Home = Allocation | ArrayBufferLike;

/** The mirror of each buffer of typed arrays, with the length that the buffer had then. */
export const ofBuffers = new WeakMap<ArrayBufferLike, { mirror: Mirror; length: number }>();

/** The bytes of an operand in its home. */
export function locate(operand: View | TypedArray): Bytes<Home> {
  if (operand instanceof View) return { memory: operand.allocation, ...operand.byteRange };
  const owner = allocationBehind(operand.buffer);
  const start = operand.byteOffset - (owner?.elements.byteOffset ?? 0);
  return { memory: owner ?? operand.buffer, start, end: start + operand.byteLength };
}

/** Whether a home is that of a View. */
export const isAllocation = (home: Home): home is Allocation => 'mirror' in home;

/** The mirror that a home has, if any. */
export function mirrorIn(home: Home): Mirror | undefined {
  if (isAllocation(home)) return home.mirror;
  const known = ofBuffers.get(home);
  return known?.length === home.byteLength && !known.mirror.isReleased ? known.mirror : undefined;
}
