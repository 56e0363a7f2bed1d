// Sums of floats with 32-bit integer atomics alone, for a GPU. A sum is a fixed-point number in
// two's complement that spans the whole range of a float32, so it is exact and its order does not
// matter. Its words are the last axis of a View.

import { capture } from '../compiler/capture.js';
import { exponentOf, significandOf } from '../compiler/math/intrinsics.js';
import type { View } from '../core/view/view.js';

/** The digits, the lowest first, whose unit is 2^-126. One more word has flags. */
export const SUM_WORDS = 10;

type Words = View<'uint32', 1>;

function carryInto(words: Words, first: number, digit: number, isNegative: boolean): void {
  let [at, amount] = [first, digit >>> 0];
  while (amount !== 0 && at < words.length - 1) {
    const old = words.atomicAdd(at++, isNegative ? -amount : amount);
    amount = (isNegative ? old < amount : old + amount >= 2 ** 32) ? 1 : 0;
  }
}

const addFloat = capture(
  () => [carryInto, exponentOf, significandOf],
  (words: Words, value: number): void => {
    if (!(Math.abs(value) >= 2 ** -126)) return;
    const place = (exponentOf(value) + 103) | 0;
    const digits = ((significandOf(value) * 2 ** 23) | 0) >> Math.max(-place, 0);
    const [word, shift] = [Math.max(place, 0) >> 5, Math.max(place, 0) & 31];
    carryInto(words, word, digits << shift, value < 0);
    carryInto(words, word + 1, (digits >>> 1) >>> (31 - shift), value < 0);
  },
);

/** Adds a value to a sum. */
export const addExactly = capture(
  () => [addFloat],
  (words: Words, value: number): void => {
    if (!Number.isFinite(value))
      words.atomicOr(words.length - 1, value > 0 ? 1 : value < 0 ? 2 : 3);
    else {
      const high = Math.fround(value);
      addFloat(words, high);
      addFloat(words, Math.fround(value - high));
    }
  },
);

/** The value of a sum, which is then zero again. */
export function takeSum(words: Words): number {
  const flags = words[9];
  const isNegative = words[8] >= 2 ** 31;
  let [sum, carry] = [0, 1];
  for (let k = 0; k < 9; k++) {
    const digit = isNegative ? (~words[k] + carry) >>> 0 : words[k];
    carry = digit === 0 ? carry : 0;
    // Each factor is within the range of a pair.
    sum += digit * 2 ** (16 * k - 63) * 2 ** (16 * k - 63);
    words[k] = 0;
  }
  words[9] = 0;
  return flags === 0
    ? isNegative
      ? -sum
      : sum
    : flags === 1
      ? Infinity
      : flags === 2
        ? -Infinity
        : NaN;
}
