// A tree of boxes with no pointers: node k of a level holds nodes 4k to 4k + 3 of the level below.

import { View } from 'granum';
import { boxAt, joinBoxes, putBox, squaredGap, type Box } from '../kernels/boxes.js';
import type { Indices, Run, Table } from '../kernels/run.js';

/** A stack's entry has 4 bits for the level, and the rest for the node. */
const MAX_LEAVES = 2 ** 28;

/** The lowest level at which one or two nodes hold a range of so many leaves. */
const levelFor = (count: number): number => (33 - Math.clz32(count - 1)) >> 1;

/**
 * Searches take a range of leaves, so one tree serves all the rows or rings of a column. A node at
 * either end of the range may hold other leaves too, which only makes its box larger.
 */
export class PackedTree {
  static captures = (): unknown[] => [boxAt, squaredGap, levelFor];

  private constructor(
    /** The leaves, and then each higher level. */
    readonly boxes: Table,
    /** Each level's first node. */
    readonly starts: Indices,
  ) {}

  /** The tree of the boxes that a compiled function gives. Neighbours should be near each other. */
  static build<A>(
    run: Run,
    leaves: number,
    boxOf: (leaf: number, args: NoInfer<A>) => Box,
    args: A,
  ): PackedTree {
    if (leaves > MAX_LEAVES)
      throw new RangeError(`${run.label} cannot index over ${MAX_LEAVES} boxes. Split the column.`);
    const starts = [0, leaves];
    for (let count = leaves; count > 1;) {
      count = Math.ceil(count / 4);
      starts.push(starts[starts.length - 1] + count);
    }
    const boxes = run.table(starts[starts.length - 1], 4);
    run.each(
      'leaves',
      leaves,
      (leaf, { boxes, boxOf, args, putBox }) => putBox(boxes, leaf, boxOf(leaf, args)),
      { boxes, boxOf, args, putBox },
    );
    for (let level = 1; level < starts.length - 1; level++) {
      run.each(
        'branches',
        starts[level + 1] - starts[level],
        (k, { boxes, below, own, boxAt, putBox, joinBoxes }) => {
          let box = boxAt(boxes, below + 4 * k);
          for (let child = 1; child < 4; child++)
            box = joinBoxes(box, boxAt(boxes, Math.min(below + 4 * k + child, own - 1)));
          putBox(boxes, own + k, box);
        },
        { boxes, below: starts[level - 1], own: starts[level], boxAt, putBox, joinBoxes },
      );
    }
    return new PackedTree(boxes, run.own(View.from(Int32Array.from(starts), { label: run.label })));
  }

  /**
   * Visits, in order, the leaves of a range whose boxes and whose ancestors' boxes are entered.
   * `enters` also gets the leaves of the range that the node holds. A visit returns true to stop.
   */
  search(
    from: number,
    to: number,
    enters: (box: Box, first: number, end: number) => boolean,
    visit: (leaf: number) => boolean,
  ): void {
    const top = levelFor(to - from);
    let [at, level] = [from | 0, top];
    while (at < to) {
      const node = at >> (level << 1);
      const after = (node + 1) << (level << 1);
      const end = after < to ? after : to | 0;
      if (enters(boxAt(this.boxes, (this.starts[level] + node) | 0), at, end)) {
        if (level > 0) {
          level = (level - 1) | 0;
          continue;
        }
        if (visit(at)) break;
      }
      at = end;
      const aligned = (31 - Math.clz32(at & -at)) >> 1;
      level = aligned < top ? aligned : top;
    }
  }

  /**
   * Visits the leaves of a range whose squared distance from a box is below a bound, going to the
   * nearer branches first. Each visit returns the new bound, and so does this.
   */
  approach(
    from: number,
    to: number,
    box: Box,
    bound: number,
    visit: (leaf: number, bound: number) => number,
  ): number {
    if (from >= to) return bound;
    const [entries, gaps] = [new Int32Array(48), new Float64Array(48)];
    let [best, size, level] = [bound, 0, levelFor(to - from)];
    let [first, last] = [from >> (level << 1), (to - 1) >> (level << 1)];
    for (;;) {
      const base = size;
      for (let node = first; node <= last; node = (node + 1) | 0) {
        const gap = squaredGap(box, boxAt(this.boxes, (this.starts[level] + node) | 0));
        if (!(gap < best)) continue;
        let slot = size;
        for (; slot > base && gaps[slot - 1] <= gap; slot = (slot - 1) | 0) {
          gaps[slot] = gaps[slot - 1];
          entries[slot] = entries[slot - 1];
        }
        gaps[slot] = gap;
        entries[slot] = (node << 4) | level;
        size = (size + 1) | 0;
      }
      do size = (size - 1) | 0;
      while (size >= 0 && !(gaps[size] < best));
      if (size < 0) return best;
      const node = (entries[size] >>> 4) | 0;
      level = entries[size] & 15;
      if (level === 0) {
        best = visit(node, best);
        last = -1;
      } else {
        level = (level - 1) | 0;
        first = Math.max(node << 2, from >> (level << 1));
        last = Math.min((node << 2) | 3, (to - 1) >> (level << 1));
      }
    }
  }
}
