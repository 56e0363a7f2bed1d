// sin, cos and tan. The first two are written so that they share all but three operations.

import { capture } from '../capture.js';
import { isUnreliable, reduceCarefully, reduceQuickly } from './angle-reduction.js';
import { COS, COT, SIN } from './coefficients.js';
import { outOfLine, rint } from './intrinsics.js';
import { horner, splitHorner } from './polynomial.js';

/** Adding this and taking it away again rounds to a multiple of four. */
const ROUND_TO_FOURS = 1.5 * 2 ** 54;

/** The sine and the cosine of a reduced angle. */
const sineAndCosine = capture(
  () => [horner, SIN, COS, ROUND_TO_FOURS],
  (quarters: number, head: number, tail: number): { sine: number; cosine: number } => {
    const r = head - tail;
    const z = r * r;
    const s = head - (tail - r * z * horner(z, SIN));
    const c = 1 + z * horner(z, COS);

    // Turning by factors of 0 and ±1 is exact, and cheaper than choosing and negating.
    const back = quarters + ROUND_TO_FOURS - ROUND_TO_FOURS - quarters;
    const cosBack = 1 - Math.abs(back);
    const sinBack = back * (2 - Math.abs(back));
    return { sine: s * cosBack - c * sinBack, cosine: c * cosBack + s * sinBack };
  },
);

/** sin(x + shift * pi/2) where the quick reduction fails. */
const rareSine = outOfLine(
  'rareSine',
  capture(
    () => [reduceCarefully, sineAndCosine],
    (x: number, shift: number): number => {
      const { quarters, head, tail } = reduceCarefully(x);
      const { sine } = sineAndCosine(quarters + shift, head, tail);
      return sine;
    },
  ),
);

/** The sine of `x` radians. */
export const sin = capture(
  () => [reduceQuickly, sineAndCosine, isUnreliable, rareSine],
  (x: number): number => {
    const { quarters, head, tail } = reduceQuickly(x);
    const { sine } = sineAndCosine(quarters, head, tail);
    if (isUnreliable(quarters, head, tail)) return rareSine(x, 0);
    return sine;
  },
);

/** The cosine of `x` radians. */
export const cos = capture(
  () => [reduceQuickly, sineAndCosine, isUnreliable, rareSine],
  (x: number): number => {
    const { quarters, head, tail } = reduceQuickly(x);
    const { cosine } = sineAndCosine(quarters, head, tail);
    if (isUnreliable(quarters, head, tail)) return rareSine(x, 1);
    return cosine;
  },
);

/**
 * The tangent of a reduced angle. With r cot(r) = 1 - g, it is r + r g / (1 - g) after an even
 * number of quarter turns and g / r - 1 / r after an odd one: a leading term and a small rest.
 */
const tangent = capture(
  () => [splitHorner, rint, COT],
  (quarters: number, head: number, tail: number): number => {
    const r = head - tail;
    const excess = r - head + tail;
    const z = r * r;
    const p = splitHorner(z, COT);
    const g = z * p;
    const odd = Math.floor(0.5 * quarters) !== 0.5 * quarters;
    // Near pi/4 a whole ±1 is taken out of 1 / r, whose rounding would otherwise count double.
    const whole = rint(0.75 * r);
    const quotient = (odd ? whole * r - 1 : r * g) / (odd ? r : 1 - g);
    const inverse = whole - quotient;
    const oddResult = quotient + (r * p - excess * inverse * inverse) - whole;
    const evenResult = r - (excess * (1 + z + z * z) - quotient);
    return odd ? oddResult : evenResult;
  },
);

const rareTangent = outOfLine(
  'rareTangent',
  capture(
    () => [reduceCarefully, tangent],
    (x: number): number => {
      const { quarters, head, tail } = reduceCarefully(x);
      return tangent(quarters, head, tail);
    },
  ),
);

/** The tangent of `x` radians. */
export const tan = capture(
  () => [reduceQuickly, tangent, isUnreliable, rareTangent],
  (x: number): number => {
    const { quarters, head, tail } = reduceQuickly(x);
    const result = tangent(quarters, head, tail);
    if (isUnreliable(quarters, head, tail)) return rareTangent(x);
    return result;
  },
);
