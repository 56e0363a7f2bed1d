// The mirror of each operand. A View's belongs to its allocation, and a typed array's to its buffer.

import { Diagnostic } from '../../compiler/source.js';
import { allocationBehind, type Allocation } from '../memory/allocation.js';
import type { TypedArray } from '../memory/heap.js';
import { View } from '../view/view.js';
import type { Bytes, Device } from './device.js';
import { Mirror } from './mirror.js';

/** What an operand's elements are part of. */
export type Home = Allocation | ArrayBufferLike;

const ofBuffers = new WeakMap<ArrayBufferLike, { mirror: Mirror; length: number }>();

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

/** The mirror of a home, made if it has none. `name` is how errors refer to it. */
export function mirrorOn(device: Device, home: Home, name: () => string): Mirror {
  const known = mirrorIn(home);
  if (known && !known.isReleased) return known;
  if (known?.isStale)
    throw new Diagnostic(`uses ${name()}, whose elements were lost with a device`, 'Make it anew.');
  if (isAllocation(home)) {
    home.mirror = new Mirror(device, home, name());
    if (home.isExposed || home.isFixed) home.mirror.watch(true);
    else home.mirror.adoptHostBytes();
    return home.mirror;
  }
  const host = { label: '', bytes: () => new Uint8Array(home), hold: () => () => undefined };
  const mirror = new Mirror(device, host, name());
  mirror.watch(true);
  ofBuffers.set(home, { mirror, length: home.byteLength });
  return mirror;
}
