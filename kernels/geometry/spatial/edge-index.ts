// Trees of a column's rings and edges, so that a search of a row takes time by its logarithm.

import { View, sortByKey } from 'granum';
import { POLYGON } from '../column/arrays.js';
import type { Storage } from '../column/storage.js';
import { boxAt, boxOfVertices, boxesOf, totalBounds } from '../kernels/boxes.js';
import { squaredToEdge } from '../kernels/edge-distance.js';
import { MAX_LEVEL, hilbertKeys } from '../kernels/hilbert.js';
import { layoutOf, ringsByPart, ringsByRow, ringsOf } from '../kernels/layout.js';
import { sideOfEdge, verticesOf, type Vertices } from '../kernels/orientation.js';
import type { Indices, Run, Table } from '../kernels/run.js';
import { counting, lookUp, ownersOf, segmentsOf, type Segments } from '../kernels/segments.js';
import { PackedTree } from './packed-tree.js';

/** Where a point is. The whole of a line or a point counts as its boundary. */
export const [OUTSIDE, BOUNDARY, INSIDE] = [0, 1, 2];

/** The edges of a leaf, which follow each other in one ring. A point is an edge of no length. */
const LEAF_EDGES = 8;
/** A row with more rings has them sorted along a Hilbert curve. */
const UNSORTED_RINGS = 16;

/** The rings in the order of the index: by row, and within it by place. */
async function orderRings(
  run: Run,
  storage: Storage,
  byRow: Segments,
  boxes: Table,
): Promise<Indices> {
  const order = counting(run, byRow.total);
  const crowded = await run.find(
    'crowded rows',
    storage.types.length,
    (row, { offsets, most }) => offsets[row + 1] - offsets[row] > most,
    { offsets: byRow.offsets, most: UNSORTED_RINGS },
  );
  if (crowded < 0) return order;
  const { space } = run;
  sortByKey(hilbertKeys(run, boxes, await totalBounds(run, storage), MAX_LEVEL), order, { space });
  sortByKey(lookUp(run, ownersOf(run, byRow), order), order, { space });
  return order;
}

/** Here a ring is named by its place in the index. */
export class EdgeIndex {
  static captures = (): unknown[] => [
    sideOfEdge,
    squaredToEdge,
    LEAF_EDGES,
    OUTSIDE,
    BOUNDARY,
    INSIDE,
  ];

  private constructor(
    readonly vertices: Vertices,
    /** Each row's first ring. */
    readonly rowRings: Indices,
    /** Each ring's first leaf. */
    readonly ringLeaves: Indices,
    /** Each ring's first and last vertex, its part, and 1 for a shell, -1 for a hole or else 0. */
    readonly rings: View<'int32', 2>,
    /** Each leaf's first and last vertex. */
    readonly leaves: View<'int32', 2>,
    readonly ringTree: PackedTree,
    readonly leafTree: PackedTree,
  ) {}

  static async build(run: Run, storage: Storage): Promise<EdgeIndex> {
    const byRow = ringsByRow(run, storage);
    const boxes = boxesOf(run, storage, ringsOf(storage));
    const order = await orderRings(run, storage, byRow, boxes);
    const rings = run.own(View.empty([order.length, 4], { dtype: 'int32', label: run.label }));
    run.each(
      'rings',
      order.length,
      (ring, { layout: { partTypes, partOffsets, ringOffsets }, order, parts, rings, POLYGON }) => {
        const [own, part] = [order[ring], parts[order[ring]]];
        rings[ring][0] = ringOffsets[own];
        rings[ring][1] = ringOffsets[own + 1] - 1;
        rings[ring][2] = part;
        rings[ring][3] = partTypes[part] !== POLYGON ? 0 : partOffsets[part] === own ? 1 : -1;
      },
      {
        layout: layoutOf(storage),
        order,
        parts: ownersOf(run, ringsByPart(storage)),
        rings,
        POLYGON,
      },
    );
    const byRing = await segmentsOf(
      run,
      'leaves',
      order.length,
      (ring, { rings, size }) => Math.max(1, Math.ceil((rings[ring][1] - rings[ring][0]) / size)),
      { rings, size: LEAF_EDGES },
    );
    const leaves = run.own(View.empty([byRing.total, 2], { dtype: 'int32', label: run.label }));
    run.each(
      'edges',
      byRing.total,
      (leaf, { rings, offsets, owners, leaves, size }) => {
        const ring = owners[leaf];
        const first = rings[ring][0] + size * (leaf - offsets[ring]);
        leaves[leaf][0] = first;
        leaves[leaf][1] = Math.min(first + size, rings[ring][1]);
      },
      { rings, offsets: byRing.offsets, owners: ownersOf(run, byRing), leaves, size: LEAF_EDGES },
    );
    const ringTree = PackedTree.build(
      run,
      order.length,
      (ring, { boxes, order, boxAt }) => boxAt(boxes, order[ring]),
      { boxes, order, boxAt },
    );
    const leafTree = PackedTree.build(
      run,
      byRing.total,
      (leaf, { vertices, leaves, boxOfVertices }) =>
        boxOfVertices(vertices, leaves[leaf][0], (leaves[leaf][1] + 1) | 0),
      { vertices: { x: storage.x, y: storage.y }, leaves, boxOfVertices },
    );
    const vertices = verticesOf(storage);
    return new EdgeIndex(
      vertices,
      byRow.offsets,
      byRing.offsets,
      rings,
      leaves,
      ringTree,
      leafTree,
    );
  }

  /** A row's first leaf. That of the next row is its end. */
  firstLeaf(row: number): number {
    return this.ringLeaves[this.rowRings[row | 0]];
  }

  countLeaves(row: number): number {
    return (this.firstLeaf(row + 1) - this.firstLeaf(row)) | 0;
  }

  /** Visits the ends of a leaf's edges. A visit returns true to stop, and then so does this. */
  someEdge(leaf: number, visit: (i: number, j: number) => boolean): boolean {
    const last = this.leaves[leaf][1];
    let i = this.leaves[leaf][0];
    do {
      const j = i < last ? (i + 1) | 0 : i;
      if (visit(i, j)) return true;
      i = j;
    } while (i < last);
    return false;
  }

  /** The least of a bound and the squared distances from a point to a leaf's edges. */
  squaredToLeaf(px: number, py: number, leaf: number, bound: number): number {
    let least = bound;
    this.someEdge(leaf, (i, j) => {
      const squared = squaredToEdge(px, py, this.vertices, i, j);
      if (squared < least) least = squared;
      return false;
    });
    return least;
  }

  /** The same for a row's edges. It gives 0 as soon as it finds one that is within `enough`. */
  squaredToRow(px: number, py: number, row: number, bound: number, enough: number): number {
    const [from, to] = [this.firstLeaf(row), this.firstLeaf(row + 1)];
    return this.leafTree.approach(from, to, [px, py, px, py], bound, (leaf, best) => {
      const least = this.squaredToLeaf(px, py, leaf, best);
      return least <= enough ? 0 : least;
    });
  }

  /**
   * Where a point is in one ring, by the edges that a ray to the right crosses. A chain of edges
   * that is wholly to the right crosses an odd number of times if its ends are on either side of the
   * ray, so only boxes that hold the point are entered.
   */
  locateInRing(
    ring: number,
    px: number,
    py: number,
    side: (i: number, j: number) => number,
  ): number {
    const { x, y } = this.vertices;
    const [start, stop, firstLeaf] = [
      this.rings[ring][0],
      this.rings[ring][1],
      this.ringLeaves[ring],
    ];
    const isAbove = (leaf: number): boolean => {
      const i = (start + Math.imul(LEAF_EDGES, leaf - firstLeaf)) | 0;
      return y[i < stop ? i : stop] > py;
    };
    let [isOdd, isOn] = [false, false];
    this.leafTree.search(
      firstLeaf,
      this.ringLeaves[(ring + 1) | 0],
      (box, first, end) => {
        if (!(box[1] <= py && py <= box[3] && px <= box[2])) return false;
        if (box[0] <= px) return true;
        isOdd = isOdd !== (isAbove(first) !== isAbove(end));
        return false;
      },
      (leaf) =>
        this.someEdge(leaf, (i, j) => {
          const crosses = y[i] > py !== y[j] > py;
          if (!(crosses || y[i] === py || y[j] === py) || (x[i] < px && x[j] < px)) return false;
          if (x[i] > px && x[j] > px) isOdd = isOdd !== crosses;
          else {
            const sign = side(i, j);
            isOn = sign === 0;
            isOdd = isOdd !== (crosses && sign > 0 === y[j] > py);
          }
          return isOn;
        }),
    );
    return isOn ? BOUNDARY : isOdd ? INSIDE : OUTSIDE;
  }

  /** Where a point is in a row, or in one of its parts if `part` is not -1. */
  locateIn(
    row: number,
    part: number,
    px: number,
    py: number,
    side: (i: number, j: number) => number,
  ): number {
    let [depth, isOn] = [0, false];
    this.ringTree.search(
      this.rowRings[row],
      this.rowRings[(row + 1) | 0],
      (box) => box[0] <= px && px <= box[2] && box[1] <= py && py <= box[3],
      (ring) => {
        if (part >= 0 && this.rings[ring][2] !== part) return false;
        const place = this.locateInRing(ring, px, py, side);
        if (place === INSIDE) depth = (depth + this.rings[ring][3]) | 0;
        isOn = place === BOUNDARY;
        return isOn;
      },
    );
    return isOn ? BOUNDARY : depth > 0 ? INSIDE : OUTSIDE;
  }

  /** Where stored point k is in a row, exactly. */
  locate(row: number, points: Vertices, k: number): number {
    return this.locateIn(row, -1, points.x[k], points.y[k], (i, j) =>
      sideOfEdge(this.vertices, i, j, points, k),
    );
  }
}
