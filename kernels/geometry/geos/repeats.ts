// GEOS 3.13.0 cannot relate a point to a collection at a vertex that one of its polygons repeats.

import { COLLECTION, POLYGON, type Arrays } from '../column/arrays.js';

/** The same sets of points, with no edge of length 0 in a ring of a collection. Heights are lost. */
export function withoutRepeats(arrays: Arrays): Arrays {
  const { types, geometryOffsets, partTypes, partOffsets } = arrays;
  if (!types.includes(COLLECTION)) return arrays;
  const [x, y, ringOffsets] = [arrays.x.slice(), arrays.y.slice(), arrays.ringOffsets.slice()];
  let at = 0;
  for (let row = 0, part = 0, ring = 0, k = 0; row < types.length; row++) {
    for (; part < geometryOffsets[row + 1]; part++) {
      const isThinned = types[row] === COLLECTION && partTypes[part] === POLYGON;
      for (; ring < partOffsets[part + 1]; ring++) {
        const [first, end] = [at, arrays.ringOffsets[ring + 1]];
        for (; k < end; k++) {
          const isRepeat = at > first && x[k] === x[at - 1] && y[k] === y[at - 1];
          // A ring that is one point needs its three coordinates.
          if (isThinned && isRepeat && at - first + end - k > 3) continue;
          x[at] = x[k];
          y[at++] = y[k];
        }
        ringOffsets[ring + 1] = at;
      }
    }
  }
  return { ...arrays, x: x.subarray(0, at), y: y.subarray(0, at), z: undefined, ringOffsets };
}
