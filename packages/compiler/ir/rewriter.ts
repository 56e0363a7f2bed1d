import { Builder } from './builder.js';
import type { Label, Node, Procedure, Value, Variable } from './nodes.js';
import { input, label, variable } from './nodes.js';
import { isValue } from './walk.js';

/** Copies a procedure node by node. A pass overrides the methods for what it changes. */
export class Rewriter {
  protected readonly values = new Map<Value, Value>();
  private readonly variables = new Map<Variable, Variable>();
  private readonly labels = new Map<Label, Label>();

  constructor(protected readonly b = new Builder()) {}

  /** A rewritten copy of `procedure`. */
  run(procedure: Procedure): Procedure {
    const inputs = procedure.inputs.map((old) => input(old.type, old.varying));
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

  protected variable(old: Variable): Variable {
    if (!this.variables.has(old)) this.variables.set(old, this.newVariable(old));
    return this.variables.get(old)!;
  }

  protected newVariable(old: Variable): Variable {
    return variable(old.type, old.varying);
  }

  protected label(old: Label): Label {
    if (!this.labels.has(old)) this.labels.set(old, label());
    return this.labels.get(old)!;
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
        return this.b.typed(node.op, node.type, args, node.location);
      case 'parameter':
        return this.b.parameter(node.slot);
      case 'call':
        return this.b.call(node.callee, args);
      case 'get':
        return this.b.get(this.variable(node.variable));
      case 'load':
        return this.b.load(node.buffer, args, node.varying);
      case 'atomic':
        return this.b.atomic(node.op, node.buffer, args);
      default:
        return node;
    }
  }

  protected statement(node: Exclude<Node, Value>, args = this.args(node)): void {
    switch (node.kind) {
      case 'set':
        return this.b.set(this.variable(node.variable), args[0], node.declares);
      case 'store':
        return this.b.store(node.buffer, args);
      case 'check':
        return this.b.check(node.site, args[0], args[1]);
      case 'if':
        return this.b.if(
          args[0],
          () => this.body(node.yes),
          () => this.body(node.no),
        );
      case 'block':
        return this.b.block(this.label(node.label), () => this.body(node.body));
      case 'loop':
        return this.b.loop(() => this.body(node.body));
      case 'barrier':
        return this.b.barrier(node.location);
      case 'break':
        return this.b.break(this.label(node.label));
    }
  }
}

/** Emits the body of `procedure` with `args` for its inputs, and returns its results. */
export function inline(b: Builder, procedure: Procedure, args: readonly Value[]): Value[] {
  return new Rewriter(b).inline(procedure, args);
}
