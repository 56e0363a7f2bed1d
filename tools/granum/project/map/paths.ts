// Files spell poles and the antimeridian in several ways. Here each path becomes plain geodesics.

import type { Position } from '../dataset.js';
import { Geodesic, RADIANS, between, moved, shortWay } from './sphere.js';

/** The longest step along a parallel, in degrees. A pole is an arc on some maps. */
const MAX_STEP = 1;

const isPole = (position: Position | undefined): boolean => Math.abs(position?.[1] ?? 0) === 90;

/** The positions after `a`, `turn` degrees along its parallel to `b`, for a tolerance in radians. */
export function alongParallel(
  a: Position,
  b: Position,
  turn: number,
  tolerance: number,
): Position[] {
  // A geodesic over Δλ leaves the parallel by Δλ² sin 2φ / 16.
  const step = 4 * Math.sqrt(tolerance / Math.abs(Math.sin(2 * a[1] * RADIANS)));
  const steps = Math.ceil(Math.abs(turn) / Math.min(MAX_STEP, Math.max(step / RADIANS, 1e-3)));
  return Array.from({ length: steps }, (_, k) =>
    k + 1 === steps ? b : between(a, b, (k + 1) / steps, a[0] + (turn * (k + 1)) / steps, a[1]),
  );
}

/** The positions after `a` on the way to `b`, such that no edge exceeds 90° or passes a pole. */
export function alongGeodesic(a: Position, b: Position): Position[] {
  const turn = shortWay(b[0] - a[0]);
  if (turn && isPole(a) && a[1] === b[1]) return alongParallel(a, b, turn, 1);
  const via = (lon: number, lat: number, t: number): Position[] => {
    const stop = between(a, b, t, lon, lat);
    return [...alongGeodesic(a, stop), ...alongGeodesic(stop, b)];
  };
  if (turn && isPole(b)) return via(a[0], b[1], 1);
  if (turn && isPole(a)) return via(b[0], a[1], 0);
  if (Math.abs(turn) + Math.abs(b[1] - a[1]) <= 90) return [b];
  const geodesic = new Geodesic(a, b);
  if (geodesic.length > Math.PI - 1e-12) return via(turn ? (a[0] + b[0]) / 2 : a[0], 0, 0.5);
  if (Math.abs(turn) === 180) {
    const pole = Math.sign(a[1] + b[1]) * 90;
    return via(a[0], pole, (Math.abs(pole - a[1]) * RADIANS) / geodesic.length);
  }
  return geodesic.length > Math.PI / 2 + 1e-12 ? [geodesic.at(0.5), b] : [b];
}

/**
 * The path as edges of at most 90°, which reach a pole only along a meridian. An edge from one side
 * of a world map to the other goes around the globe if it is at a pole, or if the path follows
 * those sides before and after it, as the box of a zone of latitudes does. Any other takes the
 * short way. A ring ends where it starts.
 */
export function plainPath(
  given: readonly Position[],
  isRing: boolean,
  tolerance: number,
): Position[] {
  const last = given.length - 1;
  const neighbour = (k: number): Position | undefined =>
    isRing ? given[(k + last) % last] : given[k];
  // A lone vertex at a pole has no longitude of its own.
  const path = given.map((position, k) => {
    if (!isPole(position)) return position;
    const beside = [neighbour(k - 1), neighbour(k + 1)].filter((other) => other !== undefined);
    if (!beside.length || beside.some(isPole)) return position;
    return moved(position, beside[0][0], position[1]);
  });

  const plain = path.slice(0, 1);
  for (let k = 0; k < last; k++) {
    const [a, b] = [path[k], path[k + 1]];
    const turn = b[0] - a[0];
    if (Math.abs(turn) + Math.abs(b[1] - a[1]) <= 90 && !isPole(a) && !isPole(b)) {
      plain.push(b);
      continue;
    }
    const followsSide = (end: Position, other = end): boolean => other[0] === end[0];
    const isZone =
      Math.abs(turn) === 360 &&
      followsSide(a, neighbour(k - 1)) &&
      followsSide(b, neighbour(k + 2));
    const isLonePole = isPole(a) && (a !== given[k] || b !== given[k + 1]);
    const isLiteral = a[1] === b[1] && (isZone || isPole(a)) && !isLonePole;
    for (const position of isLiteral ? alongParallel(a, b, turn, tolerance) : alongGeodesic(a, b))
      plain.push(position);
  }
  return plain;
}

/** The ring in a direction that does not depend on the one in which it was written. */
export function inFixedDirection(ring: readonly Position[]): readonly Position[] {
  for (let [k, j] = [1, ring.length - 2]; k < j; k++, j--) {
    const order = ring[k][0] - ring[j][0] || ring[k][1] - ring[j][1];
    if (order) return order < 0 ? ring : ring.toReversed();
  }
  return ring;
}
