// Spells out `inRange`, in the cheapest way that a machine has.

import { Bounds } from '../analysis/bounds.js';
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

/** Lowers the addresses and the checks of an entry point. `known` has the parameters that are compiled in. */
export function lowerAccesses(
  procedure: Procedure,
  machine: Machine,
  known: ReadonlyMap<number, number>,
): Procedure {
  return new CheckLowering(machine, known, new Bounds(procedure.body)).run(procedure);
}

class CheckLowering extends AddressLowering {
  private isOnLanes = false;

  constructor(
    private readonly machine: Machine,
    known: ReadonlyMap<number, number>,
    private readonly bounds: Bounds,
  ) {
    super(known);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const { isOnLanes } = this;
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
    const x = unwidened(this.value(node.args[0]));
    return x.type === 'i32' ? x : this.b.typed('chop', 'i32', [x]);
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
    const isWhole = !!node.isExact || this.bounds.of(node.args[0]).isWhole;
    if (!extent || !machine.avx) return compareIndex(b, x, limit, isWhole);
    const index = b.typed('chop', 'i32', [source]);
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
