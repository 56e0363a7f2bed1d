// Snyder (1987), chapter 25. On an ellipsoid, distances and azimuths are those of geodesics.

import { capture } from 'granum';
import { HALF_PI, norm, sinc, within } from '../geodesy/angles.js';
import type { Ellipsoid } from '../geodesy/ellipsoid.js';
import { geodesicsFrom } from '../geodesy/geodesic.js';
import { SPHERICAL, meridianArc } from '../geodesy/latitudes.js';
import type { Formulas, ProjectionMethod } from '../method.js';
import type { PointKernel } from '../point.js';
import { NEARLY_ALL, azimuthal, trimmedCap, type Spacing } from './families/azimuthal.js';
import { footpointGuess, solvedInverse } from './families/newton.js';

/** Each point lies at the length of its arc from the centre. */
export const EQUIDISTANT: Spacing = {
  spread: capture(
    () => [norm],
    ({ east, north, up }) => {
      const sin = norm(east, north);
      if (sin > 1e-10) return Math.atan2(sin, up) / sin;
      return up > 0 ? 1 : NaN;
    },
  ),
  gather: capture(
    () => [sinc, within],
    (square) => {
      const arc = within(Math.sqrt(square), Math.PI);
      return { factor: Math.abs(sinc(arc)), up: Math.cos(arc) };
    },
  ),
};

function polar(ellipsoid: Ellipsoid, sign: number): PointKernel {
  const { distance, latitude, quadrant } = meridianArc(ellipsoid);
  return {
    forward: capture(
      () => [sign, quadrant, distance],
      (lambda, phi) => {
        const rho = quadrant - sign * distance(phi);
        return { x: rho * Math.sin(lambda), y: -sign * rho * Math.cos(lambda) };
      },
    ),
    inverse: capture(
      () => [sign, quadrant, latitude, norm],
      (x, y) => ({ x: Math.atan2(x, 0 - sign * y), y: sign * latitude(quadrant - norm(x, y)) }),
    ),
  };
}

/** The approximation that defines Guam's grid: EPSG's method 9831. */
function guam(ellipsoid: Ellipsoid, phi0: number): Formulas {
  const es = ellipsoid.eccentricitySquared;
  const arc = meridianArc(ellipsoid);
  const { distance } = arc;
  const y0 = distance(phi0);
  const forward = capture(
    () => [es, y0, distance],
    (lambda: number, phi: number) => {
      const sin = Math.sin(phi);
      const x = (lambda * Math.cos(phi)) / Math.sqrt(1 - es * sin * sin);
      return { x, y: distance(phi) - y0 + (x * lambda * sin) / 2 };
    },
  );
  const inverse = solvedInverse(forward, footpointGuess(arc, y0));
  return { forward, inverse, scale: 1, outline: trimmedCap(phi0, 5) };
}

function equidistantFrom(ellipsoid: Ellipsoid, phi0: number): Formulas {
  const rest = { scale: 1, outline: trimmedCap(phi0, NEARLY_ALL) };
  if (ellipsoid.flattening === 0) return { ...azimuthal(EQUIDISTANT, SPHERICAL, phi0), ...rest };
  if (Math.abs(phi0) === HALF_PI) return { ...polar(ellipsoid, Math.sign(phi0)), ...rest };
  return { ...geodesicsFrom(ellipsoid, phi0), ...rest };
}

export const azimuthalEquidistant: ProjectionMethod = {
  name: 'aeqd',
  title: 'Azimuthal equidistant',
  example: '+lat_0=-34 +lon_0=151',
  setup(parameters, ellipsoid) {
    const isGuam = parameters.flag('guam') && ellipsoid.flattening > 0;
    return (isGuam ? guam : equidistantFrom)(ellipsoid, parameters.latitude('lat_0', 0));
  },
};

export const polarEquidistant: ProjectionMethod = {
  name: 'polar',
  title: 'Polar azimuthal equidistant',
  setup: (parameters, ellipsoid) =>
    equidistantFrom(ellipsoid, parameters.flag('south') ? -HALF_PI : HALF_PI),
};
