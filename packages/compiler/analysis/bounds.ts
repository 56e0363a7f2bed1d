// Intervals with constant ends, for code that the integer pass has already typed.

import type { Node, Operation, Value, Variable } from '../ir/nodes.js';
import { walk } from '../ir/walk.js';
import { ELEMENT_RANGES } from '../passes/integers/ranges.js';

/** Where a number lies, unless it is NaN. */
export interface Interval {
  readonly low: number;
  readonly high: number;
  /** Whether it has no fraction. */
  readonly isWhole: boolean;
  readonly mayBeNaN: boolean;
}

/** The whole numbers from `low` to `high`. */
export const whole = (low: number, high: number): Interval => ({
  low,
  high,
  isWhole: true,
  mayBeNaN: false,
});
const INT32 = whole(-(2 ** 31), 2 ** 31 - 1);
const ANY: Interval = { low: -Infinity, high: Infinity, isWhole: false, mayBeNaN: true };

/** The greatest magnitude in an interval. */
export const magnitude = ({ low, high }: Interval): number => Math.max(-low, high);

/** Whether all of an interval are whole numbers from `low` to `high`. */
export const isWithin = (of: Interval, low: number, high: number): boolean =>
  of.isWhole && !of.mayBeNaN && of.low >= low && of.high <= high;

/** Whether all of an interval are int32s. */
export const fitsInt32 = (of: Interval): boolean => isWithin(of, INT32.low, INT32.high);

function hull(
  all: readonly Interval[],
  ends = all.flatMap(({ low, high }) => [low, high]),
): Interval {
  const isWhole = all.every((part) => part.isWhole);
  if (ends.some(Number.isNaN)) return { ...ANY, isWhole };
  const mayBeNaN = all.some((part) => part.mayBeNaN);
  return { low: Math.min(...ends), high: Math.max(...ends), isWhole, mayBeNaN };
}

const ARITHMETIC: Partial<Record<string, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  min: Math.min,
  max: Math.max,
};

/** Finds the intervals of the values in and around some nodes. */
export class Bounds {
  readonly #known = new Map<Value | Variable, Interval>();
  readonly #assigned = new Map<Variable, Value[]>();
  readonly #counters = new Map<Value, readonly Value[]>();

  /** `guess` may know more of a value than its operands tell. */
  constructor(
    nodes: readonly Node[],
    private readonly guess?: (value: Value) => Interval | undefined,
  ) {
    walk(nodes, (node) => {
      if (node.kind === 'for') this.#counters.set(node.counter, node.args);
      if (node.kind !== 'set') return;
      if (node.declares) this.#assigned.set(node.variable, []);
      this.#assigned.get(node.variable)?.push(node.args[0]);
    });
  }

  of(value: Value): Interval {
    const subject = value.kind === 'get' ? value.variable : value;
    if (!this.#known.has(subject)) {
      const widest = value.type === 'i32' ? INT32 : value.type === 'bool' ? whole(0, 1) : ANY;
      // A variable that depends on itself meets this.
      this.#known.set(subject, widest);
      const found = this.guess?.(value) ?? this.#find(value) ?? widest;
      this.#known.set(subject, value.type !== 'i32' || fitsInt32(found) ? found : INT32);
    }
    return this.#known.get(subject)!;
  }

  #find(value: Value): Interval | undefined {
    if (value.type === 'i64' || value.type === 'bool') return undefined;
    if (value.kind === 'op') return this.#ofOperation(value);
    if (value.kind === 'constant') {
      const x = value.value as number;
      return Number.isNaN(x) ? ANY : { ...whole(x, x), isWhole: x === Math.trunc(x) };
    }
    const range = value.kind === 'load' && ELEMENT_RANGES[value.buffer.dtype];
    if (range) return whole(range.low.value, range.high.value);
    const sources =
      value.kind === 'get' ? this.#assigned.get(value.variable) : this.#counters.get(value);
    return sources && hull(sources.map((source) => this.of(source)));
  }

  #ofOperation({ op, type, args }: Operation): Interval | undefined {
    const [a, b, c] = args.map((arg) => this.of(arg));
    // A float32 result lies within a rounding of the float64 one.
    const rounded = (of: Interval): Interval =>
      type === 'f32' ? { ...of, low: Math.fround(of.low), high: Math.fround(of.high) } : of;
    switch (op) {
      case 'splat':
        return a;
      case 'convert':
        return type === 'i32' && !fitsInt32(a) ? INT32 : rounded(a);
      case 'convertU':
        if (args[0].type === 'i64') return undefined;
        return rounded(a.low >= 0 ? a : whole(0, 2 ** 32 - 1));
      case 'wrap':
        return whole(Math.min(0, Math.trunc(a.low)), Math.max(0, Math.trunc(a.high)));
      case 'select':
        return hull([b, c]);
      case 'neg':
        return hull([a], [-a.low, -a.high]);
      case 'abs':
        return hull([a], [0, magnitude(a)]);
      case 'sqrt':
        return { ...ANY, low: 0, high: Math.ceil(Math.sqrt(magnitude(a))) + 1 };
      case 'rint':
        return { ...a, low: Math.floor(a.low), high: Math.ceil(a.high), isWhole: true };
      case 'floor':
      case 'ceil':
      case 'trunc':
        return { ...a, low: Math[op](a.low), high: Math[op](a.high), isWhole: true };
    }
    if (type === 'i32' && b && (op === 'div' || !ARITHMETIC[op])) return ofBits(op, a, b);
    const compute = ARITHMETIC[op];
    if (!compute || (op === 'div' && b.low <= 0 && b.high >= 0)) return undefined;
    const result = hull(
      [a, b],
      [a.low, a.high].flatMap((x) => [compute(x, b.low), compute(x, b.high)]),
    );
    const meetsInfinity = op !== 'min' && op !== 'max' && magnitude(a) + magnitude(b) === Infinity;
    const mayBeNaN = result.mayBeNaN || meetsInfinity;
    return rounded({ ...result, mayBeNaN, isWhole: result.isWhole && op !== 'div' });
  }
}

function ofBits(op: string, a: Interval, b: Interval): Interval | undefined {
  const count = b.low === b.high ? b.low & 31 : undefined;
  if (op === 'and' && (a.low >= 0 || b.low >= 0))
    return whole(0, Math.min(...[a, b].map(({ low, high }) => (low >= 0 ? high : Infinity))));
  if ((op === 'or' || op === 'xor') && a.low >= 0 && b.low >= 0)
    return whole(0, 2 ** (32 - Math.clz32(a.high | b.high)) - 1);
  if (op === 'shl' && count !== undefined) return whole(a.low * 2 ** count, a.high * 2 ** count);
  if (op === 'shr' || (op === 'shrU' && a.low >= 0))
    return whole(Math.min(0, a.low) >> (count ?? 0), Math.max(0, a.high) >> (count ?? 0));
  if (op === 'shrU' && count) return whole(0, -1 >>> count);
  const divisor = Math.max(1, b.low);
  if (op === 'div')
    return whole(
      Math.min(0, Math.trunc(a.low / divisor)),
      Math.max(0, Math.trunc(a.high / divisor)),
    );
  return op === 'rem' && b.low > 0 ? whole(a.low < 0 ? -b.high : 0, b.high) : undefined;
}
