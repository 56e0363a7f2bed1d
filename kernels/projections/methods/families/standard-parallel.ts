import { ProjectionError } from '../../definitions/error.js';
import { HALF_PI } from '../../geodesy/angles.js';
import { parallelRadius, type Ellipsoid } from '../../geodesy/ellipsoid.js';
import type { MethodParameters } from '../../method.js';

/** The radius of a cylinder that cuts the globe at `+lat_ts`, or undefined for the equator's. */
export function secantRadius(
  parameters: MethodParameters,
  ellipsoid: Ellipsoid,
): number | undefined {
  const phi = parameters.latitude('lat_ts', 0);
  if (Math.abs(phi) < HALF_PI) return phi === 0 ? undefined : parallelRadius(ellipsoid, phi);
  throw new ProjectionError('+lat_ts is a pole, so the map has no width. Give another latitude.');
}
