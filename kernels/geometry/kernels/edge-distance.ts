// Distances from a point to an edge.

import type { Coordinates } from './layout.js';

/** The square of the distance from a point to the edge from vertex i to vertex j. */
export function squaredToEdge(
  px: number,
  py: number,
  { x, y }: Coordinates,
  i: number,
  j: number,
): number {
  const [ux, uy, vx, vy] = [x[j] - x[i], y[j] - y[i], px - x[i], py - y[i]];
  const [along, squared] = [ux * vx + uy * vy, ux * ux + uy * uy];
  if (along > 0 && along < squared) {
    const across = ux * vy - uy * vx;
    return (across / squared) * across;
  }
  const [dx, dy] = along > 0 ? [px - x[j], py - y[j]] : [vx, vy];
  return dx * dx + dy * dy;
}
