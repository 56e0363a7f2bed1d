import { View, constant } from 'granum';
import { upTo } from '../arguments.js';
import { hgradBasis } from '../bases/hgrad.js';
import { referenceCell, type Topology } from '../reference/topology.js';
import { ticksOf } from './grids.js';
import { vertexNodesOf, type Mesh, type NodeSource } from './mesh.js';

/**
 * The nodes of a mesh that is extruded along a new, last axis. Cells and nodes go layer by layer.
 */
class ExtrudedNodes implements NodeSource {
  private readonly source: NodeSource;
  private readonly cells: number;
  private readonly nodes: number;
  /** For each node of a cell: the base cell's node, and 0 or 1 for its level. */
  private readonly origins: View<'int32', 2>;
  private readonly levels: View<'float64', 1>;
  private readonly baseAxes: number;

  constructor(base: Mesh, vertices: readonly number[], levels: readonly number[]) {
    this.source = base.source;
    this.cells = base.numCells;
    this.nodes = base.numNodes;
    this.baseAxes = constant(referenceCell(base.basis.topology).dimension);
    // A quadrilateral's vertices go round it, so its top runs backwards.
    const rings = [vertices, +this.baseAxes === 1 ? vertices.toReversed() : vertices];
    const origins = upTo(2).flatMap((level) => rings[level].map((node) => [node, level]));
    this.origins = View.from(origins, { dtype: 'int32' });
    this.levels = View.from([...levels]);
  }

  coordinate(cell: number, node: number, d: number): number {
    if (d === +this.baseAxes) return this.levels.get(this.level(cell, node));
    return this.source.coordinate(cell % this.cells, this.origins.get(node, 0), d);
  }

  node(cell: number, node: number): number {
    const below = this.source.node(cell % this.cells, this.origins.get(node, 0));
    return below + this.nodes * this.level(cell, node);
  }

  private level(cell: number, node: number): number {
    return Math.floor(cell / this.cells) + this.origins.get(node, 1);
  }
}

const EXTRUDED: Partial<Record<Topology, Topology>> = {
  line: 'quadrilateral',
  triangle: 'wedge',
  quadrilateral: 'hexahedron',
};

/** A layer of cells over `base` between each two levels. */
export function extrudedMesh(base: Mesh, given: ArrayLike<number>): Mesh {
  const topology = EXTRUDED[base.basis.topology];
  if (!topology || base.basis.degree > 1) {
    throw new RangeError(
      'Only lines, triangles and quadrilaterals of degree 1 can be extruded, ' +
        `not a ${base.basis.topology} of degree ${base.basis.degree}.`,
    );
  }
  const levels = ticksOf('The levels', given);
  return {
    basis: hgradBasis(topology, 1),
    source: new ExtrudedNodes(base, vertexNodesOf(base), levels),
    numCells: base.numCells * (levels.length - 1),
    numNodes: base.numNodes * levels.length,
    sharesNodes: base.sharesNodes,
    affine: base.affine,
    block: base.block ?? referenceCell(base.basis.topology).dimension,
  };
}
