import type { Line } from './terms.js';

/** A sorted line, and on which side of equal elements a value goes. */
export interface Haystack {
  readonly sorted: Line;
  readonly side: 'left' | 'right';
}

/** How many elements come before a value. NaN comes last. For kernels. */
export function search(value: number, { sorted, side }: Haystack): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const x = sorted[middle];
    const isBefore =
      side === 'left' ? x < value || (value !== value && x === x) : x <= value || value !== value;
    if (isBefore) low = middle + 1;
    else high = middle;
  }
  return low;
}
