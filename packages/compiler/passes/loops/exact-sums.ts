// A sum of whole numbers is exact in a float64 while it stays small, so an integer can carry it,
// and then its terms may be added in any order. An integer can carry their least or greatest too.

import { Bounds, fitsInt32, magnitude } from '../../analysis/bounds.js';
import { findRunning, type Running } from '../../analysis/running.js';
import { USUAL_TRIPS, tripsOf } from '../../analysis/sample.js';
import { fragment, type Builder } from '../../ir/builder.js';
import type { For, Node, Operation, Scalar, Value, Variable } from '../../ir/nodes.js';
import { f64, i32, variable, zero } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { carriedBy, flatten, isLoop, jumpsOut } from '../../ir/walk.js';
import { asInt32 } from '../integers/late-integers.js';
import { toInt64, unwidened } from '../lower-checks.js';

/** A sum of whole numbers, and the most that one step can add to its magnitude. */
export interface WholeSum extends Running {
  readonly growth: number;
}

/** Beyond this, few steps would be enough to reach 2^53. */
const MAX_GROWTH = 2 ** 36;

/** A running value of a loop, if it is a sum of whole numbers of a bounded size. */
export function asWholeSum(running: Running | undefined, bounds: Bounds): WholeSum | undefined {
  if (running?.op !== 'add' || running.variable.type !== 'f64') return undefined;
  const terms = running.terms.map((term) => bounds.of(term));
  const growth = running.joins * Math.max(1, ...terms.map(magnitude));
  const isWhole = terms.every((term) => term.isWhole && !term.mayBeNaN);
  return isWhole && growth <= MAX_GROWTH ? { ...running, growth } : undefined;
}

/** Whether each step takes the least or the greatest of a running value and an int32. */
function isExtremeOfIntegers(
  { op, members, terms, variable, isObserved }: Running,
  body: readonly Node[],
): boolean {
  const isEveryStep = (member: Value | Variable): boolean =>
    member === variable ||
    (body.includes(member as Value) && (member as Operation).op !== 'select');
  const sets = flatten(body).filter((node) => node.kind === 'set' && node.variable === variable);
  const isExtreme =
    (op === 'min' || op === 'max') && !isObserved && sets.every((set) => body.includes(set));
  return (
    isExtreme &&
    [...members].every(isEveryStep) &&
    terms.every((term) => unwidened(term).type === 'i32')
  );
}

/** The low halves of so many int32s have a sum that is an int32. */
const MAX_HALVED_TERMS = 2 ** 15;

/**
 * Whether two int32s can carry a sum: the sum modulo 2^32, and that of the terms' high halves. Lanes
 * then stay narrow. Other nodes may only look at the first. A launch's tiles are short enough.
 */
function mayHalve({ members, terms, joins }: WholeSum, loop: For, bounds: Bounds): boolean {
  const looksAtAll = (node: Node): boolean =>
    node.args.some((arg) => members.has(arg)) &&
    !members.has(node.kind === 'set' ? node.variable : (node as Value)) &&
    !(node.kind === 'op' && node.op === 'wrap');
  const steps = loop.notes.axis === undefined ? tripsOf(loop) : 2 ** 13;
  return (
    2 * steps * joins <= MAX_HALVED_TERMS &&
    terms.every((term) => fitsInt32(bounds.of(term))) &&
    !flatten(loop.body).some(looksAtAll)
  );
}

/** An innermost loop with its sums of whole numbers in integers, and a spare one for sums that are too large. */
export function sumInIntegers(loop: For): Node[] | undefined {
  const { args, body, notes, step } = loop;
  const carried = carriedBy(body).filter(({ type }) => type === 'f64');
  if (!carried.length || notes.isSpare || tripsOf(loop) < USUAL_TRIPS) return undefined;
  if (flatten(body).some(isLoop) || jumpsOut(body)) return undefined;
  const bounds = new Bounds([loop]);
  const runnings = carried.flatMap((one) => findRunning(body, one) ?? []);
  const sums = runnings.flatMap((running) => asWholeSum(running, bounds) ?? []);
  const extremes = runnings.filter((running) => isExtremeOfIntegers(running, body));
  if (!sums.length && !extremes.length) return undefined;
  return fragment((b) => {
    const trips = b.op('abs', b.op('sub', b.convert('f64', args[1]), b.convert('f64', args[0])));
    const isSmall = ({ growth }: WholeSum): boolean => growth * tripsOf(loop) <= 2 ** 26;
    const halved = sums.filter((sum) => !isSmall(sum) && mayHalve(sum, loop, bounds));
    const types = sums.map((sum): Scalar => (isSmall(sum) || halved.includes(sum) ? 'i32' : 'i64'));
    const starts = sums.map((sum) => b.get(sum.variable));
    const fits = sums.reduce(
      (all: Value, sum, k) => {
        const [start, { growth, joins }] = [starts[k], sum];
        if (halved.includes(sum))
          all = b.op('and', all, b.op('le', trips, f64(MAX_HALVED_TERMS / joins)));
        const most = b.op('add', b.op('abs', start), b.op('mul', trips, f64(growth)));
        const isExact = b.op('lt', most, f64(2 ** (isSmall(sum) ? 31 : 52)));
        // An integer has no -0.
        const isPlain = b.op(
          'ne',
          b.op('flipSign', b.op('add', b.op('abs', start), f64(1)), start),
          f64(-1),
        );
        return b.op(
          'and',
          all,
          b.op('and', b.op('and', isExact, isPlain), b.op('eq', b.op('trunc', start), start)),
        );
      },
      step > 0 ? b.op('lt', args[0], args[1]) : b.op('lt', args[1], args[0]),
    );
    const inIntegers = (): void => {
      const all = [...sums, ...extremes];
      const initial = [
        ...starts.map((start, k) =>
          b.typed(halved.includes(sums[k]) ? 'wrap' : 'convert', types[k], [start]),
        ),
        ...extremes.map(({ op }) => i32(op === 'min' ? 2 ** 31 - 1 : -(2 ** 31))),
      ];
      const retyped = new Map(
        all.flatMap(({ members }, k) =>
          [...members].map((member) => [member, initial[k].type] as const),
        ),
      );
      const retyper = new Retyper(b, retyped, bounds);
      const integers = initial.map((start) => b.declare(start));
      all.forEach((one, k) => retyper.rename(one.variable, integers[k]));
      for (const { members, variable: own } of halved)
        retyper.halve(members, own, b.declare(i32(0)));
      b.for(args[0], args[1], step, notes, (k) => retyper.step(loop, k));
      all.forEach(({ op, variable: own }, k) => {
        const high = retyper.highParts.get(own);
        if (high) {
          const [gained, upper] = [b.op('sub', b.get(integers[k]), initial[k]), b.get(high)];
          const lower = b.convert('f64', b.op('sub', gained, b.op('shl', upper, i32(16))));
          const total = b.op('add', b.op('mul', b.convert('f64', upper), f64(2 ** 16)), lower);
          return b.set(own, b.op('add', starts[k], total));
        }
        const found = b.convert('f64', b.get(integers[k]));
        b.set(own, op === 'add' ? found : b.op(op, b.get(own), found));
      });
    };
    b.if(fits, inIntegers, () => b.add({ ...loop, notes: { ...notes, isSpare: true } }));
  });
}

class Retyper extends Rewriter {
  /** For each variable of a halved sum, the one that carries its high halves. */
  readonly highParts = new Map<Variable, Variable>();
  readonly #highs = new Map<Value | Variable, Value | undefined>();

  constructor(
    b: Builder,
    private readonly types: ReadonlyMap<Value | Variable, Scalar>,
    private readonly bounds: Bounds,
  ) {
    super(b);
  }

  /** Has `high` carry the high halves of the sum with these members. */
  halve(members: Running['members'], sum: Variable, high: Variable): void {
    for (const member of members) this.#highs.set(member, undefined);
    this.highParts.set(sum, high);
  }

  #highOf(old: Value): Value {
    if (old.type === 'bool') return super.value(old);
    return this.#highs.get(old) ?? this.b.op('shr', this.#integer(old, 'i32'), i32(16));
  }

  protected override newVariable(old: Variable): Variable {
    return variable(this.types.get(old) ?? old.type);
  }

  /** Other nodes see a sum as the float that it was. */
  protected override value(old: Value): Value {
    return this.types.has(old) ? this.b.convert('f64', super.value(old)) : super.value(old);
  }

  #integer(old: Value, type: Scalar): Value {
    const { b } = this;
    if (this.types.has(old) || old.type === 'bool') return super.value(old);
    const term = super.value(old);
    const narrow = fitsInt32(this.bounds.of(old)) ? asInt32(b, term, this.bounds) : term;
    return type === 'i64' ? toInt64(b, narrow) : narrow;
  }

  protected override define(node: Value): Value {
    const type = this.types.get(node);
    if (this.#highs.has(node) && node.kind === 'get')
      this.#highs.set(node, this.b.get(this.highParts.get(node.variable)!));
    else if (this.#highs.has(node) && node.kind === 'op')
      this.#highs.set(node, this.b.op(node.op, ...node.args.map((arg) => this.#highOf(arg))));
    if (node.kind !== 'op') return super.define(node);
    if (type) return this.b.op(node.op, ...node.args.map((arg) => this.#integer(arg, type)));
    const narrows =
      node.type === 'i32' &&
      this.types.has(node.args[0]) &&
      (node.op === 'wrap' || node.op === 'convert');
    return narrows ? this.b.convert('i32', super.value(node.args[0])) : super.define(node);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const type = node.kind === 'set' && this.types.get(node.variable);
    if (!type) return super.statement(node);
    if (this.#highs.has(node.variable)) {
      if (node.declares) this.highParts.set(node.variable, variable('i32'));
      const high = this.#highs.get(node.args[0]) ?? i32(0);
      this.b.set(this.highParts.get(node.variable)!, high, node.declares);
    }
    super.statement(node, [this.types.has(node.args[0]) ? super.value(node.args[0]) : zero(type)]);
  }
}
