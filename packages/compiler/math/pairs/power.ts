import { capture } from '../../capture.js';
import { exponentOf, flipSign } from '../intrinsics.js';
import { LN2_HIGH, LN2_LOW, smallExpm1 } from './exponential.js';
import { atanhTail, normalize } from './logarithm.js';
import { nearby, roughQuotient, roundOff, scale } from './primitives.js';

/** A power of a whole number by squaring, which is exact while it fits. */
function wholePower(base: number, exponent: number): number {
  let result = 1;
  let square = base;
  for (let rest = exponent | 0; rest > 0; rest >>= 1) {
    if (rest & 1) result *= square;
    square *= square;
  }
  return result;
}

/**
 * a^y for finite operands and a > 0. The exponential loses as many bits as y ln(a) has before its
 * point, so the logarithm is a float32 and a small rest, and each large product is exact.
 */
const positivePower = capture(
  () => [
    atanhTail,
    nearby,
    normalize,
    roughQuotient,
    scale,
    smallExpm1,
    wholePower,
    LN2_HIGH,
    LN2_LOW,
  ],
  (a: number, y: number): number => {
    const { k, f } = normalize(a);
    const sum = 2 + f;
    const s = roughQuotient(f, sum);
    const fHigh = Math.fround(f);
    const correction = (f - 2 * s - s * fHigh - s * (f - fHigh)) / sum;
    const rest = 2 * correction + atanhTail(s + correction);
    const logarithm = k * Math.LN2 + (2 * s + rest);
    const size = y * logarithm;
    if (size > 709.782712893384) return Infinity;
    if (size < -110) return 0;
    if (size > 0 && size < 32 && a === Math.floor(a) && y === Math.floor(y))
      return wholePower(a, y);
    const n = nearby((size > 110 ? 110 : size) * Math.LOG2E);
    const yHigh = Math.fround(y);
    const twos = yHigh * k - n;
    const twosHigh = Math.fround(twos);
    const small = (twos - twosHigh) * LN2_HIGH + twos * LN2_LOW + (y - yHigh) * logarithm;
    const r = twosHigh * LN2_HIGH + yHigh * (2 * s) + (yHigh * rest + small);
    return scale(size > 110 ? 1 : 1 + smallExpm1(r), n);
  },
);

/** `x ** y`. */
export const pow = capture(
  () => [flipSign, positivePower],
  (x: number, y: number): number => {
    if (y === 0) return 1;
    if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
    const a = Math.abs(x);
    const isWhole = y === Math.floor(y);
    const isOdd = isWhole && Math.abs(y) < 2 ** 53 && Math.floor(0.5 * y) !== 0.5 * y;
    let size = a > 1 === y > 0 ? Infinity : 0;
    if (a === 1 && Math.abs(y) === Infinity) return NaN;
    if (a > 0 && a < Infinity) {
      if (x < 0 && !isWhole) return NaN;
      if (a === 1) size = 1;
      else if (Math.abs(y) < 2 ** 100) size = positivePower(a, y);
    }
    return isOdd ? flipSign(size, x) : size;
  },
);

/** The cube root, by Halley's method. */
export const cbrt = capture(
  () => [exponentOf, flipSign, nearby, roundOff, scale],
  (x: number): number => {
    const a = Math.abs(x);
    if (!(a > 0 && a < Infinity)) return x;
    const third = nearby(exponentOf(a) * (1 / 3));
    const m = scale(a, -3 * third);
    let root = 1.125;
    let steps = 0;
    while (steps++ < 4) {
      const cube = root * root * root;
      root += (root * (m - cube)) / (2 * cube + m);
    }
    return flipSign(scale(roundOff(root), third), x);
  },
);

const length = capture(
  () => [exponentOf, scale],
  (parts: readonly number[]): number => {
    const sizes = parts.map((part) => Math.abs(part));
    if (sizes.reduce((any, size) => any || size === Infinity, false)) return Infinity;
    const largest = sizes.reduce((a, b) => Math.max(a, b));
    if (!(largest > 0)) return largest;
    const exponent = exponentOf(largest);
    const squares = sizes.map((size) => scale(size, -exponent) ** 2);
    return scale(Math.sqrt(squares.reduce((a, b) => a + b)), exponent);
  },
);

/** The length of a vector in the plane. */
export const hypot = capture(
  () => [length],
  (x: number, y: number): number => length([x, y]),
);

/** The length of a vector in space. */
export const hypot3 = capture(
  () => [length],
  (x: number, y: number, z: number): number => length([x, y, z]),
);

/** `x % y`, by long division with exact products, 20 bits at a step. */
export const remainder = capture(
  () => [exponentOf, flipSign, nearby, roughQuotient, scale],
  (x: number, y: number): number => {
    const b = Math.abs(y);
    let a = Math.abs(x);
    if (!(a < Infinity && b > 0)) return NaN;
    while (Math.abs(a) >= b) {
      const excess = (exponentOf(a) | 0) - (exponentOf(b) | 0) - 20;
      const divisor = scale(b, excess > 0 ? excess : 0);
      const high = Math.fround(divisor);
      // Halves, because a multiple that is rounded up could overflow.
      const shrink = a > 2 ** 126 ? 0.5 : 1;
      const times = nearby(roughQuotient(a, divisor)) * shrink;
      a = scale(a * shrink - times * high - times * (divisor - high), shrink < 1 ? 1 : 0);
    }
    return flipSign(a < 0 ? a + b : Math.abs(a), x);
  },
);
