// Logarithms, from x = 2^e (1 + f) with 1 + f near 1, and ln(1 + f) = 2 atanh(f / (2 + f)).

import { capture } from '../capture.js';
import { LOG, LOG1P } from './coefficients.js';
import {
  HALF_MINUS_LOG10E,
  LN2_HIGH,
  LN2_LOW,
  LOG10_2_HIGH,
  LOG10_2_LOW,
  LOG2E_MINUS_ONE,
} from './constants.js';
import { MIN_NORMAL, TWO_TO_54 } from './exact-arithmetic.js';
import { exponentOf, outOfLine, powerOfTwo } from './intrinsics.js';
import { splitHorner } from './polynomial.js';

/** The number 2^e m, with m from sqrt(1/2) to sqrt(2). */
export interface Centered {
  e: number;
  m: number;
}

/** Up to here, the 2^-e that centers a number is normal. */
export const MAX_CENTERED = 2 ** 1022;

/** Centers an `x` from MIN_NORMAL to MAX_CENTERED. NaN gives a NaN `m`. */
export const center = capture(
  () => [exponentOf, powerOfTwo],
  (x: number): Centered => {
    const e = exponentOf(x * Math.SQRT2);
    return { e, m: x * powerOfTwo(0 - e) };
  },
);

/** Centers any positive finite `x`. */
export const centerWidely = capture(
  () => [center, TWO_TO_54],
  (x: number): Centered => {
    const { e, m } = center(x < 1 ? x * TWO_TO_54 : x / TWO_TO_54);
    return { e: x < 1 ? e - 54 : e + 54, m };
  },
);

/** f - ln(1 + f). Leaving the exact `f` out keeps the division's error out of the leading term. */
const shortfall = capture(
  () => [splitHorner],
  (f: number, p: readonly number[]): number => {
    const s = f / (2 + f);
    const z = s * s;
    return s * (f - z * splitHorner(z, p));
  },
);

const naturalLog = capture(
  () => [shortfall, LOG],
  (e: number, f: number): number => e * Math.LN2 + (f - shortfall(f, LOG)),
);

// In the other bases, the leading term is f times a power of two, which is exact.

const binaryLog = capture(
  () => [shortfall, LOG, LOG2E_MINUS_ONE],
  (e: number, f: number): number => e + f + (f * LOG2E_MINUS_ONE - shortfall(f, LOG) * Math.LOG2E),
);

const decimalLog = capture(
  () => [shortfall, LOG, HALF_MINUS_LOG10E, LOG10_2_HIGH, LOG10_2_LOW],
  (e: number, f: number): number => {
    const rest = e * LOG10_2_LOW - f * HALF_MINUS_LOG10E - shortfall(f, LOG) * Math.LOG10E;
    return e * LOG10_2_HIGH + (0.5 * f + rest);
  },
);

/** The logarithm of any `x`, to a base of 2, 10 or Math.E. */
export const rareLog = outOfLine(
  'rareLog',
  capture(
    () => [centerWidely, naturalLog, binaryLog, decimalLog],
    (x: number, base: number): number => {
      if (x === 0) return -Infinity;
      if (x < 0) return NaN;
      if (x === Infinity) return x;
      const { e, m } = centerWidely(x);
      if (base === 2) return binaryLog(e, m - 1);
      if (base === 10) return decimalLog(e, m - 1);
      return naturalLog(e, m - 1);
    },
  ),
);

const isRare = capture(
  () => [MIN_NORMAL, MAX_CENTERED],
  (x: number): boolean => x < MIN_NORMAL || x > MAX_CENTERED,
);

/** The natural logarithm. */
export const log = capture(
  () => [center, naturalLog, isRare, rareLog],
  (x: number): number => {
    const { e, m } = center(x);
    const result = naturalLog(e, m - 1);
    if (isRare(x)) return rareLog(x, Math.E);
    return result;
  },
);

/** The logarithm to base 2. */
export const log2 = capture(
  () => [center, binaryLog, isRare, rareLog],
  (x: number): number => {
    const { e, m } = center(x);
    const result = binaryLog(e, m - 1);
    if (isRare(x)) return rareLog(x, 2);
    return result;
  },
);

/** The logarithm to base 10. */
export const log10 = capture(
  () => [center, decimalLog, isRare, rareLog],
  (x: number): number => {
    const { e, m } = center(x);
    const result = decimalLog(e, m - 1);
    if (isRare(x)) return rareLog(x, 10);
    return result;
  },
);

/** log1p(x) for x above -1 and up to MAX_CENTERED, or NaN. */
export const normalLog1p = capture(
  () => [exponentOf, powerOfTwo, shortfall, LOG1P, LN2_HIGH, LN2_LOW],
  (x: number): number => {
    // With 1 + f from 3/4 to 3/2, f is exact although 1 + x is not. Zero keeps its sign.
    const k = 0 - exponentOf((1 + x) * (4 / 3));
    const scale = powerOfTwo(k);
    const f = x * scale - (1 - scale);
    return f - k * LN2_HIGH - (shortfall(f, LOG1P) + k * LN2_LOW);
  },
);

/** ln(1 + x), accurate near zero. */
export const log1p = capture(
  () => [normalLog1p, isRare, rareLog],
  (x: number): number => {
    const result = normalLog1p(x);
    if (isRare(1 + x)) return rareLog(1 + x, Math.E);
    return result;
  },
);
