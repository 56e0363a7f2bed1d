// Lists of pairs of rows: collecting, thinning and ordering them.

import { lowerBound, sortByKey } from 'granum';
import type { Flags, Floats, Indices, Run } from '../kernels/run.js';
import { accumulate, segmentsOf } from '../kernels/segments.js';
import { ranksOf } from '../kernels/thin.js';
import type { Pairs } from './types.js';

/** Pairs of rows. */
export interface Matches {
  readonly left: Indices;
  readonly right: Indices;
  readonly distance?: Floats;
}

/** Matches as a user gets them. */
export const pairsOf = ({ left, right, distance }: Matches): Pairs => ({
  left,
  right,
  ...(distance && { distance }),
  [Symbol.dispose]: () => [left, right, distance].forEach((view) => view?.dispose()),
});

/** A compiled function that reports each partner of a left row. */
export type Finder<A> = (row: number, args: A, report: (partner: number) => void) => void;

/** A row with up to so many partners sorts them itself. */
const FEW = 32;

interface Collection<A> extends Matches {
  readonly find: Finder<A>;
  readonly args: A;
  /** First the counts, and then their offsets. */
  readonly offsets: Indices;
  /** Each row's last partner. Most rows have one or none, and so need no second search. */
  readonly lasts: Indices;
  readonly isCounting: boolean;
  readonly few: number;
}

function collectRow<A>(row: number, state: Collection<A>): void {
  const { find, args, offsets, lasts, left, right, isCounting, few } = state;
  const [start, end] = isCounting ? [0, 0] : [offsets[row], offsets[row + 1]];
  for (let k = start; k < end; k++) left[k] = row;
  if (!isCounting && ((end - start) | 0) <= 1) {
    if (start < end) right[start] = lasts[row];
    return;
  }
  let [count, last] = [0, -1];
  find(row, args, (partner) => {
    if (!isCounting) {
      let k = (start + count) | 0;
      for (
        ;
        ((end - start) | 0) <= (few | 0) && k > start && right[k - 1] > partner;
        k = (k - 1) | 0
      )
        right[k] = right[k - 1];
      right[k] = partner;
    }
    count = (count + 1) | 0;
    last = partner;
  });
  if (!isCounting) return;
  offsets[row] = count;
  lasts[row] = last;
}

/** The pairs that a finder reports for so many left rows, in order. */
export async function collect<A>(
  run: Run,
  rows: number,
  find: Finder<NoInfer<A>>,
  args: A,
): Promise<Matches> {
  const state = { find, args, offsets: run.indices(rows + 1), lasts: run.indices(rows), few: FEW };
  const listOf = (length: number): Matches => ({
    left: run.indices(length),
    right: run.indices(length),
  });
  run.eachTask('count pairs', rows, collectRow<A>, { ...state, ...listOf(2), isCounting: true });
  const { offsets, total } = await accumulate(run, state.offsets, 'pairs');
  const matches = listOf(total);
  run.eachTask('list pairs', rows, collectRow<A>, { ...state, ...matches, isCounting: false });
  const crowded = await run.find(
    'crowded rows',
    rows,
    (row, { offsets, most }) => offsets[row + 1] - offsets[row] > most,
    { offsets, most: FEW },
  );
  return crowded < 0 ? matches : transposed(run, transposed(run, matches));
}

/** The same pairs with their sides exchanged, sorted in place by the new left side. */
export function transposed(run: Run, { left, right }: Matches): Matches {
  sortByKey(right, left, { space: run.space });
  return { left: right, right: left };
}

/** The pairs that are flagged. */
export async function select(run: Run, from: Matches, kept: Flags): Promise<Matches> {
  const { offsets: ranks, total } = await ranksOf(run, kept);
  const to = {
    left: run.indices(total),
    right: run.indices(total),
    distance: from.distance && run.floats(total),
  };
  run.each(
    'select pairs',
    kept.length,
    (k, { from, to, ranks }) => {
      if (ranks[k] === ranks[k + 1]) return;
      to.left[ranks[k]] = from.left[k];
      to.right[ranks[k]] = from.right[k];
      if (to.distance) to.distance[ranks[k]] = from.distance![k];
    },
    { from, to, ranks },
  );
  return to;
}

/** Adds a pair with -1 for each row of one side that is in none, and keeps the order. */
export async function withUnmatched(
  run: Run,
  from: Matches,
  side: 'left' | 'right',
  rows: number,
): Promise<Matches> {
  const matched = run.indices(rows).fill(0);
  run.each('matched', from.left.length, (k, { own, matched }) => void matched.atomicOr(own[k], 1), {
    own: from[side],
    matched,
  });
  const lone = await segmentsOf(run, 'pairs', rows, (row, matched) => 1 - matched[row], matched);
  const total = from.left.length + lone.total;
  const to = {
    left: run.indices(total).fill(-1),
    right: run.indices(total).fill(-1),
    distance: from.distance && run.floats(total).fill(NaN),
  };
  // A lone left row goes among the pairs. Lone right rows have -1 on the left, so they come first.
  const args = { from, to, ranks: lone.offsets, isLeft: side === 'left', own: to[side] };
  run.each(
    'matched pairs',
    from.left.length,
    (k, { from, to, ranks, isLeft }) => {
      const slot = k + ranks[isLeft ? from.left[k] : ranks.length - 1];
      to.left[slot] = from.left[k];
      to.right[slot] = from.right[k];
      if (to.distance) to.distance[slot] = from.distance![k];
    },
    args,
  );
  run.each(
    'unmatched rows',
    rows,
    (row, { from, ranks, isLeft, own, lowerBound }) => {
      if (ranks[row] < ranks[row + 1])
        own[ranks[row] + (isLeft ? lowerBound(from.left, row) : 0)] = row;
    },
    { ...args, lowerBound },
  );
  return to;
}
