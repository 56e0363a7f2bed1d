// The math library for pairs of float32, in the kernel language. `Math.fround` gives a pair's high
// part, and the product of two of those is exact. Arithmetic here does not look after NaN, infinity
// or overflow, so each function first sets those aside. docs/math.md gives the bounds.

import type { MATH_LIBRARY } from '../index.js';
import { cosh, exp, expm1, sinh, tanh } from './exponential.js';
import { acosh, asinh, atanh, log, log10, log1p, log2 } from './logarithm.js';
import { cbrt, hypot, hypot3, pow, remainder } from './power.js';
import { acos, asin, atan, atan2, cos, sin, tan } from './trigonometric.js';

/** What stands in for each function of the float64 library on a device. */
export const PAIR_LIBRARY: typeof MATH_LIBRARY = {
  ...{ sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, asinh, acosh, atanh },
  ...{ exp, expm1, log, log1p, log2, log10, pow, cbrt, hypot, hypot3, remainder },
};
