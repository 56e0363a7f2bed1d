// Šavrič, Patterson and Jenny (2019), "The Equal Earth map projection".

import { capture } from 'granum';
import { clamp, otherLeg, withSign } from '../geodesy/angles.js';
import { authalicLatitude } from '../geodesy/latitudes.js';
import { evaluate } from '../geodesy/series.js';
import type { ProjectionMethod } from '../method.js';
import { pseudocylindrical } from './families/pseudocylindrical.js';

// Polynomials in θ².
const HEIGHT_OVER_THETA = [0.003796, 0.000893, 0, -0.081106, 1.340264];
const SLOPE = HEIGHT_OVER_THETA.map((coefficient, k) => coefficient * (9 - 2 * k));
/** The sine of the parametric latitude θ over that of the authalic one. */
const M = Math.sqrt(3) / 2;
const TOP = (Math.PI / 3) * evaluate(HEIGHT_OVER_THETA, (Math.PI / 3) ** 2);
/** PROJ takes any height beyond a pole for the pole. Here that ends a tenth beyond it. */
const REACH = 1.1 * TOP;
/** From θ = 0.77 y, Newton's method has converged to rounding after this many steps. */
const STEPS = 4;

export const equalEarth: ProjectionMethod = {
  name: 'eqearth',
  title: 'Equal Earth',
  setup(_, ellipsoid) {
    const { fromGeodetic, sineToGeodetic, radius } = authalicLatitude(ellipsoid);
    const widthAt = capture(
      () => [radius, M, SLOPE, evaluate, otherLeg],
      (theta: number, sin: number) =>
        (radius * otherLeg(sin)) / (M * evaluate(SLOPE, theta * theta)),
    );
    return pseudocylindrical({
      atLatitude: capture(
        () => [radius, fromGeodetic, widthAt, HEIGHT_OVER_THETA, M, evaluate],
        (phi) => {
          const sin = M * fromGeodetic(phi).sin;
          const theta = Math.asin(sin);
          const y = radius * theta * evaluate(HEIGHT_OVER_THETA, theta * theta);
          return { width: widthAt(theta, sin), y };
        },
      ),
      atHeight: capture(
        () => [
          radius,
          sineToGeodetic,
          widthAt,
          HEIGHT_OVER_THETA,
          M,
          REACH,
          SLOPE,
          STEPS,
          TOP,
          clamp,
          evaluate,
          withSign,
        ],
        (height) => {
          const y = Math.abs(height) <= REACH * radius ? clamp(height / radius, TOP) : NaN;
          let theta = 0.77 * y;
          for (let step = 0; step < STEPS; step++) {
            const square = theta * theta;
            theta -= (theta * evaluate(HEIGHT_OVER_THETA, square) - y) / evaluate(SLOPE, square);
          }
          const sin = Math.sin(theta);
          const phi = sineToGeodetic(Math.abs(y) === TOP ? withSign(1, y) : sin / M);
          return { width: widthAt(theta, sin), phi };
        },
      ),
    });
  },
};
