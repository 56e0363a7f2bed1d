// What the kernels need to know of a geometry.

import { show, whole } from '../arguments.js';
import type { HgradBasis } from '../bases/hgrad.js';
import { indexOfPoint, referenceCell } from '../reference/topology.js';

/** Where the cells' nodes come from. Its methods work on the host and in a kernel. */
export interface NodeSource {
  coordinate(cell: number, node: number, d: number): number;
  /** The number in the whole mesh of a cell's node. */
  node(cell: number, node: number): number;
}

/** Cells of one topology, and what is known of their Jacobians. */
export interface Mesh {
  readonly basis: HgradBasis;
  readonly source: NodeSource;
  readonly numCells: number;
  readonly numNodes: number;
  /** Whether neighbours have their common nodes under the same numbers. */
  readonly sharesNodes: boolean;
  readonly affine: boolean;
  /** If cells are translates of those so many before: that period, and the cells moved to zero. */
  readonly repeats?: { readonly period: number; readonly source: NodeSource };
  /** If the Jacobian is a block and a diagonal, the block's side. */
  readonly block?: number;
  /** For a grid, the number of boxes along each axis, and of cells in a box. */
  readonly grid?: { readonly counts: readonly number[]; readonly parts: number };
}

/** Restricts an operation to some cells. Index 0 of its arrays is then the first of them. */
export interface Workset {
  /** The cells from `begin` up to, and without, `end`; by default all. */
  readonly cells?: readonly [begin: number, end: number];
}

/** The first cell of a workset, and how many it has. */
export function spanOf({ numCells }: Mesh, { cells = [0, numCells] }: Workset): [number, number] {
  if (!Array.isArray(cells) || cells.length !== 2)
    throw new TypeError(`The option cells must be [begin, end], but is ${show(cells)}.`);
  const begin = whole('The begin of a workset', cells[0], 0, numCells);
  return [begin, whole('The end of a workset', cells[1], begin, numCells) - begin];
}

/** Which of a cell's nodes lies at each vertex of the reference cell. */
export const vertexNodesOf = ({ basis }: Mesh): number[] =>
  referenceCell(basis.topology).vertices.map((vertex) => indexOfPoint(basis.shapes.nodes, vertex));
