// Datum shifts through Cartesian coordinates (IOGP Guidance Note 7-2, "Helmert 7-parameter
// transformations"). A point is taken at height 0, and its new height is dropped.

import { capture } from 'granum';
import { DEGREES, RADIANS, clamp, cosLatitude, norm } from '../geodesy/angles.js';
import type { Ellipsoid } from '../geodesy/ellipsoid.js';
import { transpose } from '../geodesy/rotation.js';
import type { Region } from '../method.js';
import { nowhere, type PointFunction, type PointKernel } from '../point.js';

/** One published shift between two datums. */
export interface Helmert {
  /** Those of `+towgs84`, and then a pivot for the rotation if it is not the Earth's centre. */
  readonly values: readonly number[];
  /** Whether it was published for the other direction. */
  readonly isReversed: boolean;
  readonly area: Region;
}

/** The shifts between two datums. A point takes the first whose area holds it, or else the last. */
export type Step = readonly Helmert[];

type Vector = readonly number[];

const ARC_SECOND = RADIANS / 3600;
/** The numbers of one shift in a table: its area, and then a matrix and a translation. */
const ROW = 16;

/** The matrix and the translation. As in PROJ, the way back takes the transpose. */
function affine({ values, isReversed }: Helmert): number[] {
  const [tx, ty, tz, rx = 0, ry = 0, rz = 0, ppm = 0, px = 0, py = 0, pz = 0] = values;
  const [x, y, z] = [rx, ry, rz].map((angle) => angle * ARC_SECOND);
  const [rotation, scale] = [[1, -z, y, z, 1, -x, -y, x, 1], 1 + ppm * 1e-6];
  const ends = [
    [px, py, pz],
    [px + tx, py + ty, pz + tz],
  ];
  const [from, to] = isReversed ? ends.reverse() : ends;
  const m = isReversed ? transpose(rotation).map((r) => r / scale) : rotation.map((r) => r * scale);
  return [...m, ...to.map((t, i) => from.reduce((rest, p, j) => rest - m[3 * i + j] * p, t))];
}

function apply(table: readonly number[], at: number, [x, y, z]: Vector): Vector {
  return [0, 1, 2].map((i) => {
    const row = at + 4 + 3 * i;
    return table[row] * x + table[row + 1] * y + table[row + 2] * z + table[at + 13 + i];
  });
}

type Move = (longitude: number, latitude: number, position: Vector) => Vector;

function moveOf(step: Step): Move {
  const table = step.flatMap((shift) => {
    const { west, east, south, north } = shift.area;
    return [west, east, south, north, ...affine(shift)];
  });
  if (step.length === 1) {
    return capture(
      () => [table, apply],
      (_longitude, _latitude, position) => apply(table, 0, position),
    );
  }
  return capture(
    () => [table, ROW, apply],
    (longitude, latitude, position) => {
      let chosen = table.length - ROW;
      for (let at = table.length - 2 * ROW; at >= 0; at -= ROW) {
        const along = longitude - 360 * Math.floor((longitude - table[at]) / 360);
        if (along <= table[at + 1] && latitude >= table[at + 2] && latitude <= table[at + 3])
          chosen = at;
      }
      return apply(table, chosen, position);
    },
  );
}

function shift(from: Ellipsoid, steps: readonly Step[], to: Ellipsoid): PointFunction {
  const moves = steps.map(moveOf);
  const [a, es] = [from.semiMajorAxis, from.eccentricitySquared];
  const ratio = 1 - to.flattening;
  const equatorial = to.eccentricitySquared * to.semiMajorAxis;
  const polar = equatorial / ratio;
  return capture(
    () => [
      a,
      es,
      ratio,
      equatorial,
      polar,
      moves,
      DEGREES,
      RADIANS,
      clamp,
      cosLatitude,
      norm,
      nowhere,
    ],
    (longitude, latitude) => {
      if (!(Math.abs(latitude) <= 90 + 5e-11 && Math.abs(longitude) < 1e9)) return nowhere();
      const sin = Math.sin(latitude * RADIANS);
      const nu = a / Math.sqrt(1 - es * sin * sin);
      const r = nu * cosLatitude(latitude * RADIANS);
      const [east, toward] = [Math.sin(longitude * RADIANS), Math.cos(longitude * RADIANS)];
      const start: Vector = [r * toward, r * east, nu * (1 - es) * sin];
      const [x, y, z] = moves.reduce(
        (position, move) => move(longitude, latitude, position),
        start,
      );
      // Bowring's formula, which is exact to 1 µm within 10 km of the surface.
      const p = norm(x, y);
      const length = norm(z, ratio * p);
      const [s, c] = [z / length, (ratio * p) / length];
      const phi = Math.atan2(z + polar * s * s * s, p - equatorial * c * c * c);
      // The change of longitude is added, so that a point on the antimeridian keeps its side.
      const turn = Math.atan2(y * toward - x * east, x * toward + y * east);
      return { x: longitude + turn * DEGREES, y: clamp(phi * DEGREES, 90) };
    },
  );
}

/** The same steps from their far end. */
export function reverseSteps(steps: readonly Step[]): Step[] {
  return steps
    .map((step) => step.map((each) => ({ ...each, isReversed: !each.isReversed })))
    .reverse();
}

/** The kernel for the steps between the datums on two ellipsoids. Its longitudes are not wrapped. */
export function helmertKernel(from: Ellipsoid, steps: readonly Step[], to: Ellipsoid): PointKernel {
  return { forward: shift(from, steps, to), inverse: shift(to, reverseSteps(steps), from) };
}
