// The constants that the pairs' library indexes. Its polynomials are Taylor's, each so long that
// the first term left out is below 2^-49 of the result.

import { digitOfTwoOverPi } from '../two-over-pi.js';

/** All entries. A shader gets each as a pair. */
export const TABLE: number[] = [];

/** Where some entries are in the table. */
export interface Run {
  readonly first: number;
  readonly count: number;
}

function run(count: number, entry: (k: number) => number): Run {
  const first = TABLE.length;
  for (let k = 0; k < count; k++) TABLE.push(entry(k));
  return { first, count };
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

/** In r², for |r| <= π/4: (sin(r) / r - 1) / r² and (cos(r) - 1) / r². */
export const SINE = run(7, (k) => -((-1) ** k) / factorial(2 * k + 3));
export const COSINE = run(7, (k) => -((-1) ** k) / factorial(2 * k + 2));
/** For |r| <= ln(2) / 2: (exp(r) - 1 - r) / r². */
export const EXPONENTIAL = run(11, (k) => 1 / factorial(k + 2));
/** In s², for |s| <= 0.172: (2 atanh(s) / s - 2) / s². A power needs it to 2^-53. */
export const LOGARITHM = run(9, (k) => 2 / (2 * k + 3));
/** In u², for |u| <= 1/8: (atan(u) / u - 1) / u². */
export const ARCTANGENT = run(7, (k) => -((-1) ** k) / (2 * k + 3));
/** atan(k / 4). */
export const ANGLES = run(5, (k) => Math.atan(k / 4));
/** The digits of 2/π in base 2^24. */
export const TWO_OVER_PI = run(8, digitOfTwoOverPi);

/** π/2 as a sum of float32s, from the same digits. */
export const HALF_PI = ((): Run => {
  const digits = TABLE.slice(TWO_OVER_PI.first).reduce(
    (sum, digit) => (sum << 24n) + BigInt(digit),
    0n,
  );
  let rest = (1n << 384n) / digits;
  return run(5, () => {
    const part = Math.fround(Number(rest) / 2 ** 192);
    rest -= BigInt(part * 2 ** 192);
    return part;
  });
})();
