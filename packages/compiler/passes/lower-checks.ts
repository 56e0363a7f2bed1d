// Spells out `inRange`, in the cheapest way that a machine has.

import { Bounds } from '../analysis/bounds.js';
import type { Assumptions } from '../ir/assumptions.js';
import type { Builder } from '../ir/builder.js';
import type { Machine } from '../ir/machine.js';
import {
  constant,
  f64,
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

const KEEPS_WHOLE = ['convert', 'min', 'max', 'select', 'add', 'sub', 'mul'];

/** Lowers the addresses and the checks of an entry point. */
export class CheckLowering extends AddressLowering {
  private isOnLanes = false;
  readonly #bounds: Bounds;

  /** `known` has the parameters that are compiled in. */
  constructor(
    procedure: Procedure,
    private readonly machine: Machine,
    known: ReadonlyMap<number, number>,
    protected readonly facts: Assumptions,
  ) {
    super(known);
    this.#bounds = new Bounds(procedure.body);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const { isOnLanes } = this;
    this.isOnLanes ||= node.kind === 'for' && !!node.notes.vectors;
    super.statement(node);
    this.isOnLanes = isOnLanes;
  }

  protected override define(node: Value): Value {
    return node.kind === 'op' && node.op === 'inRange' ? this.#inRange(node) : super.define(node);
  }

  /** Whether a value has no fraction. It may assume that of an argument that is a limit for it. */
  protected isWhole(old: Value, depth = 0): boolean {
    if (old.kind === 'parameter') return depth > 0 && this.facts.assumeWhole(old.slot);
    if (this.#bounds.of(old).isWhole) return true;
    if (old.kind !== 'op' || depth > 4 || !KEEPS_WHOLE.includes(old.op)) return false;
    return old.args.every((arg) => arg.type === 'bool' || this.isWhole(arg, depth + 1));
  }

  #inRange(node: Operation): Value {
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
      return b.op('ltU', this.#wide(x), toInt64(b, limit));
    const isWhole = !!node.isExact || this.isWhole(node.args[0]);
    return extent ? this.isBelow(node.args, isWhole) : compareIndex(b, x, limit, isWhole);
  }

  /** Whether a float is an index below an extent that is an int32. */
  protected isBelow([index, extent]: readonly Value[], isWhole: boolean): Value {
    return compareIndex(this.b, this.value(index), this.value(extent), isWhole);
  }

  #wide(whole: Value): Value {
    const widen: (value: Value) => Value = once((value) =>
      value.kind === 'op' && value.isExact
        ? this.b.op(value.op, ...value.args.map(widen))
        : toInt64(this.b, value),
    );
    return widen(whole);
  }
}
