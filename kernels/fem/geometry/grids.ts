// Meshes of boxes, whose nodes are computed and not stored.

import { View } from 'granum';
import { checkOptions, oneOf, show, sizeOf, whole } from '../arguments.js';
import { hgradBasis, type NodeOrdering } from '../bases/hgrad.js';
import { lists, referenceCell, type Topology } from '../reference/topology.js';
import type { Mesh, NodeSource } from './mesh.js';

/** How each box of a grid is cut into cells. */
export type Subdivision =
  | 'none'
  | 'twoTrianglesRight'
  | 'twoTrianglesLeft'
  | 'fourTriangles'
  | 'fiveTetrahedra'
  | 'sixTetrahedra'
  | 'sixPyramids';

/** Options of a grid. */
export interface GridOptions {
  /** By default `none`. */
  readonly subdivision?: Subdivision;
  /** The order of a hypercube's nodes; by default `classic`. */
  readonly ordering?: NodeOrdering;
}

/** Each cell's vertices among those of the box in the classic order, which its centre follows. */
const CUTS: Record<Exclude<Subdivision, 'none'>, readonly [Topology, string]> = {
  twoTrianglesRight: ['triangle', '012 230'],
  twoTrianglesLeft: ['triangle', '301 123'],
  fourTriangles: ['triangle', '140 241 342 043'],
  fiveTetrahedra: ['tetrahedron', '1346 0134 1236 1456 3467'],
  sixTetrahedra: ['tetrahedron', '0126 0236 0376 0746 0456 0516'],
  sixPyramids: ['pyramid', '04518 15628 26738 03748 01238 47658'],
};

const BOXES: readonly Topology[] = ['line', 'quadrilateral', 'hexahedron'];

/** Where the planes of a grid lie. */
interface Spacing {
  /** The coordinate along axis `d` that is a `fraction` of the way through box `index`. */
  at(d: number, index: number, fraction: number): number;
}

class EvenSpacing implements Spacing {
  constructor(
    private readonly origin: readonly number[],
    private readonly extents: readonly number[],
    private readonly counts: readonly number[],
  ) {}

  at(d: number, index: number, fraction: number): number {
    return this.origin[d] + ((index + fraction) * this.extents[d]) / this.counts[d];
  }
}

class GivenSpacing implements Spacing {
  private readonly ticks: View<'float64', 1>;
  private readonly starts: readonly number[];

  constructor(axes: readonly number[][]) {
    this.ticks = View.from(axes.flat(), { label: 'coordinates of a grid' });
    this.starts = axes.map((_, d) => axes.slice(0, d).flat().length);
  }

  at(d: number, index: number, fraction: number): number {
    const k = this.starts[d] + index;
    return (1 - fraction) * this.ticks.get(k) + fraction * this.ticks.get(k + 1);
  }
}

/** Boxes and their corners are numbered with x fastest. The centres follow all corners. */
class GridNodes implements NodeSource {
  private readonly strides: readonly number[];
  private readonly corners: number;

  constructor(
    private readonly spacing: Spacing,
    private readonly counts: readonly number[],
    /** For each cell of a box and each node, its place in the box in halves: (parts, N, D). */
    private readonly halves: View<'int32', 3>,
  ) {
    this.strides = counts.map((_, d) => sizeOf(counts.slice(0, d)));
    this.corners = sizeOf(counts.map((count) => count + 1));
  }

  coordinate(cell: number, node: number, d: number): number {
    return this.spacing.at(d, this.index(cell, d), this.fraction(cell, node, d));
  }

  node(cell: number, node: number): number {
    if (this.fraction(cell, node, 0) === 0.5)
      return this.corners + Math.floor(cell / this.halves.length);
    let corner = 0;
    for (let d = this.counts.length - 1; d >= 0; d--)
      corner = corner * (this.counts[d] + 1) + this.index(cell, d) + this.fraction(cell, node, d);
    return corner;
  }

  private index(cell: number, d: number): number {
    return Math.floor(cell / (this.halves.length * this.strides[d])) % this.counts[d];
  }

  private fraction(cell: number, node: number, d: number): number {
    return this.halves.get(cell % this.halves.length, node, d) / 2;
  }
}

function gridOf(counts: number[], options: GridOptions, spacing: Spacing, moved?: Spacing): Mesh {
  checkOptions('a grid', options, ['subdivision', 'ordering']);
  const { subdivision = 'none', ordering } = options;
  oneOf('subdivision', subdivision, ['none', ...Object.keys(CUTS)]);
  const box = BOXES[counts.length - 1];
  const [topology, cut] = subdivision === 'none' ? [box] : CUTS[subdivision];
  if (referenceCell(topology).dimension !== counts.length)
    throw new RangeError(`The subdivision '${subdivision}' does not fit a ${counts.length}D grid.`);
  const basis = hgradBasis(topology, 1, { ordering });
  const places = [...referenceCell(box).vertices, referenceCell(box).center];
  const cells = cut ? lists(cut).map((cell) => cell.map((v) => places[v])) : [basis.shapes.nodes];
  const halves = View.from(
    cells.map((cell) => cell.map((node) => node.map((x) => x + 1))),
    { dtype: 'int32', label: 'nodes of a grid cell' },
  );
  const centres = cells.flat().includes(places.at(-1)!) ? sizeOf(counts) : 0;
  return {
    basis,
    source: new GridNodes(spacing, counts, halves),
    numCells: whole('The number of cells', sizeOf(counts) * cells.length, 1),
    numNodes: sizeOf(counts.map((count) => count + 1)) + centres,
    sharesNodes: true,
    affine: true,
    repeats: moved && { period: cells.length, source: new GridNodes(moved, counts, halves) },
    block: cut ? undefined : 0,
    grid: { counts, parts: cells.length },
  };
}

/** A grid of equal boxes. */
export function uniformMesh(
  origin: readonly number[],
  extents: readonly number[],
  counts: readonly number[],
  options: GridOptions,
): Mesh {
  const all = [origin, extents, counts];
  if (!all.every((list) => Array.isArray(list) && list.length === origin.length)) {
    throw new RangeError(
      `A uniform grid takes an origin, extents and counts of one length, but got ${show(all)}.`,
    );
  }
  whole("A grid's dimension", origin.length, 1, 3);
  if (![...origin, ...extents].every(Number.isFinite) || extents.some((extent) => extent <= 0)) {
    throw new RangeError(
      'A grid needs a finite origin and positive extents, ' +
        `but has ${show(origin)} and ${show(extents)}.`,
    );
  }
  const boxes = counts.map((count, d) => whole(`The count of cells along axis ${d}`, count, 1));
  const from = (start: readonly number[]): Spacing => new EvenSpacing(start, [...extents], boxes);
  return gridOf(boxes, options, from([...origin]), from(origin.map(() => 0)));
}

/** A copy of coordinates, if there are two or more and they increase. */
export function ticksOf(what: string, given: ArrayLike<number>): number[] {
  const ticks = Array.from(given);
  const wrong = ticks.findIndex((x, k) => !Number.isFinite(x) || x <= ticks[k - 1]);
  if (ticks.length > 1 && wrong < 0) return ticks;
  const found =
    wrong < 0 ? `there are ${ticks.length}` : `number ${wrong} is ${show(ticks[wrong])}`;
  throw new RangeError(`${what} must be two or more finite numbers that increase, but ${found}.`);
}

/** A grid whose planes lie at given coordinates. */
export function tensorMesh(coordinates: readonly ArrayLike<number>[], options: GridOptions): Mesh {
  whole("A grid's dimension", coordinates.length, 1, 3);
  const axes = coordinates.map((ticks, d) => ticksOf(`The coordinates along axis ${d}`, ticks));
  const counts = axes.map(({ length }) => length - 1);
  return gridOf(counts, options, new GivenSpacing(axes));
}
