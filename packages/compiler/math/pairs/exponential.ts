import { capture } from '../../capture.js';
import { flipSign } from '../intrinsics.js';
import { nearby, scale, series } from './primitives.js';
import { EXPONENTIAL } from './tables.js';

/** ln 2 as a float32 and the rest. The last term is what the double leaves out. */
export const LN2_HIGH = Math.fround(Math.LN2);
export const LN2_LOW = Math.LN2 - LN2_HIGH + 2.3190468138462996e-17;

/** exp(r) - 1 for |r| <= ln(2) / 2. */
export const smallExpm1 = capture(
  () => [series, EXPONENTIAL],
  (r: number): number => r + r * (r * series(r, EXPONENTIAL.first, EXPONENTIAL.count)),
);

/** exp(x) as (1 + excess) 2^n. Far beyond the pairs' range, x is taken as ±110. */
const split = capture(
  () => [nearby, smallExpm1, LN2_HIGH, LN2_LOW],
  (x: number): { excess: number; n: number } => {
    const bounded = Math.abs(x) > 110 ? (x < 0 ? -110 : 110) : x;
    const n = nearby(bounded * Math.LOG2E);
    return { excess: smallExpm1(bounded - n * LN2_HIGH - n * LN2_LOW), n };
  },
);

/** Above these, a double overflows too, so the infinity is the true result. */
const [MAX_EXP, MAX_COSH] = [709.782712893384, 710.4758600739439];

/** e to the power `x`. */
export const exp = capture(
  () => [scale, split, MAX_EXP],
  (x: number): number => {
    if (!(x <= MAX_EXP)) return x > 0 ? Infinity : NaN;
    const { excess, n } = split(x);
    return scale(1 + excess, n);
  },
);

/** exp(x) - 1. */
export const expm1 = capture(
  () => [scale, split, MAX_EXP],
  (x: number): number => {
    if (!(x <= MAX_EXP)) return x > 0 ? Infinity : NaN;
    if (Math.abs(x) < 2 ** -50) return x;
    const { excess, n } = split(x);
    const whole = scale(1 + excess, n);
    return n === 0 ? excess : x > 40 ? whole : whole - 1;
  },
);

/** The hyperbolic sine. */
export const sinh = capture(
  () => [flipSign, scale, split, MAX_COSH],
  (x: number): number => {
    const a = Math.abs(x);
    if (!(a <= MAX_COSH)) return a > 0 ? flipSign(Infinity, x) : NaN;
    if (a < 2 ** -25) return x;
    const { excess, n } = split(a);
    const half = scale(1 + excess, n - 1);
    if (a > 20) return flipSign(half, x);
    const t = n === 0 ? excess : 2 * half - 1;
    return flipSign(0.5 * (t + t / (t + 1)), x);
  },
);

/** The hyperbolic cosine. */
export const cosh = capture(
  () => [scale, split, MAX_COSH],
  (x: number): number => {
    const a = Math.abs(x);
    if (!(a <= MAX_COSH)) return a > 0 ? Infinity : NaN;
    const { excess, n } = split(a);
    const half = scale(1 + excess, n - 1);
    return a > 20 ? half : half + 0.25 / half;
  },
);

/** The hyperbolic tangent. */
export const tanh = capture(
  () => [expm1, flipSign],
  (x: number): number => {
    const a = Math.abs(x);
    if (!(a >= 2 ** -25)) return x;
    if (a > 20) return flipSign(1, x);
    const t = expm1(2 * a);
    return flipSign(t / (t + 2), x);
  },
);
