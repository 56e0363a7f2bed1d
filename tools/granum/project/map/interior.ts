// What a polygon on the globe covers, whichever way its rings are wound.

import type { Position } from '../dataset.js';
import { RADIANS, shortWay } from './sphere.js';

type Rings = readonly (readonly Position[])[];

/** The area between the equator and a path, which is positive for one that runs east above it. */
function areaAboveEquator(path: readonly Position[]): number {
  const halfTangent = (degrees: number): number => Math.tan((degrees * RADIANS) / 2);
  let area = 0;
  for (let k = 1; k < path.length; k++) {
    const [s, t] = [halfTangent(path[k - 1][1]), halfTangent(path[k][1])];
    area += 2 * Math.atan2(halfTangent(shortWay(path[k][0] - path[k - 1][0])) * (s + t), 1 + s * t);
  }
  return area;
}

/**
 * Whether the polygon covers the north pole. A ring with both poles on one side bounds the other.
 * A ring that parts the poles bounds its smaller side, and two such rings bound the zone between.
 */
function coversNorthPole(rings: Rings): boolean {
  const partings: boolean[] = [];
  for (const ring of rings) {
    let turn = 0;
    for (let k = 1; k < ring.length; k++) turn += shortWay(ring[k][0] - ring[k - 1][0]);
    if (Math.round(turn / 360) % 2) partings.push(areaAboveEquator(ring) * turn > -1e-9);
  }
  return partings.length % 2 === 1 && partings[0];
}

/** Whether a polygon of plain paths covers a place, by the edges that pass to the north of it. */
export function covers(rings: Rings, lon: number, lat: number): boolean {
  let isInside = coversNorthPole(rings);
  for (const ring of rings) {
    for (let k = 1; k < ring.length; k++) {
      const [a, b] = [ring[k - 1], ring[k]];
      const [from, to] = [shortWay(a[0] - lon) * RADIANS, shortWay(b[0] - lon) * RADIANS];
      if (from < 0 === to < 0 || Math.abs(to - from) >= Math.PI) continue;
      const slope =
        (Math.tan(a[1] * RADIANS) * Math.sin(to) - Math.tan(b[1] * RADIANS) * Math.sin(from)) /
        Math.sin(to - from);
      if (Math.atan(slope) / RADIANS > lat) isInside = !isInside;
    }
  }
  return isInside;
}
