// Snyder (1987), chapter 30.

import { capture } from 'granum';
import { cosLatitude } from '../geodesy/angles.js';
import type { Ellipsoid } from '../geodesy/ellipsoid.js';
import { meridianArc } from '../geodesy/latitudes.js';
import type { ProjectionMethod } from '../method.js';
import { pseudocylindrical, type Parallels } from './families/pseudocylindrical.js';

function trueParallels(ellipsoid: Ellipsoid): Parallels {
  const es = ellipsoid.eccentricitySquared;
  const { distance, latitude } = meridianArc(ellipsoid);
  const widthAt = capture(
    () => [es, cosLatitude],
    (phi: number) => cosLatitude(phi) / Math.sqrt(1 - es * Math.sin(phi) * Math.sin(phi)),
  );
  return {
    atLatitude: capture(
      () => [distance, widthAt],
      (phi) => ({ width: widthAt(phi), y: distance(phi) }),
    ),
    atHeight: capture(
      () => [latitude, widthAt],
      (y) => {
        const phi = latitude(y);
        return { width: widthAt(phi), phi };
      },
    ),
  };
}

export const sinusoidal: ProjectionMethod = {
  name: 'sinu',
  title: 'Sinusoidal',
  setup: (_, ellipsoid) => pseudocylindrical(trueParallels(ellipsoid)),
};
