// Promotion, and the values that each dtype holds.

import type { DType } from 'granum';
import type { Scalar } from './types.js';

/** From the narrowest to the widest, so that promotion takes the first that holds both sides. */
export const BYTES: Readonly<Record<DType, number>> = {
  bool: 1,
  uint8: 1,
  int8: 1,
  uint16: 2,
  int16: 2,
  uint32: 4,
  int32: 4,
  uint64: 8,
  int64: 8,
  float32: 4,
  float64: 8,
};

export const DTYPES = Object.keys(BYTES) as DType[];

export const isFloat = (dtype: DType): boolean => dtype === 'float64' || dtype === 'float32';
export const isBig = (dtype: DType): boolean => dtype === 'int64' || dtype === 'uint64';
export const isUnsigned = (dtype: DType): boolean => dtype[0] === 'u';

export const isScalar = (value: unknown): value is Scalar =>
  typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';

/** 0 for bool, then unsigned, signed and float. */
export const kindOf = (dtype: DType): number => 'buif'.indexOf(dtype[0]);

/** NumPy's safe casts, which count 64-bit integers as fitting a float64. */
export function holds(to: DType, from: DType): boolean {
  if (to === from || from === 'bool' || to === 'float64') return true;
  return kindOf(to) >= kindOf(from) && BYTES[to] > BYTES[from];
}

export function promote(a: DType, b: DType): DType {
  return a === b ? a : DTYPES.find((dtype) => holds(dtype, a) && holds(dtype, b))!;
}

/** The dtype of a scalar that meets no array. */
export function dtypeOfScalar(value: Scalar): DType {
  if (typeof value === 'bigint') return value >= 2n ** 63n ? 'uint64' : 'int64';
  return typeof value === 'number' ? 'float64' : 'bool';
}

/** The dtype in which arrays and scalars meet. A scalar raises only the kind, as in NumPy 2. */
export function commonType(operands: readonly (Scalar | { readonly dtype: DType })[]): DType {
  let dtype: DType | undefined;
  for (const operand of operands)
    if (!isScalar(operand)) dtype = promote(dtype ?? operand.dtype, operand.dtype);
  if (!dtype) return (operands as Scalar[]).map(dtypeOfScalar).reduce(promote);
  for (const operand of operands) {
    if (!isScalar(operand) || typeof operand === 'boolean' || isFloat(dtype)) continue;
    if (typeof operand === 'number' && !Number.isSafeInteger(operand)) return 'float64';
    if (dtype === 'bool') dtype = 'int64';
  }
  return dtype;
}

/** How a function's dtype follows from its input's. `Ruled` is the same for types. */
export const RULES = {
  same: (dtype: DType): DType => dtype,
  number: (dtype: DType): DType => (dtype === 'bool' ? 'int8' : dtype),
  float: (dtype: DType): DType => promote(dtype, 'float32'),
  mean: (dtype: DType): DType => (isFloat(dtype) ? dtype : 'float64'),
  sum: (dtype: DType): DType => (isFloat(dtype) ? dtype : isUnsigned(dtype) ? 'uint64' : 'int64'),
  bool: (): DType => 'bool',
  int64: (): DType => 'int64',
};

export type Rule = keyof typeof RULES;

const LIMITS = new Map(
  DTYPES.map((dtype) => {
    const count = dtype === 'bool' ? 2n : 1n << BigInt(8 * BYTES[dtype]);
    return [dtype, dtype[0] === 'i' ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n]];
  }),
);

/** The least and the greatest value of an integer dtype. */
export const limitsOf = (dtype: DType): readonly bigint[] => LIMITS.get(dtype)!;

/** Whether a value is within a dtype's range. */
export function fits(value: Scalar, dtype: DType): boolean {
  if (isFloat(dtype) || typeof value === 'boolean') return true;
  const [least, greatest] = limitsOf(dtype);
  return value >= least && value <= greatest;
}

/** A scalar as an element. A fraction is truncated, and what is out of range is an error. */
export function elementOf(name: string, value: Scalar, dtype: DType): Scalar {
  if (dtype === 'float64') return Number(value);
  if (dtype === 'float32') return Math.fround(Number(value));
  if (dtype === 'bool') return Number(value) !== 0;
  const whole = typeof value === 'number' ? Math.trunc(value) + 0 : value;
  if (fits(whole, dtype)) return isBig(dtype) ? BigInt(whole) : Number(whole);
  throw new RangeError(
    `${name} cannot use ${value} with ${dtype}, which holds ${limitsOf(dtype).join(' to ')}. Use a wider dtype.`,
  );
}
