// What the pairs' library needs beyond the kernel language. The WGSL emitter has its own form of
// each, and these definitions say what that does.

import { primitive } from '../intrinsics.js';
import { TABLE } from './tables.js';

/** An entry of the table. */
export const entry = primitive((k: number): number => TABLE[k]);

/** The polynomial whose coefficients are in the table, constant term first. */
export const series = primitive((x: number, first: number, count: number): number =>
  TABLE.slice(first, first + count).reduceRight((sum, coefficient) => sum * x + coefficient),
);

/** x 2^n, for a whole |n| <= 252. It is the one step that reports an overflow. */
export const scale = primitive((x: number, n: number): number => x * 2 ** n);

/** A nearest integer, for |x| < 2^24. */
export const nearby = primitive((x: number): number => Math.round(x));

/** x less a multiple of four, exactly, so that at most four is left. */
export const modFour = primitive((x: number): number => x - 4 * Math.round(x / 4));

/** A float32 within 2^-21 of a / b. */
export const roughQuotient = primitive((a: number, b: number): number => Math.fround(a / b));

/** x to 47 bits, which drops the noise below an exact result. */
export const roundOff = primitive((x: number): number => {
  const shifted = x * (2 ** 6 + 1);
  return shifted - (shifted - x);
});
