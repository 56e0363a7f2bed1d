// An oblique conformal cone on Gauss's sphere (EPSG's methods 9819 and 1041).

import { capture } from 'granum';
import { ProjectionError } from '../definitions/error.js';
import { trimmed } from '../domain.js';
import { MARGIN, RADIANS, norm, sinesOf } from '../geodesy/angles.js';
import { ellipsoidOf } from '../geodesy/ellipsoid.js';
import { gaussSphere } from '../geodesy/gauss-sphere.js';
import { gudermannian, isometricOf } from '../geodesy/isometric.js';
import type { ProjectionMethod } from '../method.js';
import { nowhere } from '../point.js';

const BESSEL = ellipsoidOf(6377397.155, 1 / 299.1528128);
/** The angle between the cone's axis and the Earth's. */
const TILT = (30 + 17 / 60 + 17.30311 / 3600) * RADIANS;
/** The parallel around that axis which the cone touches. */
const TANGENT = sinesOf(78.5 * RADIANS);
const APEX = sinesOf(Math.PI / 2 - TILT);

/** As in PROJ, it is always on Bessel's ellipsoid, and `+czech` counts westward and southward. */
export const krovak: ProjectionMethod = {
  name: 'krovak',
  title: 'Krovak',
  example: '+ellps=bessel',
  setup(parameters, ellipsoid) {
    if (Math.abs(parameters.angle('alpha', TILT) - TILT) > 1e-6)
      throw new ProjectionError('The +alpha of +proj=krovak is always 30.28813975. Remove it.');
    const phi0 = parameters.latitude('lat_0', 49.5 * RADIANS);
    const { radius, toSphere, fromSphere } = gaussSphere(BESSEL, phi0);
    const n = TANGENT.sin;
    // Given another ellipsoid, PROJ still projects Bessel's, but scales the inverse by the other's
    // axis. Its test points hold this, so it is kept: only on Bessel's are the two inverses.
    const size = BESSEL.semiMajorAxis / ellipsoid.semiMajorAxis;
    const equator = ((radius * TANGENT.cos) / n) * Math.exp(n * isometricOf(n, TANGENT.cos));
    const sign = parameters.flag('czech') ? -1 : 1;
    return {
      forward: capture(
        () => [n, equator, sign, size, toSphere, APEX, isometricOf, norm],
        (lambda, phi) => {
          const { east, north, up } = toSphere(APEX, lambda, phi);
          const rho = sign * size * equator * Math.exp(-n * isometricOf(up, norm(east, north)));
          const theta = n * Math.atan2(east, -north);
          return { x: rho * Math.sin(theta), y: -rho * Math.cos(theta) };
        },
      ),
      inverse: capture(
        () => [n, equator, sign, fromSphere, APEX, MARGIN, gudermannian, norm, nowhere],
        (x, y) => {
          const { sin, cos } = gudermannian(-Math.log(norm(x, y) / equator) / n);
          const turn = Math.atan2(sign * x, 0 - sign * y) / n;
          // The unrolled cone leaves a gap beyond its apex.
          if (Math.abs(turn) > Math.PI + MARGIN) return nowhere();
          const east = cos * Math.sin(turn);
          return fromSphere(APEX, { east, north: -cos * Math.cos(turn), up: sin });
        },
      ),
      scale: parameters.number('k_0', 0.9999),
      origin: parameters.has('lon_0') ? {} : { longitude: 24 + 50 / 60 },
      outline: trimmed({ west: -30, east: 15, south: 35, north: 58 }),
    };
  },
};
