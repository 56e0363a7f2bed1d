// In a float32 kernel, arithmetic on fractions is rounded to float32, and arithmetic on whole
// numbers stays exact, so that indices and counts are never narrowed.

import type { Assumptions } from '../ir/assumptions.js';
import { mapKernel, proceduresOf, type Kernel } from '../ir/kernel.js';
import type {
  Node,
  Operation,
  Parameter,
  Procedure,
  Scalar,
  Value,
  Variable,
} from '../ir/nodes.js';
import { input, variable } from '../ir/nodes.js';
import { isComparison, type Op } from '../ir/ops.js';
import { Rewriter } from '../ir/rewriter.js';
import { flatten, isValue, untilStable } from '../ir/walk.js';
import { MATH_LIBRARY } from '../math/index.js';

/** Computed as in JavaScript. */
export const EXACT = 0;
/** A literal, an argument or a quotient of whole numbers: rounded only by further arithmetic. */
const FRACTION = 1;
/** A float32. */
export const ROUNDED = 2;

const ARITHMETIC: readonly Op[] = ['add', 'sub', 'mul', 'rem'];
const CHOOSING: readonly Op[] = ['neg', 'abs', 'min', 'max', 'select'];
const ROUNDING: readonly Op[] = ['floor', 'ceil', 'trunc', 'round', 'rint'];

/** Gives `EXACT`, `FRACTION` or `ROUNDED`. */
export type KindOf = (value: Value | Variable) => number;

/** Tells how exact each value of a kernel is in float32. */
export function classify(kernel: Kernel, assumptions: Assumptions): KindOf {
  const nodes = proceduresOf(kernel).flatMap(({ body }) => flatten(body));
  // An argument is tested for being whole only where that would change a result.
  const optimistic = inferKinds(kernel, nodes, () => EXACT);
  const whole = new Set<number>();
  const decide = ({ slot }: Parameter): void => {
    if (assumptions.assumeWhole(slot)) whole.add(slot);
    else assumptions.assumeFraction(slot);
  };
  for (const node of nodes) {
    if (!passesKindOn(node) || node.args.some((arg) => optimistic(arg) === ROUNDED)) continue;
    for (const arg of node.args) if (arg.kind === 'parameter') decide(arg);
  }
  for (const result of kernel.body.results) if (result.kind === 'parameter') decide(result);
  return inferKinds(kernel, nodes, (slot) => (whole.has(slot) ? EXACT : FRACTION));
}

/** Rewrites a kernel to compute in float32. */
export function narrowToFloat32(kernel: Kernel, assumptions: Assumptions): Kernel {
  const kindOf = classify(kernel, assumptions);
  const { accumulator, axes, body } = kernel;
  const typeOf = (value: Value): Scalar => (kindOf(value) === ROUNDED ? 'f32' : value.type);
  const types = accumulator?.types.map((_, k) => typeOf(body.inputs[2 * axes.length + k])) ?? [];
  const narrowed = mapKernel(kernel, (procedure) => new Narrower(kindOf).narrow(procedure, types));
  return { ...narrowed, accumulator: narrowed.accumulator && { ...narrowed.accumulator, types } };
}

/** Whether an operation takes its float64 operands as float32. */
export function roundsOperands(node: Operation, kindOf: KindOf): boolean {
  const { op, args } = node;
  const observes = (isComparison(op) && op !== 'inRange') || ROUNDING.includes(op);
  return kindOf(node) === ROUNDED || (observes && args.some((arg) => kindOf(arg) === ROUNDED));
}

function passesKindOn(node: Node): boolean {
  if (node.kind === 'call') return node.callee === MATH_LIBRARY.pow;
  if (node.kind !== 'op') return node.kind === 'set';
  return ARITHMETIC.includes(node.op) || CHOOSING.includes(node.op) || node.op === 'div';
}

/** Folding has turned such a division into a product. */
function dividesByPowerOfTwo({ op, args: [, factor] }: Operation): boolean {
  const value = op === 'mul' && factor.kind === 'constant' ? (factor.value as number) : 1;
  return value > 0 && value < 1 && value === 2 ** Math.round(Math.log2(value));
}

function inferKinds(
  kernel: Kernel,
  nodes: readonly Node[],
  ofParameter: (slot: number) => number,
): KindOf {
  const kinds = new Map<Value | Variable, number>();
  const kindOf: KindOf = (value) => {
    if (!('value' in value)) return kinds.get(value) ?? EXACT;
    return value.type === 'f64' && (value.value as number) % 1 ? FRACTION : EXACT;
  };
  const raise = (value: Value | Variable, kind: number): boolean =>
    value.type === 'f64' && kind > kindOf(value) && !!kinds.set(value, kind);

  const infer = (node: Value): number => {
    const highest = Math.max(EXACT, ...node.args.map(kindOf));
    if (node.kind === 'parameter') return ofParameter(node.slot);
    if (node.kind === 'get') return kindOf(node.variable);
    if (node.kind === 'load')
      return { argument: ROUNDED, launch: FRACTION, private: EXACT, team: EXACT }[
        node.buffer.space
      ];
    if (node.kind !== 'op') return passesKindOn(node) && highest === EXACT ? EXACT : ROUNDED;
    if (dividesByPowerOfTwo(node) && kindOf(node.args[0]) === EXACT) return FRACTION;
    if (ARITHMETIC.includes(node.op)) return highest === EXACT ? EXACT : ROUNDED;
    if (CHOOSING.includes(node.op)) return highest;
    if (node.op === 'div') return highest === EXACT ? FRACTION : ROUNDED;
    return node.op === 'sqrt' || node.args[0].type === 'f32' ? ROUNDED : EXACT;
  };

  // Each leaf of the running value has one kind, in the workunit and in the join.
  const { accumulator, body, axes } = kernel;
  const leaves = (accumulator?.types ?? []).map((_, k, { length }) => ({
    inputs: [
      body.inputs[2 * axes.length + k],
      accumulator!.join.inputs[k],
      accumulator!.join.inputs[length + k],
    ],
    results: [body.results[k], accumulator!.join.results[k]],
  }));
  for (let changed = true; changed;) {
    untilStable(nodes, (node) => {
      if (node.kind === 'set') return raise(node.variable, kindOf(node.args[0]));
      return isValue(node) && node.type === 'f64' && raise(node, infer(node));
    });
    changed = false;
    for (const { inputs, results } of leaves) {
      for (const leaf of inputs) changed = raise(leaf, Math.max(...results.map(kindOf))) || changed;
    }
  }
  return kindOf;
}

class Narrower extends Rewriter {
  constructor(private readonly kindOf: KindOf) {
    super();
  }

  narrow(procedure: Procedure, resultTypes: readonly Scalar[]): Procedure {
    const inputs = procedure.inputs.map((old) => input(this.#typeOf(old)));
    const results = this.inline(procedure, inputs);
    return this.b.finish(
      inputs,
      results.map((result, k) => this.b.convert(resultTypes[k], result)),
    );
  }

  #typeOf(old: Value | Variable): Scalar {
    return this.kindOf(old) === ROUNDED ? 'f32' : old.type;
  }

  protected override newVariable(old: Variable): Variable {
    return variable(this.#typeOf(old));
  }

  /** The arguments, with each float64 among them as a `type`. */
  #argsAs(node: Node, type: Scalar): Value[] {
    return node.args.map((arg) =>
      arg.type === 'f64' ? this.b.convert(type, this.value(arg)) : this.value(arg),
    );
  }

  protected override define(node: Value): Value {
    const { b } = this;
    const type = this.#typeOf(node);
    if (node.kind === 'op' && node.args.some((arg) => arg.type === 'f64')) {
      const { op } = node;
      if (op === 'rem' && type === 'f32') {
        return b.convert(
          type,
          b.op(op, ...this.#argsAs(node, type).map((arg) => b.convert('f64', arg))),
        );
      }
      if (roundsOperands(node, this.kindOf)) {
        return b.convert(type, b.op(op, ...this.#argsAs(node, 'f32')));
      }
    }
    // The math library computes in float64, and its result is rounded once.
    return b.convert(type, super.define(node, this.#argsAs(node, 'f64')));
  }

  protected override statement(node: Exclude<Node, Value>): void {
    super.statement(
      node,
      this.#argsAs(node, node.kind === 'set' ? this.#typeOf(node.variable) : 'f64'),
    );
  }
}
