// Snyder (1987), chapter 14.

import { capture } from 'granum';
import { parallelRadius } from '../geodesy/ellipsoid.js';
import { authalicLatitude } from '../geodesy/latitudes.js';
import type { ProjectionMethod } from '../method.js';
import { conic, isSecant } from './families/conic.js';

export const albers: ProjectionMethod = {
  name: 'aea',
  title: 'Albers equal-area conic',
  example: '+lat_1=30 +lat_2=60',
  setup(parameters, ellipsoid) {
    const [phi1, phi2] = [parameters.latitude('lat_1', 0), parameters.latitude('lat_2', 0)];
    const { fromGeodetic, sineToGeodetic, radius: authalic } = authalicLatitude(ellipsoid);
    const qPole = 2 * authalic * authalic;
    const [q1, q2] = [phi1, phi2].map((phi) => qPole * fromGeodetic(phi).sin);
    const [m1, m2] = [phi1, phi2].map((phi) => parallelRadius(ellipsoid, phi));
    const n = isSecant(phi1, phi2) ? (m1 * m1 - m2 * m2) / (q2 - q1) : Math.sin(phi1);
    // The square of a parallel's radius is `equator - slope * sin β`.
    const [equator, slope] = [(m1 * m1 + n * q1) / (n * n), qPole / n];
    const [sign, flatness] = [Math.sign(n), 1 / slope];
    const radius = capture(
      () => [sign, equator, slope, fromGeodetic],
      (phi: number) => {
        const square = equator - slope * fromGeodetic(phi).sin;
        return sign * Math.sqrt(square < 0 ? 0 : square);
      },
    );
    const latitude = capture(
      () => [equator, flatness, sineToGeodetic],
      (square: number) => sineToGeodetic((equator - square) * flatness),
    );
    return { ...conic({ n, radius, latitude }, parameters.latitude('lat_0', 0)), scale: 1 };
  },
};
