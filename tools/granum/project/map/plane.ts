// Rings and lines on the map.

import type { Position } from '../dataset.js';

export function distanceToSegment(point: Position, a: Position, b: Position): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const [x, y] = [point[0] - a[0], point[1] - a[1]];
  const t = Math.max(0, Math.min(1, (x * dx + y * dy) / (dx * dx + dy * dy) || 0));
  return Math.sqrt((x - t * dx) ** 2 + (y - t * dy) ** 2);
}

/** Positive for a ring that runs counterclockwise. */
function signedArea(ring: readonly Position[]): number {
  const [x, y] = ring[0];
  let twice = 0;
  for (let k = 2; k < ring.length; k++)
    twice += (ring[k - 1][0] - x) * (ring[k][1] - y) - (ring[k][0] - x) * (ring[k - 1][1] - y);
  return twice / 2;
}

function encloses(ring: readonly Position[], [x, y]: Position): boolean {
  let isInside = false;
  for (let k = 1; k < ring.length; k++) {
    const [a, b] = [ring[k - 1], ring[k]];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]))
      isInside = !isInside;
  }
  return isInside;
}

/** The polygon with its outer ring counterclockwise and its holes clockwise, as RFC 7946 asks. */
export const rightHanded = (polygon: Position[][]): Position[][] =>
  polygon.map((ring, k) => (signedArea(ring) < 0 === k > 0 ? ring : ring.toReversed()));

/** The polygons of some outer rings and of `others`, which are holes if one of those is around. */
export function nest(outer: Position[][], others: Position[][]): Position[][][] {
  const polygons = outer.map((ring) => [ring]);
  const bySize = others
    .map((ring) => ({ ring, area: Math.abs(signedArea(ring)) }))
    .sort((a, b) => b.area - a.area);
  for (const { ring } of bySize) {
    // A hole may touch its outer ring, so several of its vertices vote.
    const probes = [0, 1, 2].map((k) => ring[Math.floor((k * (ring.length - 1)) / 3)]);
    const around =
      polygons.length === 1
        ? polygons[0]
        : polygons.find(([shell]) => probes.filter((probe) => encloses(shell, probe)).length > 1);
    if (around) around.push(ring);
    else polygons.push([ring]);
  }
  return polygons;
}

/** The runs of a path between its vertices of NaN. */
export function unbroken(path: readonly Position[]): Position[][] {
  const runs: Position[][] = [[]];
  for (const position of path) {
    if (Number.isNaN(position[0])) runs.push([]);
    else runs[runs.length - 1].push(position);
  }
  return runs.filter((run) => run.length);
}
