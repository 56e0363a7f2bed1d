// Unrolling and selection show integers that the integer pass could not see, and floats that are
// small enough for `| 0` to be a plain conversion.

import { Bounds, fitsInt32, isWithin, magnitude, type Interval } from '../../analysis/bounds.js';
import type { Builder } from '../../ir/builder.js';
import { i32, type Operation, type Procedure, type Value } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten } from '../../ir/walk.js';
import { unwidened } from '../lower-checks.js';
import { roundedQuotient } from './candidates.js';

const MODULAR = ['add', 'sub', 'mul', 'neg', 'select'];
const ORDERING = ['abs', 'min', 'max'];

const isSafe = (interval: Interval): boolean =>
  isWithin(interval, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);

/** A float that is known to be a safe integer, modulo 2^32, computed in integers as far as that is possible. */
export function asInt32(
  b: Builder,
  value: Value,
  bounds: Bounds,
  made = new Map<Value, Value>(),
): Value {
  if (value.type === 'i32' || value.type === 'bool') return value;
  if (!made.has(value)) {
    const all = (holds: (of: Interval) => boolean): boolean =>
      value.args.every((arg) => holds(bounds.of(arg)));
    const op = value.kind === 'op' && value.type === 'f64' && value.op;
    const isClosed =
      op && ((MODULAR.includes(op) && all(isSafe)) || (ORDERING.includes(op) && all(fitsInt32)));
    const own = isClosed
      ? b.op(op, ...value.args.map((arg) => asInt32(b, arg, bounds, made)))
      : b.typed(fitsInt32(bounds.of(value)) ? 'convert' : 'wrap', 'i32', [unwidened(value)]);
    made.set(value, own);
  }
  return made.get(value)!;
}

const wraps = (node: object): node is Operation => (node as Operation).op === 'wrap';

/** Makes each `| 0` as cheap as its operand's bounds allow. */
export function cheapenWraps(procedure: Procedure): Procedure {
  return flatten(procedure.body).some(wraps) ? new Cheapener().run(procedure) : procedure;
}

class Cheapener extends Rewriter {
  // The bounds are those of the new values, so that one conversion can build on another.
  private readonly bounds = new Bounds([]);

  protected override define(node: Value): Value {
    if (!wraps(node)) return super.define(node);
    const { b, bounds } = this;
    const [x] = this.args(node);
    const interval = bounds.of(x);
    const isFloor = x.kind === 'op' && x.op === 'floor';
    const [above, below] = roundedQuotient(isFloor ? x : { ...node, args: [x] }) ?? [];
    const dividesIntegers = above && [above, below].every((part) => fitsInt32(bounds.of(part)));
    if (dividesIntegers && bounds.of(below).low >= 1 && (!isFloor || bounds.of(above).low >= 0))
      return b.op('div', asInt32(b, above, bounds), asInt32(b, below, bounds));
    if (isSafe(interval)) return asInt32(b, x, bounds);
    const source = unwidened(x);
    if (magnitude(interval) >= 2 ** 31) return b.typed('wrap', 'i32', [source]);
    const integer = b.convert('i32', interval.isWhole ? source : b.op('trunc', source));
    return interval.mayBeNaN
      ? b.op('select', b.op('eq', source, source), integer, i32(0))
      : integer;
  }
}
