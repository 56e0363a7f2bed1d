// asin, acos, atan and atan2. Each is a multiple of pi/4 plus an odd series in a value up to 1/2.

import { capture } from '../capture.js';
import { ASIN, ATAN } from './coefficients.js';
import { HALF_PI_3 } from './constants.js';
import { flipSign, outOfLine } from './intrinsics.js';
import { splitHorner } from './polynomial.js';

/** eighths * pi/4 + t + t z P(z). Math.PI ends in three zero bits, so its multiple is exact. */
const angleFrom = capture(
  () => [splitHorner, HALF_PI_3],
  (eighths: number, t: number, z: number, p: readonly number[]): number =>
    eighths * (Math.PI / 4) + t + (t * z * splitHorner(z, p) + eighths * (HALF_PI_3 / 2)),
);

/** The terms of asin(a) for {@link angleFrom}. Above 1/2 it is pi/2 - 2 asin(sqrt((1 - a) / 2)). */
function reduceSine(a: number): { eighths: number; t: number; z: number } {
  const steep = a > 0.5;
  const half = 0.5 - 0.5 * a;
  return { eighths: steep ? 2 : 0, t: steep ? -2 * Math.sqrt(half) : a, z: steep ? half : a * a };
}

/** The arcsine, from -pi/2 to pi/2. */
export const asin = capture(
  () => [reduceSine, angleFrom, flipSign, ASIN],
  (x: number): number => {
    const { eighths, t, z } = reduceSine(Math.abs(x));
    return flipSign(angleFrom(eighths, t, z, ASIN), x);
  },
);

/** The arccosine, from 0 to pi. */
export const acos = capture(
  () => [reduceSine, angleFrom, flipSign, ASIN],
  (x: number): number => {
    const { eighths, t, z } = reduceSine(Math.abs(x));
    return angleFrom(2 - flipSign(eighths, x), -flipSign(t, x), z, ASIN);
  },
);

/** The arctangent, from -pi/2 to pi/2. This is {@link angleOf} for the point (1, x). */
export const atan = capture(
  () => [angleFrom, flipSign, ATAN],
  (x: number): number => {
    const a = Math.abs(x);
    const steep = a > 2;
    const c = steep ? 0 : 1;
    const s = a > 0.5 ? 1 : 0;
    const t = (steep ? -1 : a - s) / (c + s * a);
    return flipSign(angleFrom(1 + s - c, t, t * t, ATAN), x);
  },
);

/**
 * atan2 where |x| + |y| is finite and not zero. It turns the point back by the direction (c, s) of
 * an axis or a diagonal. A diagonal serves slopes from 1/2 to 2, where the numerator is exact.
 */
const angleOf = capture(
  () => [angleFrom, flipSign, ATAN],
  (y: number, x: number): number => {
    const width = Math.abs(x);
    const height = Math.abs(y);
    const c = flipSign(height > width + width ? 0 : 1, x);
    const s = height + height > width ? 1 : 0;
    const t = (c * height - s * x) / (c * x + s * height);
    return flipSign(angleFrom(2 - c * (2 - s), t, t * t, ATAN), y);
  },
);

/** Replaces the origin, or a point that is too far out, by an ordinary one of the same angle. */
const rareAtan2 = outOfLine(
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
