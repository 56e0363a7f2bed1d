import { capture } from '../../capture.js';
import { exponentOf, flipSign } from '../intrinsics.js';
import { nearby, scale, series } from './primitives.js';
import { LOGARITHM } from './tables.js';

/** A positive finite x as (1 + f) 2^k, with 1 + f between √½ and √2. */
export const normalize = capture(
  () => [exponentOf, scale],
  (x: number): { k: number; f: number } => {
    const exponent = exponentOf(x);
    const m = scale(x, -exponent);
    const isHigh = m > Math.SQRT2;
    return { k: (exponent | 0) + (isHigh ? 1 : 0), f: (isHigh ? 0.5 * m : m) - 1 };
  },
);

/** What 2 atanh(s) has beyond 2s. With s = f / (2 + f), that is ln(1 + f). */
export const atanhTail = capture(
  () => [series, LOGARITHM],
  (s: number): number => s * s * s * series(s * s, LOGARITHM.first, LOGARITHM.count),
);

const nearOne = capture(
  () => [atanhTail],
  (f: number): number => {
    const s = f / (2 + f);
    return 2 * s + atanhTail(s);
  },
);

/** The logarithm of what is not positive and finite. */
const special = (x: number): number => (x === 0 ? -Infinity : x > 0 ? x : NaN);

/** The natural logarithm. */
export const log = capture(
  () => [nearOne, normalize, special],
  (x: number): number => {
    if (!(x > 0 && x < Infinity)) return special(x);
    const { k, f } = normalize(x);
    return k * Math.LN2 + nearOne(f);
  },
);

/** ln(1 + x). */
export const log1p = capture(
  () => [nearOne, normalize, special],
  (x: number): number => {
    if (!(x > -1 && x < Infinity)) return special(x === -1 ? 0 : x);
    if (Math.abs(x) < 2 ** -50) return x;
    const { k, f } = normalize(1 + x);
    return k * Math.LN2 + nearOne(k === 0 ? x : f);
  },
);

/** The logarithm to base 2. */
export const log2 = capture(
  () => [nearOne, normalize, special],
  (x: number): number => {
    if (!(x > 0 && x < Infinity)) return special(x);
    const { k, f } = normalize(x);
    return k + nearOne(f) * Math.LOG2E;
  },
);

/** The logarithm to base 10. It is whole for a power of ten. */
export const log10 = capture(
  () => [nearby, nearOne, normalize, special],
  (x: number): number => {
    if (!(x > 0 && x < Infinity)) return special(x);
    const { k, f } = normalize(x);
    const value = k * (Math.LN2 * Math.LOG10E) + nearOne(f) * Math.LOG10E;
    const whole = nearby(value);
    return Math.abs(value - whole) < 2 ** -46 * Math.abs(whole) ? whole : value;
  },
);

/** Above this, a square could overflow, and 1 no longer counts beside the number. */
const HUGE = 2 ** 50;

/** The inverse hyperbolic sine. */
export const asinh = capture(
  () => [flipSign, log1p, HUGE],
  (x: number): number => {
    const a = Math.abs(x);
    if (!(a >= 2 ** -25 && a < Infinity)) return x;
    const excess = a > HUGE ? a : a + (a * a) / (1 + Math.sqrt(1 + a * a));
    return flipSign(log1p(excess) + (a > HUGE ? Math.LN2 : 0), x);
  },
);

/** The inverse hyperbolic cosine. */
export const acosh = capture(
  () => [log1p, HUGE],
  (x: number): number => {
    if (!(x >= 1 && x < Infinity)) return x > 1 ? x : NaN;
    const t = x - 1;
    return log1p(x > HUGE ? x : t + Math.sqrt(2 * t + t * t)) + (x > HUGE ? Math.LN2 : 0);
  },
);

/** The inverse hyperbolic tangent. */
export const atanh = capture(
  () => [flipSign, log1p],
  (x: number): number => {
    const a = Math.abs(x);
    if (!(a < 1)) return a === 1 ? flipSign(Infinity, x) : NaN;
    return a < 2 ** -25 ? x : flipSign(0.5 * log1p((2 * a) / (1 - a)), x);
  },
);
