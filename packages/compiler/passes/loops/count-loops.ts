// Finds the loops that count, whatever statement they were written with.

import type { Builder } from '../../ir/builder.js';
import type {
  For,
  Label,
  Loop,
  Node,
  Overlap,
  Procedure,
  Value,
  Variable,
} from '../../ir/nodes.js';
import { i32, label } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, isLoop, isSpeculatable, isValue } from '../../ir/walk.js';
import { Invariants, mayEndStep } from './invariants.js';

/** A loop that starts by comparing a variable with a bound, and adds a constant to it in each step. */
interface Counting {
  /** The read of the variable that is compared. */
  readonly counter: Value & { readonly variable: Variable };
  readonly bound: Value;
  readonly step: number;
  readonly isInclusive: boolean;
  /** The sum that the variable gets. */
  readonly next: Value;
  /** What comes before the comparison, and is the same in each step. */
  readonly head: readonly Node[];
  /** The body without that, and without the branch that leaves. */
  readonly rest: readonly Node[];
  readonly exit: Label;
}

/** How a loop counts, if it does. */
function findCounting({ body }: Loop, overlap?: Overlap): Counting | undefined {
  const at = body.findIndex((node) => !isValue(node) && node.kind !== 'check');
  const branch = body[at];
  if (branch?.kind !== 'if' || branch.no.length || branch.yes[0].kind !== 'break') return undefined;
  const [fails] = branch.args;
  const test = fails.kind === 'op' && fails.op === 'not' ? fails.args[0] : undefined;
  if (test?.kind !== 'op' || (test.op !== 'lt' && test.op !== 'le')) return undefined;

  const invariants = new Invariants(body, overlap);
  const head = body.slice(0, at).filter((node) => invariants.admit(node));
  const kept = body.slice(0, at).filter((node) => !head.includes(node));
  if (!kept.every((node) => node.kind === 'get' || isSpeculatable(node))) return undefined;
  const side = test.args.findIndex((arg) => !invariants.has(arg));
  const [counter, bound] = [test.args[side], test.args[1 - side]];
  if (counter?.kind !== 'get' || !invariants.has(bound)) return undefined;

  const [set, other] = flatten(body).filter(
    (node) => node.kind === 'set' && node.variable === counter.variable,
  );
  const [next] = set.args;
  if (other || !body.includes(set) || next.kind !== 'op' || next.args[0] !== counter)
    return undefined;
  const amount = next.args[1]?.kind === 'constant' ? Number(next.args[1].value) : 0;
  const step = next.op === 'add' ? amount : next.op === 'sub' ? -amount : 0;
  if (!Number.isInteger(step) || (side ? step >= 0 : step <= 0)) return undefined;
  const rest = [...kept, ...body.slice(at + 1)];
  return {
    counter,
    bound,
    step,
    isInclusive: test.op === 'le',
    next,
    head,
    rest,
    exit: branch.yes[0].label,
  };
}

/** Turns each loop that counts in int32 into a counted loop. */
export function countLoops(procedure: Procedure, overlap: Overlap): Procedure {
  return flatten(procedure.body).some(isLoop) ? new Counter(overlap).run(procedure) : procedure;
}

class Counter extends Rewriter {
  readonly #counters = new Map<Value, Value>();

  constructor(private readonly overlap: Overlap) {
    super();
  }

  protected override define(node: Value): Value {
    return this.#counters.get(node) ?? super.define(node);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const counting = node.kind === 'loop' && findCounting(node, this.overlap);
    if (
      !counting ||
      counting.next.kind !== 'op' ||
      !counting.next.isExact ||
      counting.next.type !== 'i32'
    )
      return super.statement(node);
    const { b } = this;
    const { counter, step, isInclusive } = counting;
    this.body(counting.head);
    let bound = this.value(counting.bound);
    // The counter's range may have been proved by what ends the loop before its bound does.
    if (isInclusive && counting.rest.some(mayEndStep))
      bound =
        step > 0 ? b.op('min', bound, i32(2 ** 31 - 2)) : b.op('max', bound, i32(1 - 2 ** 31));
    const end = isInclusive ? b.exact('add', bound, i32(Math.sign(step))) : bound;
    b.for(b.get(this.variable(counter.variable)), end, step, node.notes, (k) => {
      this.#counters.set(counter, k);
      this.body(counting.rest);
    });
    b.break(this.label(counting.exit));
  }
}

/** Emits a counted loop as a general one, which lanes can leave one by one. */
export function emitUncounted(
  b: Builder,
  { step }: For,
  [begin, end]: readonly Value[],
  body: (counter: Value) => void,
): void {
  const done = label();
  b.block(done, () => {
    const counter = b.declare(begin);
    b.loop(() => {
      const k = b.get(counter);
      b.if(b.op('not', step > 0 ? b.op('lt', k, end) : b.op('lt', end, k)), () => b.break(done));
      body(k);
      b.set(counter, b.exact('add', k, i32(step)));
    });
  });
}
