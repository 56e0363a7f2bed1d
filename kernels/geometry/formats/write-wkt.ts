// Writes well-known text.

import {
  COLLECTION,
  NULL,
  POLYGON,
  TYPE_NAMES,
  nodeOf,
  rowHasZ,
  type Arrays,
  type Node,
} from '../column/arrays.js';

/** The WKT of a row. With no `precision`, each number has the fewest digits that give it back. */
export function writeWkt(arrays: Arrays, row: number, precision?: number): string | null {
  if (arrays.types[row] === NULL) return null;
  const { partOffsets, ringOffsets, x, y } = arrays;
  const z = rowHasZ(arrays, row) ? arrays.z : undefined;
  const number = (value: number): string => {
    if (!Number.isFinite(value)) return String(value).replace('inity', '');
    if (precision !== undefined) return String(Number(value.toFixed(precision)));
    return Object.is(value, -0) ? '-0' : String(value);
  };
  const ring = (r: number): string => {
    const points: string[] = [];
    for (let k = ringOffsets[r]; k < ringOffsets[r + 1]; k++)
      points.push(`${number(x[k])} ${number(y[k])}${z ? ` ${number(z[k])}` : ''}`);
    return `(${points.join(', ')})`;
  };
  const body = ({ type, part, members }: Node): string => {
    if (members.length) return `(${members.map(type === COLLECTION ? tagged : body).join(', ')})`;
    if (part < 0) return 'EMPTY';
    const rings: string[] = [];
    for (let r = partOffsets[part]; r < partOffsets[part + 1]; r++) rings.push(ring(r));
    return type === POLYGON ? `(${rings.join(', ')})` : rings[0];
  };
  const tagged = (node: Node): string =>
    `${TYPE_NAMES[node.type]!.toUpperCase()}${z ? ' Z' : ''} ${body(node)}`;
  return tagged(nodeOf(arrays, row));
}
