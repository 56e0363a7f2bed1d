// The math library, written in the kernel language. docs/math.md gives its bounds and methods.

import { exp, expm1 } from './exponential.js';
import { acosh, asinh, atanh, cosh, sinh, tanh } from './hyperbolic.js';
import { acos, asin, atan, atan2 } from './inverse-trigonometric.js';
import { log, log10, log1p, log2 } from './logarithm.js';
import { pow } from './power.js';
import { remainder } from './remainder.js';
import { cbrt, hypot, hypot3 } from './roots.js';
import { cos, sin, tan } from './trigonometric.js';

/** The float64 functions that stand in for `Math.sin` and its kin, `**` and `%` in a kernel. */
export const MATH_LIBRARY = {
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  atan2,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  exp,
  expm1,
  log,
  log1p,
  log2,
  log10,
  pow,
  cbrt,
  hypot,
  hypot3,
  remainder,
} as const;
