// The isometric latitude ψ, which is the northing of Mercator's map and the root of every
// conformal one.

import { capture } from 'granum';
import { cosLatitude, withSign, type Sines } from './angles.js';
import type { Ellipsoid } from './ellipsoid.js';
import { conformalLatitude } from './latitudes.js';
import { evaluate, fit, termsFor } from './series.js';

/** ψ on a sphere: log((1 + sin) / cos), in a form that is accurate at the equator and the poles. */
export const isometricOf = capture(
  () => [withSign],
  (sin: number, cos: number): number => {
    const size = Math.abs(sin);
    return withSign(Math.log1p((size * (1 + cos + size)) / (cos * (1 + cos))), sin);
  },
);

/** The latitude at ψ on a sphere. */
export const gudermannian = capture(
  () => [withSign],
  (psi: number): Sines => {
    // The decaying exponential keeps each term near 1, so nothing leaves a GPU's range.
    const m = Math.expm1(-Math.abs(psi));
    const rise = Math.abs(m) * (m + 2);
    const shrink = 1 / (2 - rise);
    return { sin: withSign(rise * shrink, psi), cos: 2 * (m + 1) * shrink };
  },
);

/** Kernel functions between the geodetic latitude and ψ, which is infinite at the poles. */
export interface IsometricLatitude {
  readonly fromGeodetic: (phi: number) => number;
  readonly toGeodetic: (psi: number) => number;
}

/** ψ on a sphere. */
export const SPHERICAL_ISOMETRIC: IsometricLatitude = {
  fromGeodetic: capture(
    () => [cosLatitude, isometricOf],
    (phi) => isometricOf(Math.sin(phi), cosLatitude(phi)),
  ),
  toGeodetic: capture(
    () => [withSign],
    (psi) => {
      const m = Math.expm1(-Math.abs(psi));
      return withSign(2 * Math.atan2(Math.abs(m), m + 2), psi);
    },
  ),
};

/** ψ on an ellipsoid. */
export function isometricLatitude(ellipsoid: Ellipsoid): IsometricLatitude {
  if (ellipsoid.flattening === 0) return SPHERICAL_ISOMETRIC;
  const e = Math.sqrt(ellipsoid.eccentricitySquared);
  const lag = fit(
    (phi) => (e * Math.atanh(e * Math.sin(phi))) / Math.sin(phi),
    termsFor(ellipsoid),
  );
  const { toGeodetic } = conformalLatitude(ellipsoid);
  return {
    fromGeodetic: capture(
      () => [lag, cosLatitude, evaluate, isometricOf],
      (phi) => {
        const sin = Math.sin(phi);
        return isometricOf(sin, cosLatitude(phi)) - sin * evaluate(lag, 1 - 2 * sin * sin);
      },
    ),
    toGeodetic: capture(
      () => [gudermannian, toGeodetic],
      (psi) => {
        const { sin, cos } = gudermannian(psi);
        return toGeodetic(sin, cos);
      },
    ),
  };
}
