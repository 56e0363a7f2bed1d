// Snyder (1987), chapter 24.

import { capture } from 'granum';
import { otherLeg, within } from '../geodesy/angles.js';
import { authalicLatitude } from '../geodesy/latitudes.js';
import { heightOverAntipode } from '../geodesy/local-frame.js';
import type { ProjectionMethod } from '../method.js';
import { NEARLY_ALL, azimuthal, trimmedCap, type Spacing } from './families/azimuthal.js';

/** Each point lies at the length of its chord from the centre. */
export const EQUAL_AREA: Spacing = {
  spread: capture(
    () => [heightOverAntipode],
    (point) => Math.sqrt(2 / heightOverAntipode(point)),
  ),
  gather: capture(
    () => [otherLeg, within],
    (square) => {
      const half = within(Math.sqrt(square) / 2, 1);
      return { factor: otherLeg(half), up: 1 - 2 * half * half };
    },
  ),
};

export const lambertAzimuthal: ProjectionMethod = {
  name: 'laea',
  title: 'Lambert azimuthal equal-area',
  setup(parameters, ellipsoid) {
    const phi0 = parameters.latitude('lat_0', 0);
    const latitude = authalicLatitude(ellipsoid);
    // The axes are scaled apart, so that shapes are true at the centre.
    const width = latitude.parallelRatio(phi0);
    return {
      ...azimuthal(EQUAL_AREA, latitude, phi0, [width, latitude.radius ** 2 / width]),
      scale: 1,
      outline: trimmedCap(phi0, NEARLY_ALL),
    };
  },
};
