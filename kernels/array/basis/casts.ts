// Conversions between dtypes, as functions for kernels.

import type { DType } from 'granum';
import { holds, isBig, isFloat } from './dtypes.js';

/** A function for a kernel, on values of whichever dtype the launch has. */
export type Formula = (...values: never[]) => unknown;

/** A conversion to the right JavaScript type, and then to the dtype's range. */
export interface Cast {
  readonly convert: (value: never) => unknown;
  readonly wrap: (value: never) => unknown;
}

export const same = <T>(x: T): T => x;

/** For each dtype, what a store does to a value. */
export const WRAPS: Readonly<Record<DType, (value: never) => unknown>> = {
  bool: same,
  int8: (x: number) => (x << 24) >> 24,
  uint8: (x: number) => x & 0xff,
  int16: (x: number) => (x << 16) >> 16,
  uint16: (x: number) => x & 0xffff,
  int32: (x: number) => x | 0,
  uint32: (x: number) => x >>> 0,
  int64: (x: bigint) => BigInt.asIntN(64, x),
  uint64: (x: bigint) => BigInt.asUintN(64, x),
  float32: (x: number) => Math.fround(x),
  float64: same,
};

const toNumber = (x: bigint | boolean): number => Number(x);
const toBigInt = (x: number): bigint => BigInt(x);
const bitToBigInt = (x: boolean): bigint => (x ? 1n : 0n);
const lowWord = (x: bigint): number => Number(x & 0xffffffffn);
const isNonzero = (x: number): boolean => x !== 0;
const isNonzeroBig = (x: bigint): boolean => x !== 0n;

/** NaN and what no 64-bit integer holds become the least int64, as on x86. */
const truncate = (x: number): bigint =>
  x >= -9223372036854775808 && x < 18446744073709551616
    ? BigInt(Math.trunc(x))
    : -9223372036854775808n;

function converterFor(from: DType, to: DType): Cast['convert'] {
  if (from === to) return same;
  if (to === 'bool') return isBig(from) ? isNonzeroBig : isNonzero;
  if (from === 'bool') return isBig(to) ? bitToBigInt : toNumber;
  if (isBig(from) === isBig(to)) return same;
  if (isBig(to)) return isFloat(from) ? truncate : toBigInt;
  return isFloat(to) ? toNumber : lowWord;
}

export const NO_CAST: Cast = { convert: same, wrap: same };

/** What `astype` does to an element. */
export function castFor(from: DType, to: DType): Cast {
  if (from === to) return NO_CAST;
  const wrap = holds(to, from) && !isBig(to) ? same : WRAPS[to];
  return { convert: converterFor(from, to), wrap };
}
