// Meshes that are given node by node.

import { View } from 'granum';
import { checkShape, show, toView, type Numbers } from '../arguments.js';
import { hgradBasis, type HgradBasis, type NodeOrdering } from '../bases/hgrad.js';
import { CellError } from '../cell-error.js';
import { referenceCell, type Topology } from '../reference/topology.js';
import type { Mesh, NodeSource } from './mesh.js';

class SharedNodes implements NodeSource {
  constructor(
    private readonly nodes: View<'float64', 2>,
    private readonly cellToNodes: View<'int32', 2>,
  ) {}

  coordinate(cell: number, node: number, d: number): number {
    return this.nodes.get(this.cellToNodes.get(cell, node), d);
  }

  node(cell: number, node: number): number {
    return this.cellToNodes.get(cell, node);
  }
}

class OwnNodes implements NodeSource {
  constructor(private readonly nodes: View<'float64', 3>) {}

  coordinate(cell: number, node: number, d: number): number {
    return this.nodes.get(cell, node, d);
  }

  node(cell: number, node: number): number {
    return cell * this.nodes.shape[1] + node;
  }
}

const isView = (numbers: Numbers): numbers is View => numbers instanceof View;

function checkNodeNumbers(cellToNodes: View<'float64', 2>, numNodes: number): void {
  const [cells, width] = cellToNodes.shape;
  try {
    cellToNodes.get(0, 0);
  } catch {
    return; // It is empty, or a device has changed it. The kernels that read it check it too.
  }
  for (let c = 0; c < cells; c++) {
    for (let k = 0; k < width; k++) {
      const n = cellToNodes.get(c, k);
      if (Number.isInteger(n) && n >= 0 && n < numNodes) continue;
      throw new CellError(c, `has the node ${n}, but the nodes go from 0 to ${numNodes - 1}.`);
    }
  }
}

/** A View of any kind of number is used as it is. */
function connectivityOf(given: Numbers, width: number, numNodes: number): View<'int32', 2> {
  const isShared = isView(given) && given.rank === 2 && !/bool|int64/.test(given.dtype);
  const view = isShared ? given : toView('cellToNodes', given, [width]);
  checkShape('cellToNodes', view.shape, ['C', width]);
  checkNodeNumbers(view as View<'float64', 2>, numNodes);
  if (isShared) return given as View<'int32', 2>;
  return View.from(view as View<'float64', 2>, { dtype: 'int32', label: 'cellToNodes' });
}

/** A mesh whose nodes are the coefficients of a basis: (N, D) with `cellToNodes`, or (C, F, D). */
export function meshOfNodes(
  basis: HgradBasis,
  nodes: Numbers,
  cellToNodes: Numbers | undefined,
  claimAffine = false,
): Mesh {
  const { dimension, isSimplex } = referenceCell(basis.topology);
  const affine = claimAffine || (isSimplex && basis.degree === 1);
  const row = cellToNodes ? [dimension] : [basis.cardinality, dimension];
  const what = `The array of nodes of a ${basis.topology} mesh with${cellToNodes ? '' : 'out'} cellToNodes`;
  const view = toView(what, nodes, row);
  checkShape(what, view.shape, [cellToNodes ? 'N' : 'C', ...row]);
  if (!cellToNodes) {
    const source = new OwnNodes(view as View<'float64', 3>);
    const numNodes = view.length * basis.cardinality;
    return { basis, source, numCells: view.length, numNodes, sharesNodes: false, affine };
  }
  const cells = connectivityOf(cellToNodes, basis.cardinality, view.length);
  const source = new SharedNodes(view as View<'float64', 2>, cells);
  return {
    basis,
    source,
    numCells: cells.length,
    numNodes: view.length,
    sharesNodes: true,
    affine,
  };
}

function leadingExtents(numbers: Numbers | number): readonly number[] {
  if (typeof numbers !== 'object' || !numbers) return [];
  return isView(numbers) ? numbers.shape : [numbers.length, ...leadingExtents(numbers[0])];
}

/** The basis of degree 1 or 2 that has as many fields as a cell has nodes; 1 for a flat list. */
export function basisForRows(
  topology: Topology,
  coordinates: Numbers,
  cellToNodes: Numbers | undefined,
  ordering: NodeOrdering,
): HgradBasis {
  const { vertices, nodes, isSimplex, isHypercube } = referenceCell(topology);
  const shape = leadingExtents(cellToNodes ?? coordinates);
  const width = shape.length === (cellToNodes ? 2 : 3) ? shape[1] : vertices.length;
  const valid = [vertices.length, ...(isSimplex || isHypercube ? [nodes.length] : [])];
  if (valid.includes(width)) return hgradBasis(topology, 1 + valid.indexOf(width), { ordering });
  throw new RangeError(
    `A ${topology} has ${valid.join(' or ')} nodes, but each cell here has ${show(width)}. ` +
      'For another degree, use CellGeometry.curvilinear.',
  );
}
