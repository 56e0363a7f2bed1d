// Snyder (1987), chapter 21, and the double projection of EPSG's method 9809.

import { capture } from 'granum';
import { HALF_PI } from '../geodesy/angles.js';
import type { Ellipsoid } from '../geodesy/ellipsoid.js';
import { gaussSphere } from '../geodesy/gauss-sphere.js';
import { conformalLatitude } from '../geodesy/latitudes.js';
import { heightOverAntipode } from '../geodesy/local-frame.js';
import type { Formulas, ProjectionMethod } from '../method.js';
import { azimuthal, trimmedCap, type Spacing } from './families/azimuthal.js';

const RADIUS_SHOWN = 120;

const CONFORMAL: Spacing = {
  spread: capture(
    () => [heightOverAntipode],
    (point) => 2 / heightOverAntipode(point),
  ),
  gather: (square) => {
    const factor = 4 / (4 + square);
    return { factor, up: 2 * factor - 1 };
  },
};

/** The map that is true to scale at its centre, or if it is polar at the latitude `phiTrue`. */
function stereographicAt(ellipsoid: Ellipsoid, phi0: number, phiTrue = HALF_PI): Formulas {
  const latitude = conformalLatitude(ellipsoid);
  const size = latitude.parallelRatio(phi0);
  const reduction =
    (latitude.parallelRatio(phiTrue) * (1 + latitude.fromGeodetic(phiTrue).sin)) / 2;
  return {
    ...azimuthal(CONFORMAL, latitude, phi0, [size, size]),
    scale: phiTrue < HALF_PI ? reduction / size : undefined,
    outline: trimmedCap(phi0, RADIUS_SHOWN),
  };
}

export const stereographic: ProjectionMethod = {
  name: 'stere',
  title: 'Stereographic',
  setup(parameters, ellipsoid) {
    const phi0 = parameters.latitude('lat_0', 0);
    if (Math.abs(phi0) < HALF_PI) return stereographicAt(ellipsoid, phi0);
    return stereographicAt(ellipsoid, phi0, Math.abs(parameters.latitude('lat_ts', HALF_PI)));
  },
};

export const universalPolarStereographic: ProjectionMethod = {
  name: 'ups',
  title: 'Universal Polar Stereographic',
  setup(parameters, ellipsoid) {
    const phi0 = parameters.flag('south') ? -HALF_PI : HALF_PI;
    return {
      ...stereographicAt(ellipsoid, phi0),
      scale: 0.994,
      origin: { longitude: 0, easting: 2000000, northing: 2000000 },
      outline: trimmedCap(phi0, 30),
    };
  },
};

export const obliqueStereographic: ProjectionMethod = {
  name: 'sterea',
  title: 'Oblique stereographic',
  example: '+lat_0=52.16 +lon_0=5.39',
  setup(parameters, ellipsoid) {
    const phi0 = parameters.latitude('lat_0', 0);
    const { radius, origin, toSphere, fromSphere } = gaussSphere(ellipsoid, phi0);
    return {
      forward: capture(
        () => [radius, origin, toSphere, CONFORMAL],
        (lambda, phi) => {
          const point = toSphere(origin, lambda, phi);
          const factor = radius * CONFORMAL.spread(point);
          return { x: factor * point.east, y: factor * point.north };
        },
      ),
      inverse: capture(
        () => [radius, origin, fromSphere, CONFORMAL],
        (x, y) => {
          const { factor, up } = CONFORMAL.gather((x * x + y * y) / (radius * radius));
          const shrink = factor / radius;
          return fromSphere(origin, { east: shrink * x, north: shrink * y, up });
        },
      ),
      outline: trimmedCap(phi0, 90),
    };
  },
};
