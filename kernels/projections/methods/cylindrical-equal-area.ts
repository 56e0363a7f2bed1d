// Snyder (1987), chapter 10.

import { capture } from 'granum';
import { RADIANS } from '../geodesy/angles.js';
import { parallelRadius, type Ellipsoid } from '../geodesy/ellipsoid.js';
import { authalicLatitude } from '../geodesy/latitudes.js';
import type { Formulas, ProjectionMethod } from '../method.js';
import { cylindrical } from './families/cylindrical.js';
import { secantRadius } from './families/standard-parallel.js';

function equalArea(ellipsoid: Ellipsoid, width: number, lowering = width): Formulas {
  const { fromGeodetic, sineToGeodetic, radius } = authalicLatitude(ellipsoid);
  const top = (radius * radius) / lowering;
  return cylindrical(
    width,
    capture(
      () => [top, fromGeodetic],
      (phi) => top * fromGeodetic(phi).sin,
    ),
    capture(
      () => [top, sineToGeodetic],
      (y) => sineToGeodetic(y / top),
    ),
  );
}

export const cylindricalEqualArea: ProjectionMethod = {
  name: 'cea',
  title: 'Lambert cylindrical equal-area',
  setup(parameters, ellipsoid) {
    const secant = secantRadius(parameters, ellipsoid);
    if (secant !== undefined) return equalArea(ellipsoid, secant);
    // Here +k_0 widens the map and lowers it, so that areas stay true. The pipeline applies it to
    // both axes, so the height is divided by it twice.
    const k0 = parameters.number('k_0', 1);
    return { ...equalArea(ellipsoid, 1, k0 * k0), scale: undefined };
  },
};

function withParallel(name: string, title: string, degrees: number): ProjectionMethod {
  return {
    name,
    title,
    setup: (_, ellipsoid) => equalArea(ellipsoid, parallelRadius(ellipsoid, degrees * RADIANS)),
  };
}

export const behrmann = withParallel('behrmann', 'Behrmann', 30);
export const hoboDyer = withParallel('hobo_dyer', 'Hobo-Dyer', 37.5);
export const gallOrthographic = withParallel('gall_ortho', 'Gall orthographic', 45);
