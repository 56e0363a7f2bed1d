import {
  TRANSVERSE,
  multiply,
  rotationKernel,
  spin,
  tilt,
  type Matrix,
} from './geodesy/rotation.js';
import type { Outline, Region } from './method.js';
import { centering } from './pipeline/stages.js';
import type { PointKernel } from './point.js';

/** The part of the globe that a map shows, in degrees. Its limits are in the native frame. */
export interface Domain {
  /** A rotation of the globe: `forward` goes to the native frame, and `inverse` comes back. */
  readonly frame: PointKernel;
  /** The longitude from Greenwich on which the map is centred, unless it is oblique. */
  readonly centralMeridian: number;
  /** Whether the frame moves the poles. If not, it only subtracts the central meridian. */
  readonly isOblique: boolean;
  /** If the map is a cap around the frame's north pole, with no cut at ±180°: its radius. */
  readonly horizon: number | undefined;
  readonly south: number;
  readonly north: number;
  /** The regions on which the map is continuous. A point between two of them goes to either. */
  readonly lobes: readonly Region[];
  /** Whether points outside the lobes can be projected too, as Mercator's can up to the poles. */
  readonly isTrimmed: boolean;
}

/** The whole globe. */
export const GLOBE: Region = Object.freeze({ west: -180, east: 180, south: -90, north: 90 });

/** The outline of a map that would go on beyond these limits. */
export function trimmed(limits: Partial<Region>): Outline {
  return { lobes: [{ ...GLOBE, ...limits }], isTrimmed: true };
}

/** The domain of a method with this outline, about a meridian and in an aspect. */
export function domainOf(outline: Outline, centralMeridian: number, aspect?: Matrix): Domain {
  const { cap, isTransverse, isTrimmed = false } = outline;
  const lobes = cap ? [{ ...GLOBE, south: 90 - cap.radius }] : (outline.lobes ?? [GLOBE]);
  const own = cap
    ? multiply(tilt(90 - cap.latitude), spin(-(cap.longitude ?? 0)))
    : isTransverse
      ? TRANSVERSE
      : undefined;
  const turns = [own, aspect].filter((turn) => turn !== undefined);
  const isOblique = turns.length > 0;
  return {
    frame: isOblique
      ? rotationKernel([...turns, spin(-centralMeridian)].reduce(multiply))
      : centering(centralMeridian),
    centralMeridian,
    isOblique,
    horizon: cap?.radius,
    south: Math.min(...lobes.map((lobe) => lobe.south)),
    north: Math.max(...lobes.map((lobe) => lobe.north)),
    lobes,
    isTrimmed,
  };
}
