// Gauss-Jacobi rules for the weight (1 - x)^α (1 + x)^β on [-1, 1].

import { upTo } from '../arguments.js';

/** Points on a line, ascending, and their weights. */
export interface LineRule {
  readonly points: readonly number[];
  readonly weights: readonly number[];
}

const MAX_STEPS = 100;

/** The Jacobi polynomial of degree n, by its three-term recurrence. */
function jacobi(n: number, alpha: number, beta: number, x: number): number {
  let [before, value] = [1, (alpha - beta + (alpha + beta + 2) * x) / 2];
  for (let k = 2; k <= n; k++) {
    const s = 2 * k + alpha + beta;
    const grows = (s - 1) * (s * (s - 2) * x + alpha * alpha - beta * beta);
    const fades = 2 * (k + alpha - 1) * (k + beta - 1) * s;
    [before, value] = [value, (grows * value - fades * before) / (2 * k * (s - k) * (s - 2))];
  }
  return n ? value : 1;
}

const slope = (n: number, alpha: number, beta: number, x: number): number =>
  ((n + alpha + beta + 1) / 2) * jacobi(n - 1, alpha + 1, beta + 1, x);

/** Newton's method from Chebyshev's points, with the roots found so far divided out. */
function roots(n: number, alpha: number, beta: number): number[] {
  const found: number[] = [];
  for (let k = 0; k < n; k++) {
    let x = -Math.cos(((2 * k + 1) * Math.PI) / (2 * n));
    if (k) x = (x + found[k - 1]) / 2;
    for (let steps = 0, step = 1; Math.abs(step) > 1e-14; steps++) {
      if (steps === MAX_STEPS) throw new Error(`Cannot find ${n} Gauss points. Lower the degree.`);
      const value = jacobi(n, alpha, beta, x);
      const poles = found.reduce((sum, root) => sum + 1 / (x - root), 0);
      x -= step = value / (slope(n, alpha, beta, x) - value * poles);
    }
    found.push(x);
  }
  return alpha === beta ? found.map((x, k) => (x - found[n - 1 - k]) / 2) : found;
}

/** The rule of `count` points for the weight (1 - x)^α, exact to the degree 2 count - 1. */
export function gaussRule(count: number, alpha = 0): LineRule {
  const points = roots(count, alpha, 0);
  const weightAt = (x: number): number =>
    2 ** (alpha + 1) / ((1 - x) * (1 + x) * slope(count, alpha, 0, x) ** 2);
  return { points, weights: points.map(weightAt) };
}

/** The `degree + 1` Gauss-Lobatto points. */
export const lobattoPoints = (degree: number): number[] => [-1, ...roots(degree - 1, 1, 1), 1];

/** `degree + 1` points at equal distances, from -1 to 1. */
export const equispacedPoints = (degree: number): number[] =>
  upTo(degree + 1).map((k) => (2 * k - degree) / degree);
