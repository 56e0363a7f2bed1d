// exp and expm1, from x = k ln(2) + r with |r| at most ln(2)/2.

import { capture } from '../capture.js';
import { EXP, EXPM1 } from './coefficients.js';
import { LN2_HIGH, LN2_LOW } from './constants.js';
import { outOfLine, powerOfTwo, rint } from './intrinsics.js';
import { splitHorner } from './polynomial.js';

/** Up to this |x|, both 2^k and exp(x) are normal numbers. */
export const EXP_NORMAL_LIMIT = 708;

/** Beyond this |x|, exp(x) rounds to zero or infinity, and so does half of it. */
export const EXP_RANGE_LIMIT = 746;

/** x 2^k for |k| up to 2044, in two steps so that the result may be subnormal or overflow. */
export const scaleWidely = capture(
  () => [powerOfTwo],
  (x: number, k: number): number => {
    const half = Math.floor(0.5 * k);
    return x * powerOfTwo(half) * powerOfTwo(k - half);
  },
);

/** exp(x) as `significand` 2^k. */
const expParts = capture(
  () => [rint, splitHorner, EXP, LN2_HIGH, LN2_LOW],
  (x: number): { significand: number; k: number } => {
    const k = rint(x * Math.LOG2E);
    const r = x - k * LN2_HIGH - k * LN2_LOW;
    return { significand: 1 + (r + r * r * splitHorner(r, EXP)), k };
  },
);

/** exp(x) for |x| up to {@link EXP_NORMAL_LIMIT}, or NaN. */
export const normalExp = capture(
  () => [expParts, powerOfTwo],
  (x: number): number => {
    const { significand, k } = expParts(x);
    return significand * powerOfTwo(k);
  },
);

/** exp(x) 2^shift for any x, with a shift of 0 or -1. */
export const rareExp = outOfLine(
  'rareExp',
  capture(
    () => [expParts, scaleWidely, EXP_RANGE_LIMIT],
    (x: number, shift: number): number => {
      if (Math.abs(x) > EXP_RANGE_LIMIT) return x > 0 ? Infinity : 0;
      const { significand, k } = expParts(x);
      return scaleWidely(significand, k + shift);
    },
  ),
);

/** e^x. */
export const exp = capture(
  () => [normalExp, rareExp, EXP_NORMAL_LIMIT, EXP_RANGE_LIMIT],
  (x: number): number => {
    const result = normalExp(x);
    if (Math.abs(x) > EXP_NORMAL_LIMIT) {
      // The far tail of a Gaussian is common enough to stay in vector code.
      if (x < -EXP_RANGE_LIMIT) return 0;
      return rareExp(x, 0);
    }
    return result;
  },
);

/** expm1(x) for |x| up to {@link EXP_NORMAL_LIMIT}, or NaN. */
export const normalExpm1 = capture(
  () => [powerOfTwo, splitHorner, EXPM1, LN2_HIGH, LN2_LOW],
  (x: number): number => {
    // Unlike rint, this never gives -0, so `head` keeps the sign of a zero x.
    const k = Math.floor(x * Math.LOG2E + 0.5);
    const head = x - k * LN2_HIGH;
    const tail = k * LN2_LOW;
    const r = head - tail;
    const scale = powerOfTwo(k);
    // The terms that cancel are exact, and are added first.
    return scale * head - (1 - scale) - scale * (tail - r * r * splitHorner(r, EXPM1));
  },
);

/** e^x - 1, accurate near zero. */
export const expm1 = capture(
  () => [normalExpm1, rareExp, EXP_NORMAL_LIMIT],
  (x: number): number => {
    const result = normalExpm1(x);
    if (Math.abs(x) > EXP_NORMAL_LIMIT) return rareExp(x, 0) - 1;
    return result;
  },
);
