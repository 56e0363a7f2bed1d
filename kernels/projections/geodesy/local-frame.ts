// The globe as seen from above one point: the common step of azimuthal and oblique maps.

import { capture } from 'granum';
import { norm, type Sines } from './angles.js';

/** A unit vector in the frame of a map's centre. */
export interface Local {
  east: number;
  north: number;
  up: number;
}

/** A point of a sphere: its longitude from the centre, and its latitude. */
export interface OnSphere extends Sines {
  lambda: number;
}

/** The point at this longitude and latitude, from a centre on the meridian 0. */
export function toLocal(center: Sines, lambda: number, { sin, cos }: Sines): Local {
  const toward = cos * Math.cos(lambda);
  return {
    east: cos * Math.sin(lambda),
    north: center.cos * sin - center.sin * toward,
    up: center.sin * sin + center.cos * toward,
  };
}

/** The inverse of `toLocal`. */
export const fromLocal = capture(
  () => [norm],
  (center: Sines, { east, north, up }: Local): OnSphere => {
    const toward = center.cos * up - center.sin * north;
    return {
      lambda: Math.atan2(east, toward),
      sin: center.sin * up + center.cos * north,
      cos: norm(east, toward),
    };
  },
);

/** 1 + up, without cancellation. It is NaN at the antipode, which has no direction from the centre. */
export function heightOverAntipode({ east, north, up }: Local): number {
  const square = east * east + north * north;
  if (up >= 0) return 1 + up;
  return square > 1e-20 ? square / (1 - up) : NaN;
}
