// The older power series in longitude for the transverse Mercator map (Thomas 1952, "Conformal
// Projections in Geodesy and Cartography"), with the terms that PROJ's +approx keeps.

import { capture } from 'granum';
import { trimmed } from '../domain.js';
import { HALF_PI } from '../geodesy/angles.js';
import type { Ellipsoid } from '../geodesy/ellipsoid.js';
import { meridianArc } from '../geodesy/latitudes.js';
import type { Formulas } from '../method.js';
import { footpointGuess, solvedInverse } from './families/newton.js';

/** The formulas of `+approx`, which are good to a millimetre within a few degrees of longitude. */
export function transverseSeries(ellipsoid: Ellipsoid, phi0: number): Formulas {
  const es = ellipsoid.eccentricitySquared;
  const arc = meridianArc(ellipsoid);
  const { distance } = arc;
  const y0 = distance(phi0);
  const forward = capture(
    () => [es, y0, distance, HALF_PI],
    (lambda: number, phi: number) => {
      const [sin, cos] = [Math.sin(phi), Math.cos(phi)];
      const nu = Math.abs(lambda) <= HALF_PI ? 1 / Math.sqrt(1 - es * sin * sin) : NaN;
      // With a = (λ cos φ)² and b = (λ sin φ)², no tangent is needed.
      const [a, b] = [lambda * lambda * cos * cos, lambda * lambda * sin * sin];
      const n = (es * cos * cos) / (1 - es);
      const x3 = a * (1 + n) - b;
      const x5 = a * a * (5 + 14 * n) - a * b * (18 + 58 * n) + b * b;
      const x7 = 61 * a * a * a - b * (479 * a * a - b * (179 * a - b));
      const y4 = a * (5 + n * (9 + 4 * n)) - b;
      const y6 = a * a * (61 + 270 * n) - a * b * (58 + 330 * n) + b * b;
      const y8 = 1385 * a * a * a - b * (3111 * a * a - b * (543 * a - b));
      const rise = nu * lambda * lambda * sin * cos * (1 / 2 + y4 / 24 + y6 / 720 + y8 / 40320);
      return {
        x: nu * lambda * cos * (1 + x3 / 6 + x5 / 120 + x7 / 5040),
        y: distance(phi) - y0 + rise,
      };
    },
  );
  return {
    forward,
    inverse: solvedInverse(forward, footpointGuess(arc, y0)),
    outline: trimmed({ west: -30, east: 30 }),
  };
}
