// Gathers the paths and points of many features, so that each kind takes one run of kernels.

import type { View } from 'granum';
import type { Position } from '../dataset.js';
import type { Later } from './cutter.js';
import { between, moved } from './sphere.js';

type Vector = View<'float64', 1>;

/** Flat coordinates. `z` is each vertex's index, so that a result tells where its vertices lie. */
export interface Columns {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array | undefined;
  readonly offsets: Int32Array;
}

/** Without `offsets`, the result has one vertex for each that was given. */
interface Result {
  readonly x: Vector;
  readonly y: Vector;
  readonly z?: Vector;
  readonly offsets?: View<'int32', 1>;
}

async function take<T>(view: { toTypedArray(): Promise<T>; dispose(): void }): Promise<T> {
  const values = await view.toTypedArray();
  view.dispose();
  return values;
}

/** Paths that wait for the same work. */
export class Batch {
  private readonly positions: Position[] = [];
  private readonly offsets = [0];
  private result?: Columns;

  readonly add = (path: readonly Position[]): Later<Position[]> => {
    const index = this.offsets.length - 1;
    for (const position of path) this.positions.push(position);
    this.offsets.push(this.positions.length);
    return () => this.pathAt(index);
  };

  async run(work: (columns: Columns) => Promise<Result>): Promise<void> {
    const { positions } = this;
    if (!positions.length) return;
    const [x, y] = [new Float64Array(positions.length), new Float64Array(positions.length)];
    let hasMore = false;
    positions.forEach((position, k) => {
      [x[k], y[k]] = position;
      hasMore ||= position.length > 2;
    });
    const offsets = Int32Array.from(this.offsets);
    const result = await work({ x, y, offsets, z: hasMore ? x.map((_, k) => k) : undefined });
    this.result = {
      x: await take(result.x),
      y: await take(result.y),
      z: result.z && (await take(result.z)),
      offsets: result.offsets ? await take(result.offsets) : offsets,
    };
  }

  private pathAt(index: number): Position[] {
    const { positions, result } = this;
    if (!result) return [];
    const { x, y, z, offsets } = result;
    const isSame = !z && x.length === positions.length;
    const path: Position[] = [];
    for (let k = offsets[index]; k < offsets[index + 1]; k++) {
      const at = isSame ? k : (z?.[k] ?? NaN);
      const from = Math.floor(at);
      if (Number.isNaN(at)) path.push([x[k], y[k]]);
      else if (at === from) path.push(moved(positions[from], x[k], y[k]));
      else path.push(between(positions[from], positions[from + 1], at - from, x[k], y[k]));
    }
    return path;
  }
}
