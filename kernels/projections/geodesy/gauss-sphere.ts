// Gauss's conformal sphere, which fits the ellipsoid best around one parallel. The double
// projections map it in the ellipsoid's place (IOGP Guidance Note 7-2, "Oblique Stereographic").

import { capture } from 'granum';
import type { Point } from '../point.js';
import { cosLatitude, type Sines } from './angles.js';
import type { Ellipsoid } from './ellipsoid.js';
import { gudermannian, isometricLatitude, isometricOf } from './isometric.js';
import { fromLocal, toLocal, type Local } from './local-frame.js';

/** The sphere, and kernel functions between the ellipsoid and the frame of a centre on it. */
export interface GaussSphere {
  /** In semi-major axes. */
  readonly radius: number;
  /** Longitudes on the sphere over those on the ellipsoid. */
  readonly stretch: number;
  /** The sphere's latitude at the parallel of best fit. */
  readonly origin: Sines;
  /** The sphere's isometric latitude at a geodetic one. */
  readonly isometric: (phi: number) => number;
  readonly toSphere: (center: Sines, lambda: number, phi: number) => Local;
  readonly fromSphere: (center: Sines, local: Local) => Point;
}

/** The sphere that fits best at the latitude `phi0`. */
export function gaussSphere(ellipsoid: Ellipsoid, phi0: number): GaussSphere {
  const es = ellipsoid.eccentricitySquared;
  const [e, s, c] = [Math.sqrt(es), Math.abs(Math.sin(phi0)), Math.cos(phi0)];
  const stretch = Math.sqrt(1 + (es * c ** 4) / (1 - es));
  const cosineRatio = Math.sqrt((1 - es * s * s) / (1 - es)) / stretch;
  // The difference of the two isometric latitudes, with their infinite parts cancelled by hand.
  const shift =
    Math.sign(phi0) *
    (Math.log((1 + s / stretch) / cosineRatio) +
      (stretch - 1) * Math.log(c) +
      stretch * (e * Math.atanh(e * s) - Math.log1p(s)));
  const { fromGeodetic, toGeodetic } = isometricLatitude(ellipsoid);
  const isometric = capture(
    () => [stretch, shift, fromGeodetic],
    (phi: number) => stretch * fromGeodetic(phi) + shift,
  );
  return {
    radius: Math.sqrt(1 - es) / (1 - es * s * s),
    stretch,
    origin: { sin: Math.sin(phi0) / stretch, cos: cosLatitude(phi0) * cosineRatio },
    isometric,
    toSphere: capture(
      () => [stretch, isometric, gudermannian, toLocal],
      (center, lambda, phi) => toLocal(center, stretch * lambda, gudermannian(isometric(phi))),
    ),
    fromSphere: capture(
      () => [stretch, shift, toGeodetic, fromLocal, isometricOf],
      (center, local) => {
        const { lambda, sin, cos } = fromLocal(center, local);
        return { x: lambda / stretch, y: toGeodetic((isometricOf(sin, cos) - shift) / stretch) };
      },
    ),
  };
}
