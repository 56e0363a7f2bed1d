// Snyder (1987), chapter 32. His equation for θ has a double root at the pole, so it is solved for
// ε = π/2 − θ, in terms of 1 − sin φ.

import { capture } from 'granum';
import { coversine, fromCoversine, otherLeg, sinesOf, within } from '../geodesy/angles.js';
import type { ProjectionMethod } from '../method.js';
import { pseudocylindrical, type Parallels } from './families/pseudocylindrical.js';

const WIDTH = 2 / Math.sqrt(Math.PI * (4 + Math.PI));
const HEIGHT = Math.PI * WIDTH;
const AREA = 2 + Math.PI / 2;
/** From the start below, Newton's method has converged to rounding after this many steps. */
const STEPS = 4;

/** `AREA` times 1 − sin φ. */
function areaAbove(epsilon: number, sin: number, cos: number): number {
  return Math.max(0, epsilon - sin * cos) + (2 * sin * sin) / (1 + cos);
}

const PARALLELS: Parallels = {
  atLatitude: capture(
    () => [AREA, HEIGHT, STEPS, WIDTH, areaAbove, coversine, sinesOf],
    (phi) => {
      const goal = AREA * coversine(sinesOf(phi));
      const root = Math.sqrt(goal);
      let epsilon = root * (1 - root * (0.26 - 0.09 * root));
      for (let step = 0; step < STEPS; step++) {
        const [sin, cos] = [Math.sin(epsilon), Math.cos(epsilon)];
        epsilon -= (areaAbove(epsilon, sin, cos) - goal) / (2 * sin * (1 + sin) + 1e-30);
      }
      return {
        width: WIDTH * (1 + Math.sin(epsilon)),
        y: Math.sign(phi) * HEIGHT * Math.cos(epsilon),
      };
    },
  ),
  atHeight: capture(
    () => [AREA, HEIGHT, WIDTH, areaAbove, fromCoversine, otherLeg, within],
    (y) => {
      const cos = Math.abs(within(y / HEIGHT, 1));
      const sin = otherLeg(cos);
      const rest = areaAbove(Math.atan2(sin, cos), sin, cos) / AREA;
      return { width: WIDTH * (1 + sin), phi: Math.sign(y) * fromCoversine(rest) };
    },
  ),
};

export const eckertIV: ProjectionMethod = {
  name: 'eck4',
  title: 'Eckert IV',
  isSpherical: true,
  setup: () => pseudocylindrical(PARALLELS),
};
