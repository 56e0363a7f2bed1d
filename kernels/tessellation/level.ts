// Halving goes breadth first, so that every launch is a flat loop, and one long edge spreads over
// all lanes and threads as many short ones do.

import { View } from 'granum';
import type { Vector3 } from './geometry.js';
import type { Indices, Vector } from './types.js';

/** One column for each vertex. */
export type Table = View<'float64', 2>;

/**
 * The edges that have been halved equally often. Edge `i` joins the vertices `i` and `i + stride`.
 * The first level holds the input, with a stride of 1. A later one holds the starts of the m edges
 * that were halved, then their midpoints, then their ends, with a stride of m.
 */
export interface Level {
  readonly depth: number;
  readonly stride: number;
  readonly edges: number;
  /** The rows are longitude and latitude. */
  readonly globe: Table;
  /** The rows are x and y. */
  readonly plane: Table;
  /** The rows are those of the unit vector. */
  readonly sphere: Table;
  /** The rows are the `noise` and `bend` of `vertices.ts`. The first level has no columns. */
  readonly slack: Table;
  readonly z: Vector | undefined;
  /** For each edge, its error over what is allowed: above 1 it is halved. Or `BREAK`. */
  readonly excess: Vector;
  /** For each midpoint, the edge of the level above that it halves. */
  readonly parents: Indices | undefined;
}

/** The `excess` of an edge that is not drawn: the line jumps there, or leaves the map. */
export const BREAK = -1;

/** The unit vector of a vertex. */
export const vectorAt = (sphere: Table, i: number): Vector3 => [
  sphere[0][i],
  sphere[1][i],
  sphere[2][i],
];

/** Makes the Views of one call, and frees those that it does not hand out. */
export class Workspace {
  private readonly views = new Set<View>();

  /** Not cleared. */
  numbers(label: string, length: number): Vector {
    return this.own(View.empty([length], { label }));
  }

  indices(label: string, length: number): Indices {
    return this.own(View.zeros([length], { label, dtype: 'int32' }));
  }

  /** A level of so many vertices. */
  level(depth: number, vertices: number, hasZ: boolean, parents?: Indices): Level {
    const table = (label: string, rows: number): Table =>
      this.own(View.empty([rows, vertices], { label }));
    const stride = parents ? vertices / 3 : 1;
    return {
      depth,
      stride,
      edges: Math.max(0, vertices - stride),
      globe: table('globe', 2),
      plane: table('plane', 2),
      sphere: table('sphere', 3),
      slack: this.own(View.zeros([2, depth ? vertices : 0], { label: 'slack' })),
      z: hasZ ? this.numbers('z', vertices) : undefined,
      excess: this.numbers('excess', parents ? 2 * stride : vertices),
      parents,
    };
  }

  own<V extends View>(view: V): V {
    this.views.add(view);
    return view;
  }

  /** Hands a View over to the caller. */
  release<V extends View>(view: V): V {
    this.views.delete(view);
    return view;
  }

  free(...views: View[]): void {
    for (const view of views) this.release(view).dispose();
  }

  dispose(): void {
    this.free(...this.views);
  }
}
