import { capture } from 'granum';

export const HALF_PI = Math.PI / 2;
export const RADIANS = Math.PI / 180;
export const DEGREES = 180 / Math.PI;

/**
 * How far rounding may put a point of a map's edge outside it, in radians or radii. It is 6 µm on
 * the Earth, and a few units in the last place of the GPU's 44 bits.
 */
export const SLACK = 1e-12;

/** How far outside a map's edge a given point still counts as on it, in radii: 0.6 mm. */
export const MARGIN = 1e-10;

/** An angle as its sine and cosine. */
export interface Sines {
  sin: number;
  cos: number;
}

/** `value`, moved into the range from `-limit` to `limit`. NaN stays NaN. */
export function clamp(value: number, limit: number): number {
  return value > limit ? limit : value < -limit ? -limit : value;
}

/** `magnitude`, negated if `sign` is negative. */
export function withSign(magnitude: number, sign: number): number {
  return sign < 0 ? -magnitude : magnitude;
}

/** The same meridian within ±180°. One that is there but for rounding keeps its side. */
export const wrapDegrees = capture(
  () => [clamp],
  (longitude: number): number => {
    if (!(Math.abs(longitude) > 180)) return longitude;
    if (Math.abs(longitude) <= 180 + 5e-11) return clamp(longitude, 180);
    // Far beyond this, rounding would choose the meridian.
    return Math.abs(longitude) < 1e9 ? longitude - 360 * Math.floor(longitude / 360 + 0.5) : NaN;
  },
);

/** The cosine of a latitude. It is never negative, and is exactly 0 at a pole on every space. */
export function cosLatitude(phi: number): number {
  const cosine = Math.cos(phi);
  return cosine < 5e-14 ? 0 : cosine;
}

/** The other leg of a right triangle whose hypotenuse is 1; 0 if rounding makes `leg` too long. */
export function otherLeg(leg: number): number {
  const square = (1 - leg) * (1 + leg);
  return Math.sqrt(square < 0 ? 0 : square);
}

/** `Math.hypot` for numbers whose squares are in range, which spares its checks. */
export function norm(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}

/** `value` if it is within `limit` of 0, the limit if it is just beyond, and otherwise NaN. */
export const within = capture(
  () => [MARGIN, clamp],
  (value: number, limit: number): number =>
    Math.abs(value) <= limit + MARGIN ? clamp(value, limit) : NaN,
);

/** The sine and cosine of a latitude. */
export const sinesOf = capture(
  () => [cosLatitude],
  (phi: number): Sines => ({ sin: Math.sin(phi), cos: cosLatitude(phi) }),
);

/** 1 − |sin φ|, without cancellation at the poles. */
export function coversine({ sin, cos }: Sines): number {
  return (cos * cos) / (1 + Math.abs(sin));
}

/** The northern latitude whose coversine is `value`. */
export function fromCoversine(value: number): number {
  return Math.atan2(1 - value, Math.sqrt(value * (2 - value)));
}

/** sin(x) / x. */
export function sinc(x: number): number {
  return Math.abs(x) < 1e-8 ? 1 : Math.sin(x) / x;
}
