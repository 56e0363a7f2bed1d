import { capture } from 'granum';
import { ProjectionError } from '../../definitions/error.js';
import { MARGIN, clamp } from '../../geodesy/angles.js';
import type { PointKernel } from '../../point.js';

/** The parallels of a map on a cone, which are arcs around its apex. */
export interface Cone {
  /** The angle between meridians over their difference of longitude; negative in the south. */
  readonly n: number;
  /** The radius of a parallel, which has the sign of `n`. */
  readonly radius: (phi: number) => number;
  /** The latitude of the parallel whose radius has this square. */
  readonly latitude: (square: number) => number;
}

/** Whether two standard parallels differ. Refuses those that make a cylinder. */
export function isSecant(phi1: number, phi2: number): boolean {
  if (Math.abs(phi1 + phi2) >= 1e-10) return Math.abs(phi1 - phi2) >= 1e-10;
  throw new ProjectionError(
    'A cone needs standard parallels that are not opposite or both 0. Give +lat_1 and +lat_2, or use a cylindrical projection.',
  );
}

/** The map of a cone, with its origin at the latitude `phi0`. */
export function conic({ n, radius, latitude }: Cone, phi0: number): PointKernel {
  const [rho0, sign, spread] = [radius(phi0), Math.sign(n), 1 / n];
  if (!Number.isFinite(rho0))
    throw new ProjectionError('+lat_0 is the pole that this cone cannot show. Give another.');
  return {
    forward: capture(
      () => [n, rho0, radius],
      (lambda, phi) => {
        const rho = radius(phi);
        return { x: rho * Math.sin(n * lambda), y: rho0 - rho * Math.cos(n * lambda) };
      },
    ),
    inverse: capture(
      () => [rho0, sign, spread, latitude, MARGIN, clamp],
      (x, y) => {
        const down = rho0 - y;
        const square = x * x + down * down;
        const lambda = spread * Math.atan2(sign * x, sign * down);
        // At the apex, rounding alone sets the direction.
        return {
          x: square < MARGIN * MARGIN ? clamp(lambda, Math.PI) : lambda,
          y: latitude(square),
        };
      },
    ),
  };
}
