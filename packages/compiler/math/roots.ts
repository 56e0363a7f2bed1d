// cbrt, and hypot in two and three dimensions.

import { capture } from '../capture.js';
import { CBRT, CBRT_OF_POWER } from './coefficients.js';
import { MIN_NORMAL, TWO_TO_54 } from './exact-arithmetic.js';
import { exponentOf, flipSign, outOfLine, powerOfTwo, significandOf } from './intrinsics.js';
import { horner } from './polynomial.js';

/** Adding this and taking it away again leaves 17 bits of a number from 1 to 2. */
const ROUND_TO_16_PLACES = 1.5 * 2 ** 36;

/** The binomial series of (cbrt(1 + d) - 1) / d. With |d| < 2^-14, the rest is below 2^-60. */
const CBRT_SERIES = [1 / 3, -1 / 9, 5 / 81];

/** From this sum on, a square that underflowed is too small to matter. */
const MIN_SUM_OF_SQUARES = 2 ** -960;

/** Brings the largest square into range from either end. */
const RESCALE = 2 ** 600;

/** Corrects an estimate so short that its cube is exact. Cubes therefore have exact roots. */
const normalCbrt = capture(
  () => [
    exponentOf,
    significandOf,
    powerOfTwo,
    flipSign,
    horner,
    CBRT,
    CBRT_OF_POWER,
    CBRT_SERIES,
    ROUND_TO_16_PLACES,
  ],
  (x: number): number => {
    const e = exponentOf(x);
    const m = significandOf(x);
    const k = Math.floor((e + 0.5) * (1 / 3));
    const j = e - 3 * k;
    const t = horner(m, CBRT) * horner(j, CBRT_OF_POWER) + ROUND_TO_16_PLACES - ROUND_TO_16_PLACES;
    const cube = t * t * t;
    const d = (m * powerOfTwo(j) - cube) / cube;
    return flipSign((t + t * d * horner(d, CBRT_SERIES)) * powerOfTwo(k), x);
  },
);

const rareCbrt = outOfLine(
  'rareCbrt',
  capture(
    () => [normalCbrt, TWO_TO_54],
    (x: number): number => {
      if (x === 0 || !(Math.abs(x) < Infinity)) return x;
      return normalCbrt(x * TWO_TO_54) / (1 << 18);
    },
  ),
);

/** The cube root. */
export const cbrt = capture(
  () => [normalCbrt, rareCbrt, MIN_NORMAL],
  (x: number): number => {
    const result = normalCbrt(x);
    if (!(Math.abs(x) >= MIN_NORMAL && Math.abs(x) < Infinity)) return rareCbrt(x);
    return result;
  },
);

const rareHypot = outOfLine(
  'rareHypot',
  capture(
    () => [RESCALE],
    (x: number, y: number, z: number): number => {
      // An infinity wins even over a NaN.
      if (Math.abs(x) === Infinity || Math.abs(y) === Infinity || Math.abs(z) === Infinity) {
        return Infinity;
      }
      const scale = Math.abs(x) + Math.abs(y) + Math.abs(z) < 1 ? RESCALE : 1 / RESCALE;
      const a = x * scale;
      const b = y * scale;
      const c = z * scale;
      return Math.sqrt(a * a + b * b + c * c) / scale;
    },
  ),
);

/** The length of (x, y), without overflow or underflow on the way. */
export const hypot = capture(
  () => [rareHypot, MIN_SUM_OF_SQUARES],
  (x: number, y: number): number => {
    const sum = x * x + y * y;
    const result = Math.sqrt(sum);
    if (!(sum >= MIN_SUM_OF_SQUARES && sum < Infinity)) return rareHypot(x, y, 0);
    return result;
  },
);

/** The length of (x, y, z), without overflow or underflow on the way. */
export const hypot3 = capture(
  () => [rareHypot, MIN_SUM_OF_SQUARES],
  (x: number, y: number, z: number): number => {
    const sum = x * x + y * y + z * z;
    const result = Math.sqrt(sum);
    if (!(sum >= MIN_SUM_OF_SQUARES && sum < Infinity)) return rareHypot(x, y, z);
    return result;
  },
);
