import type { View } from 'granum';
import { checkClass, checkOptions, whole, type Numbers } from '../arguments.js';
import { HgradBasis, type NodeOrdering } from '../bases/hgrad.js';
import type { Data } from '../containers/data.js';
import type { Variation } from '../containers/dimensions.js';
import { checkIndex } from '../containers/indices.js';
import { expand } from '../containers/sweep.js';
import type { TensorData } from '../containers/tensor-data.js';
import type { Points } from '../containers/tensor-points.js';
import { referenceCell, type Topology } from '../reference/topology.js';
import { extrudedMesh } from './extrusion.js';
import { tensorMesh, uniformMesh, type GridOptions } from './grids.js';
import { allocateJacobian, cellMeasure, setJacobian } from './jacobians.js';
import type { Mesh, Workset } from './mesh.js';
import { orientationsOf, type Orientations } from './orientations.js';
import { basisForRows, meshOfNodes } from './unstructured.js';

/** Options of {@link CellGeometry.fromNodes}. */
export interface NodeOptions {
  /** Promises, unchecked, that each cell's Jacobian is constant, as that of a parallelogram is. */
  readonly claimAffine?: boolean;
  /** The order of a cell's nodes; by default `classic`. */
  readonly ordering?: NodeOrdering;
}

/**
 * The nodes of a set of cells, of shape (C, N, D), and what their structure says of the Jacobians.
 */
export class CellGeometry {
  /** @internal */
  static captures = (): unknown[] => [checkIndex];
  readonly topology: Topology;
  /** The basis whose coefficients the nodes are. */
  readonly basisForNodes: HgradBasis;
  /** The numbers of cells, of nodes in each, and of coordinates. */
  readonly shape: readonly [cells: number, nodesPerCell: number, spaceDim: number];
  readonly numCells: number;
  /** The number of nodes in the whole mesh. */
  readonly numNodes: number;
  /** Whether the Jacobian is constant in each cell. */
  readonly affine: boolean;
  /** How the Jacobian varies from cell to cell. */
  readonly cellVariation: Variation;
  /** @internal */
  readonly mesh: Mesh;

  private constructor(mesh: Mesh) {
    const { basis, numCells, repeats } = mesh;
    this.mesh = mesh;
    this.topology = basis.topology;
    this.basisForNodes = basis;
    this.shape = [numCells, basis.cardinality, referenceCell(basis.topology).dimension];
    this.numCells = numCells;
    this.numNodes = mesh.numNodes;
    this.affine = mesh.affine;
    this.cellVariation = !repeats ? 'general' : repeats.period > 1 ? 'modular' : 'constant';
  }

  /**
   * A box from `origin` with the side lengths `extents`, in `counts` equal parts along each axis.
   */
  static uniformGrid(
    origin: readonly number[],
    extents: readonly number[],
    counts: readonly number[],
    options: GridOptions = {},
  ): CellGeometry {
    return new CellGeometry(uniformMesh(origin, extents, counts, options));
  }

  /** The grid whose planes lie at increasing coordinates along each axis. */
  static tensorGrid(
    coordinates: readonly ArrayLike<number>[],
    options: GridOptions = {},
  ): CellGeometry {
    return new CellGeometry(tensorMesh(coordinates, options));
  }

  /**
   * Linear or full quadratic cells, from nodes (N, D) and their numbers in each cell (C, V), or
   * from each cell's own nodes (C, V, D). Views are shared, so moving a node moves the mesh.
   */
  static fromNodes(
    topology: Topology,
    nodes: Numbers,
    cellToNodes?: Numbers,
    options: NodeOptions = {},
  ): CellGeometry {
    checkOptions('CellGeometry.fromNodes', options, ['claimAffine', 'ordering']);
    const basis = basisForRows(topology, nodes, cellToNodes, options.ordering ?? 'classic');
    return new CellGeometry(meshOfNodes(basis, nodes, cellToNodes, options.claimAffine));
  }

  /**
   * Curved cells with a node for each field of a basis: (C, F, D), or (N, D) with numbers (C, F).
   */
  static curvilinear(basis: HgradBasis, nodes: Numbers, cellToNodes?: Numbers): CellGeometry {
    checkClass('The basis of a geometry', basis, HgradBasis, 'one from hgradBasis');
    return new CellGeometry(meshOfNodes(basis, nodes, cellToNodes));
  }

  /** A layer of cells over these between each two `levels` along a new, last axis. */
  extrude(levels: ArrayLike<number>): CellGeometry {
    return new CellGeometry(extrudedMesh(this.mesh, levels));
  }

  /** The extent of an axis. */
  extent(axis: number): number {
    return this.shape[axis];
  }

  /** Coordinate `d` of a cell's node, in a workunit too. */
  get(cell: number, node: number, d: number): number {
    checkIndex(cell, this.numCells, 'the cells of a CellGeometry');
    return this.mesh.source.coordinate(cell, node, d);
  }

  /** The number in the whole mesh of a cell's node, in a workunit too. */
  cellToNode(cell: number, node: number): number {
    checkIndex(cell, this.numCells, 'the cells of a CellGeometry');
    return this.mesh.source.node(cell, node);
  }

  /** How many boxes a grid has along an axis; undefined for another mesh. */
  numCellsInDimension(axis: number): number | undefined {
    return this.mesh.grid?.counts[whole('The axis', axis, 0, this.shape[2] - 1)];
  }

  /** Every cell's nodes, in a new View. */
  toView(): View<'float64', 3> {
    return expand(this, this.shape) as View<'float64', 3>;
  }

  /** The orientation of each cell's edges and faces. */
  getOrientations(workset: Workset = {}): Orientations {
    return orientationsOf(meshOf(this, workset), workset);
  }

  /** Room for the Jacobians (C, P, D, D) at points, or at so many, as compressed as they can be. */
  allocateJacobianData(points: Points | number, workset: Workset = {}): Data<4> {
    return allocateJacobian(meshOf(this, workset), points, workset);
  }

  /**
   * Stores ∂xᵢ/∂ξⱼ at reference points (P, D) or (C, P, D). Affine cells need only their number.
   */
  setJacobian(jacobian: Data<4>, points: Points | number, workset: Workset = {}): void {
    setJacobian(meshOf(this, workset), jacobian, points, workset);
  }

  /** The Jacobians, in a new Data. */
  getJacobian(points: Points | number, workset: Workset = {}): Data<4> {
    const jacobian = this.allocateJacobianData(points, workset);
    this.setJacobian(jacobian, points, workset);
    return jacobian;
  }

  /** Determinants times weights, (C, P). Rejects with a `CellError` if one is not positive. */
  computeCellMeasure(jacobianDet: Data<2>, weights: TensorData): Promise<TensorData> {
    return cellMeasure(jacobianDet, weights);
  }
}

/** The mesh of a geometry. Checks too that `options` has no name but `cells` and the `others`. */
export function meshOf(geometry: CellGeometry, options: Workset, ...others: string[]): Mesh {
  checkClass('The geometry', geometry, CellGeometry, 'a CellGeometry');
  checkOptions('this call', options, ['cells', ...others]);
  return geometry.mesh;
}
