// Snyder (1987), chapter 11.

import { capture } from 'granum';
import { SPHERICAL_ISOMETRIC } from '../geodesy/isometric.js';
import type { ProjectionMethod } from '../method.js';
import { cylindrical } from './families/cylindrical.js';

const { fromGeodetic, toGeodetic } = SPHERICAL_ISOMETRIC;

export const miller: ProjectionMethod = {
  name: 'mill',
  title: 'Miller cylindrical',
  isSpherical: true,
  setup: () =>
    cylindrical(
      1,
      capture(
        () => [fromGeodetic],
        (phi) => 1.25 * fromGeodetic(0.8 * phi),
      ),
      capture(
        () => [toGeodetic],
        (y) => 1.25 * toGeodetic(0.8 * y),
      ),
    ),
};
