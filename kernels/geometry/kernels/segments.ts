// Work on items that offsets divide into segments. It is shared by items, so that one long segment
// keeps every core busy.

import { parallelScan, type Reducer } from 'granum';
import type { Floats, Indices, Run, Table } from './run.js';

/** The most elements that int32 offsets can index. */
export const MAX_COUNT = 2 ** 31 - 2;

/** The first index from `from` to before `to` that fails a test which all before it pass. */
export function firstFailing(from: number, to: number, passes: (i: number) => boolean): number {
  let low = from | 0;
  let high = to | 0;
  while (low < high) {
    const middle = (low + ((high - low) >> 1)) | 0;
    if (passes(middle)) low = (middle + 1) | 0;
    else high = middle;
  }
  return low;
}

/** Segment s has the items from `offsets[s]` to before `offsets[s + 1]`. */
export interface Segments {
  readonly offsets: Indices;
  readonly total: number;
}

/** Equal blocks of items. A segment belongs to the block where it starts. */
class Blocks {
  static captures = (): unknown[] => [firstFailing];
  readonly offsets: Indices;
  readonly shift: number;
  readonly count: number;

  constructor(run: Run, { offsets, total }: Segments) {
    this.offsets = offsets;
    this.shift = run.isDevice ? 6 : 10;
    this.count = (total >> this.shift) + 1;
  }

  /** Visits the block's piece of each segment. A head continues a segment of an earlier block. */
  pieces(
    block: number,
    visit: (segment: number, from: number, to: number, isHead: boolean) => void,
  ): void {
    const { offsets, shift } = this;
    const [begin, segments] = [block << shift, offsets.length - 1];
    const last = begin | ((1 << shift) - 1);
    const own = firstFailing(0, segments, (s) => offsets[s] < begin);
    for (let s = offsets[own] > begin ? (own - 1) | 0 : own; s < segments; s++) {
      const [from, to] = [offsets[s], offsets[s + 1]];
      if (from > last) break;
      visit(s, from < begin ? begin : from, to > last ? (last + 1) | 0 : to, from < begin);
    }
  }
}

/** A reduction of each segment to `width` numbers. Its functions are compiled. */
export interface Fold<A, T extends number[]> {
  readonly width: T['length'];
  /** The value of some of a segment's items, or of none. */
  readonly piece: (segment: number, from: number, to: number, args: A) => T;
  readonly join: (earlier: T, later: T, args: A) => T;
}

/** Adds the values of two pieces. */
export const addPieces = <T extends number[]>(a: T, b: T): T => a.map((v, k) => v + b[k]) as T;

/** A row for each segment, in `out` if that is given. */
export function foldSegments<A, T extends number[]>(
  run: Run,
  step: string,
  segments: Segments,
  fold: Fold<A, T>,
  args: NoInfer<A>,
  out: Table = run.table(segments.offsets.length - 1, fold.width),
): Table {
  const blocks = new Blocks(run, segments);
  const heads = run.table(blocks.count, fold.width);
  /** Each block's last segment, or -1 if none starts in it. */
  const tails = run.indices(blocks.count);
  const columns = Array.from({ length: fold.width }, (_, k) => k);
  const state = { blocks, fold, args, out, heads, tails, columns };
  run.eachTask(
    step,
    blocks.count,
    (block, { blocks, fold, args, out, heads, tails }) => {
      let tail = -1;
      blocks.pieces(block, (segment, from, to, isHead) => {
        const values = fold.piece(segment, from, to, args);
        if (isHead) values.forEach((value, k) => void (heads[block][k] = value));
        else {
          values.forEach((value, k) => void (out[segment][k] = value));
          tail = segment;
        }
      });
      tails[block] = tail;
    },
    state,
  );
  if (blocks.count === 1) return out;
  run.each(
    `${step}, joined`,
    blocks.count,
    (block, { blocks, fold, args, out, heads, tails, columns }) => {
      const segment = tails[block];
      if (segment < 0) return;
      const last = (blocks.offsets[segment + 1] - 1) >> blocks.shift;
      for (let next = block + 1; next <= last; next++) {
        const earlier = columns.map((_, k) => out[segment][k]) as T;
        const later = columns.map((_, k) => heads[next][k]) as T;
        fold.join(earlier, later, args).forEach((value, k) => void (out[segment][k] = value));
      }
    },
    state,
  );
  return out;
}

/** A fold to one number for each segment. */
export function foldToVector<A>(
  run: Run,
  step: string,
  segments: Segments,
  fold: Fold<A, [number]>,
  args: NoInfer<A>,
): Floats {
  const out = run.floats(segments.offsets.length - 1);
  const table = out.restride({ shape: [out.length, 1], strides: [1, 1] }) as Table;
  foldSegments(run, step, segments, fold, args, table);
  return out;
}

/** The segment of each item. */
export function ownersOf(run: Run, segments: Segments): Indices {
  const [blocks, owners] = [new Blocks(run, segments), run.indices(segments.total)];
  run.eachTask(
    'owners',
    blocks.count,
    (block, { blocks, owners }) =>
      blocks.pieces(block, (segment, from, to) => {
        for (let i = from; i < to; i++) owners[i] = segment;
      }),
    { blocks, owners },
  );
  return owners;
}

/** Turns counts into offsets in place. The last element is spare, and gets the total. */
export async function accumulate(run: Run, offsets: Indices, what: string): Promise<Segments> {
  const total = await parallelScan(
    ...run.launch('offsets', offsets.length),
    (i, before, final, offsets) => {
      const count = i < offsets.length - 1 ? offsets[i] : 0;
      if (final) offsets[i] = before;
      return before + count;
    },
    offsets,
  );
  if (total <= MAX_COUNT) return { offsets, total };
  throw new RangeError(
    `${run.label} would make over ${MAX_COUNT} ${what}. Ask for fewer, or split the column.`,
  );
}

/** Segments of the sizes that a compiled function gives. */
export function segmentsOf<A>(
  run: Run,
  what: string,
  count: number,
  sizeOf: (segment: number, args: NoInfer<A>) => number,
  args: A,
): Promise<Segments> {
  const sizes = run.indices(count + 1);
  run.each(
    `count ${what}`,
    count,
    (i, { sizes, sizeOf, args, MAX_COUNT }) => {
      const size = sizeOf(i, args);
      sizes[i] = size > MAX_COUNT ? MAX_COUNT + 1 : size;
    },
    { sizes, sizeOf, args, MAX_COUNT },
  );
  return accumulate(run, sizes, what);
}

/** `table[indices[i]]` for each i. Of two levels of offsets, this makes one. */
export function lookUp(run: Run, table: Indices, indices: Indices): Indices {
  const out = run.indices(indices.length);
  run.each(
    'look up',
    out.length,
    (i, { out, table, indices }) => void (out[i] = table[indices[i]]),
    { out, table, indices },
  );
  return out;
}

/** 0, 1, 2 and so on, or another step. */
export function counting(run: Run, length: number, step = 1): Indices {
  const out = run.indices(length);
  run.each('number', length, (i, { out, step }) => void (out[i] = i * step), { out, step });
  return out;
}

const SUM_WITHIN: Reducer<{ sum: number; restarts: boolean }> = {
  init: () => ({ sum: 0, restarts: false }),
  join: (a, b) => ({ sum: b.restarts ? b.sum : a.sum + b.sum, restarts: a.restarts || b.restarts }),
};

/** For each item, the sum of its value and those before it in its segment. */
export async function runningSums(run: Run, values: Floats, offsets: Indices): Promise<Floats> {
  const [sums, owners] = [
    run.floats(values.length),
    ownersOf(run, { offsets, total: values.length }),
  ];
  await parallelScan(
    ...run.launch('running sums', values.length),
    (i, before, final, { values, offsets, owners, sums, join }) => {
      const after = join(before, { sum: values[i], restarts: offsets[owners[i]] === i });
      if (final) sums[i] = after.sum;
      return after;
    },
    { values, offsets, owners, sums, join: SUM_WITHIN.join },
    SUM_WITHIN,
  );
  return sums;
}
