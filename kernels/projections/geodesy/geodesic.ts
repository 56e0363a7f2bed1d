// Shortest paths from one point of an ellipsoid, on Bessel's auxiliary sphere (Karney 2013,
// "Algorithms for geodesics", equations 7 and 8). β is the reduced latitude, σ the arc and ω the
// longitude on that sphere, and α₀ the azimuth at the equator.

import { capture } from 'granum';
import type { PointKernel } from '../point.js';
import { MARGIN, SLACK, cosLatitude, norm, withSign, type Sines } from './angles.js';
import type { Ellipsoid } from './ellipsoid.js';
import { fromLocal } from './local-frame.js';
import { checkFlattening } from './series.js';

/** Newton's method takes about 4 steps, and up to 60 beside the cut through the antipode. */
const MAX_STEPS = 100;
/** After a step of this size, one more reaches rounding. */
const CLOSE = 1e-11;

/** The power series, in sin²β, of the rates at which distance and longitude's lag grow with σ. */
function integrands(ellipsoid: Ellipsoid): Record<'length' | 'lag', number[]> {
  checkFlattening(ellipsoid);
  const f = ellipsoid.flattening;
  const second = ellipsoid.eccentricitySquared / (1 - f) ** 2;
  const count = Math.max(2, Math.ceil(Math.log(1e-14) / Math.log(second)));
  // (1 − f) √(1 + e′² sin²β), and f (2 − f) over one more than that.
  const length = [1 - f];
  const lag = [f];
  for (let j = 1; j < count; j++) {
    length.push((length[j - 1] * second * (1.5 - j)) / j);
    lag.push(-lag.reduce((sum, term, k) => sum + term * length[j - k], 0) / (2 - f));
  }
  return { length, lag };
}

/**
 * Between a point, in radians from the meridian of a centre at `phi0`, and the vector at the centre
 * that has the direction and the length of the shortest path to it.
 */
export function geodesicsFrom(ellipsoid: Ellipsoid, phi0: number): PointKernel {
  const f = ellipsoid.flattening;
  const es = ellipsoid.eccentricitySquared;
  const rates = integrands(ellipsoid);

  const reduced = capture(
    () => [f, cosLatitude, norm],
    (phi: number): Sines => {
      const [sin, cos] = [(1 - f) * Math.sin(phi), cosLatitude(phi)];
      return { sin: sin / norm(sin, cos), cos: cos / norm(sin, cos) };
    },
  );
  const center = reduced(phi0);

  /** Integrates each power of sin β along an arc by parts, from the power before it. */
  const follow = capture(
    () => [center, rates],
    (azimuth: Sines, sigma: number, arc: Sines) => {
      const sinAlpha0 = azimuth.sin * center.cos;
      const [p1, q1] = [center.sin, azimuth.cos * center.cos];
      const [p2, q2] = [p1 * arc.cos + q1 * arc.sin, q1 * arc.cos - p1 * arc.sin];
      let [integral, start, end] = [sigma, p1 * q1, p2 * q2];
      let [length, lag] = [0, 0];
      for (let j = 0; j < rates.length.length; j++) {
        length += rates.length[j] * integral;
        lag += rates.lag[j] * integral;
        integral = ((2 * j + 1) * (p1 * p1 + q1 * q1) * integral + start - end) / (2 * j + 2);
        start *= p1 * p1;
        end *= p2 * p2;
      }
      return { length, lag: sinAlpha0 * lag, sinAlpha0, sinBeta: p2 };
    },
  );

  return {
    // Solves for δ = π − ω. Its equation is concave, so Newton's method rises to the root from
    // below, even near the antipode, where the plain iteration of Vincenty fails.
    forward: capture(
      () => [f, center, reduced, follow, CLOSE, MAX_STEPS, SLACK, norm, withSign],
      (lambda, phi) => {
        const beta = reduced(phi);
        const sum = center.cos * beta.sin + center.sin * beta.cos;
        // On the opposite parallel two paths can tie. A nudge of 6 µm picks the northern one.
        const opposite = Math.abs(sum) < SLACK ? SLACK : sum;
        const goal = Math.PI - Math.abs(lambda);
        let delta = Math.max(0, goal - f * Math.PI);
        let isClose = false;
        for (let step = 0; step < MAX_STEPS; step++) {
          const [s, c] = [Math.sin(delta / 2), Math.cos(delta / 2)];
          const cosOmega = 2 * s * s - 1;
          const east = 2 * s * c * beta.cos;
          const north = opposite - 2 * s * s * center.sin * beta.cos;
          const sin = norm(east, north) + 1e-30;
          const cos = center.sin * beta.sin + center.cos * beta.cos * cosOmega;
          const sigma = Math.atan2(sin, cos);
          const path = follow({ sin: east / sin, cos: north / sin }, sigma, { sin, cos });
          const miss = delta + path.lag - goal;
          if (isClose || Number.isNaN(miss))
            return {
              x: withSign(1, lambda) * path.length * (east / sin),
              y: path.length * (north / sin),
            };
          const square = path.sinAlpha0 * path.sinAlpha0;
          const turn = (center.cos * beta.cos * cosOmega - square * cos) * (sigma / sin) + square;
          delta -= miss / (1 - f * turn);
          isClose = Math.abs(miss) < CLOSE;
        }
        return { x: NaN, y: NaN };
      },
    ),
    inverse: capture(
      () => [f, es, center, follow, CLOSE, MARGIN, MAX_STEPS, fromLocal, norm],
      (x, y) => {
        const distance = norm(x, y);
        const azimuth =
          distance > 0 ? { sin: x / distance, cos: y / distance } : { sin: 0, cos: 1 };
        let sigma = distance;
        let isClose = false;
        for (let step = 0; step < MAX_STEPS && distance < 4; step++) {
          const arc = { sin: Math.sin(sigma), cos: Math.cos(sigma) };
          const { length, lag, sinBeta } = follow(azimuth, sigma, arc);
          if (isClose) {
            // Past half a turn, a geodesic is no longer the shortest path.
            if (sigma > Math.PI + MARGIN) break;
            const end = fromLocal(center, {
              east: Math.abs(arc.sin) * azimuth.sin,
              north: arc.sin * azimuth.cos,
              up: arc.cos,
            });
            return { x: end.lambda - lag, y: Math.atan2(end.sin, (1 - f) * end.cos) };
          }
          sigma -= (length - distance) / Math.sqrt(1 - es + es * sinBeta * sinBeta);
          isClose = Math.abs(length - distance) < CLOSE;
        }
        return { x: NaN, y: NaN };
      },
    ),
  };
}
