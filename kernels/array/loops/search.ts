import type { Line } from './terms.js';

/** A sorted line, and on which side of equal elements a value goes. */
export interface Haystack {
  readonly sorted: Line;
  readonly side: 'left' | 'right';
}

/** How many elements come before a value. NaN comes last. For kernels. */
export function search(value: number, { sorted, side }: Haystack): number {
  const isBefore = (x: number): boolean =>
    side === 'left' ? x < value || (value !== value && x === x) : x <= value || value !== value;
  // Every value takes the same number of steps, and none of them branches.
  let low = 0;
  for (let count = sorted.length; count > 1; count -= count >> 1)
    low = (low + Math.imul(Number(isBefore(sorted[low + (count >> 1) - 1])), count >> 1)) | 0;
  return sorted.length > 0 && isBefore(sorted[low]) ? low + 1 : low;
}
