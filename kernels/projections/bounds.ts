// The extremes of a continuous one-to-one map lie on its edge, so only the lobes' sides are searched.

import type { Domain } from './domain.js';
import type { Point, PointFunction } from './point.js';

/** A rectangle on the plane, in the projection's units. */
export interface Bounds {
  readonly xMin: number;
  readonly xMax: number;
  readonly yMin: number;
  readonly yMax: number;
  readonly width: number;
  readonly height: number;
}

const SAMPLES = 72;
/** Degrees by which the search stays inside a lobe, so that rounding cannot leave it. */
const INSET = 1e-10;

/** The greatest value for t from 0 to 1: the best of a grid, and then of ever finer ones around it. */
function maximum(value: (t: number) => number): number {
  let [best, at] = [-Infinity, 0];
  const consider = (t: number): void => {
    const found = t >= 0 && t <= 1 ? value(t) : NaN;
    if (found > best) [best, at] = [found, t];
  };
  for (let k = 0; k <= SAMPLES; k++) consider(k / SAMPLES);
  for (let step = 0.5 / SAMPLES; step > 1e-10; step /= 2)
    for (const t of [at - step, at + step]) consider(t);
  return best;
}

/** The least rectangle that holds the image of the domain. */
export function boundsOf(project: PointFunction, { frame, lobes }: Domain): Bounds {
  const sides = lobes.flatMap((lobe) => {
    const [west, east] = [lobe.west + INSET, lobe.east - INSET];
    const [south, north] = [lobe.south + INSET, lobe.north - INSET];
    const at = (u: number, v: number): Point => {
      const { x, y } = frame.inverse(west + u * (east - west), south + v * (north - south));
      return project(x, y);
    };
    return [0, 1].flatMap((end) => [(t: number) => at(t, end), (t: number) => at(end, t)]);
  });
  const extreme = (axis: keyof Point, sign: number): number =>
    sign * Math.max(...sides.map((side) => maximum((t) => sign * side(t)[axis])));
  const [xMin, xMax] = [extreme('x', -1), extreme('x', 1)];
  const [yMin, yMax] = [extreme('y', -1), extreme('y', 1)];
  return { xMin, xMax, yMin, yMax, width: xMax - xMin, height: yMax - yMin };
}
