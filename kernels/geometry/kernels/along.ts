// Places along lines, by their distance from the start.

import type { Storage } from '../column/storage.js';
import {
  coordinatesOf,
  copyVertex,
  placeOnEdge,
  verticesByRow,
  type Coordinates,
} from './layout.js';
import { edgeLengths, pointPerRow } from './measures.js';
import type { Floats, Indices, Run } from './run.js';
import { firstFailing, runningSums } from './segments.js';

/** The distances along a column's rows. The step from one part to the next has no length. */
export class Ruler {
  static captures = (): unknown[] => [firstFailing, copyVertex, placeOnEdge];

  private constructor(
    readonly vertices: Coordinates,
    /** Each row's first vertex. */
    readonly starts: Indices,
    /** The length of the edge that ends at each vertex. */
    readonly lengths: Floats,
    /** Each vertex's distance from the start of its row. */
    readonly distances: Floats,
  ) {}

  static async of(run: Run, storage: Storage): Promise<Ruler> {
    const [{ offsets }, lengths] = [verticesByRow(run, storage), edgeLengths(run, storage)];
    const distances = await runningSums(run, lengths, offsets);
    return new Ruler(coordinatesOf(storage), offsets, lengths, distances);
  }

  lengthOf(row: number): number {
    const end = this.starts[row + 1];
    return end > this.starts[row] ? this.distances[end - 1] : 0;
  }

  /** Writes the point at a distance along a row that is not empty, or the nearer end. */
  place(row: number, distance: number, to: Coordinates, k: number): void {
    const { vertices, starts, lengths, distances } = this;
    const i = firstFailing(starts[row], starts[row + 1] - 1, (i) => distances[i] < distance);
    if (lengths[i] > 0 && distance < distances[i])
      placeOnEdge(vertices, i - 1, (distance - distances[i - 1]) / lengths[i], to, k);
    else copyVertex(vertices, i, to, k);
  }
}

/** The point at a distance along each line. A negative one is from the end. */
export async function interpolate(
  run: Run,
  storage: Storage,
  distances: Floats,
  normalized: boolean,
): Promise<Storage> {
  const out = await pointPerRow(run, storage, !!storage.z);
  run.each(
    'place',
    distances.length,
    (row, { ruler, distances, normalized, slots, to }) => {
      if (slots[row] === slots[row + 1]) return;
      const length = ruler.lengthOf(row);
      const distance = normalized ? distances[row] * length : distances[row];
      ruler.place(row, distance < 0 ? length + distance : distance, to, slots[row]);
    },
    {
      ruler: await Ruler.of(run, storage),
      distances,
      normalized,
      slots: out.geometryOffsets,
      to: coordinatesOf(out),
    },
  );
  return { ...out, zRows: storage.zRows };
}
