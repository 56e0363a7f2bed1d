// The functions that a float32 kernel calls under `fastMath`. They are compiled with every number
// as a float32, and with fused multiply-adds. docs/math.md gives their bounds.

import { capture, type AnyFunction } from '../../capture.js';
import { ATAN_32, COS_32, EXPM1_32, LOG_32, SIN_32 } from './coefficients.js';
import { HALF_PI_3 } from '../constants.js';
import { EXP_NORMAL_LIMIT, normalExp } from '../exponential.js';
import { MATH_LIBRARY } from '../index.js';
import { flipSign, primitive, powerOfTwo, rint } from '../intrinsics.js';
import { center, log as fullLog } from '../logarithm.js';
import { horner } from '../polynomial.js';

/** A float64, and what it lacks of a constant, as a sum of three float32s. */
function inParts(value: number, rest = 0): number[] {
  const high = Math.fround(value);
  const middle = Math.fround(value - high);
  return [high, middle, Math.fround(value - high - middle + rest)];
}

const LN2 = inParts(Math.LN2);
const HALF_PI = inParts(Math.PI / 2, HALF_PI_3);

/** Up to this angle, three parts of pi/2 are enough, also beside its multiples. */
const MAX_ANGLE = 2 ** 14;

// Rare arguments go to the float64 library, lane by lane.
const fullSine = primitive((x: number, isCosine: number): number =>
  isCosine ? Math.cos(x) : Math.sin(x),
);
const scaledLog = primitive((x: number, scale: number): number => scale * Math.log(x));
const fullAtan2 = primitive((y: number, x: number): number => Math.atan2(y, x));
const fullPow = primitive((x: number, y: number): number => x ** y);

/** exp(x) as (1 + `excess`) 2^k. */
const expParts = capture(
  () => [rint, horner, EXPM1_32, LN2],
  (x: number): { excess: number; k: number } => {
    const k = rint(x * Math.LOG2E);
    const r = x - k * LN2[0] - k * LN2[1];
    return { excess: r + r * r * horner(r, EXPM1_32), k };
  },
);

const exp = capture(
  () => [expParts, powerOfTwo],
  (x: number): number => {
    // Beyond these limits the result is zero or infinite. Two factors reach both.
    const { excess, k } = expParts(Math.min(Math.max(x, -105), 89));
    const half = Math.floor(0.5 * k);
    const scale = powerOfTwo(half);
    return (scale + scale * excess) * powerOfTwo(k - half);
  },
);

const tanh = capture(
  () => [expParts, powerOfTwo, flipSign],
  (x: number): number => {
    const { excess, k } = expParts(2 * Math.min(Math.abs(x), 10));
    const scale = powerOfTwo(k);
    const expm1 = scale * excess + (scale - 1);
    return flipSign(expm1 / (expm1 + 2), x);
  },
);

/** The natural logarithm times `scale`. `ofTwo` is the same of 2. */
const logarithm = capture(
  () => [center, horner, LOG_32, scaledLog],
  (x: number, scale: number, ofTwo: number): number => {
    const { e, m } = center(x);
    const f = m - 1;
    let result = e * ofTwo + (f + f * f * horner(f, LOG_32)) * scale;
    if (x < 2 ** -126 || x > 2 ** 126) result = scaledLog(x, scale);
    return result;
  },
);

const log = capture(
  () => [logarithm],
  (x: number): number => logarithm(x, 1, Math.LN2),
);
const log2 = capture(
  () => [logarithm],
  (x: number): number => logarithm(x, Math.LOG2E, 1),
);
const log10 = capture(
  () => [logarithm],
  (x: number): number => logarithm(x, Math.LOG10E, Math.LN2 * Math.LOG10E),
);

/** The sine or the cosine. The two share all but their last operations. */
const sine = capture(
  () => [rint, horner, SIN_32, COS_32, HALF_PI, MAX_ANGLE, fullSine],
  (x: number, isCosine: number): number => {
    const quarters = rint(x * (2 / Math.PI));
    const r = x - quarters * HALF_PI[0] - quarters * HALF_PI[1] - quarters * HALF_PI[2];
    const z = r * r;
    const [s, c] = [r + r * z * horner(z, SIN_32), 1 + z * horner(z, COS_32)];
    const back = 4 * rint(0.25 * quarters) - quarters;
    const [cosBack, sinBack] = [1 - Math.abs(back), back * (2 - Math.abs(back))];
    let result = isCosine ? c * cosBack + s * sinBack : s * cosBack - c * sinBack;
    if (Math.abs(x) > MAX_ANGLE) result = fullSine(x, isCosine);
    return result;
  },
);

const sin = capture(
  () => [sine],
  (x: number): number => sine(x, 0),
);
const cos = capture(
  () => [sine],
  (x: number): number => sine(x, 1),
);

/** The angle of a point whose coordinates are not negative. */
const firstQuadrant = capture(
  () => [horner, ATAN_32, HALF_PI],
  (y: number, x: number): number => {
    const isSteep = y > x;
    const t = (isSteep ? x : y) / (isSteep ? y : x);
    const z = t * t;
    const angle = t + t * z * horner(z, ATAN_32);
    return isSteep ? HALF_PI[0] - angle + HALF_PI[1] : angle;
  },
);

const atan = capture(
  () => [firstQuadrant, flipSign],
  (x: number): number => flipSign(firstQuadrant(Math.abs(x), 1), x),
);

const atan2 = capture(
  () => [firstQuadrant, flipSign, fullAtan2],
  (y: number, x: number): number => {
    const angle = firstQuadrant(Math.abs(y), Math.abs(x));
    let result = flipSign(x < 0 ? Math.PI - angle : angle, y);
    if (angle !== angle) result = fullAtan2(y, x);
    return result;
  },
);

/** Each function of the library that has a form in float32, with that form. */
export const SINGLES = new Map<AnyFunction, AnyFunction>(
  Object.entries({ exp, tanh, log, log2, log10, sin, cos, atan, atan2 }).map(([name, single]) => [
    MATH_LIBRARY[name as 'exp'],
    single,
  ]),
);

/** x^y in float64, with the 40 bits or more that a float32 result needs. */
export const shortPow = capture(
  () => [fullLog, normalExp, fullPow, EXP_NORMAL_LIMIT],
  (x: number, y: number): number => {
    const exponent = y * fullLog(x > 0 ? x : 1);
    let result = normalExp(exponent);
    if (!(x > 0 && Math.abs(exponent) <= EXP_NORMAL_LIMIT)) result = fullPow(x, y);
    return result;
  },
);
