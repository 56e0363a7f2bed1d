// Puts loops around a kernel's body, for a CPU. The iteration space is cut into tiles, and each
// entry point takes a range of tiles. The order in which values are joined is fixed here, for all
// emitters: it depends on the tiles alone, and not on the lanes or the threads.

import { Builder } from '../ir/builder.js';
import { SLOT, type Accumulator, type Entry, type Kernel } from '../ir/kernel.js';
import type { Buffer, Procedure, Value, Variable } from '../ir/nodes.js';
import { FALSE, STORAGE, TRUE, f64, flatBuffer, i32, input, label } from '../ir/nodes.js';
import { inline } from '../ir/rewriter.js';
import { flatten } from '../ir/walk.js';

/** A commutative reduction adds item k of each row of a tile to running value k mod this. */
export const REDUCTION_LANES = 8;

/** A short scan body is repeated, so that the loop's own instructions matter less. */
const SCAN_UNROLL = 4;
const MAX_UNROLLED_NODES = 24;

/** The partial results of a launch, as numbers and as BigInts. The result ends up in row 0. */
export const PARTIALS = {
  numbers: flatBuffer('launch', 'float64', { slot: SLOT.partials }),
  bigints: flatBuffer('launch', 'int64', { slot: SLOT.partials }),
};

/** A body for several iterations along the fastest axis. */
export interface VectorBody {
  readonly body: Procedure;
  readonly lanes: number;
  /** How many rows to walk side by side. */
  readonly rows: number;
  /** Whether an iteration may run twice, so that a row's last batch may overlap the one before. */
  readonly isRepeatable: boolean;
}

/** The entry points of a kernel. */
export function schedule(kernel: Kernel, vector?: VectorBody): Map<Entry, Procedure> {
  const entry = (build: (scheduler: Scheduler, first: Value, last: Value) => void): Procedure => {
    const scheduler = new Scheduler(kernel, vector);
    const inputs = [input('i32'), input('i32')];
    build(scheduler, inputs[0], inputs[1]);
    return scheduler.b.finish(inputs, []);
  };
  const eachTile = (build: (scheduler: Scheduler, tile: Value) => void): Procedure =>
    entry((s, first, last) => s.count(first, last, 1, (tile) => build(s, tile)));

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

/** A run of iterations along the fastest axis. */
interface Row {
  readonly length: Value;
  /** Runs a loop over part of the row. `visit` gets the body's index inputs and the position. */
  each(
    from: Value,
    to: Value,
    step: number,
    visit: (indices: Value[], position: Value) => void,
    /** A later position is replaced by this one. */
    last?: Value,
  ): void;
}

class Scheduler {
  readonly b = new Builder();

  constructor(
    private readonly kernel: Kernel,
    private readonly vector?: VectorBody,
  ) {}

  private get accumulator(): Accumulator {
    return this.kernel.accumulator!;
  }

  /** A loop from `from` up to `to`, which it must hit exactly. */
  count(from: Value, to: Value, step: number, visit: (k: Value) => void): void {
    this.iterate(
      from,
      (k) => this.b.op('ne', k, to),
      (k) => this.b.op('add', k, i32(step)),
      visit,
    );
  }

  private iterate(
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

  /** With `together`, a row stands for that many, as long as so many are left. */
  private eachRow(tile: Value, visit: (row: Row, count: number) => void, together = 1): void {
    const { b } = this;
    const { axes } = this.kernel;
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
    const firsts = starts.map((start) => b.typed('wrap', 'i32', [start]));
    const indices: Value[] = [];
    const along = (axis: number): Row => ({
      length: lengths[axis],
      each: (from, to, step, inner, last) =>
        this.count(
          b.op('add', firsts[axis], from),
          b.op('add', firsts[axis], to),
          step,
          (counter) => {
            const wanted = b.op('sub', counter, firsts[axis]);
            const position = last ? b.op('min', wanted, last) : wanted;
            const index = last ? b.op('add', firsts[axis], position) : counter;
            indices[axis] = b.op('add', starts[axis], b.convert('f64', position));
            indices[axes.length + axis] = index;
            inner(indices, position);
          },
        ),
    });
    const nest = (depth: number): void => {
      const row = along(axes[depth]);
      if (depth === axes.length - 1) return visit(row, 1);
      const grouped = depth === axes.length - 2 && together > 1;
      const part = grouped ? b.op('and', row.length, i32(-together)) : i32(0);
      if (grouped) row.each(i32(0), part, together, () => visit(along(axes[depth + 1]), together));
      row.each(part, row.length, 1, () => nest(depth + 1));
    };
    nest(0);
  }

  /** How much of a row the vector body covers. */
  private vectorPart(row: Row): Value {
    return this.vector ? this.b.op('and', row.length, i32(-this.vector.lanes)) : i32(0);
  }

  /** The index inputs of the iteration `steps` further along an axis. */
  private shifted(indices: readonly Value[], axis: number, steps: number): Value[] {
    const { b, kernel } = this;
    if (!steps) return [...indices];
    const integer = kernel.axes.length + axis;
    return indices
      .with(axis, b.op('add', indices[axis], f64(steps)))
      .with(integer, b.op('add', indices[integer], i32(steps)));
  }

  forTile(tile: Value): void {
    const { b, vector, kernel } = this;
    const visit = (row: Row, count: number): void => {
      const run =
        (body: Procedure) =>
        (indices: Value[]): void => {
          for (let k = 0; k < count; k++)
            inline(b, body, this.shifted(indices, kernel.axes.at(-2)!, k));
        };
      let part = this.vectorPart(row);
      if (vector?.isRepeatable) {
        const { lanes, body } = vector;
        const isLong = b.op('ne', part, i32(0));
        const roundedUp = b.op('and', b.op('add', row.length, i32(lanes - 1)), i32(-lanes));
        const last = b.op('sub', row.length, i32(lanes));
        row.each(i32(0), b.op('select', isLong, roundedUp, part), lanes, run(body), last);
        part = b.op('select', isLong, row.length, part);
      } else if (vector) row.each(i32(0), part, vector.lanes, run(vector.body));
      row.each(part, row.length, 1, run(kernel.body));
    };
    this.eachRow(tile, visit, vector?.rows);
  }

  reduceTile(tile: Value): void {
    const { b, vector } = this;
    const { types, commutative } = this.accumulator;
    if (!commutative) {
      const running = this.declare(this.identity());
      this.eachRow(tile, (row) =>
        row.each(i32(0), row.length, 1, (indices) =>
          this.advance(running, this.kernel.body, indices),
        ),
      );
      return this.storeRow(tile, this.read(running));
    }

    const lanes = types.map((type) =>
      flatBuffer('private', STORAGE[type], { length: REDUCTION_LANES }),
    );
    const load = (address: Value[]): Value[] =>
      lanes.map((buffer, k) => b.loadAs(types[k], buffer, address));
    const store = (address: Value[], leaves: Value[]): void =>
      lanes.forEach((buffer, k) => b.storeAs(leaves[k], buffer, address));
    const allLanes = [i32(0), i32(1), TRUE];
    const identity = this.identity();
    if (vector)
      store(
        allLanes,
        identity.map((leaf) => b.op('splat', leaf)),
      );
    else for (let lane = 0; lane < REDUCTION_LANES; lane++) store([i32(lane)], identity);

    this.eachRow(tile, (row) => {
      const part = this.vectorPart(row);
      if (vector) {
        const running = this.declare(load(allLanes));
        row.each(i32(0), part, vector.lanes, (indices) =>
          this.advance(running, vector.body, indices),
        );
        store(allLanes, this.read(running));
      }
      row.each(part, row.length, 1, (indices, position) => {
        const lane = [b.op('and', position, i32(REDUCTION_LANES - 1))];
        store(lane, inline(b, this.kernel.body, [...indices, ...load(lane)]));
      });
    });
    const total = this.declare(load([i32(0)]));
    this.count(i32(1), i32(REDUCTION_LANES), 1, (lane) =>
      this.write(total, this.join(this.read(total), load([lane]))),
    );
    this.storeRow(tile, this.read(total));
  }

  /** Joins the tiles' results in pairs, then pairs of pairs, and so on. */
  combine(tiles: Value): void {
    const { b } = this;
    const twice = (k: Value): Value => b.op('add', k, k);
    this.iterate(
      i32(1),
      (gap) => b.op('lt', gap, tiles),
      twice,
      (gap) =>
        this.iterate(
          gap,
          (k) => b.op('lt', k, tiles),
          (k) => b.op('add', k, twice(gap)),
          (right) => {
            const left = b.op('sub', right, gap);
            this.storeRow(left, this.join(this.loadRow(left), this.loadRow(right)));
          },
        ),
    );
  }

  /** Row t + 1 takes tile t's total, and then the offset of tile t + 1. */
  scanTile(tile: Value, findsTotal: boolean, isFinal: boolean): void {
    const { b } = this;
    const offset = isFinal ? this.offsetOf(tile) : [];
    const [total, running] = [this.declare(this.identity()), this.declare(offset)];
    const step = (indices: Value[]): void => {
      if (findsTotal) this.advance(total, this.kernel.body, indices, FALSE);
      if (isFinal) this.advance(running, this.kernel.body, indices, TRUE);
    };
    const copies = flatten(this.kernel.body.body).length <= MAX_UNROLLED_NODES ? SCAN_UNROLL : 1;
    this.eachRow(tile, (row) => {
      const part = b.op('and', row.length, i32(-copies));
      row.each(i32(0), part, copies, (indices) => {
        for (let k = 0; k < copies; k++) step(this.shifted(indices, 0, k));
      });
      if (copies > 1) row.each(part, row.length, 1, step);
    });
    if (!isFinal) return this.storeRow(this.next(tile), this.read(total));
    if (findsTotal) this.passOn(tile, offset, this.read(total));
    const isLast = b.op('eq', this.next(tile), b.convert('i32', b.parameter(SLOT.tileCount(0))));
    b.if(isLast, () => this.storeRow(i32(0), this.read(running)));
  }

  offsetOf(tile: Value): Value[] {
    const offset = this.declare(this.identity());
    this.b.if(this.b.op('ne', tile, i32(0)), () => this.write(offset, this.loadRow(tile)));
    return this.read(offset);
  }

  passOn(tile: Value, offset: Value[], total: Value[]): void {
    this.storeRow(this.next(tile), this.join(offset, total));
  }

  next(tile: Value): Value {
    return this.b.op('add', tile, i32(1));
  }

  loadRow(row: Value): Value[] {
    return this.accumulator.types.map((type, k) => this.b.loadAs(type, ...this.cell(row, k)));
  }

  private storeRow(row: Value, leaves: readonly Value[]): void {
    leaves.forEach((leaf, k) => this.b.storeAs(leaf, ...this.cell(row, k)));
  }

  private cell(row: Value, leaf: number): [Buffer, Value[]] {
    const { types } = this.accumulator;
    const offset = this.b.op('add', this.b.op('mul', row, i32(types.length)), i32(leaf));
    return [types[leaf] === 'i64' ? PARTIALS.bigints : PARTIALS.numbers, [offset]];
  }

  private identity(): Value[] {
    return inline(this.b, this.accumulator.identity, []);
  }

  private join(left: readonly Value[], right: readonly Value[]): Value[] {
    return inline(this.b, this.accumulator.join, [...left, ...right]);
  }

  private advance(running: Variable[], body: Procedure, indices: Value[], ...final: Value[]): void {
    this.write(running, inline(this.b, body, [...indices, ...this.read(running), ...final]));
  }

  private declare(leaves: readonly Value[]): Variable[] {
    return leaves.map((leaf) => this.b.declare(leaf));
  }

  private read(variables: readonly Variable[]): Value[] {
    return variables.map((leaf) => this.b.get(leaf));
  }

  private write(variables: readonly Variable[], leaves: readonly Value[]): void {
    variables.forEach((leaf, k) => this.b.set(leaf, leaves[k]));
  }
}
