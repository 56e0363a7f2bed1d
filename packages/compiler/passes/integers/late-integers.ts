// Unrolling and selection show integers that the integer pass could not see, and floats that are
// small enough for `| 0` to be a plain conversion.

import {
  Bounds,
  fitsInt32,
  isWithin,
  magnitude,
  whole,
  type Interval,
} from '../../analysis/bounds.js';
import { fixed, type Assumptions } from '../../ir/assumptions.js';
import { fragment, type Builder } from '../../ir/builder.js';
import { TRUE, constant, i32, type Operation, type Procedure, type Value } from '../../ir/nodes.js';
import { Rewriter, recompute } from '../../ir/rewriter.js';
import { flatten } from '../../ir/walk.js';
import { unwidened } from '../lower-checks.js';
import { roundedQuotient } from './candidates.js';

const MODULAR = ['add', 'sub', 'mul', 'neg', 'select'];
const ORDERING = ['abs', 'min', 'max'];

const MAX_PRODUCT = 2 ** 48;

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
export function cheapenWraps(procedure: Procedure, facts: Assumptions): Procedure {
  return flatten(procedure.body).some(wraps) ? new Cheapener(facts).run(procedure) : procedure;
}

class Cheapener extends Rewriter {
  // The bounds are those of the new values, so that one conversion can build on another.
  private readonly bounds = new Bounds([]);

  constructor(private readonly facts: Assumptions) {
    super();
  }

  /**
   * The product of two int32s may be rounded in JavaScript, but seldom is so large. Integers give
   * the result, and float64 computes it again where a float32 estimate leaves any doubt.
   */
  private unlessRounded(x: Value): Value | undefined {
    const { b, facts } = this;
    const forget = facts.checkpoint();
    const products: Value[] = [];
    const floats = new Set<Value>();
    const bounds: Bounds = new Bounds([], (value) => {
      if (value.type !== 'f64') return this.bounds.of(value);
      if (value.kind === 'parameter') {
        const term = facts.slot(value.slot);
        const isSmall = facts.assume([fixed(-(2 ** 21)), term], [term, fixed(2 ** 21)]);
        return isSmall && facts.assumeWhole(value.slot) ? whole(-(2 ** 21), 2 ** 21) : undefined;
      }
      if (value.kind !== 'op') return undefined;
      floats.add(value);
      const isWide = (arg: Value): boolean =>
        unwidened(arg).type === 'i32' && magnitude(bounds.of(arg)) > 2 ** 19;
      if (value.op !== 'mul' || !value.args.every(isWide)) return undefined;
      products.push(value);
      return whole(-2 * MAX_PRODUCT, 2 * MAX_PRODUCT);
    });
    if (!isSafe(bounds.of(x)) || !products.length) return void forget();
    const fits = products.reduce((all, { args }) => {
      const estimate = b.op('mul', ...args.map((arg) => b.convert('f32', arg)));
      return b.op('and', all, b.op('lt', b.op('abs', estimate), constant('f32', MAX_PRODUCT)));
    }, TRUE);
    const result = b.declare(asInt32(b, x, bounds));
    // Values that are made anew stay inside the branch.
    const slowly = fragment((inner) =>
      inner.set(result, inner.typed('wrap', 'i32', [recompute(inner, x, floats, new Map())])),
    );
    b.if(b.op('not', fits), () => slowly.forEach((node) => b.add(node)));
    return b.get(result);
  }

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
    if (magnitude(interval) >= 2 ** 31)
      return this.unlessRounded(x) ?? b.typed('wrap', 'i32', [source]);
    const integer = b.convert('i32', interval.isWhole ? source : b.op('trunc', source));
    return interval.mayBeNaN
      ? b.op('select', b.op('eq', source, source), integer, i32(0))
      : integer;
  }
}
