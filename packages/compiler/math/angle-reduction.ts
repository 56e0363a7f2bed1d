// Takes whole quarter turns out of an angle, leaving at most about pi/4.

import { capture } from '../capture.js';
import { HALF_PI_1, HALF_PI_2, HALF_PI_3, HALF_PI_4 } from './constants.js';
import { exactProduct, exactSum } from './exact-arithmetic.js';
import { exponentOf, flipSign, powerOfTwo, rint } from './intrinsics.js';
import { digitOfTwoOverPi } from './two-over-pi.js';

/** The angle `quarters * pi/2 + head - tail`, modulo whole turns. `quarters` is below 2^52. */
export interface ReducedAngle {
  quarters: number;
  head: number;
  tail: number;
}

const BASE = 2 ** 24;

/** Below this angle, `quarters` has at most 28 bits and its product with HALF_PI_1 is exact. */
const EXACT_HEAD_LIMIT = 2 ** 28;

/** Cody and Waite's reduction: `head` is exact and `tail` is rounded. See {@link isUnreliable}. */
export const reduceQuickly = capture(
  () => [HALF_PI_1, HALF_PI_2, HALF_PI_3],
  (x: number): ReducedAngle => {
    // Unlike rint, this never gives -0, so `head` keeps the sign of a zero x.
    const quarters = Math.floor(x * (2 / Math.PI) + 0.5);
    const head = x - quarters * HALF_PI_1 - quarters * HALF_PI_2;
    return { quarters, head, tail: quarters * HALF_PI_3 };
  },
);

/**
 * Whether {@link reduceQuickly} may have lost bits. One comparison covers both causes: a rest so
 * small that the rounding of `tail` shows, and an angle so large that `head` is not exact, since
 * from 2^26 quarters on the right side exceeds any rest. NaN and infinity pass, and give NaN.
 */
export const isUnreliable = capture(
  () => [HALF_PI_2],
  (quarters: number, head: number, tail: number): boolean =>
    Math.abs(head - tail) < Math.abs(quarters * HALF_PI_2),
);

/** The quick reduction with 53 more bits of pi, for |x| below EXACT_HEAD_LIMIT. */
const reduceModerate = capture(
  () => [reduceQuickly, exactProduct, exactSum, HALF_PI_3, HALF_PI_4],
  (x: number): ReducedAngle => {
    const { quarters, head } = reduceQuickly(x);
    const { high: third, low: thirdError } = exactProduct(quarters, HALF_PI_3);
    const { high, low } = exactSum(head, -third);
    return { quarters, head: high, tail: thirdError + quarters * HALF_PI_4 - low };
  },
);

/**
 * Payne and Hanek's reduction, as a long multiplication of |x| by 2/pi in base 2^24. Columns above
 * the units are whole turns and are skipped. The fraction is good to 2^-140, and no double comes
 * closer than 2^-62 quarter turns to a multiple of pi/2.
 */
const reduceHuge = capture(
  () => [BASE, HALF_PI_3, digitOfTwoOverPi, exactProduct, exponentOf, flipSign, powerOfTwo, rint],
  (x: number): ReducedAngle => {
    const place = Math.floor(exponentOf(x) / 24);
    const rest0 = Math.abs(x) * powerOfTwo(-24 * place);
    const x0 = Math.floor(rest0);
    const rest1 = (rest0 - x0) * BASE;
    const x1 = Math.floor(rest1);
    const rest2 = (rest1 - x1) * BASE;
    const x2 = Math.floor(rest2);
    const x3 = (rest2 - x2) * BASE;

    let c1 = 0;
    let c2 = 0;
    let c3 = 0;
    let column = 0;
    let high = 0;
    let low = 0;
    for (let i = place + 6; i >= place - 4; i--) {
      // Digits are signed, so the fraction ends in [-1/2, 1/2] with nothing left to cancel.
      const carry = rint(column / BASE);
      const digit = column - carry * BASE;
      const sum = digit + high;
      low = (digit - sum + high + low) / BASE;
      high = sum / BASE;

      const c0 = c1;
      c1 = c2;
      c2 = c3;
      c3 = digitOfTwoOverPi(i);
      column = carry + x0 * c0 + x1 * c1 + x2 * c2 + x3 * c3;
    }

    const { high: head, low: error } = exactProduct(high, Math.PI / 2);
    const rest = error + high * HALF_PI_3 + low * (Math.PI / 2);
    return { quarters: flipSign(column, x), head: flipSign(head, x), tail: flipSign(-rest, x) };
  },
);

/** Reduces any finite angle of at least 1, to well over 53 good bits. */
export const reduceCarefully = capture(
  () => [reduceModerate, reduceHuge, EXACT_HEAD_LIMIT],
  (x: number): ReducedAngle => {
    if (Math.abs(x) < EXACT_HEAD_LIMIT) return reduceModerate(x);
    return reduceHuge(x);
  },
);
