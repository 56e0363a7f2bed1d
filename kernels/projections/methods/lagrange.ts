// A conformal map whose meridians and parallels are circles (Snyder and Voxland 1989). It is the
// stereographic map of the sphere whose longitudes and isometric latitudes are divided by W.

import { capture } from 'granum';
import { ProjectionError } from '../definitions/error.js';
import { trimmed } from '../domain.js';
import { HALF_PI, SLACK, norm, withSign } from '../geodesy/angles.js';
import { SPHERICAL_ISOMETRIC, gudermannian } from '../geodesy/isometric.js';
import type { ProjectionMethod } from '../method.js';
import { longitudeAt } from './families/pseudocylindrical.js';

const { fromGeodetic, toGeodetic } = SPHERICAL_ISOMETRIC;
/** As in PROJ, a point within 90 m of a pole, where the scale grows without bound, is the pole. */
const POLAR = Math.asin(1 - 1e-10);

export const lagrange: ProjectionMethod = {
  name: 'lagrng',
  title: 'Lagrange',
  isSpherical: true,
  setup(parameters) {
    const [w, phi1] = [parameters.number('W', 2), parameters.latitude('lat_1', 0)];
    if (!(w > 0) || Math.abs(phi1) === HALF_PI)
      throw new ProjectionError(
        '+proj=lagrng needs a positive +W, and a +lat_1 that is not a pole.',
      );
    const psi1 = fromGeodetic(phi1);
    // With W below 1 the map overlaps itself from this longitude on, and has no inverse there.
    const overlap = w < 1 ? Math.max(0, Math.PI * (2 * w - 1)) + SLACK : Infinity;
    return {
      forward: capture(
        () => [w, psi1, fromGeodetic, POLAR, gudermannian, withSign],
        (lambda, phi) => {
          const psi = Math.abs(phi) > POLAR ? withSign(Infinity, phi) : fromGeodetic(phi);
          const { sin, cos } = gudermannian((psi - psi1) / w);
          const height = 1 + cos * Math.cos(lambda / w);
          const factor = 2 / (height > 1e-10 ? height : NaN);
          return { x: factor * cos * Math.sin(lambda / w), y: factor * sin };
        },
      ),
      inverse: capture(
        () => [w, psi1, overlap, toGeodetic, longitudeAt, norm],
        (x, y) => {
          const [fromSouth, fromNorth] = [norm(x, 2 + y), norm(x, 2 - y)];
          const width = Math.max(Math.min(fromSouth, fromNorth, 1) / w, 1e-16);
          const lambda = w * Math.atan2(4 * x, (2 - y) * (2 + y) - x * x);
          return {
            x: Math.abs(lambda) <= overlap ? longitudeAt(lambda * width, width, Math.PI) : NaN,
            y: toGeodetic(psi1 + w * Math.log(fromSouth / fromNorth)),
          };
        },
      ),
      scale: 1,
      outline: w >= 1.2 ? {} : trimmed({ west: -150 * w, east: 150 * w }),
    };
  },
};
