// The New Zealand Map Grid (Reilly 1973): a complex polynomial of the isometric latitude and the
// longitude, on the International ellipsoid. The coefficients are those that define the grid.

import { capture } from 'granum';
import { ProjectionError } from '../definitions/error.js';
import { RADIANS } from '../geodesy/angles.js';
import { evaluate } from '../geodesy/series.js';
import type { ProjectionMethod } from '../method.js';
import { nowhere } from '../point.js';
import { trimmedCap } from './families/azimuthal.js';
import { solvedInverse } from './families/newton.js';

const PHI0 = -41 * RADIANS;
const RADIUS = 6378388;
/** The series' unit of latitude is 100,000 arc seconds. */
const PER_RADIAN = 0.036 / RADIANS;
/** Beyond so many radians from the origin, the polynomials mean nothing. */
const REACH = 0.5;

const ISOMETRIC = [
  -0.00034, 0.00067, -0.001333, 0.0026906, -0.0055161, 0.0117879, -0.02526853, 0.063294409,
  -0.1358797613, 0.6399175073,
];
const TERMS = [
  [-0.6870983, -1.1651967],
  [-0.26623489, -0.36249218],
  [-0.10162907, 0.01727609],
  [-0.001541739, 0.04105856],
  [0.249204646, 0.003371507],
  [0.7557853228, 0],
];

export const newZealandMapGrid: ProjectionMethod = {
  name: 'nzmg',
  title: 'New Zealand Map Grid',
  example: '+ellps=intl',
  setup(parameters, { semiMajorAxis }) {
    if (Math.abs(parameters.latitude('lat_0', PHI0) - PHI0) > 1e-9)
      throw new ProjectionError('The +lat_0 of +proj=nzmg is always -41. Remove it.');
    const size = RADIUS / semiMajorAxis;
    const forward = capture(
      () => [size, ISOMETRIC, PER_RADIAN, PHI0, REACH, TERMS, evaluate, nowhere],
      (lambda: number, phi: number) => {
        if (Math.max(Math.abs(lambda), Math.abs(phi - PHI0)) > REACH) return nowhere();
        const rise = (phi - PHI0) * PER_RADIAN;
        const psi = rise * evaluate(ISOMETRIC, rise);
        const [north, east] = TERMS.reduce(
          ([re, im], [a, b]) => [
            (re + a) * psi - (im + b) * lambda,
            (re + a) * lambda + (im + b) * psi,
          ],
          [0, 0],
        );
        return { x: size * east, y: size * north };
      },
    );
    const guess = capture(
      () => [PHI0],
      (x: number, y: number) => ({ x: x / Math.cos(PHI0), y: PHI0 + y }),
    );
    return {
      forward,
      inverse: solvedInverse(forward, guess),
      scale: 1,
      origin: { longitude: 173, easting: 2510000, northing: 6023150 },
      outline: trimmedCap(PHI0, 10),
    };
  },
};
