// Šavrič, Patterson and Jenny (2019), "The Equal Earth map projection".

import { capture } from 'granum';
import type { Point } from './point.js';

const A1 = 1.340264;
const A2 = -0.081106;
const A3 = 0.000893;
const A4 = 0.003796;
/** The sine of the parametric latitude over that of the latitude. */
const M = Math.sqrt(3) / 2;
const RADIANS = Math.PI / 180;

const height = capture(
  () => [A1, A2, A3, A4],
  (theta: number): number => {
    const t2 = theta * theta;
    return theta * (A1 + A2 * t2 + t2 * t2 * t2 * (A3 + A4 * t2));
  },
);

const slope = capture(
  () => [A1, A2, A3, A4],
  (theta: number): number => {
    const t2 = theta * theta;
    return A1 + 3 * A2 * t2 + t2 * t2 * t2 * (7 * A3 + 9 * A4 * t2);
  },
);

const forward = capture(
  () => [M, RADIANS, height, slope],
  (longitude: number, latitude: number): Point => {
    const sine = Math.abs(latitude) <= 90 ? M * Math.sin(latitude * RADIANS) : NaN;
    const theta = Math.asin(sine);
    // Both ends of the map keep their side.
    const wrapped =
      Math.abs(longitude) <= 180 ? longitude : longitude - 360 * Math.floor(longitude / 360 + 0.5);
    const x = (wrapped * RADIANS * Math.sqrt(1 - sine * sine)) / (M * slope(theta));
    return { x, y: Number.isNaN(x) ? NaN : height(theta) };
  },
);

/** Newton's method from y / A1 has converged to rounding after this many steps, at any latitude. */
const STEPS = 5;
/** Rounding may put a point of the map's edge this far outside it. */
const SLACK = 1e-12;

const inverse = capture(
  () => [A1, M, RADIANS, SLACK, STEPS, height, slope],
  (x: number, y: number): Point => {
    let theta = y / A1;
    for (let step = 0; step < STEPS; step++) theta -= (height(theta) - y) / slope(theta);
    const sine = Math.sin(theta) / M;
    const longitude = (M * x * slope(theta)) / Math.cos(theta) / RADIANS;
    const onMap =
      Math.abs(y) <= height(Math.PI / 3) + SLACK && Math.abs(longitude) <= 180 * (1 + SLACK);
    if (!onMap) return { x: NaN, y: NaN };
    return {
      x: Math.max(-180, Math.min(180, longitude)),
      y: Math.asin(Math.max(-1, Math.min(1, sine))) / RADIANS,
    };
  },
);

/**
 * The Equal Earth projection of the unit sphere, from degrees and back. Both functions work on the
 * host and inside a workunit. A point that is not on the globe, or on the map, gives NaN.
 */
export const equalEarth = { forward, inverse } as const;
