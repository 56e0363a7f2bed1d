// The American polyconic projection (Snyder 1987, chapter 18).

import { capture } from 'granum';
import { HALF_PI, SLACK, cosLatitude, norm, sinc, withSign } from '../geodesy/angles.js';
import { meridianArc } from '../geodesy/latitudes.js';
import type { ProjectionMethod } from '../method.js';
import { nowhere } from '../point.js';

/** Enough for bisection alone to converge. Newton's method usually takes 4. */
const MAX_STEPS = 50;

export const polyconic: ProjectionMethod = {
  name: 'poly',
  title: 'American polyconic',
  setup(parameters, ellipsoid) {
    const es = ellipsoid.eccentricitySquared;
    const { distance, quadrant } = meridianArc(ellipsoid);
    const y0 = distance(parameters.latitude('lat_0', 0));
    return {
      forward: capture(
        () => [es, y0, distance, cosLatitude, sinc],
        (lambda, phi) => {
          const sin = Math.sin(phi);
          const half = (lambda * sin) / 2;
          const chord = (lambda * cosLatitude(phi) * sinc(half)) / Math.sqrt(1 - es * sin * sin);
          return { x: chord * Math.cos(half), y: distance(phi) - y0 + chord * Math.sin(half) };
        },
      ),
      // The parallels are nested circles, so the one through a point can be bracketed.
      inverse: capture(
        () => [es, y0, quadrant, distance, HALF_PI, MAX_STEPS, SLACK, norm, nowhere, withSign],
        (x, northing) => {
          const y = Math.abs(northing + y0);
          const fromPole = norm(x, y - quadrant);
          if (fromPole < SLACK) return { x: 0, y: withSign(HALF_PI, northing + y0) };
          let [low, high] = [0, HALF_PI];
          let phi = Math.max(0, HALF_PI - fromPole);
          let isClose = false;
          for (let step = 0; step < MAX_STEPS && fromPole < 100; step++) {
            const [sin, cos] = [Math.sin(phi), Math.cos(phi)];
            const nu = 1 / Math.sqrt(1 - es * sin * sin);
            const [m, rise] = [nu * cos, y - distance(phi)];
            if (isClose) {
              const lambda = sin < SLACK ? x : Math.atan2(x * sin, m - rise * sin) / sin;
              return { x: lambda, y: withSign(phi, northing + y0) };
            }
            const square = x * x + rise * rise;
            const miss = square * sin - 2 * m * rise;
            if (miss > 0) high = phi;
            else low = phi;
            const next = phi - miss / (square * cos + 2 * m * (1 - es) * nu * nu * nu);
            isClose = Math.abs(next - phi) < SLACK;
            phi = isClose || (next >= low && next < high) ? next : (low + high) / 2;
          }
          return nowhere();
        },
      ),
      scale: 1,
    };
  },
};
