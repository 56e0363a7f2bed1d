// asin, acos, atan and atan2. Each is a multiple of pi/4 plus an odd series in a value up to 1/2.

import { capture } from '../capture.js';
import { ASIN, ATAN } from './coefficients.js';
import { HALF_PI_3 } from './constants.js';
import { flipSign, outOfLine } from './intrinsics.js';
import { splitHorner } from './polynomial.js';

/** Math.PI ends in three zero bits, so the multiples of this up to 4 are exact. */
const EIGHTH_TURN = Math.PI / 4;

/**
 * The small terms of eighths * pi/4 + t + t z P(z): all but `eighths * EIGHTH_TURN + t`. Each
 * caller adds the three in the order that rounds least over its range.
 */
const smallTerms = capture(
  () => [splitHorner, HALF_PI_3],
  (eighths: number, t: number, z: number, p: readonly number[]): number =>
    t * z * splitHorner(z, p) + eighths * (HALF_PI_3 / 2),
);

/** eighths * pi/4 + atan(t), for |t| up to 1/2. */
const angleFrom = capture(
  () => [smallTerms, ATAN, EIGHTH_TURN],
  (eighths: number, t: number): number =>
    eighths * EIGHTH_TURN + (t + smallTerms(eighths, t, t * t, ATAN)),
);

/** The terms of asin(a), which above 1/2 is pi/2 - 2 asin(sqrt((1 - a) / 2)). */
function reduceSine(a: number): { eighths: number; t: number; z: number } {
  const steep = a > 0.5;
  const half = 0.5 - 0.5 * a;
  return { eighths: steep ? 2 : 0, t: steep ? -2 * Math.sqrt(half) : a, z: steep ? half : a * a };
}

/** The arcsine, from -pi/2 to pi/2. */
export const asin = capture(
  () => [reduceSine, smallTerms, flipSign, ASIN, EIGHTH_TURN],
  (x: number): number => {
    const { eighths, t, z } = reduceSine(Math.abs(x));
    // Adding pi/2 in two halves keeps the partial sums smaller than the result.
    const half = eighths * (EIGHTH_TURN / 2);
    return flipSign(half + t + smallTerms(eighths, t, z, ASIN) + half, x);
  },
);

/** The arccosine, from 0 to pi. */
export const acos = capture(
  () => [reduceSine, smallTerms, flipSign, ASIN, EIGHTH_TURN],
  (x: number): number => {
    const { eighths, t, z } = reduceSine(Math.abs(x));
    const turned = 2 - flipSign(eighths, x);
    const u = -flipSign(t, x);
    return turned * EIGHTH_TURN + u + smallTerms(turned, u, z, ASIN);
  },
);

/** The arctangent, from -pi/2 to pi/2. This is {@link angleOf} for the point (1, x). */
export const atan = capture(
  () => [angleFrom, flipSign],
  (x: number): number => {
    const a = Math.abs(x);
    const steep = a > 2;
    const c = steep ? 0 : 1;
    const s = a > 0.5 ? 1 : 0;
    const t = (steep ? -1 : a - s) / (c + s * a);
    return flipSign(angleFrom(1 + s - c, t), x);
  },
);

/**
 * atan2 where |x| + |y| is finite and not zero. It turns the point back by the direction (c, s) of
 * an axis or a diagonal. A diagonal serves slopes from 1/2 to 2, where the numerator is exact.
 */
const angleOf = capture(
  () => [angleFrom, flipSign],
  (y: number, x: number): number => {
    const width = Math.abs(x);
    const height = Math.abs(y);
    const c = flipSign(height > width + width ? 0 : 1, x);
    const s = height + height > width ? 1 : 0;
    const t = (c * height - s * x) / (c * x + s * height);
    return flipSign(angleFrom(2 - c * (2 - s), t), y);
  },
);

/** Replaces the origin, or a point that is too far out, by an ordinary one of the same angle. */
const rareAtan2 = outOfLine(
  'rareAtan2',
  capture(
    () => [angleOf, flipSign],
    (y: number, x: number): number => {
      let width = 0.5 * Math.abs(x);
      let height = 0.5 * Math.abs(y);
      if (width === Infinity || height === Infinity) {
        width = width === Infinity ? 1 : 0;
        height = height === Infinity ? 1 : 0;
      } else if (width + height === 0) {
        width = 1;
      }
      return angleOf(flipSign(height, y), flipSign(width, x));
    },
  ),
);

/** The angle of the point (x, y), from -pi to pi. */
export const atan2 = capture(
  () => [angleOf, rareAtan2],
  (y: number, x: number): number => {
    const angle = angleOf(y, x);
    const size = Math.abs(x) + Math.abs(y);
    // Only zero and infinity are their own doubles.
    if (size + size === size) return rareAtan2(y, x);
    return angle;
  },
);
