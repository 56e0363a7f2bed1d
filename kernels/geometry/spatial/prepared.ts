// What searches work out about a column. It is built on first use and lasts as long as the column.

import { sortByKey, type View } from 'granum';
import { MULTI_POLYGON, NULL, POINT, POLYGON } from '../column/arrays.js';
import { hold, type Storage } from '../column/storage.js';
import { boxAt, rowBoxes, totalBounds } from '../kernels/boxes.js';
import { MAX_LEVEL, hilbertKeys } from '../kernels/hilbert.js';
import { setOf, typesIn } from '../kernels/layout.js';
import { verticesOf, type Vertices } from '../kernels/orientation.js';
import type { Indices, Run, Table } from '../kernels/run.js';
import { counting } from '../kernels/segments.js';
import { EdgeIndex } from './edge-index.js';
import { PackedTree } from './packed-tree.js';

/** The rows' boxes in the order of a Hilbert curve. */
export interface RowTree {
  readonly tree: PackedTree;
  /** The row of each leaf. */
  readonly rows: Indices;
}

/** A column of single points. Row i has vertex `slots[i]`, unless `slots[i + 1]` is the same. */
export interface Points {
  readonly vertices: Vertices;
  readonly slots: Indices;
}

/** A column's storage with its indexes. Its maker and each holder dispose of it once. */
export class Prepared {
  private readonly built = new Map<string, Promise<unknown>>();
  private readonly views: View[] = [];
  private readonly releases: (() => void)[] = [];

  constructor(readonly storage: Storage) {
    this.hold();
  }

  /** Keeps the storage and the indexes for one more user. */
  hold(): this {
    this.releases.push(hold(this.storage));
    return this;
  }

  get size(): number {
    return this.storage.types.length;
  }

  get hasRowTree(): boolean {
    return this.built.has('rows');
  }

  private once<T>(name: string, run: Run, build: (run: Run) => T | Promise<T>): Promise<T> {
    const start = async (): Promise<T> => {
      using own = run.nested();
      const value = await build(own);
      this.views.push(...own.release(value));
      return value;
    };
    if (!this.built.has(name)) {
      const promise = start();
      this.built.set(name, promise);
      promise.catch(() => this.built.delete(name));
    }
    return this.built.get(name) as Promise<T>;
  }

  boxes(run: Run): Promise<Table> {
    return this.once('boxes', run, (run) => rowBoxes(run, this.storage));
  }

  edges(run: Run): Promise<EdgeIndex> {
    return this.once('edges', run, (run) => EdgeIndex.build(run, this.storage));
  }

  rowTree(run: Run): Promise<RowTree> {
    return this.once('rows', run, async (run) => {
      const [boxes, rows] = [await this.boxes(run), counting(run, this.size)];
      const keys = hilbertKeys(run, boxes, await totalBounds(run, this.storage), MAX_LEVEL);
      sortByKey(keys, rows, { space: run.space });
      const tree = PackedTree.build(
        run,
        this.size,
        (leaf, { boxes, order, boxAt }) => boxAt(boxes, order[leaf]),
        { boxes, order: rows, boxAt },
      );
      return { tree, rows };
    });
  }

  private async hasOnly(run: Run, ...types: number[]): Promise<boolean> {
    const set = await this.once('types', run, (run) => typesIn(run, this.storage));
    return !(set & ~setOf(NULL, ...types));
  }

  /** The column as points, if all its rows are. Those need no index. */
  async points(run: Run): Promise<Points | undefined> {
    if (!(await this.hasOnly(run, POINT))) return undefined;
    return { vertices: verticesOf(this.storage), slots: this.storage.geometryOffsets };
  }

  isPolygonal(run: Run): Promise<boolean> {
    return this.hasOnly(run, POLYGON, MULTI_POLYGON);
  }

  [Symbol.dispose](): void {
    this.releases.pop()?.();
    if (!this.releases.length) for (const view of this.views.splice(0)) view.dispose();
  }
}
