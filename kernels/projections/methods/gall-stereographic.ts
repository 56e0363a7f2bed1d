// Snyder and Voxland (1989), "An Album of Map Projections".

import type { ProjectionMethod } from '../method.js';
import { cylindrical } from './families/cylindrical.js';

export const gallStereographic: ProjectionMethod = {
  name: 'gall',
  title: 'Gall stereographic',
  isSpherical: true,
  setup: () =>
    cylindrical(
      Math.SQRT1_2,
      (phi) => (1 + Math.SQRT1_2) * Math.tan(phi / 2),
      (y) => 2 * Math.atan(y / (1 + Math.SQRT1_2)),
    ),
};
