// Snyder (1987), chapter 7.

import { capture } from 'granum';
import { trimmed } from '../domain.js';
import { DEGREES, clamp } from '../geodesy/angles.js';
import {
  SPHERICAL_ISOMETRIC,
  isometricLatitude,
  type IsometricLatitude,
} from '../geodesy/isometric.js';
import type { Formulas, ProjectionMethod } from '../method.js';
import { cylindrical } from './families/cylindrical.js';
import { secantRadius } from './families/standard-parallel.js';

/** ψ of the last double before 90°, which the cosine cannot tell from the pole on every space. */
const HIGHEST = 36.6;

function mercatorOn({ fromGeodetic, toGeodetic }: IsometricLatitude, scale?: number): Formulas {
  const height = capture(
    () => [fromGeodetic, HIGHEST, clamp],
    (phi: number) => clamp(fromGeodetic(phi), HIGHEST),
  );
  // The map is shown as a square, as on the web.
  const north = toGeodetic(Math.PI) * DEGREES;
  return {
    ...cylindrical(1, height, toGeodetic),
    scale,
    infiniteAt: 'poles',
    outline: trimmed({ south: -north, north }),
  };
}

export const mercator: ProjectionMethod = {
  name: 'merc',
  title: 'Mercator',
  setup: (parameters, ellipsoid) =>
    mercatorOn(isometricLatitude(ellipsoid), secantRadius(parameters, ellipsoid)),
};

/** The sphere's formulas on an ellipsoid's latitudes, which is not quite conformal. */
export const webMercator: ProjectionMethod = {
  name: 'webmerc',
  title: 'Web Mercator',
  example: '+datum=WGS84',
  setup: () => mercatorOn(SPHERICAL_ISOMETRIC, 1),
};
