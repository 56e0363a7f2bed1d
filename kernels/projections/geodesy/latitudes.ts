// The auxiliary latitudes, which carry an ellipsoid to a sphere and keep angles, areas or
// distances along meridians (Snyder 1987, "Map Projections: A Working Manual", chapter 3).

import { capture } from 'granum';
import { HALF_PI, MARGIN, cosLatitude, otherLeg, sinesOf, withSign, type Sines } from './angles.js';
import type { Ellipsoid } from './ellipsoid.js';
import {
  cosineWeights,
  evaluate,
  fit,
  fitShift,
  fromChebyshev,
  inverted,
  termsFor,
} from './series.js';

/** Kernel functions between the geodetic latitude and that on a sphere. */
export interface AuxiliaryLatitude {
  readonly fromGeodetic: (phi: number) => Sines;
  readonly toGeodetic: (sin: number, cos: number) => number;
  /** Takes the sine alone, and gives NaN if it is beyond a pole. */
  readonly sineToGeodetic: (sin: number) => number;
  /** The radius of a parallel on the ellipsoid over that on the unit sphere, at the poles too. */
  readonly parallelRatio: (phi: number) => number;
}

/** A sine, made exactly ±1 if it is that but for rounding: asin would turn one bit into 9 cm. */
const snapped = capture(
  () => [MARGIN, withSign],
  (sin: number): number => {
    if (!(Math.abs(sin) > 1 - 1e-15)) return sin;
    return Math.abs(sin) <= 1 + MARGIN ? withSign(1, sin) : NaN;
  },
);

/** The latitude of a sphere. */
export const SPHERICAL: AuxiliaryLatitude = {
  fromGeodetic: sinesOf,
  toGeodetic: (sin, cos) => Math.atan2(sin, cos),
  sineToGeodetic: capture(
    () => [snapped],
    (sin) => Math.asin(snapped(sin)),
  ),
  parallelRatio: () => 1,
};

/** The latitude whose tangent is `ratio(sin φ)` times that of the geodetic one. */
function auxiliary(ellipsoid: Ellipsoid, ratio: (sin: number) => number): AuxiliaryLatitude {
  const terms = termsFor(ellipsoid);
  const length = (phi: number): number =>
    Math.hypot(ratio(Math.sin(phi)) * Math.sin(phi), Math.cos(phi));
  const sine = fit((phi) => ratio(Math.sin(phi)) / length(phi), terms + 1);
  const cosine = fit((phi) => 1 / length(phi), terms + 1);
  const back = fitShift(
    inverted((phi) => Math.atan(ratio(Math.sin(phi)) * Math.tan(phi))),
    terms,
  );
  return {
    fromGeodetic: capture(
      () => [sine, cosine, cosLatitude, evaluate],
      (phi) => {
        const sin = Math.sin(phi);
        const t = 1 - 2 * sin * sin;
        return { sin: sin * evaluate(sine, t), cos: cosLatitude(phi) * evaluate(cosine, t) };
      },
    ),
    toGeodetic: capture(
      () => [back, evaluate],
      (sin, cos) => Math.atan2(sin, cos) + 2 * sin * cos * evaluate(back, 1 - 2 * sin * sin),
    ),
    sineToGeodetic: capture(
      () => [back, evaluate, otherLeg, snapped],
      (given) => {
        const sin = snapped(given);
        return Math.asin(sin) + 2 * sin * otherLeg(sin) * evaluate(back, 1 - 2 * sin * sin);
      },
    ),
    parallelRatio: (phi) =>
      1 /
      (evaluate(cosine, Math.cos(2 * phi)) *
        Math.sqrt(1 - ellipsoid.eccentricitySquared * Math.sin(phi) ** 2)),
  };
}

/** The latitude that keeps angles. */
export function conformalLatitude(ellipsoid: Ellipsoid): AuxiliaryLatitude {
  if (ellipsoid.flattening === 0) return SPHERICAL;
  const e = Math.sqrt(ellipsoid.eccentricitySquared);
  return auxiliary(ellipsoid, (sin) => {
    const lag = e * Math.atanh(e * sin);
    return Math.cosh(lag) - Math.sinh(lag) / sin;
  });
}

/** The latitude that keeps areas, on a sphere of this `radius` in semi-major axes. */
export function authalicLatitude(ellipsoid: Ellipsoid): AuxiliaryLatitude & { radius: number } {
  if (ellipsoid.flattening === 0) return { ...SPHERICAL, radius: 1 };
  const es = ellipsoid.eccentricitySquared;
  const e = Math.sqrt(es);
  const q = (s: number): number => (1 - es) * (s / (1 - es * s * s) + Math.atanh(e * s) / e);
  // q(1) − q(s), in a form that does not cancel near the pole.
  const rest = (s: number): number =>
    ((1 - s) * (1 + es * s)) / (1 - es * s * s) +
    ((1 - es) * Math.atanh((e * (1 - s)) / (1 - es * s))) / e;
  const ratio = (s: number): number =>
    (q(s) / s) * Math.sqrt(((1 - s) * (1 + s)) / (rest(s) * (q(1) + q(s))));
  return { ...auxiliary(ellipsoid, ratio), radius: Math.sqrt(q(1) / 2) };
}

/** Kernel functions between latitude and distance from the equator, in semi-major axes. */
export interface MeridianArc {
  readonly distance: (phi: number) => number;
  /** Goes on smoothly past the poles. */
  readonly latitude: (distance: number) => number;
  /** The radius of the circle that is as long as a meridian. */
  readonly radius: number;
  /** The distance to a pole. */
  readonly quadrant: number;
}

/** The length along a meridian, which is the rectifying latitude times a radius. */
export function meridianArc(ellipsoid: Ellipsoid): MeridianArc {
  if (ellipsoid.flattening === 0)
    return { distance: (phi) => phi, latitude: (arc) => arc, radius: 1, quadrant: HALF_PI };
  const es = ellipsoid.eccentricitySquared;
  const terms = termsFor(ellipsoid);
  const curvature = (phi: number): number => (1 - es) / (1 - es * Math.sin(phi) ** 2) ** 1.5;
  const [radius, ...weights] = cosineWeights(curvature, terms + 1);
  const there = fromChebyshev(
    weights.map((weight, k) => weight / (2 * (k + 1) * radius)),
    2,
  );
  const rectifying = (phi: number): number =>
    phi + Math.sin(2 * phi) * evaluate(there, Math.cos(2 * phi));
  const back = fitShift(inverted(rectifying), terms);
  return {
    distance: capture(
      () => [radius, there, evaluate],
      (phi) => {
        const [sin, cos] = [Math.sin(phi), Math.cos(phi)];
        return radius * (phi + 2 * sin * cos * evaluate(there, 1 - 2 * sin * sin));
      },
    ),
    latitude: capture(
      () => [radius, back, evaluate],
      (distance) => {
        const mu = distance / radius;
        return mu + Math.sin(2 * mu) * evaluate(back, Math.cos(2 * mu));
      },
    ),
    radius,
    quadrant: radius * HALF_PI,
  };
}
