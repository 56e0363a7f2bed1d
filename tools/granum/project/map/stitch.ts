// A flat world map needs a slit in each polygon that goes around the globe, as Antarctica does. On
// a map that is cut elsewhere, or nowhere, that slit would be a streak.

import type { Position } from '../dataset.js';
import { alongGeodesic } from './paths.js';

/** The meridian along which a ring runs on both sides of a world map, by its western name. */
function slitOf(ring: readonly Position[]): number | undefined {
  const followed = new Set<number>();
  for (let k = 1; k < ring.length; k++)
    if (ring[k][0] === ring[k - 1][0] && ring[k][1] !== ring[k - 1][1]) followed.add(ring[k][0]);
  return [...followed].find((lon) => followed.has(lon + 360));
}

/** The rings that a plain ring is without its slit. The box of the whole world leaves none. */
export function stitch(ring: Position[]): Position[][] {
  const west = slitOf(ring);
  if (west === undefined) return [ring];
  const isOnSlit = ([lon, lat]: Position): boolean =>
    lon === west || lon === west + 360 || Math.abs(lat) === 90;
  const start = ring.findIndex(isOnSlit);
  const chains: Position[][] = [];
  let chain = [ring[start]];
  for (const position of ring.slice(start + 1).concat(ring.slice(1, start + 1))) {
    chain.push(position);
    if (!isOnSlit(position)) continue;
    if (chain.length > 2) chains.push(chain);
    chain = [position];
  }

  // Where the ring ran along the slit an even number of times, it does not run at all. So the
  // chains' ends, from south to north, are joined in pairs.
  const ends = chains
    .flatMap((chain) => [chain, chain.toReversed()].map((path) => ({ chain, path })))
    .sort((a, b) => a.path[0][1] - b.path[0][1]);
  const left = new Set(chains);
  const rings: Position[][] = [];
  for (let end of ends) {
    let path = [end.path[0]];
    while (left.delete(end.chain)) {
      const { chain, path: own } = end;
      end = ends[ends.findIndex((other) => other.chain === chain && other.path !== own) ^ 1];
      path = path.concat(own.slice(1), alongGeodesic(own[own.length - 1], end.path[0]));
    }
    if (path.length > 1) rings.push(path);
  }
  return rings;
}
