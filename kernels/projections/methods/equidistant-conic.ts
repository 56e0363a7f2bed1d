// Snyder (1987), chapter 16.

import { capture } from 'granum';
import { parallelRadius } from '../geodesy/ellipsoid.js';
import { meridianArc } from '../geodesy/latitudes.js';
import type { ProjectionMethod } from '../method.js';
import { conic, isSecant } from './families/conic.js';

export const equidistantConic: ProjectionMethod = {
  name: 'eqdc',
  title: 'Equidistant conic',
  example: '+lat_1=30 +lat_2=60',
  setup(parameters, ellipsoid) {
    const [phi1, phi2] = [parameters.latitude('lat_1', 0), parameters.latitude('lat_2', 0)];
    const { distance, latitude: latitudeAt } = meridianArc(ellipsoid);
    const [m1, m2] = [phi1, phi2].map((phi) => parallelRadius(ellipsoid, phi));
    const n = isSecant(phi1, phi2) ? (m1 - m2) / (distance(phi2) - distance(phi1)) : Math.sin(phi1);
    const [equator, sign] = [m1 / n + distance(phi1), Math.sign(n)];
    const radius = capture(
      () => [equator, distance],
      (phi: number) => equator - distance(phi),
    );
    const latitude = capture(
      () => [equator, sign, latitudeAt],
      (square: number) => latitudeAt(equator - sign * Math.sqrt(square)),
    );
    return { ...conic({ n, radius, latitude }, parameters.latitude('lat_0', 0)), scale: 1 };
  },
};
