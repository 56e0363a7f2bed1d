// Pairs of rows of two columns, and their division into tasks.

import type { Indices, Run } from '../kernels/run.js';
import { counting, ownersOf, segmentsOf } from '../kernels/segments.js';
import type { Prepared } from './prepared.js';

/** A column, and which of its rows is in each pair. */
export interface Side {
  readonly column: Prepared;
  readonly rows: Indices;
}

export type Pairing = readonly [left: Side, right: Side];

/** Each row of a column with the same row of another, or with its only one. */
export const rowByRow = (run: Run, a: Prepared, b: Prepared, broadcast: boolean): Pairing => [
  { column: a, rows: counting(run, a.size) },
  { column: b, rows: counting(run, a.size, broadcast ? 0 : 1) },
];

/** Both sides in turn as the first. */
export const bothWays = <T>([a, b]: readonly [T, T]): [T, T][] => [
  [a, b],
  [b, a],
];

/** The leaves of one task. */
const TASK_LEAVES = 8;
/** With more tasks than this, those of a large pair get more leaves each. */
const MANY_TASKS = 2 ** 20;

/** Each pair has tasks by its size, so that a large one is shared among the cores. */
export class Tasks {
  private constructor(
    /** Each pair's first task. */
    readonly offsets: Indices,
    /** Each task's pair. */
    readonly pairs: Indices,
  ) {}

  static async of<A>(
    run: Run,
    count: number,
    leavesOf: (pair: number, args: NoInfer<A>) => number,
    args: A,
  ): Promise<Tasks> {
    const tasks = await segmentsOf(
      run,
      'tasks',
      count,
      (pair, { leavesOf, args, size, most }) =>
        Math.min(most, Math.ceil(leavesOf(pair, args) / size)),
      {
        leavesOf,
        args,
        size: TASK_LEAVES,
        most: Math.max(64, Math.floor(MANY_TASKS / (count + 1))),
      },
    );
    return new Tasks(tasks.offsets, ownersOf(run, tasks));
  }

  /** A task's part of a range that its pair has to go through. */
  share(task: number, from: number, to: number): [from: number, to: number] {
    const first = this.offsets[this.pairs[task]];
    const size = Math.ceil((to - from) / (this.offsets[this.pairs[task] + 1] - first));
    const start = from + size * (task - first);
    return [Math.min(start, to) | 0, Math.min(start + size, to) | 0];
  }
}
