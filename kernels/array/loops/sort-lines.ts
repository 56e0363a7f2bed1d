// Sorts each row of a matrix, stably, with NaN last.

import { capture, parallelFor, sort, sortByKey, type DType, type View } from 'granum';
import type { Call } from '../basis/call.js';
import { same } from '../basis/casts.js';
import { isFloat } from '../basis/dtypes.js';
import { otherAxes, permuted, pick, recut, sizeOf } from '../basis/geometry.js';
import { assign } from './copies.js';
import { map } from './map.js';
import { asGrid, over, type Grid } from './terms.js';

/** Longer rows go to the core's radix sort, one by one. */
const LONG = 4096;
/** Runs of this length are sorted by insertion, and then merged. */
const RUN = 16;

interface Side {
  readonly keys: Grid;
  readonly order?: Grid;
}

interface Pass {
  readonly from: Side;
  readonly to: Side;
  readonly width: number;
}

const precedes = (a: number, b: number): boolean => a < b || (b !== b && a === a);

/** Each element goes to its rank in its run, which needs no branch on the data. */
const rankInRun = capture(
  () => [precedes],
  (run: number, row: number, { from, to, width }: Pass): void => {
    const [begin, end] = [run * width, Math.min(from.keys.shape[1], (run + 1) * width)];
    for (let k = begin; k < end; k++) {
      const key = from.keys.get(row, k);
      let place = begin;
      for (let other = begin; other < k; other++)
        place += precedes(key, from.keys.get(row, other)) ? 0 : 1;
      for (let other = k + 1; other < end; other++)
        place += precedes(from.keys.get(row, other), key) ? 1 : 0;
      to.keys.set(row, place, key);
      if (to.order) to.order.set(row, place, k);
    }
  },
);

const mergeRuns = capture(
  () => [precedes],
  (pair: number, row: number, { from, to, width }: Pass): void => {
    const length = from.keys.shape[1];
    const begin = 2 * pair * width;
    const [middle, end] = [Math.min(length, begin + width), Math.min(length, begin + 2 * width)];
    let [left, right] = [begin, middle];
    for (let k = begin; k < end; k++) {
      const [a, b] = [
        from.keys.get(row, Math.min(left, end - 1)),
        from.keys.get(row, Math.min(right, end - 1)),
      ];
      const takesRight = left >= middle || (right < end && precedes(b, a));
      to.keys.set(row, k, takesRight ? b : a);
      if (to.order) to.order.set(row, k, from.order!.get(row, takesRight ? right : left));
      left += takesRight ? 0 : 1;
      right += takesRight ? 1 : 0;
    }
  },
);

/** Sorted rows, and for each element the column that it came from. */
export interface Sorted {
  readonly keys: View;
  readonly order?: View;
}

function sortLong(call: Call, { keys, order }: Sorted): void {
  const options = { space: call.space };
  if (order) map(call, order, same, [{ strides: [0, 1] }]);
  // The radix sort tells -0 from 0, which here are a tie.
  if (order && isFloat(keys.dtype)) map(call, keys, (x: number) => (x === 0 ? 0 : x), [keys]);
  for (let row = 0; row < keys.length; row++) {
    const line = keys.subview(row) as View<DType, 1>;
    if (order) sortByKey(line, order.subview(row) as View<DType, 1>, options);
    else sort(line, options);
  }
}

/** Sorts the rows of a row-major matrix, with `keys` as work space. The result may be another View. */
export function sortRows(call: Call, keys: View, wantsOrder: boolean): Sorted {
  const [rows, length] = keys.shape;
  const sideOf = (keys: View): Sorted => ({
    keys,
    order: wantsOrder ? call.empty(keys.shape, 'int32') : undefined,
  });
  let from = sideOf(keys);
  if (!keys.size) return from;
  if (length > LONG) {
    sortLong(call, from);
    return from;
  }
  let to = sideOf(call.empty(keys.shape, keys.dtype));
  const pass = (kernel: typeof mergeRuns, width: number, span: number): void => {
    const [source, target] = [from, to].map(({ keys, order }) => ({
      keys: asGrid(keys),
      order: order && asGrid(order),
    }));
    parallelFor(call.name, over(call, [Math.ceil(length / span), rows]), kernel, {
      from: source,
      to: target,
      width,
    });
    [from, to] = [to, from];
  };
  pass(rankInRun, RUN, RUN);
  for (let width = RUN; width < length; width *= 2) pass(mergeRuns, width, 2 * width);
  return from;
}

/** A new matrix with a row for each line of an array along these axes. */
export function rowsOf(call: Call, view: View, axes: readonly number[], dtype = view.dtype): View {
  const kept = otherAxes(view.rank, axes);
  const source = permuted(view, [...kept, ...axes]);
  const rows = call.empty([sizeOf(pick(view.shape, kept)), sizeOf(pick(view.shape, axes))], dtype);
  assign(call, recut(rows, source.shape), source);
  return rows;
}
