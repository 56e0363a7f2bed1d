// Numbers as the words that a shader holds.

import type { Literal, Scalar } from '../../ir/ops.js';

/** How a shader holds a value. A float64 is a `Pair` for arithmetic and a `Double` for copying. */
export type Form = 'bool' | 'i32' | 'f32' | 'Big' | 'Pair' | 'Double';

/** The form of a type in arithmetic. */
export const formOf = (type: Scalar): Form =>
  type === 'f64' ? 'Pair' : type === 'i64' ? 'Big' : (type as Form);

const MIN_NORMAL = 2 ** -126;

/** Whether a finite number is too large or too small for a pair. */
export function isBeyondPairs(value: number): boolean {
  const size = Math.abs(value);
  return size > 0 && size < Infinity && (size < MIN_NORMAL || Math.fround(size) === Infinity);
}

/** The two float32s of a number that is not beyond them. */
export function splitPair(value: number): [high: number, low: number] {
  const high = Math.fround(value);
  if (!Number.isFinite(high) || !high) return [high, 0];
  const low = Math.abs(value - high) < MIN_NORMAL ? 0 : Math.fround(value - high);
  // The low part may have been rounded to half of the high part's last place.
  const sum = Math.fround(high + low);
  return Number.isFinite(sum) ? [sum, low - (sum - high)] : [high, 0];
}

/** Writes a number in one or two words. */
export function writeNumber(to: DataView, at: number, form: Form, value: number): void {
  if (form === 'Double') to.setFloat64(at, value, true);
  else if (form === 'i32') to.setInt32(at, value, true);
  else if (form === 'f32') to.setFloat32(at, value, true);
  else splitPair(value).forEach((part, k) => to.setFloat32(at + 4 * k, part, true));
}

const scratch = new DataView(new ArrayBuffer(8));
const word = (k: number): string => `0x${scratch.getUint32(4 * k, true).toString(16)}u`;

/** A constant in WGSL. */
export function literalOf(value: Literal, form: Form): string {
  if (form === 'bool') return String(value);
  if (form === 'i32') return `i32(${value})`;
  if (form === 'Big') scratch.setBigInt64(0, value as bigint, true);
  else writeNumber(scratch, 0, form, value as number);
  if (form !== 'f32') return `${form}(${word(0)}, ${word(1)})`;
  const size = Math.abs(value as number);
  return size >= MIN_NORMAL && size < 2 ** 127
    ? `f32(${(value as number).toExponential()})`
    : `float_of(${word(0)})`;
}
