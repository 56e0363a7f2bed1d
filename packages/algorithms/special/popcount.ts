import { capture } from '../../compiler/capture.js';

/** Adds the bits in pairs, then in fours, then in bytes, whose sum the product gathers at the top. */
function countWord(word: number): number {
  const pairs = (word | 0) - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** How many bits are set in a number taken as a uint32, or in the low 64 bits of a BigInt. */
export const popcount = capture(
  () => [countWord],
  (x: number | bigint): number =>
    typeof x === 'bigint'
      ? countWord(Number(BigInt.asUintN(32, x))) + countWord(Number(BigInt.asUintN(64, x) >> 32n))
      : countWord(x),
);
