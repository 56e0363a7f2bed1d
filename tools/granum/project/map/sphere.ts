// Positions on the globe: longitude and latitude in degrees, then any other values, such as z.

import type { Position } from '../dataset.js';

export const RADIANS = Math.PI / 180;

export type Vector = readonly [number, number, number];

/** A difference of longitudes, the short way. */
export const shortWay = (degrees: number): number =>
  Math.abs(degrees) <= 180 ? degrees : degrees - 360 * Math.round(degrees / 360);

export const clamp = (value: number, a: number, b: number): number =>
  Math.max(Math.min(a, b), Math.min(Math.max(a, b), value));

/** The position with other coordinates, and the same values after them. */
export const moved = (position: Position, x: number, y: number): Position =>
  position.length > 2 ? [x, y, ...position.slice(2)] : [x, y];

/** A position at (x, y) whose other values are the fraction `t` of the way from `a` to `b`. */
export function between(a: Position, b: Position, t: number, x: number, y: number): Position {
  const position = [x, y];
  for (let k = 2; k < Math.min(a.length, b.length); k++)
    position.push(t === 1 ? b[k] : a[k] + t * (b[k] - a[k]));
  return position;
}

export function vectorOf([lon, lat]: Position): Vector {
  const across = Math.cos(lat * RADIANS);
  return [
    across * Math.cos(lon * RADIANS),
    across * Math.sin(lon * RADIANS),
    Math.sin(lat * RADIANS),
  ];
}

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

const angleBetween = (a: Vector, b: Vector): number =>
  Math.atan2(
    Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]),
    dot(a, b),
  );

/** The shortest path between two positions that are not antipodal. */
export class Geodesic {
  private readonly u: Vector;
  private readonly v: Vector;

  constructor(
    private readonly a: Position,
    private readonly b: Position,
  ) {
    [this.u, this.v] = [vectorOf(a), vectorOf(b)];
  }

  /** In radians. */
  get length(): number {
    return angleBetween(this.u, this.v);
  }

  /** The position above the fraction `t` of the chord. */
  at(t: number): Position {
    const point = this.chordAt(t);
    const { a, b, length } = this;
    const lon = a[0] === b[0] ? a[0] : Math.atan2(point[1], point[0]) / RADIANS;
    return between(
      a,
      b,
      length ? angleBetween(this.u, point) / length : t,
      lon,
      this.latitudeAt(t),
    );
  }

  /** The `t` at which it is nearest to a pole, if that is between its ends. */
  turningPoint(): number | undefined {
    const { u, v } = this;
    // 1 - u·v, from the chord, keeps its digits when the ends are close.
    const gap = ((u[0] - v[0]) ** 2 + (u[1] - v[1]) ** 2 + (u[2] - v[2]) ** 2) / 2;
    // v_z - u_z, from the distances to the axis, keeps them near a pole.
    const climb =
      u[2] * v[2] > 0.5
        ? (u[0] ** 2 + u[1] ** 2 - v[0] ** 2 - v[1] ** 2) / (u[2] + v[2])
        : v[2] - u[2];
    const [first, last] = [climb + gap * u[2], climb - gap * v[2]];
    return first * last < 0 ? first / (first - last) : undefined;
  }

  /** The `t` at which it meets a meridian that lies between its ends. */
  meetsMeridian(lon: number): number {
    const [before, after] = [this.a, this.b].map((end) =>
      Math.abs(Math.cos(end[1] * RADIANS) * Math.sin((end[0] - lon) * RADIANS)),
    );
    return before / (before + after) || 0;
  }

  /** The `t` from `low` to `high`, with no turning point between, at which it meets a parallel. */
  meetsParallel(lat: number, low: number, high: number, isNorthward: boolean): number {
    for (let step = 0; step < 60; step++) {
      const middle = (low + high) / 2;
      if (this.latitudeAt(middle) < lat === isNorthward) low = middle;
      else high = middle;
    }
    return high;
  }

  latitudeAt(t: number): number {
    const [x, y, z] = this.chordAt(t);
    return Math.atan2(z, Math.hypot(x, y)) / RADIANS;
  }

  private chordAt(t: number): Vector {
    const { u, v } = this;
    return [(1 - t) * u[0] + t * v[0], (1 - t) * u[1] + t * v[1], (1 - t) * u[2] + t * v[2]];
  }
}
