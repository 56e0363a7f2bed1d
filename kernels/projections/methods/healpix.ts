// Calabretta and Roukema (2007), "Mapping on the HEALPix grid", with four facets around each pole.

import { capture } from 'granum';
import {
  HALF_PI,
  MARGIN,
  SLACK,
  coversine,
  otherLeg,
  withSign,
  within,
} from '../geodesy/angles.js';
import { authalicLatitude } from '../geodesy/latitudes.js';
import type { ProjectionMethod } from '../method.js';
import { longitudeAt } from './families/pseudocylindrical.js';

const EIGHTH = Math.PI / 4;

/** The central meridian of the facet at a longitude or easting. A cut belongs to its east. */
const facetAt = capture(
  () => [HALF_PI, SLACK],
  (x: number) => (Math.max(-2, Math.min(1, Math.floor(x / HALF_PI + SLACK))) + 0.5) * HALF_PI,
);

export const healpix: ProjectionMethod = {
  name: 'healpix',
  title: 'HEALPix',
  setup(parameters, ellipsoid) {
    const { fromGeodetic, toGeodetic, radius } = authalicLatitude(ellipsoid);
    const angle = parameters.angle('rot_xy', 0);
    const turn = { sin: Math.sin(angle), cos: Math.cos(angle) };
    return {
      forward: capture(
        () => [radius, turn, fromGeodetic, EIGHTH, coversine, facetAt, withSign],
        (lambda, phi) => {
          const beta = fromGeodetic(phi);
          const width = Math.min(1, Math.sqrt(3 * coversine(beta)));
          const x = lambda + (facetAt(lambda) - lambda) * (1 - width);
          const y = EIGHTH * (width < 1 ? withSign(2 - width, phi) : 1.5 * beta.sin);
          return {
            x: radius * (x * turn.cos + y * turn.sin),
            y: radius * (y * turn.cos - x * turn.sin),
          };
        },
      ),
      inverse: capture(
        () => [
          radius,
          turn,
          toGeodetic,
          EIGHTH,
          HALF_PI,
          MARGIN,
          facetAt,
          longitudeAt,
          otherLeg,
          withSign,
          within,
        ],
        (easting, northing) => {
          const x = (easting * turn.cos - northing * turn.sin) / radius;
          const y = within((northing * turn.cos + easting * turn.sin) / radius, HALF_PI);
          const width = Math.min(1, 2 - Math.abs(y) / EIGHTH);
          const rest = (width * width) / 3;
          const sin = width < 1 ? withSign(1 - rest, y) : y / (1.5 * EIGHTH);
          const cos = width < 1 ? Math.sqrt(rest * (2 - rest)) : otherLeg(sin);
          const middle = facetAt(x);
          const lambda = longitudeAt(x - middle, width, EIGHTH);
          return {
            x: Math.abs(lambda) <= EIGHTH + MARGIN ? middle + lambda : NaN,
            y: toGeodetic(sin, cos),
          };
        },
      ),
      scale: 1,
      outline: {
        lobes: [-180, -90, 0, 90].map((west) => ({ west, east: west + 90, south: -90, north: 90 })),
      },
    };
  },
};
