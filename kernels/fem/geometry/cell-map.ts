// The map from the reference cell to a physical one, in the kernel language.

import { constant, type View } from 'granum';
import { checkShape, toView } from '../arguments.js';
import type { Shapes } from '../bases/shapes.js';
import { tabulate } from '../bases/tabulate.js';
import { TensorPoints, flatten, type Points } from '../containers/tensor-points.js';
import { referenceCell } from '../reference/topology.js';
import type { Mesh, NodeSource } from './mesh.js';

/** The map at a point. */
export interface Mapped {
  /** From the cell's first node. */
  readonly offset: number[];
  readonly jacobian: number[][];
}

/** The maps of the cells from a first one on. */
export class CellMap {
  readonly axes: number;
  private readonly coordinates: number;
  private readonly nodes: number;

  constructor(
    { basis }: Mesh,
    private readonly source: NodeSource,
    private readonly first: number,
  ) {
    this.axes = constant(referenceCell(basis.topology).dimension);
    this.nodes = basis.cardinality;
    this.coordinates = constant(this.nodes * this.axes);
  }

  /** The maps of a workset. */
  static of(mesh: Mesh, first: number): CellMap {
    return new CellMap(mesh, mesh.source, first);
  }

  /** Maps with the same Jacobians. Those of a uniform grid lose no digits to its position. */
  static translated(mesh: Mesh, first: number): CellMap {
    const { source, period } = mesh.repeats ?? { source: mesh.source, period: Infinity };
    return new CellMap(mesh, source, first % period);
  }

  /** A cell's first node. */
  origin(c: number): number[] {
    return Array.from({ length: this.axes }, (_, d) =>
      this.source.coordinate(this.first + c, 0, d),
    );
  }

  /** A cell's nodes, measured from its first, so that a far cell loses no more digits. */
  gather(c: number): Float64Array {
    const nodes = new Float64Array(this.coordinates);
    const origin = this.origin(c);
    for (let n = 1; n < this.nodes; n++) {
      for (let d = 0; d < origin.length; d++)
        nodes[n * origin.length + d] = this.source.coordinate(this.first + c, n, d) - origin[d];
    }
    return nodes;
  }

  /** The map of gathered nodes, from the value and gradient of each node's shape function. */
  apply(nodes: Float64Array, shapeOf: (node: number) => readonly number[]): Mapped {
    const offset = Array.from({ length: this.axes }, () => 0);
    const jacobian = offset.map(() => offset.map(() => 0));
    for (let n = 1; n < this.nodes; n++) {
      const shape = shapeOf(n);
      for (let i = 0; i < offset.length; i++) {
        const x = nodes[n * offset.length + i];
        offset[i] += x * shape[0];
        for (let j = 0; j < offset.length; j++) jacobian[i][j] += x * shape[j + 1];
      }
    }
    return { offset, jacobian };
  }
}

/** Points that are the same in each cell (P, D), or that differ between them (C, P, D). */
export class CellPoints {
  readonly count: number;
  readonly view: View<'float64'>;
  private readonly axes: number;

  constructor(what: string, points: Points, dimension: number, cells?: number) {
    const view =
      points instanceof TensorPoints ? flatten(points) : toView(what, points, [dimension]);
    checkShape(what, view.shape, view.rank > 2 ? [cells ?? 'C', 'P', dimension] : ['P', dimension]);
    this.view = view;
    this.count = view.shape[view.rank - 2];
    this.axes = constant(dimension);
  }

  at(c: number, p: number): number[] {
    const { view } = this;
    return Array.from({ length: this.axes }, (_, d) =>
      view.rank === 2 ? view.get(p, d) : view.get(c, p, d),
    );
  }
}

/** The value and gradient of each node's shape function at the points of each cell. */
export interface NodeShapes {
  at(c: number, p: number, node: number): number[];
}

class Tabulated implements NodeShapes {
  private readonly columns: number;

  constructor(private readonly table: View<'float64', 3>) {
    this.columns = constant(table.shape[2]);
  }

  at(_: number, p: number, node: number): number[] {
    return Array.from({ length: this.columns }, (_, k) => this.table.get(node, p, k));
  }
}

class Evaluated implements NodeShapes {
  constructor(
    private readonly shapes: Shapes,
    private readonly points: CellPoints,
  ) {}

  at(c: number, p: number, node: number): number[] {
    return this.shapes.evaluate(node, this.points.at(c, p));
  }
}

/** A mesh's shape functions at points: from a table if all cells have the same points. */
export function shapesAt({ basis }: Mesh, points: CellPoints): NodeShapes {
  if (points.view.rank > 2) return new Evaluated(basis.shapes, points);
  return new Tabulated(tabulate(basis.shapes, points.view as View<'float64', 2>));
}

/** Reference points for the `cells` of a workset. */
export const referencePoints = ({ basis }: Mesh, points: Points, cells?: number): CellPoints =>
  new CellPoints('The array of points', points, referenceCell(basis.topology).dimension, cells);

/** The centre of the reference cell, as a set of one point. */
export const centerOf = (mesh: Mesh): CellPoints =>
  referencePoints(mesh, [referenceCell(mesh.basis.topology).center]);
