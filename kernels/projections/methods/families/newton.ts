import { capture } from 'granum';
import { HALF_PI, SLACK, clamp, norm } from '../../geodesy/angles.js';
import type { MeridianArc } from '../../geodesy/latitudes.js';
import { nowhere, type PointFunction } from '../../point.js';

const MAX_STEPS = 25;
/** The step of the differences that stand for derivatives, in radians. */
const H = 1e-6;

/**
 * The inverse of `forward` by Newton's method from `guess`, or NaN where that does not converge.
 * `forward` must go on smoothly a little past the poles and the sides.
 */
export function solvedInverse(forward: PointFunction, guess: PointFunction): PointFunction {
  return capture(
    () => [forward, guess, H, HALF_PI, MAX_STEPS, SLACK, clamp, nowhere],
    (x, y) => {
      if (Math.abs(x) + Math.abs(y) > 100) return nowhere();
      let { x: lambda, y: phi } = guess(x, y);
      for (let step = 0; step < MAX_STEPS; step++) {
        lambda = clamp(lambda, Math.PI + 0.1);
        phi = clamp(phi, HALF_PI + 0.01);
        const here = forward(lambda, phi);
        const [dx, dy] = [x - here.x, y - here.y];
        if (Math.abs(dx) + Math.abs(dy) < SLACK) return { x: lambda, y: phi };
        const [east, north] = [forward(lambda + H, phi), forward(lambda, phi + H)];
        const [a, b, c, d] = [east.x - here.x, north.x - here.x, east.y - here.y, north.y - here.y];
        const determinant = a * d - b * c;
        if (!(Math.abs(determinant) > 1e-28)) break;
        lambda += (H * (d * dx - b * dy)) / determinant;
        phi += (H * (a * dy - c * dx)) / determinant;
      }
      return nowhere();
    },
  );
}

/** A start for a map that is true along its central meridian: the inverse of Cassini's sphere. */
export function footpointGuess({ latitude }: MeridianArc, y0: number): PointFunction {
  return capture(
    () => [latitude, y0, norm],
    (x, y) => {
      const foot = latitude(y + y0);
      const [east, toward] = [Math.sin(x), Math.cos(x) * Math.cos(foot)];
      const phi = Math.atan2(Math.cos(x) * Math.sin(foot), norm(east, toward));
      return { x: Math.atan2(east, toward), y: phi };
    },
  );
}
