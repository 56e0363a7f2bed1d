/** The figure of the Earth. A sphere has no flattening. */
export interface Ellipsoid {
  /** The equatorial radius, in metres. */
  readonly semiMajorAxis: number;
  /** The polar radius, in metres. */
  readonly semiMinorAxis: number;
  /** (2a + b) / 3, in metres. */
  readonly meanRadius: number;
  readonly flattening: number;
  readonly eccentricitySquared: number;
}

/** The ellipsoid with this equatorial radius and flattening. */
export function ellipsoidOf(semiMajorAxis: number, flattening: number): Ellipsoid {
  const semiMinorAxis = semiMajorAxis * (1 - flattening);
  return Object.freeze({
    semiMajorAxis,
    semiMinorAxis,
    meanRadius: semiMajorAxis * (1 - flattening / 3),
    flattening,
    eccentricitySquared: flattening * (2 - flattening),
  });
}

/** The ellipsoid of GPS, with its equatorial, polar and mean radii. */
export const WGS84: Ellipsoid = ellipsoidOf(6378137, 1 / 298.257223563);

/** The radius of the parallel at `phi`, in semi-major axes: Snyder's m. */
export function parallelRadius({ eccentricitySquared }: Ellipsoid, phi: number): number {
  return Math.cos(phi) / Math.sqrt(1 - eccentricitySquared * Math.sin(phi) ** 2);
}

/** (a − b) / (a + b), in which series converge fastest. */
export function thirdFlattening({ flattening }: Ellipsoid): number {
  return flattening / (2 - flattening);
}
