// Tissot's indicatrix (Snyder 1987, chapter 4), from differences, so that it serves every method.

import { capture } from 'granum';
import { DEGREES, RADIANS, clamp, norm } from './geodesy/angles.js';
import type { Ellipsoid } from './geodesy/ellipsoid.js';
import type { PointFunction } from './point.js';

/** How a map deforms the ground at a point. Scales are 1 where it is true. */
export interface Distortion {
  meridianScale: number;
  parallelScale: number;
  areaScale: number;
  /** The greatest and least scale in any direction. */
  maxScale: number;
  minScale: number;
  /** The most that an angle changes, in degrees. */
  angularDistortion: number;
  /** The angle clockwise from true north to the y axis, in degrees. */
  convergence: number;
}

/** The step of the differences, in degrees. It balances truncation and rounding, at about 1e-10. */
const STEP = 5e-4;
/** A pole has no directions, so it is measured this close by. */
const NEAR_POLE = 90 - 2 * STEP;

/** The derivative at the middle of five points, from the side that crosses no cut or edge. */
function slope(xs: Float64Array, ys: Float64Array, middle: number): number[] {
  const bend = (side: number): number =>
    Math.abs(xs[middle] - 2 * xs[middle + side] + xs[middle + 2 * side]) +
    Math.abs(ys[middle] - 2 * ys[middle + side] + ys[middle + 2 * side]);
  const side = bend(-1) < bend(1) || Number.isNaN(bend(1)) ? -1 : 1;
  return [xs, ys].map(
    (v) => side * (2 * (v[middle + side] - v[middle]) - (v[middle + 2 * side] - v[middle]) / 2),
  );
}

/** The kernel function that measures `project`, whose plane has this unit. */
export function distortionOf(
  project: PointFunction,
  { semiMajorAxis, eccentricitySquared: es }: Ellipsoid,
  metersPerUnit: number,
): (longitude: number, latitude: number) => Distortion {
  const unit = metersPerUnit / (semiMajorAxis * STEP * RADIANS);
  return capture(
    () => [project, es, unit, DEGREES, NEAR_POLE, RADIANS, STEP, clamp, norm, slope],
    (longitude, given) => {
      const isMapped = !Number.isNaN(project(longitude, given).x);
      const latitude = isMapped ? clamp(given, NEAR_POLE) : NaN;
      const [sin, cos] = [Math.sin(latitude * RADIANS), Math.cos(latitude * RADIANS)];
      // Short parallels take longer steps, which keeps rounding down.
      const stride = 1 / Math.cbrt(cos);
      const [xs, ys] = [new Float64Array(10), new Float64Array(10)];
      for (let k = 0; k < 10; k++) {
        const { x, y } = project(
          longitude + (k < 5 ? (k - 2) * STEP * stride : 0),
          latitude + (k < 5 ? 0 : (k - 7) * STEP),
        );
        xs[k] = x;
        ys[k] = y;
      }
      const w = Math.sqrt(1 - es * sin * sin);
      const [xEast, yEast] = slope(xs, ys, 2).map((d) => (d * unit * w) / (cos * stride));
      const [xNorth, yNorth] = slope(xs, ys, 7).map((d) => (d * unit * w * w * w) / (1 - es));
      const turning = norm(xEast + yNorth, yEast - xNorth);
      const mirroring = norm(xEast - yNorth, yEast + xNorth);
      const [sum, difference] = [Math.max(turning, mirroring), Math.min(turning, mirroring)];
      return {
        meridianScale: norm(xNorth, yNorth),
        parallelScale: norm(xEast, yEast),
        areaScale: Math.abs(xEast * yNorth - xNorth * yEast),
        maxScale: (sum + difference) / 2,
        minScale: (sum - difference) / 2,
        angularDistortion: 2 * Math.asin(difference / sum) * DEGREES,
        convergence: -Math.atan2(xNorth, yNorth) * DEGREES,
      };
    },
  );
}
