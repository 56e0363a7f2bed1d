// Snyder (1987), chapter 13. The ellipsoid's form is defined by its series, as in EPSG's methods
// 9806 and 9833.

import { capture } from 'granum';
import { trimmed } from '../domain.js';
import { HALF_PI, cosLatitude, norm, within } from '../geodesy/angles.js';
import type { Ellipsoid } from '../geodesy/ellipsoid.js';
import { meridianArc } from '../geodesy/latitudes.js';
import type { Formulas, ProjectionMethod } from '../method.js';
import { footpointGuess, solvedInverse } from './families/newton.js';

function onSphere(sphere: Ellipsoid, phi0: number): Formulas {
  const exact = footpointGuess(meridianArc(sphere), phi0);
  return {
    forward: capture(
      () => [phi0, cosLatitude, norm],
      (lambda, phi) => {
        const [sin, cos] = [Math.sin(phi), cosLatitude(phi)];
        // At 90° on the equator, the sign of a rounded zero would choose between y = 0 and π.
        const toward = Math.abs(Math.cos(lambda)) < 5e-14 ? 0 : cos * Math.cos(lambda);
        const x = Math.atan2(cos * Math.sin(lambda), norm(sin, toward));
        return { x, y: Math.atan2(sin, toward) - phi0 };
      },
    ),
    inverse: capture(
      () => [exact, HALF_PI, within],
      (x, y) => exact(within(x, HALF_PI), y),
    ),
    period: { y: 2 * Math.PI },
    outline: { isTransverse: true },
  };
}

function onEllipsoid(ellipsoid: Ellipsoid, phi0: number, isHyperbolic: boolean): Formulas {
  const es = ellipsoid.eccentricitySquared;
  const arc = meridianArc(ellipsoid);
  const { distance } = arc;
  const y0 = distance(phi0);
  const bend = isHyperbolic ? 1 / (6 * (1 - es)) : 0;
  const forward = capture(
    () => [es, y0, bend, distance],
    (lambda: number, phi: number) => {
      const [sin, cos] = [Math.sin(phi), Math.cos(phi)];
      const w = 1 - es * sin * sin;
      const run = (lambda * cos) / Math.sqrt(w);
      // With a = (λ cos φ)² and b = (λ sin φ)², no tangent is needed.
      const [a, b] = [lambda * lambda * cos * cos, lambda * lambda * sin * sin];
      const c = (es * cos * cos) / (1 - es);
      const y = distance(phi) - y0 + run * lambda * sin * (1 / 2 + (a * (5 + 6 * c) - b) / 24);
      return {
        x: run * (1 - b * (1 / 6 + (a * (8 + 8 * c) - b) / 120)),
        y: y - bend * y * y * y * w * w,
      };
    },
  );
  return {
    forward,
    inverse: solvedInverse(forward, footpointGuess(arc, y0)),
    outline: trimmed({ west: -30, east: 30 }),
  };
}

export const cassini: ProjectionMethod = {
  name: 'cass',
  title: 'Cassini',
  example: '+R=6371000',
  setup(parameters, ellipsoid) {
    const phi0 = parameters.latitude('lat_0', 0);
    const formulas =
      ellipsoid.flattening === 0
        ? onSphere(ellipsoid, phi0)
        : onEllipsoid(ellipsoid, phi0, parameters.flag('hyperbolic'));
    return { ...formulas, scale: 1 };
  },
};
