// What the values of a kernel are in the launch that is being compiled. Choices that rest on this
// change only the speed.

import { fixed, type Assumptions, type Term } from '../ir/assumptions.js';
import type { For, Node, Value } from '../ir/nodes.js';
import { evaluate } from '../ir/ops.js';
import { walk } from '../ir/walk.js';

/** The steps of a loop whose length depends on data, if nothing hints at it. */
export const USUAL_TRIPS = 16;

/** A term is a tree, which may be far larger than the values that it is made of. */
const MAX_DEPTH = 8;

/** Evaluates values, with each counter halfway through its loop. */
export class Sample {
  readonly #known = new Map<Value, number | undefined>();

  constructor(
    private readonly slots: ArrayLike<number>,
    nodes: readonly Node[] = [],
  ) {
    walk(nodes, (node) => node.kind === 'for' && this.#known.set(node.counter, node.notes.middle));
  }

  set(value: Value, to: number | undefined): this {
    this.#known.set(value, to);
    return this;
  }

  /** The number, or 1 or 0 for a condition. It is undefined if it depends on data. */
  of(value: Value): number | undefined {
    if (value.kind === 'constant') return Number(value.value);
    if (value.kind === 'parameter') return this.slots[value.slot];
    if (value.kind !== 'op' || this.#known.has(value)) return this.#known.get(value);
    const args = value.args.map((arg) => this.of(arg)!);
    let result;
    if (args.includes(undefined!)) result = undefined;
    else if (value.op === 'select') result = args[0] ? args[1] : args[2];
    else result = evaluate(value.op, value.type, value.args[0].type, args);
    return this.set(value, result === undefined ? result : Number(result)).#known.get(value);
  }
}

/** The steps that a loop is expected to take. */
export const tripsOf = ({ notes }: For): number => notes.trips ?? USUAL_TRIPS;

/** A number that is the same throughout a launch, as a term in its parameters. */
export function termOf(value: Value, facts: Assumptions, depth = 0): Term | undefined {
  if (value.type !== 'i32' && value.type !== 'f64') return undefined;
  if (value.kind === 'constant') return fixed(value.value as number);
  if (value.kind === 'parameter') return facts.slot(value.slot);
  if (value.kind !== 'op' || !value.args.length || depth > MAX_DEPTH) return undefined;
  const { op, type, args, isExact } = value;
  const a = termOf(args[0], facts, depth + 1);
  if (op === 'convert') return a;
  const b = a && args[1] && termOf(args[1], facts, depth + 1);
  if (!a || !b) return undefined;
  if (op === 'min' || op === 'max') return facts.term(op, a, b);
  if (type === 'i32' && op === 'div') return facts.term('trunc', facts.term(op, a, b));
  if (op === 'shr' && b.op === 'constant')
    return facts.term('floor', facts.term('div', a, fixed(2 ** (b.value & 31))));
  return isExact && (op === 'add' || op === 'sub' || op === 'mul')
    ? facts.term(op, a, b)
    : undefined;
}

/** The distance between a loop's bounds, if it is the same throughout a launch. */
export function lengthOf({ args, step }: For, facts: Assumptions): Term | undefined {
  const [begin, end] = args.map((bound) => termOf(bound, facts));
  return begin && end && (step > 0 ? facts.term('sub', end, begin) : facts.term('sub', begin, end));
}
