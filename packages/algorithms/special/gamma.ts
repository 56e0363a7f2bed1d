// lgamma and tgamma. Below 24 in size, Γ(x + 1) = x Γ(x) leads to an argument from 1 to 2, which
// makes exact each factorial that a double holds. Beyond, they use Stirling's formula, and the
// reflection Γ(x) Γ(-x) = -π / (x sin(πx)). Each step also holds in float32 and in the GPU's pairs.

import { capture } from '../../compiler/capture.js';
import { horner } from '../../compiler/math/polynomial.js';
import { GAMMA, STIRLING } from './coefficients.js';

/** Γ(x) as `product` / (1 + `excess`), or below 1 as 1 / `product` / (1 + `excess`). */
const recurrence = capture(
  () => [horner, GAMMA],
  (x: number): [product: number, excess: number] => {
    const f = x - Math.floor(x);
    let product = 1;
    for (let t = x < 1 ? x : 1 + f; t < (x < 1 ? 1 : x); t++) product *= t;
    return [product, f * (1 - f) * horner(f - 0.5, GAMMA())];
  },
);

/** What ln Γ(1 / r) has beyond the leading terms of Stirling's formula. */
const correction = capture(
  () => [horner, STIRLING],
  (r: number): number => r * horner(r * r, STIRLING()),
);

/** |Γ(x) Γ(-x)| / 2π for a negative x. The angle is reduced before π rounds it. */
const reflection = (x: number): number =>
  -0.5 / (x * Math.sin(Math.PI * Math.abs(x - Math.round(x))));

/** The natural logarithm of |Γ(x)|. It is Infinity at zero and at the negative whole numbers. */
export const lgamma = capture(
  () => [recurrence, correction, reflection],
  (x: number): number => {
    if (x <= 0 && x === Math.floor(x)) return Infinity;
    const a = Math.abs(x);
    if (a < 24) {
      const [product, excess] = recurrence(x);
      const size = Math.log(Math.abs(product));
      return (x < 1 ? -size : size) - Math.log1p(excess);
    }
    const size = (a - 0.5) * (Math.log(a) - 1) + (correction(1 / a) - 0.5);
    return Math.log(2 * Math.PI) / 2 + (x < 0 ? Math.log(reflection(x)) - size : size);
  },
);

/** The gamma function: `tgamma(n + 1)` is n!. It is NaN at the negative whole numbers. */
export const tgamma = capture(
  () => [recurrence, correction, reflection],
  (x: number): number => {
    if (x < 0 && x === Math.floor(x)) return NaN;
    if (x > 172) return Infinity;
    // Below -200, the result rounds to zero.
    const a = Math.min(Math.abs(x), 200);
    if (a < 24) {
      const [product, excess] = recurrence(x);
      return x < 1 ? 1 / (product + product * excess) : product / (1 + excess);
    }
    const y = x < 0 ? -a : a;
    // The whole power would leave the range before the result does. Where a float32 cannot hold
    // even its root, exp is left out, so that zero never meets infinity.
    const root = a ** (y / 2 + (x < 0 ? 0.25 : -0.25));
    const decay = Math.exp(root > 0 && root < Infinity ? -y : 0);
    const factor = x < 0 ? (Math.floor(x) & 1 ? -1 : 1) * reflection(x) : 1;
    return root * decay * (Math.sqrt(2 * Math.PI) * factor * Math.exp(correction(1 / y))) * root;
  },
);
