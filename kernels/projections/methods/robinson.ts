// Robinson (1974) defined this map by a table at every 5° of latitude, and left open how to read
// between its rows. These are the cubics that PROJ uses, in degrees from each row, rounded to
// float32 as they are there. Neighbours miss each other by up to a few metres.

import { capture } from 'granum';
import { DEGREES, RADIANS, SLACK, withSign, within } from '../geodesy/angles.js';
import type { ProjectionMethod } from '../method.js';
import { pseudocylindrical, type Parallels } from './families/pseudocylindrical.js';

const WIDTH = 0.8487;
const HEIGHT = 1.3523;
const POLE_ROW = 18;
/** From the row's tangent, Newton's method has converged to rounding after this many steps. */
const STEPS = 5;

const WIDTHS = [
  [3.1103e-6, -7.15515e-5, 0, 1.0],
  [-1.3309e-6, -2.4897e-5, -0.000482243, 0.9986],
  [-9.86701e-7, -4.48605e-5, -0.00083103, 0.9954],
  [3.6777e-6, -5.9661e-5, -0.00135364, 0.99],
  [-5.72411e-6, -4.49547e-6, -0.00167442, 0.9822],
  [1.8736e-8, -9.03571e-5, -0.00214868, 0.973],
  [1.64917e-6, -9.00761e-5, -0.00305085, 0.96],
  [-2.6154e-6, -6.53386e-5, -0.00382792, 0.9427],
  [4.81243e-6, -0.00010457, -0.00467746, 0.9216],
  [-5.43432e-6, -3.23831e-5, -0.00536223, 0.8962],
  [3.32484e-6, -0.000113898, -0.00609363, 0.8679],
  [9.34959e-7, -6.40253e-5, -0.00698325, 0.835],
  [9.35324e-7, -5.00009e-5, -0.00755338, 0.7986],
  [-2.27626e-6, -3.5971e-5, -0.00798324, 0.7597],
  [-8.6303e-6, -7.01149e-5, -0.00851367, 0.7186],
  [1.91974e-5, -0.000199569, -0.00986209, 0.6732],
  [6.24051e-6, 8.83923e-5, -0.010418, 0.6213],
  [6.24051e-6, 0.000182, -0.00906601, 0.5722],
  [0, 0, 0, 0.5322],
]
  .flat()
  .map(Math.fround);

const HEIGHTS = [
  [-8.45284e-11, 0, 0.0124, 0],
  [4.22642e-10, -1.26793e-9, 0.0124, 0.062],
  [-1.60604e-9, 5.07171e-9, 0.0124, 0.124],
  [6.00152e-9, -1.90189e-8, 0.0123999, 0.186],
  [-2.24e-8, 7.10039e-8, 0.0124002, 0.248],
  [8.35986e-8, -2.64997e-7, 0.0123992, 0.31],
  [-3.11994e-7, 9.88983e-7, 0.0124029, 0.372],
  [-4.35621e-7, -3.69093e-6, 0.0123893, 0.434],
  [-3.45523e-7, -1.02252e-5, 0.0123198, 0.4958],
  [-5.82288e-7, -1.54081e-5, 0.0121916, 0.5571],
  [-5.25327e-7, -2.41424e-5, 0.0119938, 0.6176],
  [-5.16405e-7, -3.20223e-5, 0.011713, 0.6769],
  [-6.09052e-7, -3.97684e-5, 0.0113541, 0.7346],
  [-1.04739e-6, -4.89042e-5, 0.0109107, 0.7903],
  [-1.40374e-9, -6.4615e-5, 0.0103431, 0.8435],
  [-8.547e-6, -6.4636e-5, 0.00969686, 0.8936],
  [-4.2106e-6, -0.000192841, 0.00840947, 0.9394],
  [-4.2106e-6, -0.000256, 0.00616527, 0.9761],
  [0, 0, 1, 1],
]
  .flat()
  .map(Math.fround);

function cubic(table: number[], row: number, t: number): number {
  return (
    ((table[4 * row] * t + table[4 * row + 1]) * t + table[4 * row + 2]) * t + table[4 * row + 3]
  );
}

const PARALLELS: Parallels = {
  atLatitude: capture(
    () => [DEGREES, HEIGHT, HEIGHTS, POLE_ROW, SLACK, WIDTH, WIDTHS, cubic, withSign],
    (phi) => {
      const degrees = Math.abs(phi) * DEGREES;
      const row = degrees < 91 ? Math.floor(degrees / 5 + SLACK) : 0;
      const t = row < POLE_ROW ? degrees - 5 * row : 0;
      return {
        width: WIDTH * cubic(WIDTHS, row, t),
        y: withSign(HEIGHT * cubic(HEIGHTS, row, t), phi),
      };
    },
  ),
  atHeight: capture(
    () => [
      HEIGHT,
      HEIGHTS,
      POLE_ROW,
      RADIANS,
      SLACK,
      STEPS,
      WIDTH,
      WIDTHS,
      cubic,
      withSign,
      within,
    ],
    (given) => {
      const y = Math.abs(within(given / HEIGHT, 1));
      let row = 0;
      for (let k = 1; k <= POLE_ROW; k++) if (y + SLACK >= HEIGHTS[4 * k + 3]) row = k;
      let t = 0;
      for (let step = 0; step < STEPS; step++) {
        const slope =
          (3 * HEIGHTS[4 * row] * t + 2 * HEIGHTS[4 * row + 1]) * t + HEIGHTS[4 * row + 2];
        t -= (cubic(HEIGHTS, row, t) - y) / slope;
      }
      const degrees = Math.min(90, 5 * row + t);
      return { width: WIDTH * cubic(WIDTHS, row, t), phi: withSign(degrees * RADIANS, given) };
    },
  ),
};

export const robinson: ProjectionMethod = {
  name: 'robin',
  title: 'Robinson',
  isSpherical: true,
  setup: () => pseudocylindrical(PARALLELS),
};
