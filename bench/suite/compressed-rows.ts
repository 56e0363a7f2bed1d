// The patterns of the sparse matrices and graphs.

import { indexList, noise, type ArraySpec } from './arrays.js';

/** Row `i` has the columns from `starts[i]` up to, and without, `starts[i + 1]`. */
export type Pattern = Record<'starts' | 'columns', ArraySpec<'int32', 1>>;

/** From 2 to 200 by a power law, and about 7 on average. */
export function raggedLength(row: number): number {
  return Math.min(200, Math.floor(2 / (1 - noise(row, 101)) ** 0.8));
}

/** A column of the `n`: mostly near the diagonal, as after a reordering, and one in 16 anywhere. */
export function nearbyColumn(row: number, entry: number, n: number): number {
  const reach = noise(entry, 102) < 1 / 16 ? n : Math.min(n, 600);
  return (row + n + Math.floor(reach * (noise(entry, 103) - 0.5))) % n;
}

/** A square pattern with rows of these lengths, each with its columns in order. */
export function compressedRows(n: number, lengthOf: (row: number) => number): Pattern {
  const starts = new Int32Array(n + 1);
  for (let row = 0; row < n; row++) starts[row + 1] = starts[row] + lengthOf(row);
  const columns = new Int32Array(starts[n]);
  for (let row = 0; row < n; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) columns[k] = nearbyColumn(row, k, n);
    columns.subarray(starts[row], starts[row + 1]).sort();
  }
  return { starts: indexList(starts), columns: indexList(columns) };
}
