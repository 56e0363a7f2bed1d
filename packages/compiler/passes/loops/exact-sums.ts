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
    const types = sums.map(({ growth }): Scalar =>
      growth * tripsOf(loop) <= 2 ** 26 ? 'i32' : 'i64',
    );
    const starts = sums.map((sum) => b.get(sum.variable));
    const fits = sums.reduce(
      (all: Value, { growth }, k) => {
        const start = starts[k];
        const most = b.op('add', b.op('abs', start), b.op('mul', trips, f64(growth)));
        const isSmall = b.op('lt', most, f64(2 ** (types[k] === 'i32' ? 31 : 52)));
        // An integer has no -0.
        const isPlain = b.op(
          'ne',
          b.op('flipSign', b.op('add', b.op('abs', start), f64(1)), start),
          f64(-1),
        );
        return b.op(
          'and',
          all,
          b.op('and', b.op('and', isSmall, isPlain), b.op('eq', b.op('trunc', start), start)),
        );
      },
      step > 0 ? b.op('lt', args[0], args[1]) : b.op('lt', args[1], args[0]),
    );
    const inIntegers = (): void => {
      const all = [...sums, ...extremes];
      const initial = [
        ...starts.map((start, k) => b.convert(types[k], start)),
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
      b.for(args[0], args[1], step, notes, (k) => retyper.step(loop, k));
      all.forEach(({ op, variable: own }, k) => {
        const found = b.convert('f64', b.get(integers[k]));
        b.set(own, op === 'add' ? found : b.op(op, b.get(own), found));
      });
    };
    b.if(fits, inIntegers, () => b.add({ ...loop, notes: { ...notes, isSpare: true } }));
  });
}

class Retyper extends Rewriter {
  constructor(
    b: Builder,
    private readonly types: ReadonlyMap<Value | Variable, Scalar>,
    private readonly bounds: Bounds,
  ) {
    super(b);
  }

  protected override newVariable(old: Variable): Variable {
    return variable(this.types.get(old) ?? old.type);
  }

  /** Other nodes see a sum as the float that it was. */
  protected override value(old: Value): Value {
    return this.types.has(old) ? this.b.convert('f64', super.value(old)) : super.value(old);
  }

  private integer(old: Value, type: Scalar): Value {
    const { b } = this;
    if (this.types.has(old) || old.type === 'bool') return super.value(old);
    const term = super.value(old);
    const narrow = fitsInt32(this.bounds.of(old)) ? asInt32(b, term, this.bounds) : term;
    return type === 'i64' ? toInt64(b, narrow) : narrow;
  }

  protected override define(node: Value): Value {
    const type = this.types.get(node);
    if (node.kind !== 'op') return super.define(node);
    if (type) return this.b.op(node.op, ...node.args.map((arg) => this.integer(arg, type)));
    const narrows =
      node.type === 'i32' &&
      this.types.has(node.args[0]) &&
      (node.op === 'wrap' || node.op === 'convert');
    return narrows ? this.b.convert('i32', super.value(node.args[0])) : super.define(node);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const type = node.kind === 'set' && this.types.get(node.variable);
    if (!type) return super.statement(node);
    super.statement(node, [this.types.has(node.args[0]) ? super.value(node.args[0]) : zero(type)]);
  }
}
