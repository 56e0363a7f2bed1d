// Snyder (1987), chapter 22.

import { SPHERICAL } from '../geodesy/latitudes.js';
import type { ProjectionMethod } from '../method.js';
import { azimuthal, trimmedCap, type Spacing } from './families/azimuthal.js';

const CENTRAL: Spacing = {
  spread: ({ up }) => 1 / (up > 1e-10 ? up : NaN),
  gather: (square) => {
    const up = 1 / Math.sqrt(1 + square);
    return { factor: up, up };
  },
};

export const gnomonic: ProjectionMethod = {
  name: 'gnom',
  title: 'Gnomonic',
  example: '+lat_0=90',
  isSpherical: true,
  setup(parameters) {
    const phi0 = parameters.latitude('lat_0', 0);
    return { ...azimuthal(CENTRAL, SPHERICAL, phi0), scale: 1, outline: trimmedCap(phi0, 60) };
  },
};
