// pow, as exp(y ln(x)) in more than double precision. Where the true power is a double, the error
// before the last rounding is under half a unit, so that the result is exact.

import { capture } from '../capture.js';
import { EXPM1, POW_LOG } from './coefficients.js';
import { LN2_HIGH, LN2_LOW, TWO_THIRDS_HIGH, TWO_THIRDS_LOW } from './constants.js';
import { MIN_NORMAL, type Pair, shorten, upperHalf } from './exact-arithmetic.js';
import { EXP_NORMAL_LIMIT, EXP_RANGE_LIMIT, scaleWidely } from './exponential.js';
import { outOfLine, powerOfTwo, rint } from './intrinsics.js';
import { center, centerWidely, MAX_CENTERED } from './logarithm.js';
import { splitHorner } from './polynomial.js';

/** The cube of a 17-bit number is exact. */
const KEEP_17_BITS = 2 ** 36 + 1;

/** Beyond this |y|, the power of any |x| but 1 overflows or underflows. */
const EXPONENT_LIMIT = 2 ** 64;

/** 3/2 ln(m) = 3s + s^3 + …, with s = (m - 1) / (m + 1), to 62 bits. `high` has 26 bits. */
const threeHalvesLog = capture(
  () => [shorten, upperHalf, splitHorner, POW_LOG, KEEP_17_BITS],
  (m: number): Pair => {
    const f = m - 1;
    const fHigh = upperHalf(f);
    const inverse = 1 / (m + 1);
    const sHigh = shorten(f * inverse, KEEP_17_BITS);
    const sLow = (f - 2 * sHigh - sHigh * fHigh - sHigh * (f - fHigh)) * inverse;
    const s = sHigh + sLow;
    const z = s * s;
    const square = sHigh * sHigh;

    const linear = 3 * sHigh;
    const cubic = square * sHigh;
    const rest = sLow * (3 + z + s * sHigh + square) + s * (z * z) * splitHorner(z, POW_LOG);
    const high = upperHalf(linear + cubic + rest);
    return { high, low: linear - high + cubic + rest };
  },
);

/** y ln(2^e m), where `low` is about 2^-25 of `high`. */
const timesLog = capture(
  () => [threeHalvesLog, upperHalf, LN2_HIGH, LN2_LOW, TWO_THIRDS_HIGH, TWO_THIRDS_LOW],
  (y: number, e: number, m: number): Pair => {
    const { high, low } = threeHalvesLog(m);
    const whole = e * LN2_HIGH;
    const part = high * TWO_THIRDS_HIGH;
    const rest = high * TWO_THIRDS_LOW + low * (2 / 3) + e * LN2_LOW;
    const logHigh = upperHalf(whole + part);
    const logLow = whole - logHigh + part + rest;
    const yHigh = upperHalf(y);
    return { high: yHigh * logHigh, low: (y - yHigh) * logHigh + y * logLow };
  },
);

/** exp(high + low) as `significand` 2^k, with only one rounding of full size. */
const expOfPair = capture(
  () => [rint, splitHorner, EXPM1, LN2_HIGH, LN2_LOW],
  (high: number, low: number): { significand: number; k: number } => {
    const k = rint((high + low) * Math.LOG2E);
    const head = high - k * LN2_HIGH;
    const tail = low - k * LN2_LOW;
    const r = head + tail;
    const sum = 1 + head;
    return { significand: sum + (1 - sum + head + tail + r * r * splitHorner(r, EXPM1)), k };
  },
);

/** (-1)^y for a finite y: NaN unless y is whole. */
function powerOfMinusOne(y: number): number {
  const parity = y - 2 * Math.floor(0.5 * y);
  return Math.floor(y) === y ? 1 - 2 * parity : NaN;
}

/** a^y for a positive finite `a` and any y but NaN. */
const widePower = capture(
  () => [centerWidely, timesLog, expOfPair, scaleWidely, EXPONENT_LIMIT, EXP_RANGE_LIMIT],
  (a: number, y: number): number => {
    const { e, m } = centerWidely(a);
    const { high, low } = timesLog(Math.max(-EXPONENT_LIMIT, Math.min(y, EXPONENT_LIMIT)), e, m);
    if (Math.abs(high) > EXP_RANGE_LIMIT) return high > 0 ? Infinity : 0;
    const { significand, k } = expOfPair(high, low);
    return scaleWidely(significand, k);
  },
);

/** ECMAScript's table of special cases, and the ends of the range. */
const rarePow = outOfLine(
  'rarePow',
  capture(
    () => [widePower, powerOfMinusOne],
    (x: number, y: number): number => {
      if (y === 0) return 1;
      if (x !== x || y !== y) return NaN;
      const a = Math.abs(x);
      const limit = a > 1 === y > 0 ? Infinity : 0;
      if (Math.abs(y) === Infinity) return a === 1 ? NaN : limit;
      const sign = x < 0 || 1 / x < 0 ? powerOfMinusOne(y) : 1;
      if (a === 0 || a === Infinity) return sign === -1 ? -limit : limit;
      return sign * widePower(a, y);
    },
  ),
);

/** x^y. */
export const pow = capture(
  () => [
    center,
    timesLog,
    expOfPair,
    powerOfTwo,
    powerOfMinusOne,
    rarePow,
    MIN_NORMAL,
    MAX_CENTERED,
    EXP_NORMAL_LIMIT,
  ],
  (x: number, y: number): number => {
    const a = Math.abs(x);
    const { e, m } = center(a);
    const { high, low } = timesLog(y, e, m);
    const { significand, k } = expOfPair(high, low);
    let result = significand * powerOfTwo(k);
    if (x < 0) result *= powerOfMinusOne(y);
    if (!(a >= MIN_NORMAL && a <= MAX_CENTERED && Math.abs(high) <= EXP_NORMAL_LIMIT)) {
      return rarePow(x, y);
    }
    return result;
  },
);
