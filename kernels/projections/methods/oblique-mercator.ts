// Hotine's oblique Mercator (Snyder 1987, chapter 9) and the Swiss one. Both are Mercator's map of
// Gauss's sphere along a great circle: u runs along it, and v across it to the right.

import { capture } from 'granum';
import { ProjectionError } from '../definitions/error.js';
import {
  DEGREES,
  HALF_PI,
  RADIANS,
  clamp,
  norm,
  wrapDegrees,
  type Sines,
} from '../geodesy/angles.js';
import { gaussSphere, type GaussSphere } from '../geodesy/gauss-sphere.js';
import { gudermannian, isometricOf } from '../geodesy/isometric.js';
import type { MethodParameters, ProjectionMethod } from '../method.js';
import type { PointKernel } from '../point.js';
import { trimmedCap } from './families/azimuthal.js';

const EQUATOR: Sines = { sin: 0, cos: 1 };
const RADIUS_SHOWN = 45;

const sines = (angle: number): Sines => ({ sin: Math.sin(angle), cos: Math.cos(angle) });
const wrap = (angle: number): number => wrapDegrees(angle * DEGREES) * RADIANS;

/** The map along the circle that leaves `center` at `azimuth`; u is measured from `u0`. */
function alongCircle(
  { radius, toSphere, fromSphere }: GaussSphere,
  center: Sines,
  azimuth: Sines,
  u0: number,
  /** x is `xu` u + `xv` v, and y likewise. The matrix is orthogonal. */
  [xu, xv, yu, yv]: readonly number[],
): PointKernel {
  return {
    forward: capture(
      () => [radius, center, azimuth, u0, xu, xv, yu, yv, toSphere, isometricOf, norm],
      (lambda, phi) => {
        const { east, north, up } = toSphere(center, lambda, phi);
        const along = east * azimuth.sin + north * azimuth.cos;
        const u = Math.atan2(along, up) - u0;
        const cos = norm(along, up);
        const v = isometricOf(east * azimuth.cos - north * azimuth.sin, cos > 1e-10 ? cos : NaN);
        return { x: radius * (xu * u + xv * v), y: radius * (yu * u + yv * v) };
      },
    ),
    inverse: capture(
      () => [radius, center, azimuth, u0, xu, xv, yu, yv, fromSphere, gudermannian],
      (x, y) => {
        const u = (xu * x + yu * y) / radius + u0;
        const { sin: across, cos } = gudermannian((xv * x + yv * y) / radius);
        const along = cos * Math.sin(u);
        return fromSphere(center, {
          east: along * azimuth.sin + across * azimuth.cos,
          north: along * azimuth.cos - across * azimuth.sin,
          up: cos * Math.cos(u),
        });
      },
    ),
  };
}

/** A central line: where it crosses the equator, its azimuth there, and that at the centre. */
interface Line {
  lambda0: number;
  gamma0: number;
  alpha: number;
}

function azimuthAtCenter({ origin }: GaussSphere, gamma0: number): number {
  const sine = Math.sin(gamma0) / origin.cos;
  if (Math.abs(sine) <= 1 + 1e-14) return Math.asin(clamp(sine, 1));
  throw new ProjectionError(
    'The central line does not reach +lat_0. Give +alpha, or another +lat_0.',
  );
}

/** The longitude of the map's centre from the line's crossing of the equator. */
function centerFromCrossing({ origin, stretch }: GaussSphere, alpha: number): number {
  return Math.atan2(origin.sin * Math.sin(alpha), Math.abs(Math.cos(alpha))) / stretch;
}

function lineByAzimuth(parameters: MethodParameters, sphere: GaussSphere): Line {
  const hasAlpha = parameters.has('alpha');
  const alpha = hasAlpha
    ? parameters.angle('alpha')
    : azimuthAtCenter(sphere, parameters.angle('gamma'));
  const gamma0 = hasAlpha
    ? Math.asin(Math.sin(alpha) * sphere.origin.cos)
    : parameters.angle('gamma');
  return {
    lambda0: parameters.angle('lonc', 0) - centerFromCrossing(sphere, alpha),
    gamma0,
    alpha,
  };
}

function lineByPoints(parameters: MethodParameters, sphere: GaussSphere): Line {
  const [phi1, phi2] = [parameters.latitude('lat_1', 0), parameters.latitude('lat_2', 0)];
  const isPolar = Math.max(Math.abs(phi1), Math.abs(phi2)) === HALF_PI;
  if (Math.abs(phi1 - phi2) <= 1e-7 || Math.abs(phi1) <= 1e-7 || isPolar) {
    throw new ProjectionError(
      '+proj=omerc needs +alpha, or two points: +lat_1 and +lat_2 must differ, neither may be a pole, and the first may not be 0.',
    );
  }
  const lambda1 = parameters.angle('lon_1', 0);
  const gap = wrap(lambda1 - parameters.angle('lon_2', 0));
  const { stretch, isometric } = sphere;
  const [psi1, psi2] = [isometric(phi1), isometric(phi2)];
  const ratio = Math.tanh((psi1 + psi2) / 2) / Math.tanh((psi1 - psi2) / 2);
  const lambda0 = wrap(
    lambda1 - gap / 2 - Math.atan(ratio * Math.tan((stretch * gap) / 2)) / stretch,
  );
  const gamma0 = Math.atan(Math.sin(stretch * wrap(lambda1 - lambda0)) / Math.sinh(psi1));
  return { lambda0, gamma0, alpha: azimuthAtCenter(sphere, gamma0) };
}

export const obliqueMercator: ProjectionMethod = {
  name: 'omerc',
  title: 'Hotine oblique Mercator',
  example: '+lat_0=4 +lonc=115 +alpha=53.3',
  setup(parameters, ellipsoid) {
    const phi0 = parameters.latitude('lat_0', 0);
    if (Math.abs(phi0) === HALF_PI)
      throw new ProjectionError('+lat_0 is a pole, where no azimuth is defined. Use +proj=tmerc.');
    const sphere = gaussSphere(ellipsoid, phi0);
    const byAzimuth = parameters.has('alpha') || parameters.has('gamma');
    const { lambda0, gamma0, alpha } = (byAzimuth ? lineByAzimuth : lineByPoints)(
      parameters,
      sphere,
    );
    const { sin, cos } = sines(parameters.angle('gamma', alpha));
    const isSkew = parameters.flag('no_rot');
    const isFromEquator = (byAzimuth && parameters.flag('no_uoff')) || isSkew;
    const { origin } = sphere;
    const u0 = isFromEquator ? 0 : Math.atan2(origin.sin, origin.cos * Math.abs(Math.cos(alpha)));
    const longitude = centerFromCrossing(sphere, alpha) * DEGREES;
    return {
      ...alongCircle(
        sphere,
        EQUATOR,
        sines(gamma0),
        u0,
        isSkew ? [1, 0, 0, 1] : [sin, cos, cos, -sin],
      ),
      origin: { longitude: lambda0 * DEGREES },
      outline: {
        cap: { longitude, latitude: phi0 * DEGREES, radius: RADIUS_SHOWN },
        isTrimmed: true,
      },
    };
  },
};

export const swissObliqueMercator: ProjectionMethod = {
  name: 'somerc',
  title: 'Swiss oblique Mercator',
  example: '+lat_0=46.95 +lon_0=7.44',
  setup(parameters, ellipsoid) {
    const phi0 = parameters.latitude('lat_0', 0);
    const sphere = gaussSphere(ellipsoid, phi0);
    return {
      ...alongCircle(sphere, sphere.origin, { sin: 1, cos: 0 }, 0, [1, 0, 0, -1]),
      outline: trimmedCap(phi0, RADIUS_SHOWN),
    };
  },
};
