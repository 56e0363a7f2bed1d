// The hyperbolic functions and their inverses, in forms that add only positive terms.

import { capture } from '../capture.js';
import { EXP_NORMAL_LIMIT, normalExp, normalExpm1, rareExp } from './exponential.js';
import { flipSign } from './intrinsics.js';
import { normalLog1p, rareLog } from './logarithm.js';

/** From here on, tanh rounds to 1. */
const TANH_LIMIT = 20;

/** Up to here a square is finite. Beyond, asinh and acosh both round to ln(2x). */
const SQUARE_LIMIT = 2 ** 500;

/** The hyperbolic sine. */
export const sinh = capture(
  () => [normalExpm1, rareExp, flipSign, EXP_NORMAL_LIMIT],
  (x: number): number => {
    const a = Math.abs(x);
    const u = normalExpm1(a);
    let result = 0.5 * (u + u / (u + 1));
    if (a > EXP_NORMAL_LIMIT) result = rareExp(a, -1);
    return flipSign(result, x);
  },
);

/** The hyperbolic cosine. */
export const cosh = capture(
  () => [normalExp, rareExp, EXP_NORMAL_LIMIT],
  (x: number): number => {
    const a = Math.abs(x);
    const u = normalExp(a);
    const result = 0.5 * (u + 1 / u);
    if (a > EXP_NORMAL_LIMIT) return rareExp(a, -1);
    return result;
  },
);

/** The hyperbolic tangent. */
export const tanh = capture(
  () => [normalExpm1, flipSign, TANH_LIMIT],
  (x: number): number => {
    const a = Math.abs(x);
    const u = normalExpm1(a > TANH_LIMIT ? 2 * TANH_LIMIT : a + a);
    return flipSign(u / (u + 2), x);
  },
);

/** The inverse hyperbolic sine. */
export const asinh = capture(
  () => [normalLog1p, rareLog, flipSign, SQUARE_LIMIT],
  (x: number): number => {
    const a = Math.abs(x);
    let result = normalLog1p(a + (a * a) / (1 + Math.sqrt(1 + a * a)));
    if (a > SQUARE_LIMIT) result = rareLog(a, Math.E) + Math.LN2;
    return flipSign(result, x);
  },
);

/** The inverse hyperbolic cosine. */
export const acosh = capture(
  () => [normalLog1p, rareLog, SQUARE_LIMIT],
  (x: number): number => {
    const t = x - 1;
    const result = normalLog1p(t + Math.sqrt(t + t + t * t));
    if (x > SQUARE_LIMIT) return rareLog(x, Math.E) + Math.LN2;
    return x < 1 ? NaN : result;
  },
);

/** The inverse hyperbolic tangent. */
export const atanh = capture(
  () => [normalLog1p, flipSign],
  (x: number): number => {
    const a = Math.abs(x);
    let result = 0.5 * normalLog1p((a + a) / (1 - a));
    if (a >= 1) result = a === 1 ? Infinity : NaN;
    return flipSign(result, x);
  },
);
