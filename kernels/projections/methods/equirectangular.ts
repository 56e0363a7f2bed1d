// Snyder (1987), chapter 12, and for the ellipsoid EPSG's method 1028.

import { capture } from 'granum';
import { ellipsoidOf, type Ellipsoid } from '../geodesy/ellipsoid.js';
import { meridianArc } from '../geodesy/latitudes.js';
import type { Formulas, ProjectionMethod } from '../method.js';
import { cylindrical } from './families/cylindrical.js';
import { secantRadius } from './families/standard-parallel.js';

const SPHERE = ellipsoidOf(1, 0);

function equidistant(figure: Ellipsoid, width: number, phi0: number): Formulas {
  const { distance, latitude } = meridianArc(figure);
  const origin = distance(phi0);
  return cylindrical(
    width,
    capture(
      () => [origin, distance],
      (phi) => distance(phi) - origin,
    ),
    capture(
      () => [origin, latitude],
      (y) => latitude(y + origin),
    ),
  );
}

/** As in PROJ 9.1, it takes the sphere's formulas on any figure, unless it is `+ellipsoidal`. */
export const equirectangular: ProjectionMethod = {
  name: 'eqc',
  title: 'Equirectangular',
  example: '+lat_ts=36',
  setup(parameters, ellipsoid) {
    const figure = parameters.flag('ellipsoidal') ? ellipsoid : SPHERE;
    const width = secantRadius(parameters, figure) ?? 1;
    return equidistant(figure, width, parameters.latitude('lat_0', 0));
  },
};

export const plateCarree: ProjectionMethod = {
  name: 'plate_carree',
  title: 'Plate carrée',
  isSpherical: true,
  setup: () => equidistant(SPHERE, 1, 0),
};
