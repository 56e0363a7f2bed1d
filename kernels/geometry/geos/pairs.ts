// Tests chosen pairs of rows, as a join does, without a copy of a geometry for each of its pairs.

import { countOf, type Arrays } from '../column/arrays.js';
import { runJob } from './batches.js';
import { checkFinite } from './failure.js';

/** What each predicate is called when its sides change places. */
const CONVERSES = {
  contains: 'within',
  within: 'contains',
  covers: 'coveredBy',
  coveredBy: 'covers',
  crosses: 'crosses',
  overlaps: 'overlaps',
  touches: 'touches',
  containsProperly: 'withinProperly',
} as const;

/** A predicate that GEOS answers. */
export type GeosPredicate = keyof typeof CONVERSES;

/** One side of the pairs: a column, and its row in each pair. */
export interface PairSide {
  readonly arrays: Arrays;
  readonly rows: Int32Array;
}

const weightOf = ({ arrays, rows }: PairSide): number =>
  rows.reduce((sum, row) => sum + countOf(arrays, row), 0);

/** The pairs' indices, ordered by this side's row. */
function orderBy({ arrays, rows }: PairSide): Int32Array {
  const next = new Int32Array(arrays.types.length + 1);
  for (const row of rows) next[row + 1]++;
  for (let row = 1; row < next.length; row++) next[row] += next[row - 1];
  const order = new Int32Array(rows.length);
  rows.forEach((row, k) => (order[next[row]++] = k));
  return order;
}

/** 1 for each pair whose left row has the predicate to its right row. The heavier side is indexed. */
export async function testPairs(
  predicate: GeosPredicate,
  left: PairSide,
  right: PairSide,
  space?: string,
): Promise<Uint8Array> {
  checkFinite(predicate, left.arrays);
  checkFinite(predicate, right.arrays, 'the other geometry');
  const isSwapped = predicate === 'containsProperly' || weightOf(left) > weightOf(right);
  const [light, heavy] = isSwapped ? [right, left] : [left, right];
  const order = orderBy(heavy);
  const job = {
    name: isSwapped ? CONVERSES[predicate] : predicate,
    a: light.arrays,
    b: heavy.arrays,
    rows: order.map((k) => light.rows[k]),
    partners: order.map((k) => heavy.rows[k]),
    args: [],
    space,
  };
  const sorted = await runJob<'bool'>(predicate, job, ({ cause, row }) => ({
    cause: `against row ${right.rows[order[row!]]} of the other column, ${cause}`,
    row: left.rows[order[row!]],
  }));
  const results = new Uint8Array(order.length);
  order.forEach((k, at) => (results[k] = sorted[at]));
  return results;
}
