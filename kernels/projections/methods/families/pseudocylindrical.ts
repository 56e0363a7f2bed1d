import { capture } from 'granum';
import { clamp } from '../../geodesy/angles.js';
import type { Formulas } from '../../method.js';

/** The straight parallels of a map. `width` is the length of one radian of longitude. */
export interface Parallels {
  readonly atLatitude: (phi: number) => { width: number; y: number };
  /** Gives NaN, or a latitude beyond the pole, for a height that is off the map. */
  readonly atHeight: (y: number) => { width: number; phi: number };
}

/**
 * The longitude at `x` on a parallel. One within 1 cm of `±limit` on the Earth is moved there,
 * because beside a pointed pole that little is many degrees.
 */
export const longitudeAt = capture(
  () => [clamp],
  (x: number, width: number, limit: number): number => {
    const lambda = x === 0 ? 0 : x / Math.max(width, 1e-20);
    return Math.abs(x) <= limit * width + 1.6e-9 ? clamp(lambda, limit) : lambda;
  },
);

/** A map whose parallels are straight and evenly divided. */
export function pseudocylindrical({ atLatitude, atHeight }: Parallels): Formulas {
  return {
    forward: capture(
      () => [atLatitude],
      (lambda, phi) => {
        const { width, y } = atLatitude(phi);
        return { x: lambda * width, y };
      },
    ),
    inverse: capture(
      () => [atHeight, longitudeAt],
      (x, y) => {
        const { width, phi } = atHeight(y);
        return { x: longitudeAt(x, width, Math.PI), y: phi };
      },
    ),
    scale: 1,
  };
}
