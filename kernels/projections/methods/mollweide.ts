// Snyder (1987), chapter 31. His equation 2θ + sin 2θ = π sin φ has a triple root at the pole, so
// it is solved as u − sin u = π (1 − sin φ), with u = π − 2θ.

import { capture } from 'granum';
import { coversine, fromCoversine, otherLeg, sinesOf, within } from '../geodesy/angles.js';
import { evaluate } from '../geodesy/series.js';
import type { ProjectionMethod } from '../method.js';
import { pseudocylindrical, type Parallels } from './families/pseudocylindrical.js';

const WIDTH = (2 * Math.SQRT2) / Math.PI;
/** From the start below, Newton's method has converged to rounding after this many steps. */
const STEPS = 3;
/** (u − sin u) / u³ by Taylor's series in u², which is exact to rounding below 1/4. */
const TAYLOR = [1 / 39916800, -1 / 362880, 1 / 5040, -1 / 120, 1 / 6];

const excess = capture(
  () => [TAYLOR, evaluate],
  (u: number, sin: number): number => (u < 0.25 ? u * u * u * evaluate(TAYLOR, u * u) : u - sin),
);

/** The parallels of Mollweide's ellipse. */
export const MOLLWEIDE: Parallels = {
  atLatitude: capture(
    () => [STEPS, WIDTH, coversine, excess, sinesOf],
    (phi) => {
      const goal = Math.PI * coversine(sinesOf(phi));
      const v = Math.cbrt(6 * goal);
      let u = v * (1 + v * v * (1 / 60 + (v * v) / 800));
      for (let step = 0; step < STEPS; step++) {
        const [sin, cos] = [Math.sin(u / 2), Math.cos(u / 2)];
        u -= (excess(u, 2 * sin * cos) - goal) / (2 * sin * sin + 1e-30);
      }
      return { width: WIDTH * Math.sin(u / 2), y: Math.sign(phi) * Math.SQRT2 * Math.cos(u / 2) };
    },
  ),
  atHeight: capture(
    () => [WIDTH, excess, fromCoversine, otherLeg, within],
    (y) => {
      const cos = Math.abs(within(y / Math.SQRT2, 1));
      const sin = otherLeg(cos);
      const rest = excess(2 * Math.atan2(sin, cos), 2 * sin * cos) / Math.PI;
      return { width: WIDTH * sin, phi: Math.sign(y) * fromCoversine(rest) };
    },
  ),
};

export const mollweide: ProjectionMethod = {
  name: 'moll',
  title: 'Mollweide',
  isSpherical: true,
  setup: () => pseudocylindrical(MOLLWEIDE),
};
