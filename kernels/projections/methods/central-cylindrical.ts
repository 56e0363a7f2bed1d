// The globe seen from its centre, on a cylinder around the equator.

import { capture } from 'granum';
import { trimmed } from '../domain.js';
import { cosLatitude } from '../geodesy/angles.js';
import type { ProjectionMethod } from '../method.js';
import { cylindrical } from './families/cylindrical.js';

const height = capture(
  () => [cosLatitude],
  (phi: number) => Math.sin(phi) / cosLatitude(phi),
);

export const centralCylindrical: ProjectionMethod = {
  name: 'cc',
  title: 'Central cylindrical',
  isSpherical: true,
  setup: () => ({
    ...cylindrical(1, height, (y) => Math.atan(y)),
    infiniteAt: 'poles',
    outline: trimmed({ south: -72, north: 72 }),
  }),
};
