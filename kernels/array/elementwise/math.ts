// Functions of floats. An integer is read as the narrowest float that holds it.

import { capture } from 'granum';
import type { Formula } from '../basis/casts.js';
import { binary, unary, type Unary } from './ufunc.js';

const ofFloat = (name: string, any: Formula): Unary<'float'> => unary(name, 'float', { any });

/** The nearest whole number, and the even one of two. */
export function roundToEven(x: number): number {
  return Math.abs(x - Math.trunc(x)) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
}

/** Whether a number is below zero or is -0. */
export const hasMinus = (x: number): boolean => (x === 0 ? 1 / x < 0 : x < 0);

/** The square root. */
export const sqrt = ofFloat('sqrt', Math.sqrt);
/** The cube root. */
export const cbrt = ofFloat('cbrt', Math.cbrt);
/** e to the power. */
export const exp = ofFloat('exp', Math.exp);
/** `exp(a) - 1`, accurate near 0. */
export const expm1 = ofFloat('expm1', Math.expm1);
/** The natural logarithm. */
export const log = ofFloat('log', Math.log);
/** The logarithm to base 2. */
export const log2 = ofFloat('log2', Math.log2);
/** The logarithm to base 10. */
export const log10 = ofFloat('log10', Math.log10);
/** `log(1 + a)`, accurate near 0. */
export const log1p = ofFloat('log1p', Math.log1p);
/** The sine of radians. */
export const sin = ofFloat('sin', Math.sin);
/** The cosine of radians. */
export const cos = ofFloat('cos', Math.cos);
/** The tangent of radians. */
export const tan = ofFloat('tan', Math.tan);
/** The inverse sine. */
export const arcsin = ofFloat('arcsin', Math.asin);
/** The inverse cosine. */
export const arccos = ofFloat('arccos', Math.acos);
/** The inverse tangent. */
export const arctan = ofFloat('arctan', Math.atan);
/** The hyperbolic sine. */
export const sinh = ofFloat('sinh', Math.sinh);
/** The hyperbolic cosine. */
export const cosh = ofFloat('cosh', Math.cosh);
/** The hyperbolic tangent. */
export const tanh = ofFloat('tanh', Math.tanh);
/** The inverse hyperbolic sine. */
export const arcsinh = ofFloat('arcsinh', Math.asinh);
/** The inverse hyperbolic cosine. */
export const arccosh = ofFloat('arccosh', Math.acosh);
/** The inverse hyperbolic tangent. */
export const arctanh = ofFloat('arctanh', Math.atanh);
/** Rounded down. */
export const floor = ofFloat('floor', Math.floor);
/** Rounded up. */
export const ceil = ofFloat('ceil', Math.ceil);
/** Rounded toward zero. */
export const trunc = ofFloat('trunc', Math.trunc);
/** Rounded to the nearest whole number, and to the even one of two. */
export const rint = ofFloat('rint', roundToEven);
/** 2 to the power. */
export const exp2 = ofFloat('exp2', (a: number) => 2 ** a);
/** Degrees as radians. */
export const deg2rad = ofFloat('deg2rad', (a: number) => a * (Math.PI / 180));
/** Radians as degrees. */
export const rad2deg = ofFloat('rad2deg', (a: number) => a * (180 / Math.PI));
/** The angle of the point (b, a). */
export const arctan2 = binary('arctan2', 'float', {
  any: (a: number, b: number) => Math.atan2(a, b),
});
/** The length of the vector (a, b). */
export const hypot = binary('hypot', 'float', { any: (a: number, b: number) => Math.hypot(a, b) });

/** The size of `a` with the sign of `b`. */
export const copysign = binary('copysign', 'float', {
  any: capture(
    () => [hasMinus],
    (a: number, b: number) => (hasMinus(b) ? -Math.abs(a) : Math.abs(a)),
  ),
});

/** `log(exp(a) + exp(b))`, without overflow. */
export const logaddexp = binary('logaddexp', 'float', {
  any: (a: number, b: number) =>
    a === b ? a + Math.LN2 : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b))),
});
