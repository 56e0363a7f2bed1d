// The pairs of rows of two columns that satisfy a predicate.

import { View, capture } from 'granum';
import { toArrays } from '../column/storage.js';
import { testPairs, type GeosPredicate } from '../geos/pairs.js';
import { boxAt, boxesMeet, isVoid, type Box } from '../kernels/boxes.js';
import type { Flags, Floats, Run, Table } from '../kernels/run.js';
import { dwithin } from './distance.js';
import type { EdgeIndex } from './edge-index.js';
import { intersects, pointTestOf, testPoints, type PointTest } from './intersects.js';
import { collect, select, transposed, type Finder, type Matches } from './matches.js';
import type { Pairing } from './pairing.js';
import type { Prepared, RowTree } from './prepared.js';
import type { JoinPredicate } from './types.js';

/** Far more than the relative error of a distance or of a widened side, on any space. */
const SLACK = 2 ** -36;

const widened = capture(
  () => [SLACK],
  (boxes: Table, row: number, reach: number, side: number): number => {
    const size = Math.abs(boxes[row][side]) + Math.abs(boxes[row][side ^ 1]);
    const margin = reach + SLACK * (reach + size);
    return boxes[row][side] + (side < 2 ? -margin : margin);
  },
);

const findBoxes: Finder<RowTree & { boxes: Table }> = capture(
  () => [boxAt, boxesMeet, isVoid],
  (row, { tree, rows, boxes }, report) => {
    const own = boxAt(boxes, row);
    if (isVoid(own)) return;
    tree.search(
      0,
      rows.length,
      (box) => boxesMeet(box, own),
      (leaf) => {
        if (!isVoid(boxAt(tree.boxes, leaf))) report(rows[leaf]);
        return false;
      },
    );
  },
);

/** The pairs whose boxes meet, when each left one is widened by its reach. NaN reaches nothing. */
export async function candidates(
  run: Run,
  left: Prepared,
  right: Prepared,
  reaches?: Floats,
): Promise<Matches> {
  const own = await left.boxes(run);
  const boxes = reaches ? run.table(left.size, 4) : own;
  if (reaches) {
    run.each(
      'widen',
      left.size,
      (row, { own, boxes, reaches, widened }) => {
        for (let side = 0; side < 4; side++)
          boxes[row][side] = widened(own, row, reaches[row], side);
      },
      { own, boxes, reaches, widened },
    );
  }
  return collect(run, left.size, findBoxes, { ...(await right.rowTree(run)), boxes });
}

/** Searches the rows' tree and locates the point in one go, with no list of candidates. */
const findAround: Finder<RowTree & PointTest & { edges: EdgeIndex }> = (
  row,
  { tree, rows, points: { vertices, slots }, places, edges },
  report,
) => {
  const slot = slots[row];
  if (slot === slots[row + 1]) return;
  const [px, py] = [vertices.x[slot], vertices.y[slot]];
  tree.search(
    0,
    rows.length,
    (box: Box) => box[0] <= px && px <= box[2] && box[1] <= py && py <= box[3],
    (leaf) => {
      if ((places >> edges.locate(rows[leaf], vertices, slot)) & 1) report(rows[leaf]);
      return false;
    },
  );
};

/** The rows of a list of pairs, with their columns. */
export const pairingOf = (matches: Matches, left: Prepared, right: Prepared): Pairing => [
  { column: left, rows: matches.left },
  { column: right, rows: matches.right },
];

/** Has GEOS decide a predicate that has no kernel for these types. */
async function askGeos(run: Run, predicate: GeosPredicate, pairing: Pairing): Promise<Flags> {
  const [left, right] = await Promise.all(
    pairing.map(async ({ column, rows }) => ({
      arrays: await toArrays(column.storage),
      rows: await rows.toTypedArray(),
    })),
  );
  const flags = await testPairs(predicate, left, right, run.isDevice ? undefined : run.space);
  return run.own(View.from(flags, { dtype: 'bool', label: run.label }));
}

/** The pairs for which the predicate holds, or without one whose boxes meet, in order. */
export async function join(
  run: Run,
  left: Prepared,
  right: Prepared,
  predicate: JoinPredicate | undefined,
  distance: number,
): Promise<Matches> {
  const test = predicate && (await pointTestOf(run, predicate, [left, right]));
  // The side with more rows searches the tree of the other, which shares the work best. A tree
  // that is there already is used all the same.
  const swaps = left.size < right.size && !right.hasRowTree;
  const [probe, target] = swaps ? [right, left] : [left, right];
  const inOrder = (matches: Matches): Matches => (swaps ? transposed(run, matches) : matches);
  if (test?.side === Number(swaps)) {
    const args = { ...test, ...(await target.rowTree(run)), edges: await target.edges(run) };
    return inOrder(await collect(run, probe.size, findAround, args));
  }
  const constant = (length: number): Floats => run.floats(length).fill(distance);
  const reaches = distance > 0 ? constant(probe.size) : undefined;
  const matches = inOrder(await candidates(run, probe, target, reaches));
  if (!predicate) return matches;
  const pairing = pairingOf(matches, left, right);
  const holds = test
    ? testPoints(run, pairing, test)
    : predicate === 'intersects'
      ? intersects(run, pairing)
      : predicate === 'dwithin'
        ? dwithin(run, pairing, constant(matches.left.length))
        : askGeos(run, predicate, pairing);
  return select(run, matches, await holds);
}
