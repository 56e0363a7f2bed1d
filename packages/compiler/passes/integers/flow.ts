// What is known about integers at one point of a procedure, and how loops widen it.

import type { Term } from '../../ir/assumptions.js';
import { f64, type Value, type Variable } from '../../ir/nodes.js';
import { INT32, UINT32, between, type Range, type RangeAlgebra } from './ranges.js';

/** The ranges at one point. A copy follows each path. */
export class Flow {
  constructor(
    private readonly algebra: RangeAlgebra,
    /** The range of each value where it is defined, which all paths share. */
    readonly defined = new Map<Value, Range>(),
    private readonly refined = new Map<Value, Range>(),
    /** A variable that holds a known value follows that value's refinements. */
    readonly variables = new Map<Variable, Range | Value>(),
  ) {}

  copy(): Flow {
    return new Flow(this.algebra, this.defined, new Map(this.refined), new Map(this.variables));
  }

  range(value: Value): Range | undefined {
    if (value.kind === 'constant') {
      const literal = value.value as number;
      const whole = (value.type === 'f64' || value.type === 'i32') && Number.isSafeInteger(literal);
      return whole ? between(literal + 0, literal + 0, Object.is(literal, -0)) : undefined;
    }
    return (
      this.refined.get(value) ??
      this.defined.get(value) ??
      (value.type === 'i32' ? INT32 : undefined)
    );
  }

  held(variable: Variable): Range | undefined {
    const content = this.variables.get(variable);
    return content && 'kind' in content ? this.range(content) : content;
  }

  /** Narrows ranges, given that `condition` came out as `outcome`. */
  learn(condition: Value, outcome: boolean): void {
    if (condition.kind !== 'op') return;
    const { op, args } = condition;
    if (op === 'not') return this.learn(args[0], !outcome);
    if (op === (outcome ? 'and' : 'or')) return args.forEach((arg) => this.learn(arg, outcome));
    if (op === 'inRange' && outcome) {
      this.#relate('le', f64(0), args[0]);
      return this.#relate('lt', args[0], args[1]);
    }
    if (op !== 'lt' && op !== 'le' && op !== 'eq' && op !== 'ne') return;
    if (outcome) this.#relate(op, args[0], args[1]);
    else this.#relate(({ lt: 'le', le: 'lt', eq: 'ne', ne: 'eq' } as const)[op], args[1], args[0]);
  }

  #relate(relation: 'lt' | 'le' | 'eq' | 'ne', a: Value, b: Value): void {
    const [first, second] = [this.range(a), this.range(b)];
    if (!first || !second || a.type !== 'f64') return;
    this.algebra.refine(relation, first, second).forEach((range, k) => {
      const value = k ? b : a;
      if (value.kind !== 'constant' && value.kind !== 'parameter') this.refined.set(value, range);
    });
  }

  /** What holds after any one of several paths. */
  static merge([first, ...others]: Flow[]): Flow | undefined {
    if (!others.length) return first;
    const merged = new Flow(first.algebra, first.defined);
    for (const [value, range] of first.refined) {
      if (others.every((other) => other.refined.get(value) === range))
        merged.refined.set(value, range);
    }
    for (const [variable, content] of first.variables) {
      const ranges = [first, ...others].map((flow) => flow.held(variable));
      if (ranges.includes(undefined)) continue;
      const same = others.every((other) => other.variables.get(variable) === content);
      const union = (): Range => (ranges as Range[]).reduce((a, b) => first.algebra.union(a, b));
      merged.variables.set(variable, same ? content : union());
    }
    return merged;
  }
}

const LOWS = [UINT32.low, INT32.low];
const HIGHS = [INT32.high, UINT32.high];

/**
 * A guess at a variable's range at the head of a loop. Each bound starts as the one on entry, and
 * moves outward through a few constants until the loop's body keeps within it.
 */
export class Widening {
  #low = 0;
  #high = 0;
  #signedZero = false;
  #failed = false;

  constructor(private readonly algebra: RangeAlgebra) {}

  /** The guess, given the range on entry. */
  head(entry: Range | undefined): Range | undefined {
    this.widen(entry, entry);
    if (!entry || this.#failed) return undefined;
    return this.algebra.make(this.#lowFor(entry), this.#highFor(entry), this.#signedZero);
  }

  /** Makes the guess hold `range`, and returns whether it had to change. */
  widen(entry: Range | undefined, range: Range | undefined): boolean {
    if (this.#failed) return false;
    if (!entry || !range) return (this.#failed = true);
    const { facts } = this.algebra;
    const before = this.#low + this.#high + Number(this.#signedZero);
    while (this.#low <= LOWS.length && !facts.assume([this.#lowFor(entry), range.low])) this.#low++;
    while (this.#high <= HIGHS.length && !facts.assume([range.high, this.#highFor(entry)]))
      this.#high++;
    this.#signedZero ||= range.signedZero;
    this.#failed = this.#low > LOWS.length || this.#high > HIGHS.length;
    return before !== this.#low + this.#high + Number(this.#signedZero);
  }

  #lowFor(entry: Range): Term {
    return LOWS[this.#low - 1] ?? entry.low;
  }

  #highFor(entry: Range): Term {
    return HIGHS[this.#high - 1] ?? entry.high;
  }
}
