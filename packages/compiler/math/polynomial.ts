// Polynomials with constant coefficients, constant term first. The compiler unrolls the loops.

/** Horner's rule: the fewest operations, in one dependent chain. */
export function horner(x: number, c: readonly number[]): number {
  let sum = c[c.length - 1];
  for (let k = c.length - 2; k >= 0; k--) sum = sum * x + c[k];
  return sum;
}

/**
 * Horner's rule in two independent chains, for one more multiplication and half the latency. The
 * constant term is added last, which keeps the rounding error near that of a single chain.
 */
export function splitHorner(x: number, c: readonly number[]): number {
  const square = x * x;
  const lastOdd = (c.length - 2) | 1;
  const lastEven = (c.length - 1) & ~1;
  let odd = c[lastOdd];
  for (let k = lastOdd - 2; k >= 1; k -= 2) odd = odd * square + c[k];
  let even = c[lastEven];
  for (let k = lastEven - 2; k >= 2; k -= 2) even = even * square + c[k];
  return c[0] + (odd * x + even * square);
}
