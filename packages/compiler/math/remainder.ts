// JavaScript's % operator. Its true result is always a double, and this finds it exactly.

import { capture } from '../capture.js';
import { exactProduct, MIN_NORMAL, TWO_TO_54 } from './exact-arithmetic.js';
import { exponentOf, flipSign, outOfLine, powerOfTwo, significandOf } from './intrinsics.js';

/** Below this, the floor of a rounded quotient is right or one too large. */
const QUOTIENT_LIMIT = 2 ** 52;

/** Up to this, exactProduct does not overflow. */
const OPERAND_LIMIT = 2 ** 990;

/** How far one step of the long division lies below the dividend. */
const STEP = 2 ** -50;

/** a % b for positive operands within both limits. */
const shortRemainder = capture(
  () => [exactProduct],
  (a: number, b: number): number => {
    const { high, low } = exactProduct(Math.floor(a / b), b);
    const rest = a - high - low;
    return rest < 0 ? rest + b : rest;
  },
);

/** Long division, about 50 bits at a step, by the divisor times falling powers of two. */
const rareRemainder = outOfLine(
  'rareRemainder',
  capture(
    () => [
      shortRemainder,
      exponentOf,
      significandOf,
      powerOfTwo,
      flipSign,
      MIN_NORMAL,
      TWO_TO_54,
      QUOTIENT_LIMIT,
      OPERAND_LIMIT,
      STEP,
    ],
    (x: number, y: number): number => {
      let a = Math.abs(x);
      const b = Math.abs(y);
      if (!(a < Infinity && b > 0)) return NaN;
      const m = significandOf(b < MIN_NORMAL ? b * TWO_TO_54 : b);
      while (a >= b) {
        const divisor = a / b < QUOTIENT_LIMIT ? b : m * powerOfTwo(exponentOf(a)) * STEP;
        const scale = a > OPERAND_LIMIT ? TWO_TO_54 : 1;
        a = shortRemainder(a / scale, divisor / scale) * scale;
      }
      return flipSign(a, x);
    },
  ),
);

/** `x % y`: what is left of `x` after division by `y`, with the sign of `x`. */
export const remainder = capture(
  () => [shortRemainder, rareRemainder, flipSign, QUOTIENT_LIMIT, OPERAND_LIMIT],
  (x: number, y: number): number => {
    const a = Math.abs(x);
    const b = Math.abs(y);
    const result = flipSign(shortRemainder(a, b), x);
    if (a / b >= QUOTIENT_LIMIT || a + b > OPERAND_LIMIT) return rareRemainder(x, y);
    return result;
  },
);
