// Snyder (1987), chapter 15.

import { capture } from 'granum';
import { ProjectionError } from '../definitions/error.js';
import { trimmed } from '../domain.js';
import { DEGREES, HALF_PI } from '../geodesy/angles.js';
import { parallelRadius } from '../geodesy/ellipsoid.js';
import { isometricLatitude } from '../geodesy/isometric.js';
import type { ProjectionMethod } from '../method.js';
import { conic, isSecant } from './families/conic.js';

export const lambertConformalConic: ProjectionMethod = {
  name: 'lcc',
  title: 'Lambert conformal conic',
  example: '+lat_1=30 +lat_2=60',
  setup(parameters, ellipsoid) {
    const phi1 = parameters.latitude('lat_1', 0);
    const phi2 = parameters.latitude('lat_2', phi1);
    const phi0 = parameters.latitude('lat_0', parameters.has('lat_2') ? 0 : phi1);
    if (Math.max(Math.abs(phi1), Math.abs(phi2)) === HALF_PI)
      throw new ProjectionError('A standard parallel is a pole. Use +proj=stere for that map.');

    const { fromGeodetic, toGeodetic } = isometricLatitude(ellipsoid);
    const [m1, m2] = [parallelRadius(ellipsoid, phi1), parallelRadius(ellipsoid, phi2)];
    const psi1 = fromGeodetic(phi1);
    const n = isSecant(phi1, phi2)
      ? Math.log(m1 / m2) / (fromGeodetic(phi2) - psi1)
      : Math.sin(phi1);
    const equator = (m1 / n) * Math.exp(n * psi1);
    const [shrink, rate] = [1 / (equator * equator), -0.5 / n];
    const radius = capture(
      () => [n, equator, fromGeodetic],
      (phi: number) => equator * Math.exp(-n * fromGeodetic(phi)),
    );
    const latitude = capture(
      () => [shrink, rate, toGeodetic],
      (square: number) => toGeodetic(rate * Math.log(square * shrink)),
    );
    // The map is shown to 60° past the standard parallel that is farther from the apex.
    const reach = Math.min(
      80,
      60 - Math.min(...[phi1, phi2].map((phi) => Math.sign(n) * phi * DEGREES)),
    );
    return {
      ...conic({ n, radius, latitude }, phi0),
      infiniteAt: n > 0 ? 'south' : 'north',
      outline: trimmed(n > 0 ? { south: -reach } : { north: reach }),
    };
  },
};
