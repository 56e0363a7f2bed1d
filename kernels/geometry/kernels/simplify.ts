// Douglas and Peucker's simplification. Long stretches are split level by level, with every core
// searching them, until each is short enough for one task.

import { View, capture } from 'granum';
import type { Storage } from '../column/storage.js';
import { squaredToEdge } from './edge-distance.js';
import { ringsOf, verticesByRow, type Coordinates } from './layout.js';
import type { Flags, Floats, Indices, Run } from './run.js';
import { foldSegments, ownersOf, segmentsOf, type Fold } from './segments.js';
import { keepVertices } from './thin.js';

/** A stretch of more edges is shared among tasks. */
const LONG = 4096;

interface State {
  readonly vertices: Coordinates;
  readonly rows: Indices;
  readonly tolerances: Floats;
  readonly kept: Flags;
  /** At a kept vertex the next one, or at the end of a ring itself. */
  readonly next: Indices;
}

type Farthest = [squared: number, vertex: number];

/** The first of the vertices from `from` to before `to` that are farthest from the edge i to j. */
const farthest = capture(
  () => [squaredToEdge],
  (vertices: Coordinates, i: number, j: number, from: number, to: number): Farthest => {
    let [most, vertex] = [-1, -1];
    for (let k = from | 0; k < to; k++) {
      const squared = squaredToEdge(vertices.x[k], vertices.y[k], vertices, i, j);
      if (squared > most) [most, vertex] = [squared, k];
    }
    return [most, vertex];
  },
);

const exceeds = ({ tolerances, rows }: State, squared: number, vertex: number): boolean =>
  vertex >= 0 && Math.sqrt(squared) > tolerances[rows[vertex]];

const FARTHEST: Fold<{ state: State; starts: Indices; offsets: Indices }, Farthest> = {
  width: 2,
  piece: capture(
    () => [farthest],
    (s, from, to, { state, starts, offsets }) => {
      const shift = starts[s] + 1 - offsets[s];
      return farthest(state.vertices, starts[s], state.next[starts[s]], from + shift, to + shift);
    },
  ),
  join: (a, b) => [b[0] > a[0] ? b[0] : a[0], b[0] > a[0] ? b[1] : a[1]],
};

/** Splits the stretches that start at these vertices, and gives the starts of the long halves. */
async function splitLong(run: Run, state: State, list: Int32Array): Promise<Int32Array> {
  const starts = run.own(View.from(list, { label: run.label }));
  const inner = await segmentsOf(
    run,
    'inner vertices',
    starts.length,
    (s, { starts, next }) => next[starts[s]] - starts[s] - 1,
    { starts, next: state.next },
  );
  const args = { state, starts, offsets: inner.offsets };
  const found = foldSegments(run, 'farthest', inner, FARTHEST, args);
  const halves = run.indices(2 * starts.length);
  run.each(
    'split',
    starts.length,
    (s, { state, starts, found, halves, exceeds, LONG }) => {
      const [i, j, middle] = [starts[s], state.next[starts[s]], found[s][1] | 0];
      const splits = exceeds(state, found[s][0], middle);
      halves[2 * s] = splits && middle - i > LONG ? i : -1;
      halves[2 * s + 1] = splits && j - middle > LONG ? middle : -1;
      if (!splits) return;
      state.kept[middle] = true;
      state.next[i] = middle;
      state.next[middle] = j;
    },
    { state, starts, found, halves, exceeds, LONG },
  );
  return (await halves.toTypedArray()).filter((start) => start >= 0);
}

/** The column without the vertices that are within their row's tolerance of what remains. */
export async function douglasPeucker(
  run: Run,
  storage: Storage,
  tolerances: Floats,
): Promise<Storage> {
  const { x, y, ringOffsets } = storage;
  const [kept, next] = [run.flags(x.length), run.indices(x.length)];
  const rows = ownersOf(run, verticesByRow(run, storage));
  const state = { vertices: { x, y }, rows, tolerances, kept, next };
  run.each(
    'ends',
    x.length,
    (i, { ringOffsets, rings, kept, next }) => {
      const [first, last] = [ringOffsets[rings[i]], ringOffsets[rings[i] + 1] - 1];
      kept[i] = i === first || i === last;
      next[i] = i === first ? last : i;
    },
    { ringOffsets, rings: ownersOf(run, ringsOf(storage)), kept, next },
  );
  const offsets = await ringOffsets.toTypedArray();
  let long: Int32Array = offsets.filter((first, ring) => offsets[ring + 1] - 1 - first > LONG);
  while (long.length) {
    using level = run.nested();
    long = await splitLong(level, state, long);
  }
  // Tasks write `next` within their stretches, so they take their ends from a copy.
  const ends = run.indices(x.length);
  run.each('stretches', x.length, (i, { ends, next }) => void (ends[i] = next[i]), { ends, next });
  run.eachTask(
    'short stretches',
    x.length,
    (start, { state, ends, farthest, exceeds, LONG }) => {
      const end = ends[start];
      if (end - start > LONG) return;
      for (let [i, j] = [start, end]; i < end;) {
        const [squared, vertex] = farthest(state.vertices, i, j, i + 1, j);
        if (exceeds(state, squared, vertex)) {
          state.kept[vertex] = true;
          state.next[vertex] = j;
          j = vertex;
        } else {
          i = j;
          if (i < end) j = state.next[i];
        }
      }
    },
    { state, ends, farthest, exceeds, LONG },
  );
  return keepVertices(run, storage, kept, 'dropped');
}
