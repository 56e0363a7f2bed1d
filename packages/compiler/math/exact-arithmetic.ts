// Sums and products with their rounding errors, without a fused multiply-add.

import { capture } from '../capture.js';

/** The unevaluated sum `high + low`. */
export interface Pair {
  high: number;
  low: number;
}

/** The smallest positive double with all 53 bits. */
export const MIN_NORMAL = 2 ** -1022;

/** Multiplying by this is exact, and makes any subnormal number normal. */
export const TWO_TO_54 = 2 ** 54;

const KEEP_26_BITS = 2 ** 27 + 1;

/** `x` rounded to 53 - n bits, for a `factor` of 2^n + 1 (Veltkamp). It must not overflow. */
export function shorten(x: number, factor: number): number {
  const scaled = x * factor;
  return scaled - (scaled - x);
}

/** `x` rounded to 26 bits. The rest fits in 26 bits too, so products of such halves are exact. */
export const upperHalf = capture(
  () => [shorten, KEEP_26_BITS],
  (x: number): number => shorten(x, KEEP_26_BITS),
);

/** `a + b` exactly (Knuth). */
export function exactSum(a: number, b: number): Pair {
  const high = a + b;
  const fromB = high - a;
  return { high, low: a - (high - fromB) + (b - fromB) };
}

/** `a * b` exactly (Dekker), for factors below 2^996 and an error that does not underflow. */
export const exactProduct = capture(
  () => [upperHalf],
  (a: number, b: number): Pair => {
    const aHigh = upperHalf(a);
    const bHigh = upperHalf(b);
    const aLow = a - aHigh;
    const bLow = b - bHigh;
    const high = a * b;
    return { high, low: aHigh * bHigh - high + aHigh * bLow + aLow * bHigh + aLow * bLow };
  },
);
