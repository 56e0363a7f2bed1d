import { capture } from '../../capture.js';
import { exponentOf, flipSign } from '../intrinsics.js';
import { entry, modFour, nearby, roughQuotient, scale, series } from './primitives.js';
import { ANGLES, ARCTANGENT, COSINE, HALF_PI, SINE, TWO_OVER_PI } from './tables.js';

/** A finite x as whole quarter turns and a rest of at most π/4. */
const reduce = capture(
  () => [entry, modFour, nearby, scale, HALF_PI, TWO_OVER_PI],
  (x: number): { quarters: number; rest: number } => {
    let k = 0;
    if (Math.abs(x) < 2 ** 24) {
      // Cody and Waite: each product is exact.
      const quarters = nearby(x * (2 / Math.PI));
      let rest = x;
      while (k < HALF_PI.count) rest -= quarters * entry(HALF_PI.first + k++);
      return { quarters, rest };
    }
    // Payne and Hanek: each part of x times each digit, without the whole turns.
    const high = Math.fround(x);
    const low = x - high;
    let quarters = 0;
    let turns = 0;
    while (k < 2 * TWO_OVER_PI.count) {
      const digit = k >> 1;
      const part = scale(k++ & 1 ? low : high, -24 * (digit + 1));
      const term = modFour(part * entry(TWO_OVER_PI.first + digit));
      const whole = nearby(turns + term);
      quarters += whole;
      turns += term - whole;
    }
    return { quarters, rest: turns * (Math.PI / 2) };
  },
);

/** The sine of so many quarter turns and a rest. */
const turned = capture(
  () => [series, SINE, COSINE],
  (quarters: number, r: number): number => {
    const z = r * r;
    const lead = quarters & 1 ? 1 : r;
    const value =
      lead + lead * (z * series(z, quarters & 1 ? COSINE.first : SINE.first, SINE.count));
    return quarters & 2 ? -value : value;
  },
);

/** The sine of `x` radians. */
export const sin = capture(
  () => [reduce, turned],
  (x: number): number => {
    if (!(Math.abs(x) < Infinity)) return NaN;
    if (Math.abs(x) < 2 ** -25) return x;
    const { quarters, rest } = reduce(x);
    return turned(quarters | 0, rest);
  },
);

/** The cosine of `x` radians. */
export const cos = capture(
  () => [reduce, turned],
  (x: number): number => {
    if (!(Math.abs(x) < Infinity)) return NaN;
    const { quarters, rest } = reduce(x);
    return turned((quarters | 0) + 1, rest);
  },
);

/** The tangent of `x` radians. */
export const tan = capture(
  () => [reduce, turned],
  (x: number): number => {
    if (!(Math.abs(x) < Infinity)) return NaN;
    if (Math.abs(x) < 2 ** -25) return x;
    const { quarters, rest } = reduce(x);
    return turned(quarters | 0, rest) / turned((quarters | 0) + 1, rest);
  },
);

/** The angle of the point (x, y), by way of the nearest one whose tangent is a multiple of 1/4. */
export const atan2 = capture(
  () => [entry, exponentOf, flipSign, nearby, roughQuotient, scale, series, ANGLES, ARCTANGENT],
  (y: number, x: number): number => {
    if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
    const isSteep = Math.abs(y) > Math.abs(x);
    let far = Math.abs(isSteep ? y : x);
    let near = Math.abs(isSteep ? x : y);
    if (far === Infinity || far === 0) {
      near = near === Infinity ? 1 : 0;
      far = 1;
    }
    const shift = -exponentOf(far);
    far = scale(far, shift);
    near = scale(near, shift);
    const step = nearby(4 * roughQuotient(near, far));
    const u = (near - 0.25 * step * far) / (far + 0.25 * step * near);
    const z = u * u;
    const small = u + u * (z * series(z, ARCTANGENT.first, ARCTANGENT.count));
    const angle = entry(ANGLES.first + (step | 0)) + small;
    const isLeft = flipSign(1, x) < 0;
    const axis = isSteep ? Math.PI / 2 : isLeft ? Math.PI : 0;
    return flipSign(Math.abs(axis + (isSteep === isLeft ? angle : -angle)), y);
  },
);

/** The arctangent. */
export const atan = capture(
  () => [atan2],
  (x: number): number => atan2(x, 1),
);

/** The other leg of a right triangle whose hypotenuse is 1. */
const leg = (x: number): number => (Math.abs(x) <= 1 ? Math.sqrt((1 - x) * (1 + x)) : NaN);

/** The arcsine. */
export const asin = capture(
  () => [atan2, leg],
  (x: number): number => atan2(x, leg(x)),
);

/** The arccosine. */
export const acos = capture(
  () => [atan2, leg],
  (x: number): number => atan2(leg(x), x),
);
