// Every function of latitude that an ellipsoid needs is a smooth one of cos 2φ, or a multiple of
// one. So each is fitted by a short polynomial when a projection is made, and kernels neither
// iterate nor call further transcendental functions.

import { ProjectionError } from '../definitions/error.js';
import { thirdFlattening, type Ellipsoid } from './ellipsoid.js';

/** Coefficients, from the highest power down. */
export type Polynomial = readonly number[];

/** Horner's rule. */
export function evaluate(polynomial: Polynomial, x: number): number {
  return polynomial.reduce((sum, coefficient) => sum * x + coefficient);
}

/**
 * The sum of `weights[k]` times the kth Chebyshev polynomial. Those of the first kind give cos kθ
 * from cos θ, and those of the second give sin (k + 1)θ / sin θ.
 */
export function fromChebyshev(weights: readonly number[], kind: 1 | 2): Polynomial {
  const sum = weights.map(() => 0);
  let [current, next] = [[1], [0, kind as number]];
  for (const weight of weights) {
    current.forEach((coefficient, power) => (sum[power] += weight * coefficient));
    const before = current;
    [current, next] = [next, [0, ...next].map((c, power) => 2 * c - (before[power] ?? 0))];
  }
  return sum.reverse();
}

/** The weights of cos 2kφ, for k below `count`, in the sum that interpolates an even function. */
export function cosineWeights(even: (phi: number) => number, count: number): number[] {
  const nodes = Array.from({ length: count }, (_, j) => ((j + 0.5) * Math.PI) / (2 * count));
  const values = nodes.map(even);
  // Transforming the differences from one value keeps the rounding relative to them.
  const [base] = values;
  return nodes.map((_, k) => {
    const sum = nodes.reduce((s, phi, j) => s + (values[j] - base) * Math.cos(2 * k * phi), 0);
    return k === 0 ? base + sum / count : (2 * sum) / count;
  });
}

/** The polynomial in cos 2φ that interpolates an even function of latitude. */
export function fit(even: (phi: number) => number, count: number): Polynomial {
  return fromChebyshev(cosineWeights(even, count), 1);
}

/** Refuses an ellipsoid on which the series would be long and ill-conditioned. */
export function checkFlattening({ flattening }: Ellipsoid): void {
  if (flattening > 0.25) {
    throw new ProjectionError(
      `The flattening ${flattening} is over 1/4, the most that this method takes. Check +b, +rf or +f.`,
    );
  }
}

/**
 * How many terms bring the difference of two latitudes to rounding: 6 on the Earth. Their weights
 * fall by about 2.5 n from one to the next.
 */
export function termsFor(ellipsoid: Ellipsoid): number {
  checkFlattening(ellipsoid);
  return Math.max(1, Math.ceil(Math.log(1e-14) / Math.log(2.5 * thirdFlattening(ellipsoid))));
}

/** P such that `convert(φ)` is φ + sin 2φ P(cos 2φ). */
export function fitShift(convert: (phi: number) => number, count: number): Polynomial {
  return fit((phi) => (convert(phi) - phi) / Math.sin(2 * phi), count);
}

/** The inverse of a conversion of latitudes, whose slope is near 1. */
export function inverted(convert: (phi: number) => number): (angle: number) => number {
  return (angle) => {
    let phi = angle;
    for (let [step, size] = [0, 1]; step < 200 && size > 1e-16; step++) {
      const change = angle - convert(phi);
      [phi, size] = [phi + change, Math.abs(change)];
    }
    return phi;
  };
}
