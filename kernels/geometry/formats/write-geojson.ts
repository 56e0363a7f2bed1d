// Writes GeoJSON geometries.

import {
  COLLECTION,
  NULL,
  POINT,
  POLYGON,
  TYPE_NAMES,
  nodeOf,
  rowHasZ,
  type Arrays,
  type Node,
} from '../column/arrays.js';
import type { Geometry } from './geojson-types.js';

/** The geometry of a row. Rings keep their direction, and a height of NaN is left out. */
export function writeGeoJson(arrays: Arrays, row: number): Geometry | null {
  if (arrays.types[row] === NULL) return null;
  const { partOffsets, ringOffsets, x, y } = arrays;
  const z = rowHasZ(arrays, row) ? arrays.z : undefined;
  const coordinates = ({ type, part, members }: Node): unknown[] => {
    if (part < 0) return members.map(coordinates);
    const rings: number[][][] = [];
    for (let r = partOffsets[part]; r < partOffsets[part + 1]; r++) {
      const ring: number[][] = [];
      for (let k = ringOffsets[r]; k < ringOffsets[r + 1]; k++)
        ring.push(z && !Number.isNaN(z[k]) ? [x[k], y[k], z[k]] : [x[k], y[k]]);
      rings.push(ring);
    }
    return type === POLYGON ? rings : type === POINT ? rings[0][0] : rings[0];
  };
  const geometry = (node: Node): Geometry =>
    node.type === COLLECTION
      ? { type: 'GeometryCollection', geometries: node.members.map(geometry) }
      : ({ type: TYPE_NAMES[node.type], coordinates: coordinates(node) } as Geometry);
  return geometry(nodeOf(arrays, row));
}
