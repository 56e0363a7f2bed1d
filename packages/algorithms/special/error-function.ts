// erf and erfc. Each step also holds in float32 and in the GPU's pairs, as a kernel inlines them.

import { capture } from '../../compiler/capture.js';
import { horner } from '../../compiler/math/polynomial.js';
import { ERF, ERFC } from './coefficients.js';

/** The complementary error function 1 - erf(x), accurate where that is small. */
export const erfc = capture(
  () => [horner, ERFC],
  (x: number): number => {
    // From 28 on, the result rounds to zero.
    const a = Math.min(Math.abs(x), 28);
    const u = a / (a + 4);
    const scaled = (1 + u * horner(u - 0.5, ERFC())) / (1 + 2 * a);
    // exp would magnify the rounding of a². The square of `head` is exact, even in float32.
    const head = Math.floor(a * 128) / 128;
    const tail = scaled * Math.exp((head - a) * (head + a)) * Math.exp(-head * head);
    return x < 0 ? 2 - tail : tail;
  },
);

/** The error function. */
export const erf = capture(
  () => [horner, ERF, erfc],
  (x: number): number => {
    const a = Math.abs(x);
    if (a < 1) return x + x * horner(x * x, ERF());
    const size = 1 - erfc(a);
    return x < 0 ? -size : size;
  },
);
