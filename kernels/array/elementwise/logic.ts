// Comparisons, truth values and bits.

import { hasMinus } from './math.js';
import { both, either } from './arithmetic.js';
import { Call } from '../basis/call.js';
import type { Formula } from '../basis/casts.js';
import {
  binary,
  comparison,
  mapped,
  test,
  unary,
  type Binary,
  type OutOptions,
  type Unary,
} from './ufunc.js';

/** `a === b`. */
export const equal = comparison('equal', (a: number, b: number) => a === b);
/** `a !== b`. */
export const notEqual = comparison('notEqual', (a: number, b: number) => a !== b);
/** `a < b`. */
export const less = comparison('less', (a: number, b: number) => a < b);
/** `a <= b`. */
export const lessEqual = comparison('lessEqual', (a: number, b: number) => a <= b);
/** `a > b`. */
export const greater = comparison('greater', (a: number, b: number) => a > b);
/** `a >= b`. */
export const greaterEqual = comparison('greaterEqual', (a: number, b: number) => a >= b);

/** Whether it is NaN. */
export const isnan = test('isnan', { float: (a: number) => a !== a, any: () => false });
/** Whether it is an infinity. */
export const isinf = test('isinf', {
  float: (a: number) => Math.abs(a) === Infinity,
  any: () => false,
});
/** Whether it is neither NaN nor an infinity. */
export const isfinite = test('isfinite', {
  float: (a: number) => Number.isFinite(a),
  any: () => true,
});
/** Whether it is below zero or is -0. */
export const signbit = test('signbit', { float: hasMinus, any: (a: number) => Number(a) < 0 });

function logical(name: string, formula: Formula, count: number): never {
  return ((...args: unknown[]) => {
    const options = (args[count] ?? {}) as OutOptions;
    using call = new Call(name, options, ['out']);
    const operands = Array.from({ length: count }, (_, k) => call.operand(args[k]));
    return mapped(
      call,
      { formula, operands, as: operands.map(() => 'bool'), dtype: 'bool' },
      options.out,
    );
  }) as never;
}

const not = (a: boolean): boolean => !a;
const differ = (a: boolean, b: boolean): boolean => a !== b;

/** Whether neither is zero. */
export const logicalAnd: Binary<'bool'> = logical('logicalAnd', both, 2);
/** Whether either is not zero. */
export const logicalOr: Binary<'bool'> = logical('logicalOr', either, 2);
/** Whether just one is zero. */
export const logicalXor: Binary<'bool'> = logical('logicalXor', differ, 2);
/** Whether it is zero. */
export const logicalNot: Unary<'bool'> = logical('logicalNot', not, 1);

/** `a & b`. */
export const bitwiseAnd = binary('bitwiseAnd', 'same', {
  float: null,
  bool: both,
  any: (a: number, b: number) => a & b,
});
/** `a | b`. */
export const bitwiseOr = binary('bitwiseOr', 'same', {
  float: null,
  bool: either,
  any: (a: number, b: number) => a | b,
});
/** `a ^ b`. */
export const bitwiseXor = binary('bitwiseXor', 'same', {
  float: null,
  bool: differ,
  any: (a: number, b: number) => a ^ b,
});
/** `~a`. For booleans, `!a`. */
export const invert = unary('invert', 'same', { float: null, bool: not, any: (a: number) => ~a });

/** `a << b`, which is 0 once every bit has gone. */
export const leftShift = binary('leftShift', 'number', {
  small: (a: number, b: number) => (b >= 0 && b < 32 ? a << b : 0),
  big: (a: bigint, b: bigint) => (b >= 0n && b < 64n ? a << (b & 63n) : 0n),
});

/** `a >> b`, which keeps the sign. */
export const rightShift = binary('rightShift', 'number', {
  uint32: (a: number, b: number) => (b < 32 ? a >>> b : 0),
  small: (a: number, b: number) => a >> (b >= 0 && b < 32 ? b : 31),
  big: (a: bigint, b: bigint) => (b >= 0n && b < 64n ? a >> (b & 63n) : a < 0n ? -1n : 0n),
});
