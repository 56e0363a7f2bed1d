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
import { type Assumptions } from '../../ir/assumptions.js';
import { fragment, type Builder } from '../../ir/builder.js';
import { i32, type Operation, type Procedure, type Value } from '../../ir/nodes.js';
import { Rewriter, recompute } from '../../ir/rewriter.js';
import { flatten } from '../../ir/walk.js';
import { unwidened } from '../lower-checks.js';
import { roundedQuotient } from './candidates.js';

const MODULAR = ['add', 'sub', 'mul', 'neg', 'select'];
const ORDERING = ['abs', 'min', 'max'];

/** The sizes that factors may be assumed to stay below. */
const LIMITS = [2 ** 26, 2 ** 24, 2 ** 20];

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

/** Makes each `| 0` as cheap as its operand's bounds allow. With `facts`, it may add a branch. */
export function cheapenWraps(procedure: Procedure, facts?: Assumptions): Procedure {
  return flatten(procedure.body).some(wraps) ? new Cheapener(facts).run(procedure) : procedure;
}

class Cheapener extends Rewriter {
  // The bounds are those of the new values, so that one conversion can build on another.
  private readonly bounds = new Bounds([]);

  constructor(private readonly facts?: Assumptions) {
    super();
  }

  /**
   * A product of int32s may be rounded in JavaScript, but they are seldom so large. Integers give
   * the result, and float64 computes it again for large ones.
   */
  #unlessRounded(x: Value): Value | undefined {
    const { b, facts } = this;
    if (!facts) return undefined;
    const forget = facts.checkpoint();
    const [leaves, floats] = [new Set<Value>(), new Set<Value>()];
    const assuming =
      (limit: number) =>
      (value: Value): Interval | undefined => {
        if (value.kind === 'parameter') {
          const term = facts.slot(value.slot);
          const isSmall = facts.assumeBetween(term, -(2 ** 15), 2 ** 15);
          const most = isSmall ? 2 ** 15 : 2 ** 31;
          const holds = facts.assumeBetween(term, -most, most);
          return holds && facts.assumeWhole(value.slot) ? whole(-most, most) : undefined;
        }
        if (value.type === 'f64') return void (value.kind === 'op' && floats.add(value));
        if (value.kind === 'op' && (value.isExact || value.args[0]?.kind === 'parameter'))
          return undefined;
        const known = this.bounds.of(value);
        if (value.type !== 'i32' || magnitude(known) <= limit) return known;
        leaves.add(value);
        return whole(-limit, limit);
      };
    const limit = LIMITS.find((one) => isSafe(new Bounds([], assuming(one)).of(x)));
    if (!limit) return void forget();
    const bounds = new Bounds([], assuming(limit));
    const biased = [...leaves].map((leaf) => b.op('add', leaf, i32(limit)));
    const all = biased.reduce((bits, one) => b.op('or', bits, one), i32(0));
    const fits = b.op('ltU', all, i32(2 * limit));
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
      return this.#unlessRounded(x) ?? b.typed('wrap', 'i32', [source]);
    const integer = b.convert('i32', interval.isWhole ? source : b.op('trunc', source));
    return interval.mayBeNaN
      ? b.op('select', b.op('eq', source, source), integer, i32(0))
      : integer;
  }
}
