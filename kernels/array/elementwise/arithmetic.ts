// Arithmetic. Integers wrap when they are stored, and a division of them by zero gives 0.

import { abort, capture } from 'granum';
import { same } from '../basis/casts.js';
import { binary, unary } from './ufunc.js';

export const either = (a: boolean, b: boolean): boolean => a || b;
export const both = (a: boolean, b: boolean): boolean => a && b;

/** `a + b`. For booleans, `a || b`. */
export const add = binary('add', 'same', { bool: either, any: (a: number, b: number) => a + b });

/** `a - b`. */
export const subtract = binary('subtract', 'same', {
  bool: null,
  any: (a: number, b: number) => a - b,
});

/** `a * b`. For booleans, `a && b`. */
export const multiply = binary('multiply', 'same', {
  bool: both,
  small: (a: number, b: number) => Math.imul(a, b),
  any: (a: number, b: number) => a * b,
});

/** `a / b`, which for integers is a float64. */
export const divide = binary('divide', 'mean', { any: (a: number, b: number) => a / b });

/** `a / b`, rounded down. */
export const floorDivide = binary('floorDivide', 'number', {
  // From the exact remainder, so that 1 // 0.1 is 9.
  float: (a: number, b: number) => {
    if (b === 0) return a / b;
    const rest = a % b;
    const quotient = (a - rest) / b - (rest !== 0 && rest < 0 !== b < 0 ? 1 : 0);
    if (quotient === 0) return a === 0 ? a / b : 0;
    const floor = Math.floor(quotient);
    return quotient - floor > 0.5 ? floor + 1 : floor;
  },
  small: (a: number, b: number) => {
    if (b === 0) return 0;
    const near = Math.round(a / b);
    return (b > 0 ? near * b > a : near * b < a) ? near - 1 : near;
  },
  int64: (a: bigint, b: bigint) => {
    if (b === 0n || b === -1n) return a * b;
    return a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n);
  },
  uint64: (a: bigint, b: bigint) => (b === 0n ? 0n : a / b),
});

/** What `floorDivide` leaves, which has the sign of `b`. */
export const remainder = binary('remainder', 'number', {
  float: (a: number, b: number) => {
    const rest = a % b;
    if (rest === 0) return b < 0 ? -0 : 0;
    return rest < 0 !== b < 0 ? rest + b : rest;
  },
  small: (a: number, b: number) => {
    const rest = b === 0 ? 0 : a % b;
    return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest;
  },
  big: (a: bigint, b: bigint) => {
    const rest = b === 0n ? 0n : a % b;
    return rest !== 0n && rest < 0n !== b < 0n ? rest + b : rest;
  },
});

/** JavaScript's `a % b`, which has the sign of `a`. */
export const fmod = binary('fmod', 'number', {
  big: (a: bigint, b: bigint) => (b === 0n ? 0n : a % b),
  any: (a: number, b: number) => a % b,
});

const hasNegativePower = (_: unknown, b: number | bigint): boolean => Number(b) < 0;

/** `a ** b`. An integer to a negative power is an error. */
export const power = binary(
  'power',
  'number',
  {
    float: (a: number, b: number) => {
      if (b === 2) return a * a;
      return a === 1 || (a === -1 && Math.abs(b) === Infinity) ? 1 : a ** b;
    },
    small: capture(
      () => [abort],
      (a: number, b: number) => {
        if (b < 0) abort('an integer cannot have a negative power; cast it to a float');
        let [result, factor] = [1, a | 0];
        for (let bits = b >>> 0; bits > 0; bits >>>= 1) {
          if (bits & 1) result = Math.imul(result, factor);
          factor = Math.imul(factor, factor);
        }
        return result;
      },
    ),
    big: capture(
      () => [abort],
      (a: bigint, b: bigint) => {
        if (b < 0n) abort('an integer cannot have a negative power; cast it to a float');
        let [result, factor] = [1n, BigInt.asIntN(64, a)];
        for (let bits = BigInt.asUintN(64, b); bits > 0n; bits >>= 1n) {
          if (bits & 1n) result = BigInt.asIntN(64, result * factor);
          factor = BigInt.asIntN(64, factor * factor);
        }
        return result;
      },
    ),
  },
  { failure: (dtype) => (dtype.startsWith('int') ? hasNegativePower : undefined) },
);

/** `-a`. */
export const negative = unary('negative', 'same', { bool: null, any: (a: number) => -a });

/** `|a|`. */
export const absolute = unary('absolute', 'same', {
  bool: same,
  big: (a: bigint) => (a < 0n ? -a : a),
  any: (a: number) => Math.abs(a),
});

/** -1, 0 or 1, and NaN for NaN. */
export const sign = unary('sign', 'same', {
  bool: null,
  big: (a: bigint) => (a < 0n ? -1n : a > 0n ? 1n : 0n),
  any: (a: number) => (a === 0 ? 0 : Math.sign(a)),
});

/** `a * a`. */
export const square = unary('square', 'number', {
  small: (a: number) => Math.imul(a, a),
  any: (a: number) => a * a,
});

/** `1 / a`, which for integers is truncated. */
export const reciprocal = unary('reciprocal', 'number', {
  big: (a: bigint) => (a === 0n ? 0n : 1n / a),
  any: (a: number) => 1 / a,
});

/** The greater of the two, and NaN if either is. */
export const maximum = binary('maximum', 'same', {
  bool: either,
  any: (a: number, b: number) => (a >= b || a !== a ? a : b),
});

/** The lesser of the two, and NaN if either is. */
export const minimum = binary('minimum', 'same', {
  bool: both,
  any: (a: number, b: number) => (a <= b || a !== a ? a : b),
});

/** The greater of the two, and NaN only if both are. */
export const fmax = binary('fmax', 'same', {
  bool: either,
  any: (a: number, b: number) => (a >= b || b !== b ? a : b),
});

/** The lesser of the two, and NaN only if both are. */
export const fmin = binary('fmin', 'same', {
  bool: both,
  any: (a: number, b: number) => (a <= b || b !== b ? a : b),
});
