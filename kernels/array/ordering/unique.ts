// The distinct elements of an array.

import { parallelFor, type DType, type View } from 'granum';
import { Call } from '../basis/call.js';
import { axisOf } from '../basis/checks.js';
import { otherAxes, part, range, recut } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, RankOf } from '../basis/types.js';
import { assign, copied, flattened, grouped } from '../loops/copies.js';
import { counting, gatherInto, selectAlong, shapeOf } from '../loops/gather.js';
import { map } from '../loops/map.js';
import { truePlaces } from '../loops/places.js';
import { scanInto } from '../loops/scan.js';
import { rowsOf, sortRows } from '../loops/sort-lines.js';
import { along, asLine, type Line } from '../loops/terms.js';

/** The runs of equal items, once they are sorted. */
export interface Runs {
  /** For each sorted place, the item's index. Equal items keep their order. */
  readonly order?: View;
  /** For each sorted place, whether a run starts there. */
  readonly isFirst: View;
  /** The places at which runs start. */
  readonly starts: View;
}

/** A copy of the slices at checked places along an axis. */
export function taken(call: Call, view: View, places: View, axis = 0): View {
  const selection = selectAlong(call, view, axis, places);
  return gatherInto(call, call.empty(shapeOf(selection), view.dtype), selection);
}

/** Marks each element that differs from the one before it. NaNs are equal. */
function markChanges(call: Call, marks: View, sorted: View, isFresh: boolean): void {
  const { size } = sorted;
  if (!size) return;
  assign(call, part(marks, 0, 0, 1), true);
  const rest = part(marks, 0, 1, size);
  const differs = (a: number, b: number, marked: boolean): boolean =>
    marked || (a !== b && (a === a || b === b));
  map(call, rest, differs, [
    part(sorted, 0, 0, size - 1),
    part(sorted, 0, 1, size),
    isFresh ? false : rest,
  ]);
}

/** Sorts all the elements of an array, and finds the runs. */
export async function runsOf(
  call: Call,
  view: View,
  wantsOrder: boolean,
): Promise<Runs & { readonly sorted: View }> {
  const { keys, order } = sortRows(call, rowsOf(call, view, range(view.rank)), wantsOrder);
  const [sorted, isFirst] = [flattened(call, keys), call.empty([view.size], 'bool')];
  markChanges(call, isFirst, sorted, true);
  return {
    sorted,
    order: order && flattened(call, order),
    isFirst,
    starts: await truePlaces(call, isFirst),
  };
}

/** Sorts the slices along an axis as words are sorted, from their last element to their first. */
async function runsOfSlices(call: Call, view: View, axis: number): Promise<Runs> {
  const rows = grouped(call, view, [[axis], otherAxes(view.rank, [axis])]);
  const [length, width] = rows.shape;
  const order = counting(call, length);
  const isFirst = map(call, call.empty([length], 'bool'), (i: number) => i === 0, [
    { strides: [1] },
  ]);
  const withColumn = (column: number, use: (step: Call, keys: View) => void): void => {
    using step = call.inner();
    use(step, taken(step, rows.subview('all', column) as View, order));
  };
  for (let column = width - 1; column >= 0 && length; column--) {
    withColumn(column, (step, keys) => {
      const moves = flattened(step, sortRows(step, recut(keys, [1, length]), true).order!);
      assign(step, order, taken(step, order, moves));
    });
  }
  for (let column = 0; column < width && length; column++)
    withColumn(column, (step, keys) => markChanges(step, isFirst, keys, false));
  return { order, isFirst, starts: await truePlaces(call, isFirst) };
}

/** For each item, the value of its run: by default the run's number. */
export function spread(call: Call, out: View, { order, isFirst }: Runs, values?: View): View {
  const line = [1, isFirst.size, 1];
  const ranks = call.empty(isFirst.shape, 'int32');
  scanInto(call, recut(ranks, line), 'sum', recut(isFirst, line));
  const job = {
    out: asLine<unknown>(recut(out, [out.size])),
    order: asLine(order!),
    ranks: asLine(ranks),
    values: values && asLine<unknown>(values),
  };
  parallelFor(
    call.name,
    along(call, out.size),
    (i, { out, order, ranks, values }) => {
      out[order[i]] = values ? values[ranks[i] - 1] : BigInt(ranks[i] - 1);
    },
    job,
  );
  return out;
}

/** What `unique` returns besides the values. */
export interface UniqueOptions {
  /** The index of each value's first occurrence. */
  readonly returnIndex?: boolean;
  /** For each element in row-major order, the index of its value. */
  readonly returnInverse?: boolean;
  /** How often each value occurs. */
  readonly returnCounts?: boolean;
  /** Finds the distinct slices along this axis. */
  readonly axis?: number | null;
}

type Extras<O> =
  | (O extends { returnIndex: true } ? 'index' : never)
  | (O extends { returnInverse: true } ? 'inverse' : never)
  | (O extends { returnCounts: true } ? 'counts' : never);

type Unique<
  D extends DType,
  R extends number,
  O,
  Values = View<D, O extends { axis: number } ? R : 1>,
> = [Extras<O>] extends [never] ? Values : { values: Values } & Record<Extras<O>, View<'int64', 1>>;

/**
 * The distinct elements in ascending order, with one NaN last. If the options ask for more, the
 * result is `{ values, index?, inverse?, counts? }`.
 */
export async function unique<A extends ArrayInput, const O extends UniqueOptions = UniqueOptions>(
  a: A,
  options: O & UniqueOptions = {} as O,
): Promise<Unique<DTypeOf<A>, RankOf<A>, O>> {
  using call = new Call('unique', options, [
    'returnIndex',
    'returnInverse',
    'returnCounts',
    'axis',
  ]);
  const { returnIndex, returnInverse, returnCounts } = options;
  const view = call.input(a);
  const axis =
    options.axis === undefined || options.axis === null
      ? undefined
      : axisOf('unique', options.axis, view.shape);
  const runs: Runs & { sorted?: View } = await (axis === undefined
    ? runsOf(call, view, !!(returnIndex || returnInverse))
    : runsOfSlices(call, view, axis));
  const { starts, order, sorted, isFirst } = runs;
  const index = order && taken(call, order, starts);
  const values = call.keep(sorted ? taken(call, sorted, starts) : taken(call, view, index!, axis));
  if (!returnIndex && !returnInverse && !returnCounts) return values as never;

  const result: Record<string, View> = { values };
  if (returnIndex) result.index = call.keep(copied(call, index!, 'int64'));
  if (returnInverse)
    result.inverse = call.keep(spread(call, call.empty(isFirst.shape, 'int64'), runs));
  if (returnCounts) {
    const lengthOf = (k: number, total: number, starts: Line): bigint =>
      BigInt((k + 1 < starts.length ? starts[k + 1] : total) - starts[k]);
    result.counts = call.keep(
      map(call, call.empty(starts.shape, 'int64'), lengthOf, [{ strides: [1] }, isFirst.size], {
        args: starts,
      }),
    );
  }
  return result as never;
}
