// Kernel functions on the unit sphere and on a plane that may wrap.

import { capture } from 'granum';

export type Vector3 = readonly [x: number, y: number, z: number];

const RADIANS = Math.PI / 180;

/** The unit vector of a place in degrees. Every longitude gives the same one at a pole. */
export const toVector = capture(
  () => [RADIANS],
  (lon: number, lat: number): Vector3 => {
    const [lambda, phi] = [lon * RADIANS, lat * RADIANS];
    const cosine = Math.cos(phi);
    const across = Math.abs(lat) === 90 ? 0 : cosine;
    return [across * Math.cos(lambda), across * Math.sin(lambda), Math.sin(phi)];
  },
);

/** The longitude and latitude, in degrees, of a vector of any length. */
export const toPlace = capture(
  () => [RADIANS],
  ([x, y, z]: Vector3): [lon: number, lat: number] => {
    const lon = Math.atan2(y, x) / RADIANS;
    const lat = Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS;
    return [Math.max(-180, Math.min(180, lon)), Math.max(-90, Math.min(90, lat))];
  },
);

/** The square of the straight distance. Unlike a dot product, it is accurate for close points. */
export const squaredChord = (a: Vector3, b: Vector3): number => {
  const [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
  return x * x + y * y + z * z;
};

/** How many periods to take from a step along an axis, so that it goes the short way. */
export const turnsIn = (step: number, period: number): number =>
  period > 0 && Math.abs(step) > period / 2 ? Math.round(step / period) : 0;

/** A step along an axis, the short way. */
export const shortStep = capture(
  () => [turnsIn],
  (step: number, period: number): number => step - period * turnsIn(step, period),
);
