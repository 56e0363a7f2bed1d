// Šavrič, Jenny, Patterson, Petrovič and Hurni (2011), "A polynomial equation for the Natural Earth
// projection".

import { capture } from 'granum';
import { HALF_PI, within } from '../geodesy/angles.js';
import { evaluate } from '../geodesy/series.js';
import type { ProjectionMethod } from '../method.js';
import { pseudocylindrical, type Parallels } from './families/pseudocylindrical.js';

// Polynomials in φ².
const WIDTH = [-0.001529, 0.003971, 0, 0, -0.013791, -0.131979, 0.8707];
const HEIGHT_OVER_PHI = [-0.005916, 0.028874, -0.044475, 0, 0.015085, 1.007226];
const SLOPE = HEIGHT_OVER_PHI.map((coefficient, k) => coefficient * (11 - 2 * k));
const TOP = HALF_PI * evaluate(HEIGHT_OVER_PHI, HALF_PI ** 2);
/** From φ = y, Newton's method has converged to rounding after this many steps. */
const STEPS = 7;

const PARALLELS: Parallels = {
  atLatitude: capture(
    () => [HEIGHT_OVER_PHI, WIDTH, evaluate],
    (phi) => ({ width: evaluate(WIDTH, phi * phi), y: phi * evaluate(HEIGHT_OVER_PHI, phi * phi) }),
  ),
  atHeight: capture(
    () => [HEIGHT_OVER_PHI, SLOPE, STEPS, TOP, WIDTH, evaluate, within],
    (given) => {
      const y = within(given, TOP);
      let phi = y;
      for (let step = 0; step < STEPS; step++)
        phi -= (phi * evaluate(HEIGHT_OVER_PHI, phi * phi) - y) / evaluate(SLOPE, phi * phi);
      return { width: evaluate(WIDTH, phi * phi), phi };
    },
  ),
};

export const naturalEarth: ProjectionMethod = {
  name: 'natearth',
  title: 'Natural Earth',
  isSpherical: true,
  setup: () => pseudocylindrical(PARALLELS),
};
