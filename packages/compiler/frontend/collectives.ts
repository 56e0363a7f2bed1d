// How the members of a team combine values, through cells in the team's memory.

import {
  STORAGE,
  TRUE,
  f64,
  flatBuffer,
  i32,
  label,
  type Buffer,
  type Notes,
  type Value,
} from '../ir/nodes.js';
import type { ValueShape } from '../signature.js';
import {
  commutes,
  identityOf,
  itemOf,
  joinLeaves,
  leafTypes,
  leavesOf,
  shapeOf,
} from './accumulator.js';
import type { Context } from './context.js';
import type { Item } from './items.js';
import { repeat } from './loops.js';

/** The flat form of a running value. */
export type Leaves = readonly Value[];

/** A reducer, as a kernel uses it. */
export interface Monoid {
  readonly shape: ValueShape;
  readonly identity: Leaves;
  readonly isCommutative: Value;
  join(a: Leaves, b: Leaves): Leaves;
}

/** The value that has these leaves. */
export function assemble(cx: Context, shape: ValueShape, leaves: Leaves): Item {
  let next = 0;
  return itemOf(cx, shape, () => leaves[next++]);
}

/** A reducer in a kernel, whose identity may be known. Without one, a sum. */
export function monoidOf(
  cx: Context,
  reducer?: Item,
  identity = reducer && identityOf(cx, reducer),
): Monoid {
  const { b } = cx;
  if (!reducer || !identity)
    return {
      shape: 'f64',
      identity: [f64(0)],
      isCommutative: TRUE,
      join: ([x], [y]) => [b.op('add', x, y)],
    };
  const shape = shapeOf(cx, identity);
  return {
    shape,
    identity: leavesOf(cx, identity, shape),
    isCommutative: commutes(cx, reducer),
    join: (x, y) => joinLeaves(cx, reducer, assemble(cx, shape, x), assemble(cx, shape, y), shape),
  };
}

/** The indices from `begin` up to `end`. */
export interface Stretch {
  readonly begin: Value;
  readonly end: Value;
  readonly step: Value;
  readonly notes?: Notes;
}

/** Emits a loop that carries leaves, and returns their last values. */
export function foldOver(
  cx: Context,
  { begin, end, step, notes }: Stretch,
  initial: Leaves,
  visit: (index: Value, running: Leaves) => Leaves,
): Leaves {
  const { b } = cx;
  const carried = initial.map((leaf) => b.declare(leaf));
  const read = (): Leaves => carried.map((variable) => b.get(variable));
  const done = label();
  b.block(done, () => {
    const counter = b.declare(begin);
    repeat(
      cx,
      () => {
        const index = b.get(counter);
        b.if(b.op('not', b.op('lt', index, end)), () => b.break(done));
        visit(index, read()).forEach((leaf, k) => b.set(carried[k], leaf));
        b.set(counter, b.op('add', index, step));
      },
      notes,
    );
  });
  return read();
}

/** The rank of the member that runs. */
export function teamRank({ b, team }: Context): Value {
  return b.convert('f64', b.op('teamRank', i32(team!.size)));
}

/** Has one member run `action`. */
export function onMember(cx: Context, rank: Value, action: () => void): void {
  cx.b.if(cx.b.op('eq', teamRank(cx), rank), action);
}

/** Rows of values of one shape, in the team's memory. */
export class Cells {
  readonly #buffers: Buffer[];

  constructor(
    private readonly cx: Context,
    private readonly shape: ValueShape,
    length: number,
  ) {
    this.#buffers = leafTypes(shape).map((type) => flatBuffer('team', STORAGE[type], { length }));
  }

  read(row: Value): Leaves {
    const { b } = this.cx;
    return leafTypes(this.shape).map((type, k) =>
      b.loadAs(type, this.#buffers[k], [b.convert('i32', row)]),
    );
  }

  write(row: Value, leaves: Leaves): void {
    const { b } = this.cx;
    leaves.forEach((leaf, k) => b.storeAs(leaf, this.#buffers[k], [b.convert('i32', row)]));
  }
}

/**
 * Joins a value of each member, in the order of their ranks. `before` gives the join of the earlier
 * members' values. A member can come here again only through the first barrier, when all have read.
 */
export function joinTeam(
  cx: Context,
  monoid: Monoid,
  own: Leaves,
  scans = false,
): { total: Leaves; before(): Leaves } {
  const { b, location } = cx;
  const { size } = cx.team!;
  const cells = new Cells(cx, monoid.shape, size + 1);
  cells.write(teamRank(cx), own);
  b.barrier(location);
  onMember(cx, f64(0), () => {
    const others = { begin: f64(1), end: f64(size), step: f64(1) };
    const step = (row: Value, sum: Leaves): Leaves => {
      const next = cells.read(row);
      if (scans) cells.write(row, sum);
      return monoid.join(sum, next);
    };
    cells.write(f64(size), size > 1 ? foldOver(cx, others, own, step) : own);
    if (scans) cells.write(f64(0), monoid.identity);
  });
  b.barrier(location);
  return { total: cells.read(f64(size)), before: () => cells.read(teamRank(cx)) };
}
