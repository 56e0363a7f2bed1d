// Puts loops around a kernel's body, for a CPU. The iteration space is cut into tiles, and each
// entry point takes a range of tiles. The order in which values are joined is fixed here, for all
// emitters: it depends on the tiles alone, and not on the lanes or the threads.

import { Builder } from '../ir/builder.js';
import { SLOT, type Accumulator, type Entry } from '../ir/kernel.js';
import type { Buffer, Notes, Procedure, Value, Variable } from '../ir/nodes.js';
import { FALSE, STORAGE, TRUE, flatBuffer, i32, input, label, zero } from '../ir/nodes.js';
import { inline } from '../ir/rewriter.js';
import { WAYS } from '../passes/loops/ways.js';
import { localsIn, type Nest } from './plan.js';

/** The partial results of a launch, as numbers and as BigInts. The result ends up in row 0. */
export const PARTIALS = {
  numbers: flatBuffer('launch', 'float64', { slot: SLOT.partials }),
  bigints: flatBuffer('launch', 'int64', { slot: SLOT.partials }),
};

/** How the loops over a tile are laid out. */
export interface Layout {
  /** The axes, from the outermost loop to the innermost. */
  readonly order: readonly number[];
  /** Whether a reduction may keep one running value, because its order does not matter. */
  readonly isOrderless: boolean;
}

/** The entry points of a kernel, with a counted loop for each axis. */
export function buildEntries(kernel: Nest, layout: Layout): Map<Entry, Procedure> {
  const entry = (build: (scheduler: Scheduler, first: Value, last: Value) => void): Procedure => {
    const scheduler = new Scheduler(kernel, layout);
    const inputs = [input('i32'), input('i32')];
    build(scheduler, inputs[0], inputs[1]);
    return scheduler.b.finish(inputs, []);
  };
  const eachTile = (build: (scheduler: Scheduler, tile: Value) => void): Procedure =>
    entry((s, first, last) => s.b.for(first, last, 1, {}, (tile) => build(s, tile)));

  if (kernel.pattern === 'for') return new Map([['run', eachTile((s, tile) => s.forTile(tile))]]);
  if (kernel.pattern === 'reduce') {
    return new Map([
      ['run', eachTile((s, tile) => s.reduceTile(tile))],
      ['combine', entry((s, _, tiles) => s.combine(tiles))],
    ]);
  }
  // One thread scans in one pass. Several find the totals, then the offsets, then the results.
  return new Map([
    ['run', eachTile((s, tile) => s.scanTile(tile, true, true))],
    ['totals', eachTile((s, tile) => s.scanTile(tile, true, false))],
    ['offsets', eachTile((s, tile) => s.passOn(tile, s.offsetOf(tile), s.loadRow(s.next(tile))))],
    ['final', eachTile((s, tile) => s.scanTile(tile, false, true))],
  ]);
}

class Scheduler {
  readonly b = new Builder();

  constructor(
    private readonly kernel: Nest,
    private readonly layout: Layout,
  ) {}

  get #accumulator(): Accumulator {
    return this.kernel.accumulator!;
  }

  #iterate(
    from: Value,
    holds: (k: Value) => Value,
    next: (k: Value) => Value,
    visit: (k: Value) => void,
  ): void {
    const { b } = this;
    const done = label();
    b.block(done, () => {
      const counter = b.declare(from);
      b.if(b.op('not', holds(from)), () => b.break(done));
      b.loop(() => {
        const k = b.get(counter);
        visit(k);
        b.set(counter, next(k));
        b.if(b.op('not', holds(next(k))), () => b.break(done));
      });
    });
  }

  /** `visit` gets the body's index inputs, and how far the iteration is along its row. */
  #eachIteration(
    tile: Value,
    visit: (indices: Value[], position: Value) => void,
    notes: Notes = {},
  ): void {
    const { b } = this;
    const { axes, space, body } = this.kernel;
    const starts: Value[] = [];
    const lengths: Value[] = [];
    let rest = b.convert('f64', tile);
    for (const axis of axes.toReversed()) {
      const [tiles, size] = [b.parameter(SLOT.tileCount(axis)), b.parameter(SLOT.tileSize(axis))];
      const above = axis === axes[0] ? undefined : b.op('floor', b.op('div', rest, tiles));
      const place = above ? b.op('sub', rest, b.op('mul', above, tiles)) : rest;
      starts[axis] = b.op('add', b.parameter(SLOT.begin(axis)), b.op('mul', place, size));
      const left = b.op('sub', b.parameter(SLOT.end(axis)), starts[axis]);
      lengths[axis] = b.convert('i32', b.op('select', b.op('lt', left, size), left, size));
      rest = above ?? rest;
    }
    const { order } = this.layout;
    const indices: Value[] = body.inputs.slice(0, 2 * space.length).map(({ type }) => zero(type));
    const locals = localsIn(body.body);
    const nest = (depth: number): void => {
      const axis = order[depth];
      const { begin, end, trips, fits } = space[axis];
      const first = b.typed(fits ? 'convert' : 'wrap', 'i32', [starts[axis]]);
      const from = fits ? first : i32(0);
      const isInnermost = depth === order.length - 1;
      const middle = fits ? Math.floor((begin.value + end.value) / 2) : undefined;
      const own = { axis, trips, middle, locals, ...(isInnermost && notes) };
      b.for(from, b.exact('add', from, lengths[axis]), 1, own, (k) => {
        indices[axis] = fits ? b.convert('f64', k) : b.op('add', starts[axis], b.convert('f64', k));
        indices[space.length + axis] = fits ? k : b.op('add', first, k);
        if (isInnermost) visit(indices, notes.ways ? b.op('sub', k, from) : k);
        else nest(depth + 1);
      });
    };
    nest(0);
  }

  forTile(tile: Value): void {
    this.#eachIteration(tile, (indices) => inline(this.b, this.kernel.body, indices));
  }

  reduceTile(tile: Value): void {
    const { b } = this;
    const { types, commutative } = this.#accumulator;
    const identity = this.#identity();
    if (!commutative || this.layout.isOrderless) {
      const running = this.#declare(identity);
      this.#eachIteration(tile, (indices) => this.#advance(running, indices));
      return this.#storeRow(tile, this.#read(running));
    }
    const ways = types.map((type) => flatBuffer('private', STORAGE[type], { length: WAYS }));
    const load = (way: Value): Value[] =>
      ways.map((buffer, k) => b.loadAs(types[k], buffer, [way]));
    const store = (way: Value, leaves: Value[]): void =>
      ways.forEach((buffer, k) => b.storeAs(leaves[k], buffer, [way]));
    for (let way = 0; way < WAYS; way++) store(i32(way), identity);
    const step = (indices: Value[], position: Value): void => {
      const way = b.op('and', position, i32(WAYS - 1));
      store(way, inline(b, this.kernel.body, [...indices, ...load(way)]));
    };
    this.#eachIteration(tile, step, { ways });
    const total = this.#declare(load(i32(0)));
    b.for(i32(1), i32(WAYS), 1, {}, (way) =>
      this.#write(total, this.#join(this.#read(total), load(way))),
    );
    this.#storeRow(tile, this.#read(total));
  }

  /** Joins the tiles' results in pairs, then pairs of pairs, and so on. */
  combine(tiles: Value): void {
    const { b } = this;
    const twice = (k: Value): Value => b.op('add', k, k);
    this.#iterate(
      i32(1),
      (gap) => b.op('lt', gap, tiles),
      twice,
      (gap) =>
        this.#iterate(
          gap,
          (k) => b.op('lt', k, tiles),
          (k) => b.op('add', k, twice(gap)),
          (right) => {
            const left = b.op('sub', right, gap);
            this.#storeRow(left, this.#join(this.loadRow(left), this.loadRow(right)));
          },
        ),
    );
  }

  /** Row t + 1 takes tile t's total, and then the offset of tile t + 1. */
  scanTile(tile: Value, findsTotal: boolean, isFinal: boolean): void {
    const { b } = this;
    const offset = isFinal ? this.offsetOf(tile) : [];
    // If the order is free, one pass ends each tile with the offset of the next.
    const runsOn = findsTotal && isFinal && this.layout.isOrderless;
    const [total, running] = [this.#declare(this.#identity()), this.#declare(offset)];
    this.#eachIteration(tile, (indices) => {
      if (findsTotal && !runsOn) this.#advance(total, indices, FALSE);
      if (isFinal) this.#advance(running, indices, TRUE);
    });
    if (!isFinal) return this.#storeRow(this.next(tile), this.#read(total));
    if (runsOn) this.#storeRow(this.next(tile), this.#read(running));
    else if (findsTotal) this.passOn(tile, offset, this.#read(total));
    const isLast = b.op('eq', this.next(tile), b.convert('i32', b.parameter(SLOT.tileCount(0))));
    b.if(isLast, () => this.#storeRow(i32(0), this.#read(running)));
  }

  offsetOf(tile: Value): Value[] {
    const offset = this.#declare(this.#identity());
    this.b.if(this.b.op('ne', tile, i32(0)), () => this.#write(offset, this.loadRow(tile)));
    return this.#read(offset);
  }

  passOn(tile: Value, offset: Value[], total: Value[]): void {
    this.#storeRow(this.next(tile), this.#join(offset, total));
  }

  next(tile: Value): Value {
    return this.b.op('add', tile, i32(1));
  }

  loadRow(row: Value): Value[] {
    return this.#accumulator.types.map((type, k) => this.b.loadAs(type, ...this.#cell(row, k)));
  }

  #storeRow(row: Value, leaves: readonly Value[]): void {
    leaves.forEach((leaf, k) => this.b.storeAs(leaf, ...this.#cell(row, k)));
  }

  #cell(row: Value, leaf: number): [Buffer, Value[]] {
    const { types } = this.#accumulator;
    const offset = this.b.op('add', this.b.op('mul', row, i32(types.length)), i32(leaf));
    return [types[leaf] === 'i64' ? PARTIALS.bigints : PARTIALS.numbers, [offset]];
  }

  #identity(): Value[] {
    return inline(this.b, this.#accumulator.identity, []);
  }

  #join(left: readonly Value[], right: readonly Value[]): Value[] {
    return inline(this.b, this.#accumulator.join, [...left, ...right]);
  }

  #advance(running: Variable[], indices: Value[], ...final: Value[]): void {
    this.#write(
      running,
      inline(this.b, this.kernel.body, [...indices, ...this.#read(running), ...final]),
    );
  }

  #declare(leaves: readonly Value[]): Variable[] {
    return leaves.map((leaf) => this.b.declare(leaf));
  }

  #read(variables: readonly Variable[]): Value[] {
    return variables.map((leaf) => this.b.get(leaf));
  }

  #write(variables: readonly Variable[], leaves: readonly Value[]): void {
    variables.forEach((leaf, k) => this.b.set(leaf, leaves[k]));
  }
}
