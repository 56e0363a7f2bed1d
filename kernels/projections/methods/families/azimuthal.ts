import { capture } from 'granum';
import { DEGREES } from '../../geodesy/angles.js';
import type { AuxiliaryLatitude } from '../../geodesy/latitudes.js';
import { fromLocal, toLocal, type Local } from '../../geodesy/local-frame.js';
import type { Outline } from '../../method.js';
import type { PointKernel } from '../../point.js';

/** How an azimuthal map of the unit sphere spaces its circles. NaN marks what it does not show. */
export interface Spacing {
  /** The radius on the map over the distance from the axis through the centre. */
  readonly spread: (point: Local) => number;
  /** The inverse of that factor, and the point's `up`, from the square of the radius on the map. */
  readonly gather: (square: number) => { factor: number; up: number };
}

/** The map around the latitude `phi0`, by way of a sphere, with a scale for each axis. */
export function azimuthal(
  { spread, gather }: Spacing,
  { fromGeodetic, toGeodetic }: AuxiliaryLatitude,
  phi0: number,
  [xScale, yScale] = [1, 1],
): PointKernel {
  const center = fromGeodetic(phi0);
  const [xShrink, yShrink] = [1 / xScale, 1 / yScale];
  return {
    forward: capture(
      () => [center, xScale, yScale, spread, fromGeodetic, toLocal],
      (lambda, phi) => {
        const point = toLocal(center, lambda, fromGeodetic(phi));
        const factor = spread(point);
        return { x: xScale * factor * point.east, y: yScale * factor * point.north };
      },
    ),
    inverse: capture(
      () => [center, xShrink, yShrink, gather, toGeodetic, fromLocal],
      (easting, northing) => {
        const [x, y] = [easting * xShrink, northing * yShrink];
        const { factor, up } = gather(x * x + y * y);
        const { lambda, sin, cos } = fromLocal(center, { east: factor * x, north: factor * y, up });
        return { x: lambda, y: toGeodetic(sin, cos) };
      },
    ),
  };
}

/** The cap of so many degrees around the centre, of a map that would go on beyond it. */
export function trimmedCap(phi0: number, radius: number): Outline {
  return { cap: { latitude: phi0 * DEGREES, radius }, isTrimmed: true };
}

/**
 * The radius of a map of the whole globe. The antipode itself has no image, and on an ellipsoid a
 * cut of up to 0.61° on each side runs through it.
 */
export const NEARLY_ALL = 179;
