// What `fastMath` allows in native code beside fused multiply-adds: products in place of repeated
// divisions, and math functions in float32. Both change last bits, so neither is used for a value
// that is later rounded to a whole number, where a last bit can be a whole step.

import type { Node, Operation, Procedure, Value, Variable } from '../ir/nodes.js';
import { constant, variable } from '../ir/nodes.js';
import { Rewriter } from '../ir/rewriter.js';
import { flatten, isLoop, isSpeculatable, isValue, once, untilStable } from '../ir/walk.js';
import { MATH_LIBRARY } from '../math/index.js';
import { SINGLES, shortPow } from '../math/singles/index.js';
import { libraryProcedure } from './library.js';
import { unwidened } from './lower-checks.js';

const STEPPING = ['floor', 'ceil', 'trunc', 'round', 'rint', 'eq', 'ne', 'inRange'];

/** Does that in an entry point. */
export function approximate(entry: Procedure): Procedure {
  return new Approximator(entry).run(entry);
}

/** The floats that the operands of some nodes are computed from. */
function leadingTo(nodes: readonly Node[], isEnd: (node: Node) => boolean): Set<Value | Variable> {
  const found = new Set<Value | Variable>();
  const add = (source: Value | Variable): boolean =>
    source.type[0] === 'f' && !found.has(source) && !!found.add(source);
  untilStable(nodes.toReversed(), (node) => {
    const own = node.kind === 'set' ? node.variable : isValue(node) && node;
    if (!isEnd(node) && !(own && found.has(own))) return false;
    return node.kind === 'get' ? add(node.variable) : node.args.filter(add).length > 0;
  });
  return found;
}

const steps = (node: Node): boolean =>
  (node.kind === 'op' && (STEPPING.includes(node.op) || node.type[0] === 'i')) ||
  (node.kind === 'call' && node.callee === MATH_LIBRARY.remainder) ||
  (node.kind === 'store' && node.buffer.space === 'private' && !isRunning(node));

/** A reduction's partial results are in local arrays too, and are only added up. */
const isRunning = ({ args: [value] }: Node): boolean => value.kind === 'op' && value.op === 'add';

const divides = (node: Node): node is Operation =>
  node.kind === 'op' && node.op === 'div' && node.type[0] === 'f';

class Approximator extends Rewriter {
  readonly #stepped: Set<Value | Variable>;
  /** A quotient may also be the bound of a loop. */
  readonly #compared: Set<Value | Variable>;
  private readonly divisions: Operation[];
  private isInvariant: (value: Value) => boolean = () => false;

  constructor({ body }: Procedure) {
    super();
    const nodes = flatten(body);
    this.#stepped = leadingTo(nodes, steps);
    this.#compared = leadingTo(nodes, (node) => steps(node) || (node as Value).type === 'bool');
    this.divisions = nodes.filter(divides).filter((node) => !this.#compared.has(node));
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const { isInvariant } = this;
    if (isLoop(node)) {
      const inside = new Set([...flatten(node.body), node.kind === 'for' && node.counter]);
      const isFixed: typeof isInvariant = once(
        (value) => !inside.has(value) || (isSpeculatable(value) && value.args.every(isFixed)),
      );
      this.isInvariant = isFixed;
    }
    super.statement(node);
    this.isInvariant = isInvariant;
  }

  protected override define(node: Value): Value {
    return this.#asProduct(node) ?? this.#inFloat32(node) ?? super.define(node);
  }

  #asProduct(node: Value): Value | undefined {
    const { b, divisions } = this;
    if (!divisions.includes(node as Operation) || this.isInvariant(node)) return undefined;
    const [, divisor] = node.args;
    const isShared = divisions.some((other) => other !== node && other.args[1] === divisor);
    if (!isShared && !this.isInvariant(divisor)) return undefined;
    const [x, y] = this.args(node);
    return b.op('mul', x, b.op('div', constant(node.type, 1), y));
  }

  #inFloat32(node: Value): Value | undefined {
    const { b } = this;
    const [call] = node.args;
    if (node.kind !== 'op' || node.op !== 'convert' || node.type !== 'f32') return undefined;
    if (call.kind !== 'call' || this.#stepped.has(call)) return undefined;
    const args = this.args(call);
    if (call.callee === MATH_LIBRARY.pow) return b.convert('f32', b.call(shortPow, args));
    const single = SINGLES.get(call.callee);
    const isSingle = (arg: Value): boolean =>
      arg.kind === 'constant'
        ? Math.fround(Number(arg.value)) === arg.value
        : unwidened(arg).type === 'f32';
    if (!single || !args.every(isSingle)) return undefined;
    const narrowed = args.map((arg) => b.convert('f32', arg));
    return new Narrower(b).inline(libraryProcedure(single), narrowed)[0];
  }
}

/** Emits a function of the library with each float64 as a float32. */
class Narrower extends Rewriter {
  protected override value(old: Value): Value {
    return old.kind === 'constant' && old.type === 'f64'
      ? this.b.convert('f32', old)
      : super.value(old);
  }

  protected override newVariable({ type }: Variable): Variable {
    return variable(type === 'f64' ? 'f32' : type);
  }

  protected override define(node: Value): Value {
    return super.define(node.type === 'f64' ? { ...node, type: 'f32' } : node);
  }
}
