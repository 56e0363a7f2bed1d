// Spells out `inRange`, in the cheapest way that a machine has.

import { Bounds } from '../analysis/bounds.js';
import { termOf } from '../analysis/sample.js';
import { fixed, type Assumptions } from '../ir/assumptions.js';
import type { Builder } from '../ir/builder.js';
import type { Machine } from '../ir/machine.js';
import {
  constant,
  f64,
  i32,
  type Node,
  type Operation,
  type Procedure,
  type Value,
} from '../ir/nodes.js';
import { once } from '../ir/walk.js';
import { AddressLowering } from './lower-addresses.js';

/** Whether a float64 is an index below `limit`, by comparing floats. */
export function compareIndex(b: Builder, x: Value, limit: Value, isWhole: boolean): Value {
  const inside = b.op('and', b.op('le', f64(0), x), b.op('lt', x, limit));
  return isWhole ? inside : b.op('and', inside, b.op('eq', b.op('trunc', x), x));
}

/** A whole number as an int64. */
export function toInt64(b: Builder, value: Value): Value {
  return value.kind === 'constant' ? constant('i64', BigInt(value.value)) : b.convert('i64', value);
}

/** The float32 or int32 that a float64 was made of, or else the value itself. */
export function unwidened(value: Value): Value {
  const isWidened = value.kind === 'op' && value.op === 'convert' && value.type === 'f64';
  return isWidened && value.args[0].type.endsWith('32') ? value.args[0] : value;
}

/** Lowers the addresses and the checks of an entry point. `known` has the parameters that are compiled in. */
export function lowerAccesses(
  procedure: Procedure,
  machine: Machine,
  { known, facts }: { readonly known: ReadonlyMap<number, number>; readonly facts: Assumptions },
): Procedure {
  return new CheckLowering(machine, known, facts, new Bounds(procedure.body)).run(procedure);
}

const MAX_STEP = 64;
const KEEPS_WHOLE = ['convert', 'min', 'max', 'select', 'add', 'sub', 'mul'];

class CheckLowering extends AddressLowering {
  private isOnLanes = false;
  /** The checked indices that lie a small step from another number. */
  private readonly steps = new Map<Value, number>();

  constructor(
    private readonly machine: Machine,
    known: ReadonlyMap<number, number>,
    private readonly facts: Assumptions,
    private readonly bounds: Bounds,
  ) {
    super(known);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const { isOnLanes } = this;
    const shortfall = node.kind === 'check' && this.steps.get(node.args[1]);
    // The sum would be a float64 that only a failure needs.
    if (shortfall)
      return this.b.check(
        { ...node.site, shortfall },
        this.value(node.args[0]),
        this.value(node.args[1].args[0]),
      );
    this.isOnLanes ||= node.kind === 'for' && !!node.notes.vectors;
    super.statement(node);
    this.isOnLanes = isOnLanes;
  }

  protected override define(node: Value): Value {
    if (node.kind !== 'op') return super.define(node);
    if (node.op === 'inRange') return this.inRange(node);
    // The same instruction as in the check of that index.
    const chops = node.op === 'convert' && node.type === 'i32' && node.args[0].type[0] === 'f';
    if (!chops || !this.machine.avx || node.args[0].kind === 'parameter') return super.define(node);
    return this.chopped(node.args[0]);
  }

  /** The neighbours of a computed index, as in `t[k + 1] - t[k]`, share its conversion. */
  private chopped(old: Value): Value {
    const { b } = this;
    const step = this.steps.get(old);
    // It wraps only where the check fails.
    if (step) return b.exact('add', this.chopped(old.args[0]), i32(step));
    const x = unwidened(this.value(old));
    return x.type === 'i32' ? x : b.typed('chop', 'i32', [x]);
  }

  /** The small constant that a value adds to a whole number, if it does so. */
  private stepIn(old: Value): number | undefined {
    const [base, last] = old.args;
    if (old.kind !== 'op' || old.type !== 'f64' || last?.kind !== 'constant') return undefined;
    const step = { add: 1, sub: -1 }[old.op as 'add'] * Number(last.value);
    const isSmall = Number.isInteger(step) && Math.abs(step) <= MAX_STEP;
    return isSmall && this.isWhole(base) ? step : undefined;
  }

  /** Whether a value has no fraction. It may assume that of an argument that is a limit for it. */
  private isWhole(old: Value, depth = 0): boolean {
    if (old.kind === 'parameter') return depth > 0 && this.facts.assumeWhole(old.slot);
    if (this.bounds.of(old).isWhole) return true;
    if (old.kind !== 'op' || depth > 4 || !KEEPS_WHOLE.includes(old.op)) return false;
    return old.args.every((arg) => arg.type === 'bool' || this.isWhole(arg, depth + 1));
  }

  private inRange(node: Operation): Value {
    const { b, machine } = this;
    const [x, limit] = this.args(node);
    const source = unwidened(x);
    // Only a slice's bound can lie beyond an extent, and so beyond int32.
    const extent =
      limit.kind === 'parameter' ||
      unwidened(limit).type === 'i32' ||
      (limit.kind === 'constant' && (limit.value as number) < 2 ** 31);
    if (extent && source.type === 'i32') return b.op('ltU', source, b.convert('i32', limit));
    if (extent && node.isExact && machine.vectorBytes && !this.isOnLanes)
      return b.op('ltU', this.wide(x), toInt64(b, limit));
    const isWhole = !!node.isExact || this.isWhole(node.args[0]);
    if (!extent || !machine.avx) return compareIndex(b, x, limit, isWhole);
    // A step from the least int32, which stands for all that do not fit, must miss the View too.
    const step = this.stepIn(node.args[0]);
    const room = step && termOf(node.args[1], this.facts);
    if (room && this.facts.assume([room, fixed(2 ** 31 - 2 * MAX_STEP)]))
      this.steps.set(node.args[0], step);
    const index = this.chopped(node.args[0]);
    const inside = b.op('ltU', index, b.convert('i32', limit));
    return isWhole
      ? inside
      : b.op('and', inside, b.op('eq', b.convert(source.type, index), source));
  }

  private wide(whole: Value): Value {
    const widen: (value: Value) => Value = once((value) =>
      value.kind === 'op' && value.isExact
        ? this.b.op(value.op, ...value.args.map(widen))
        : toInt64(this.b, value),
    );
    return widen(whole);
  }
}
