// Rotations of the globe, as matrices on unit vectors: x to (0°, 0°), y to (90°, 0°), z to the north.

import { capture } from 'granum';
import type { PointFunction, PointKernel } from '../point.js';
import { DEGREES, RADIANS, cosLatitude, norm } from './angles.js';

/** Nine numbers, row by row. */
export type Matrix = readonly number[];

const AXES = [0, 1, 2];

/** The matrix that applies `second` after `first`. */
export function multiply(second: Matrix, first: Matrix): Matrix {
  return AXES.flatMap((i) =>
    AXES.map((j) => AXES.reduce((sum, k) => sum + second[3 * i + k] * first[3 * k + j], 0)),
  );
}

export function transpose(matrix: Matrix): Matrix {
  return AXES.flatMap((i) => AXES.map((j) => matrix[3 * j + i]));
}

/** Exact at the multiples of 90°, so that a quarter turn moves no point across a seam. */
function sinCos(degrees: number): number[] {
  const values = [Math.sin(degrees * RADIANS), Math.cos(degrees * RADIANS)];
  return degrees % 90 === 0 ? values.map((value) => Math.round(value) + 0) : values;
}

/** Adds `degrees` to each longitude. */
export function spin(degrees: number): Matrix {
  const [s, c] = sinCos(degrees);
  return [c, -s, 0, s, c, 0, 0, 0, 1];
}

/** Moves the meridian 0° northward by `degrees`. */
export function tilt(degrees: number): Matrix {
  const [s, c] = sinCos(degrees);
  return [c, 0, -s, 0, 1, 0, s, 0, c];
}

/** Makes the meridian 0° the equator, with north to the east. */
export const TRANSVERSE: Matrix = [1, 0, 0, 0, 0, 1, 0, -1, 0];

function rotate(m: Matrix): PointFunction {
  return capture(
    () => [m, DEGREES, RADIANS, cosLatitude, norm],
    (longitude, latitude) => {
      const cosine = Math.abs(latitude) <= 90 ? cosLatitude(latitude * RADIANS) : NaN;
      const u = cosine * Math.cos(longitude * RADIANS);
      const v = cosine * Math.sin(longitude * RADIANS);
      const w = Math.sin(latitude * RADIANS);
      const x = m[0] * u + m[1] * v + m[2] * w;
      const y = m[3] * u + m[4] * v + m[5] * w;
      const phi = Math.atan2(m[6] * u + m[7] * v + m[8] * w, norm(x, y));
      return {
        x: Math.max(-180, Math.min(180, Math.atan2(y, x) * DEGREES)),
        y: Math.max(-90, Math.min(90, phi * DEGREES)),
      };
    },
  );
}

/** The rotation on longitudes and latitudes in degrees. */
export function rotationKernel(matrix: Matrix): PointKernel {
  return { forward: rotate(matrix), inverse: rotate(transpose(matrix)) };
}
