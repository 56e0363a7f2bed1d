// Facts about reference cells, as plain arrays on the host.

import { checkShape, whole } from '../arguments.js';
import { mean, quadraticNodes, referenceCell, type Topology } from './topology.js';

/** An affine map from a subcell's parameters: `origin + Σ parameter[k] × tangents[k]`. */
export interface SubcellParametrization {
  readonly origin: number[];
  readonly tangents: number[][];
}

/** How far outside a reference cell a point may lie. A float64 of 44 bits can meet it. */
export const THRESHOLD = 1e-12;

/** How many subcells of a dimension a cell has: vertices (0), edges (1), faces (2), or itself. */
export function getSubcellCount(topology: Topology, dimension: number): number {
  const { subcells } = referenceCell(topology);
  return subcells[whole(`A subcell's dimension`, dimension, 0, subcells.length - 1)].length;
}

/** The numbers of a subcell's vertices. */
export function getSubcellVertexOrdinals(
  topology: Topology,
  dimension: number,
  ordinal: number,
): number[] {
  const last = getSubcellCount(topology, dimension) - 1;
  const what = `The number of a ${topology}'s ${['vertex', 'edge', 'face', 'cell'][dimension]}`;
  return [...referenceCell(topology).subcells[dimension][whole(what, ordinal, 0, last)]];
}

/** The centre of mass of the reference cell. */
export const getReferenceCellCenter = (topology: Topology): number[] => [
  ...referenceCell(topology).center,
];

/** The coordinates of a vertex. */
export const getReferenceVertex = (topology: Topology, vertex: number): number[] =>
  getReferenceSubcellVertices(topology, 0, vertex)[0];

/** The coordinates of a subcell's vertices. */
export function getReferenceSubcellVertices(
  topology: Topology,
  dimension: number,
  ordinal: number,
): number[][] {
  const { vertices } = referenceCell(topology);
  return getSubcellVertexOrdinals(topology, dimension, ordinal).map((v) => [...vertices[v]]);
}

/** The coordinates of a node of the full quadratic cell. The vertices come first. */
export function getReferenceNode(topology: Topology, node: number): number[] {
  const nodes = quadraticNodes(referenceCell(topology));
  return nodes[whole(`The number of a ${topology}'s node`, node, 0, nodes.length - 1)];
}

/** The coordinates of the full quadratic cell's nodes on a subcell: vertices, edges, interior. */
export function getReferenceSubcellNodes(
  topology: Topology,
  dimension: number,
  ordinal: number,
): number[][] {
  const corners = getReferenceSubcellVertices(topology, dimension, ordinal);
  const cell = referenceCell(topology);
  if (dimension === cell.dimension) return quadraticNodes(cell);
  const edges = corners.map((corner, k) => mean([corner, corners[(k + 1) % corners.length]]));
  const middle = corners.length % 2 ? [] : [mean(corners)];
  return [...corners, ...(dimension === 2 ? edges : []), ...middle];
}

/** The map onto an edge from [-1, 1], or onto a face from the reference triangle or square. */
export function getSubcellParametrization(
  topology: Topology,
  dimension: number,
  ordinal: number,
): SubcellParametrization {
  whole("A parametrized subcell's dimension", dimension, 1, 2);
  const corners = getReferenceSubcellVertices(topology, dimension, ordinal);
  const isTriangle = corners.length === 3;
  const toward = (end: number[]): number[] =>
    end.map((x, d) => (x - corners[0][d]) / (isTriangle ? 1 : 2));
  return {
    origin: isTriangle ? corners[0] : mean(corners),
    tangents: [corners[1], corners.at(-1)!].slice(0, dimension).map(toward),
  };
}

/** An edge's tangent, which is half as long as the edge. */
export const getReferenceEdgeTangent = (topology: Topology, edge: number): number[] =>
  getSubcellParametrization(topology, 1, edge).tangents[0];

/** The two tangents of a face of a 3D cell. */
export function getReferenceFaceTangents(
  topology: Topology,
  face: number,
): [u: number[], v: number[]] {
  if (referenceCell(topology).dimension < 3)
    throw new RangeError(`A ${topology} has no faces. Ask for an edge or a side.`);
  const [u, v] = getSubcellParametrization(topology, 2, face).tangents;
  return [u, v];
}

/** The normal to one tangent in 2D or two in 3D, in a kernel too. */
export function normalTo(tangents: readonly (readonly number[])[]): number[] {
  const [u, v] = tangents;
  if (tangents.length === 1) return [u[1], 0 - u[0]];
  return [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
}

/** A face's outward normal: the cross product of its tangents. */
export const getReferenceFaceNormal = (topology: Topology, face: number): number[] =>
  normalTo(getReferenceFaceTangents(topology, face)).map((x) => x + 0);

/**
 * A side's outward normal. Its length is the side's measure over that of its parameters' domain.
 */
export function getReferenceSideNormal(topology: Topology, side: number): number[] {
  const { dimension } = referenceCell(topology);
  if (dimension === 1) return getReferenceVertex(topology, side);
  if (dimension === 3) return getReferenceFaceNormal(topology, side);
  return normalTo([getReferenceEdgeTangent(topology, side)]);
}

/** A side, as `normal · x <= offset`. The normal's largest coordinate has the size 1. */
export interface HalfSpace {
  readonly normal: readonly number[];
  readonly offset: number;
}

/** The half-spaces whose intersection is the reference cell. */
export function halfSpacesOf(topology: Topology): HalfSpace[] {
  const { subcells, vertices } = referenceCell(topology);
  return subcells.at(-2)!.map(([first], side) => {
    const outward = getReferenceSideNormal(topology, side);
    const normal = outward.map((x) => x / Math.max(...outward.map(Math.abs)));
    return { normal, offset: normal.reduce((sum, x, d) => sum + x * vertices[first][d], 0) };
  });
}

/** Whether a point is in all half-spaces, in a kernel too. */
export const isWithin = (
  sides: readonly HalfSpace[],
  point: readonly number[],
  threshold: number,
): boolean =>
  sides.reduce(
    (inside, { normal, offset }) =>
      inside && normal.reduce((sum, x, d) => sum + x * point[d], -offset) <= threshold,
    true,
  );

/** Whether a point lies in the reference cell, or at most `threshold` outside. */
export function checkPointInclusion(
  topology: Topology,
  point: ArrayLike<number>,
  threshold = THRESHOLD,
): boolean {
  checkShape(`A point of a ${topology}`, [point.length], [referenceCell(topology).dimension]);
  return isWithin(halfSpacesOf(topology), Array.from(point), threshold);
}
