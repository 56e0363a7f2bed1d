// Numbers the items of each vector loop from 0. `countLoops` takes only a counter that is proved to
// be an int32, which that of a range such as `starts[i + 1] - starts[i]` is not.

import type { Assign, Node, Procedure, Value, Variable } from '../../ir/nodes.js';
import { f64, i32, isConstant } from '../../ir/nodes.js';
import type { Op } from '../../ir/ops.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten } from '../../ir/walk.js';
import { Invariants } from '../loops/invariants.js';

/** No GPU would get through more items. It leaves room for a lane's last step. */
const MAX_ITEMS = 2 ** 31 - 2 ** 16;

/** An int32 times this still leaves a pair of float32, with its 44 bits, room for a few sums. */
const MAX_FACTOR = 64;

const KEEP_WHOLE: readonly Op[] = ['convert', 'convertU', 'add', 'sub', 'min', 'max'];

/** Whether a value is a whole number of not much over 32 bits, so that sums of a few are exact. */
export function isWhole(value: Value): boolean {
  if (value.type === 'i32') return true;
  if (value.kind === 'constant') return value.value === (Number(value.value) | 0);
  if (value.kind !== 'op' || value.type !== 'f64') return false;
  if (value.op === 'mul') {
    const isSmall = (arg: Value): boolean =>
      arg.kind === 'constant' && Math.abs(Number(arg.value)) <= MAX_FACTOR;
    const isInt32 = (arg: Value): boolean => arg.kind === 'op' && arg.args[0]?.type === 'i32';
    return value.args.some(isSmall) && value.args.some(isInt32) && value.args.every(isWhole);
  }
  if (value.op === 'select') return value.args.slice(1).every(isWhole);
  return KEEP_WHOLE.includes(value.op) && value.args.every(isWhole);
}

/** Turns each vector loop that starts at a whole number into a counted loop from 0. */
export function countVectorLoops(procedure: Procedure): Procedure {
  return new ItemCounter(flatten(procedure.body)).run(procedure);
}

/**
 * The assignments at a body's end that only keep a float64 copy of an integer variable, each with
 * that variable. They can wait until after the loop, which then carries the integer alone.
 */
function mirrorsIn(body: readonly Node[], tail: readonly Node[]): Map<Assign, Variable> {
  const nodes = flatten(body);
  const sets = tail.filter((node): node is Assign => node.kind === 'set' && !node.declares);
  const uses = ({ variable }: Assign): Node[] =>
    nodes.filter((node) => 'variable' in node && node.variable === variable);
  const mirrors = new Map<Assign, Variable>();
  for (const set of sets) {
    const [copy] = set.args;
    if (copy.kind !== 'op' || !copy.op.startsWith('convert') || uses(set).length > 1) continue;
    const source = sets.find((other) => other.args[0] === copy.args[0]);
    const isOnly = (node: Node): boolean => node === source || node.kind === 'get';
    if (source?.variable.type === 'i32' && uses(source).every(isOnly))
      mirrors.set(set, source.variable);
  }
  return mirrors;
}

class ItemCounter extends Rewriter {
  /** What each variable that counts holds in the item at hand. */
  private readonly counts = new Map<Variable, Value>();

  constructor(private readonly nodes: readonly Node[]) {
    super();
  }

  /** Whether a variable starts whole, and only this assignment changes it. */
  #isOnlyChange(set: Assign): boolean {
    const isStart = (other: Assign): boolean => other.declares && isWhole(other.args[0]);
    return this.nodes.every(
      (other) =>
        other === set || other.kind !== 'set' || other.variable !== set.variable || isStart(other),
    );
  }

  /** Whether an assignment adds 1 to a variable that starts whole, and that nothing else changes. */
  #isStep(set: Assign): boolean {
    const [next] = set.args;
    if (next.kind !== 'op' || next.op !== 'add' || !isConstant(next.args[1], 1)) return false;
    const [old] = next.args;
    const isOwn = old.kind === 'get' && old.variable === set.variable;
    return isOwn && next.type !== 'f32' && this.#isOnlyChange(set);
  }

  /** The steps among a body's last nodes. The integer pass may have left two for the counter. */
  #stepsIn(tail: readonly Node[], counter: Variable): Assign[] {
    const sets = tail.filter((node): node is Assign => node.kind === 'set');
    const steps = sets.filter((set) => this.#isStep(set));
    // A counter that is checked as an index takes its next value from its int32 twin.
    const followsTwin = (set: Assign): boolean => {
      const [next] = set.args;
      if (set.variable !== counter || next.kind !== 'op' || next.op !== 'convert') return false;
      const hasTwin = steps.some((step) => step.args[0] === next.args[0]);
      return hasTwin && next.type === 'f64' && this.#isOnlyChange(set);
    };
    return [...steps, ...sets.filter(followsTwin)];
  }

  protected override define(node: Value, args?: Value[]): Value {
    return (node.kind === 'get' && this.counts.get(node.variable)) || super.define(node, args);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    if (node.kind !== 'loop' || !node.notes.vector) return super.statement(node);
    const { b, counts } = this;
    const { body } = node;
    const at = body.findIndex(({ kind }) => kind === 'if');
    const branch = body[at];
    const leave = branch?.kind === 'if' && !branch.no.length ? branch.yes[0] : undefined;
    const fails = branch?.args[0];
    const test = fails?.kind === 'op' && fails.op === 'not' ? fails.args[0] : undefined;
    if (leave?.kind !== 'break' || test?.kind !== 'op' || test.op !== 'lt')
      return super.statement(node);
    const [index, bound] = test.args;
    // An int32 counter is converted for its test against an end that may be a fraction.
    const counter = index.kind === 'op' && index.op === 'convert' ? index.args[0] : index;
    if (counter.kind !== 'get') return super.statement(node);
    const invariants = new Invariants(body);
    const head = body.slice(0, at).filter((inner) => invariants.admit(inner));
    // The loop's own steps come last, where no item reads what they have set.
    const tail = body.slice(1 + body.findLastIndex(({ kind }) => kind !== 'op' && kind !== 'set'));
    const steps = this.#stepsIn(tail, counter.variable);
    const own = steps.findIndex((step) => step.variable === counter.variable);
    if (own < 0 || !invariants.has(bound)) return super.statement(node);

    this.body(head);
    const starts = steps.map(({ variable }) => b.get(this.variable(variable)));
    const after = (items: Value, k: number): Value => {
      const [next] = steps[k].args;
      const isExact = next.kind === 'op' && next.isExact;
      return b.typed('add', next.type, [starts[k], b.convert(next.type, items)], { isExact });
    };
    const count = this.#countOf(starts[own], this.value(bound));
    const mirrors = mirrorsIn(body, tail);
    const dropped = new Set<Node>([branch, ...head, ...steps, ...mirrors.keys()]);
    b.for(i32(0), count, 1, node.notes, (item) => {
      steps.forEach(({ variable }, k) => counts.set(variable, after(item, k)));
      this.body(body.filter((inner) => !dropped.has(inner)));
    });
    steps.forEach(({ variable }, k) => {
      counts.delete(variable);
      b.set(this.variable(variable), after(count, k));
    });
    for (const [{ variable, args }, source] of mirrors) {
      const last = (): Value => this.define(args[0], [b.get(this.variable(source))]);
      b.if(b.op('lt', i32(0), count), () => b.set(this.variable(variable), last()));
    }
    b.break(this.label(leave.label));
  }

  #countOf(from: Value, to: Value): Value {
    const { b } = this;
    if (from.type === 'i32' && to.type === 'i32') return b.op('sub', b.op('max', from, to), from);
    const [begin, end] = [from, to].map((value) => b.convert('f64', value));
    const last = b.op('select', b.op('lt', begin, end), end, begin);
    const limit = b.op('ceil', b.op('min', last, b.op('add', begin, f64(MAX_ITEMS))));
    return b.convert('i32', b.op('sub', limit, begin));
  }
}
