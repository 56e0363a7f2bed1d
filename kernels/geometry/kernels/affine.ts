// Maps of each vertex on its own.

import type { Storage } from '../column/storage.js';
import { rowBoxes } from './boxes.js';
import { coordinatesFor, coordinatesOf, verticesByRow } from './layout.js';
import { centroid } from './measures.js';
import type { Run, Table } from './run.js';
import { ownersOf } from './segments.js';

/** `[a, b, c, d, e, f, g, h, i, xoff, yoff, zoff]`: the rows of a matrix, and then a shift. */
export type Affine = readonly number[];

/** A point of each row that a map keeps in its place. */
export type Pivot = 'center' | 'centroid';

async function pivotsOf(run: Run, storage: Storage, pivot: Pivot): Promise<Table> {
  const pivots = run.table(storage.types.length, 2);
  if (pivot === 'center') {
    run.each(
      'centres',
      pivots.length,
      (row, { boxes, pivots }) => {
        for (let axis = 0; axis < 2; axis++)
          pivots[row][axis] = (boxes[row][axis] + boxes[row][axis + 2]) / 2;
      },
      { boxes: rowBoxes(run, storage), pivots },
    );
    return pivots;
  }
  const { geometryOffsets: slots, x, y } = await centroid(run, storage);
  run.each(
    'centroids',
    pivots.length,
    (row, { slots, x, y, pivots }) => {
      if (slots[row] === slots[row + 1]) return;
      pivots[row][0] = x[slots[row]];
      pivots[row][1] = y[slots[row]];
    },
    { slots, x, y, pivots },
  );
  return pivots;
}

/** The column under an affine map. A vertex without a height counts as having 0, and gets none. */
export async function affine(
  run: Run,
  storage: Storage,
  matrix: Affine,
  pivot?: Pivot,
): Promise<Storage> {
  const to = coordinatesFor(run, storage.x.length, !!storage.z);
  const about = pivot && {
    pivots: await pivotsOf(run, storage, pivot),
    rows: ownersOf(run, verticesByRow(run, storage)),
  };
  run.each(
    'vertices',
    storage.x.length,
    (k, { from, to, about, matrix: [a, b, c, d, e, f, g, h, i, xoff, yoff, zoff] }) => {
      const [x, y] = [from.x[k], from.y[k]];
      let [dx, dy] = [xoff, yoff];
      if (about) {
        const [x0, y0] = [about.pivots[about.rows[k]][0], about.pivots[about.rows[k]][1]];
        dx = x0 - a * x0 - b * y0;
        dy = y0 - d * x0 - e * y0;
      }
      const z = from.z && from.z[k] === from.z[k] ? from.z[k] : 0;
      to.x[k] = a * x + b * y + c * z + dx;
      to.y[k] = d * x + e * y + f * z + dy;
      if (to.z) to.z[k] = g * x + h * y + i * from.z![k] + zoff;
    },
    { from: coordinatesOf(storage), to, about, matrix },
  );
  return { ...storage, ...to };
}

/** A function of a vertex, which is compiled like a workunit. `z` is NaN where there is none. */
export type VertexFunction = (
  x: number,
  y: number,
  z: number,
) => { x: number; y: number; z?: number };

/** The column with each vertex mapped. Heights stay unless the function gives new ones. */
export function transform(run: Run, storage: Storage, map: VertexFunction): Storage {
  const to = coordinatesFor(run, storage.x.length, !!storage.z);
  run.each(
    'vertices',
    storage.x.length,
    (k, { from, to, map }) => {
      const z = from.z ? from.z[k] : NaN;
      const image = map(from.x[k], from.y[k], z);
      to.x[k] = image.x;
      to.y[k] = image.y;
      if (to.z) to.z[k] = z === z ? (image.z ?? z) : z;
    },
    { from: coordinatesOf(storage), to, map },
  );
  return { ...storage, ...to };
}
