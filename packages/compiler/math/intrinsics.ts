// What the math library and the algorithms need beyond the kernel language. Each function here is the definition of
// one IR operation, which an emitter implements in a few instructions.

import type { AnyFunction } from '../capture.js';

const bits = new DataView(new ArrayBuffer(8));

/** The sign, the exponent and the first 20 bits of the fraction, as an int32. */
export function highWord(x: number): number {
  bits.setFloat64(0, x);
  return bits.getInt32(0);
}

/** The rest of the fraction. */
export function lowWord(x: number): number {
  bits.setFloat64(0, x);
  return bits.getInt32(4);
}

/** The nearest integer, with halves going to the even one. Keeps the sign of zero. */
export function rint(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** `x`, negated when the sign bit of `y` is set. The sign of a NaN `y` must not matter. */
export function flipSign(x: number, y: number): number {
  return highWord(y) < 0 ? -x : x;
}

/** 2^k for a whole k from -1022 to 1023. Any other k gives a value that must not be used. */
export function powerOfTwo(k: number): number {
  bits.setInt32(0, (k + 1023) << 20);
  bits.setInt32(4, 0);
  return bits.getFloat64(0);
}

/** The unbiased exponent field: -1023 for zero and subnormals, 1024 for infinity and NaN. */
export function exponentOf(x: number): number {
  return ((highWord(x) >>> 20) & 0x7ff) - 1023;
}

/** The fraction field under an exponent of zero: |x| / 2^exponentOf(x) for a normal x. */
export function significandOf(x: number): number {
  bits.setInt32(0, (highWord(x) & 0xfffff) | 0x3ff00000);
  return bits.getFloat64(0);
}

/** The slow paths, each with its name. */
export const SLOW_PATHS = new Map<AnyFunction, string>();

/**
 * Marks a slow path from numbers to one number. It is never inlined, and vector code calls it lane
 * by lane. JavaScript and Wasm call the function itself, which gives the same bits as compiling it
 * would and keeps it out of a first launch's time. C compiles it.
 */
export function outOfLine<F extends AnyFunction>(name: string, body: F): F {
  SLOW_PATHS.set(body, name);
  return body;
}

const PRIMITIVES = new Set<AnyFunction>();

/** Marks a function from numbers to one number that an emitter has its own form of, or that C compiles apart. */
export function primitive<F extends AnyFunction>(body: F): F {
  PRIMITIVES.add(body);
  return body;
}

/** Whether a function is a slow path or a primitive, and so is called and not inlined. */
export function isOutOfLine(body: AnyFunction): boolean {
  return SLOW_PATHS.has(body) || PRIMITIVES.has(body);
}
