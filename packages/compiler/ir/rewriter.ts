import { Builder } from './builder.js';
import type { Buffer, For, Label, Lanes, Node, Procedure, Value, Variable } from './nodes.js';
import { input, label, variable } from './nodes.js';
import { isValue } from './walk.js';

/**
 * Copies a procedure node by node. A pass overrides the methods for what it changes. Values,
 * variables and labels from outside of what it copies stay as they are.
 */
export class Rewriter {
  protected readonly values = new Map<Value, Value>();
  readonly #variables = new Map<Variable, Variable>();
  readonly #labels = new Map<Label, Label>();

  constructor(protected readonly b = new Builder()) {}

  /** A rewritten copy of `procedure`. */
  run(procedure: Procedure): Procedure {
    const inputs = procedure.inputs.map((old) => input(old.type, this.lanes(old)));
    return this.b.finish(inputs, this.inline(procedure, inputs));
  }

  /** Emits the body with `args` for its inputs, and returns its results. */
  inline(procedure: Procedure, args: readonly Value[]): Value[] {
    procedure.inputs.forEach((old, k) => this.values.set(old, args[k]));
    this.body(procedure.body);
    return procedure.results.map((result) => this.value(result));
  }

  protected value(old: Value): Value {
    return this.values.get(old) ?? old;
  }

  protected args(node: Node): Value[] {
    return node.args.map((arg) => this.value(arg));
  }

  protected variable(old: Variable, declares = false): Variable {
    if (declares) this.#variables.set(old, this.newVariable(old));
    return this.#variables.get(old) ?? old;
  }

  /** Has `fresh` stand for a variable from outside. */
  rename(old: Variable, fresh: Variable): this {
    this.#variables.set(old, fresh);
    return this;
  }

  protected lanes(old: Value | Variable): Lanes | undefined {
    return old.lanes;
  }

  protected buffer(old: Buffer): Buffer {
    return old;
  }

  protected newVariable(old: Variable): Variable {
    return variable(old.type, this.lanes(old));
  }

  protected label(old: Label, opens = false): Label {
    if (opens) this.#labels.set(old, { ...old, ...label() });
    return this.#labels.get(old) ?? old;
  }

  /** Emits the body of a counted loop, for one value of its counter. */
  step(loop: For, counter: Value): void {
    this.values.set(loop.counter, counter);
    this.body(loop.body);
  }

  protected body(nodes: readonly Node[]): void {
    for (const node of nodes) {
      if (!this.b.reachable) return;
      if (isValue(node)) this.values.set(node, this.define(node));
      else this.statement(node);
    }
  }

  protected define(node: Value, args = this.args(node)): Value {
    switch (node.kind) {
      case 'op':
        return this.b.typed(
          node.op,
          node.type,
          args,
          node.lanes ? { ...node, lanes: this.lanes(node) } : node,
        );
      case 'parameter':
        return this.b.parameter(node.slot);
      case 'call':
        return this.b.call(node.callee, args);
      case 'get':
        return this.b.get(this.variable(node.variable));
      case 'load':
        return this.b.load(this.buffer(node.buffer), args, {
          type: node.type,
          lanes: this.lanes(node),
        });
      case 'atomic':
        return this.b.atomic(node.op, this.buffer(node.buffer), args);
      default:
        return node;
    }
  }

  protected statement(node: Exclude<Node, Value>, args = this.args(node)): void {
    switch (node.kind) {
      case 'set':
        return this.b.set(this.variable(node.variable, node.declares), args[0], node.declares);
      case 'store':
        return this.b.store(this.buffer(node.buffer), args);
      case 'check':
        return this.b.check(node.site, args[0], args[1]);
      case 'if':
        return this.b.if(
          args[0],
          () => this.body(node.yes),
          () => this.body(node.no),
          node.isAgreed,
        );
      case 'block':
        return this.b.block(this.label(node.label, true), () => this.body(node.body));
      case 'loop':
        return this.b.loop(() => this.body(node.body), node.notes);
      case 'for':
        return this.b.for(args[0], args[1], node.step, node.notes, (k) => this.step(node, k));
      case 'barrier':
        return this.b.barrier(node.location);
      case 'break':
        return this.b.break(this.label(node.label));
    }
  }
}

/** Emits a value again, and as much of what it is computed from as lies `inside`. `copies` has what is done. */
export function recompute(
  b: Builder,
  value: Value,
  inside: ReadonlySet<Node>,
  copies: Map<Value, Value>,
): Value {
  if (inside.has(value) && !copies.has(value)) {
    const args = value.args.map((arg) => recompute(b, arg, inside, copies));
    copies.set(value, inline(b, { inputs: value.args, body: [value], results: [value] }, args)[0]);
  }
  return copies.get(value) ?? value;
}

/** Emits the body of `procedure` with `args` for its inputs, and returns its results. */
export function inline(b: Builder, procedure: Procedure, args: readonly Value[]): Value[] {
  return new Rewriter(b).inline(procedure, args);
}
