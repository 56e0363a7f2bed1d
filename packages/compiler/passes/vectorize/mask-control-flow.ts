// Runs a batch of iterations in lock step. Uniform values stay scalar, a branch that lanes can
// disagree on runs both arms under masks, and a loop runs until its last lane has left.
//
// Invariant: memory, calls and loops are reached only while at least one lane is active.

import type { If, Label, Node, Operation, Procedure, Value, Variable } from '../../ir/nodes.js';
import { TRUE, f64, i32, input, isConstant, label, variable } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, isValue } from '../../ir/walk.js';
import { speculationCost } from '../simplify.js';
import type { Uniformity } from './uniformity.js';

/** Code that runs under a mask of its own: an arm of a branch, or a block that lanes leave. */
interface MaskedRegion {
  readonly active: Variable;
  readonly exit: Label;
  readonly nodes: readonly Node[];
  readonly source?: Label;
  /** Whether lanes have left since the mask was last tested. */
  shrank: boolean;
}

/** An int32 that is `base + lane * stride`. */
interface Linear {
  readonly base: Value;
  readonly stride: Value;
}

// Testing whether any lane is active costs about as much as this many operations.
const MAX_UNTESTED_COST = 8;

/**
 * The procedure for `lanes` consecutive iterations. `indices` are the float64 and int32 inputs
 * that count along the lanes; they stay scalar, and hold the first lane's index.
 */
export function maskControlFlow(
  procedure: Procedure,
  indices: readonly Value[],
  uniformity: Uniformity,
  lanes: number,
): Procedure {
  return new Vectorizer(uniformity, lanes).vectorize(procedure, indices);
}

class Vectorizer extends Rewriter {
  private readonly regions: MaskedRegion[] = [];
  private readonly linear = new Map<Value, Linear>();
  private readonly declaredIn = new Map<Variable, MaskedRegion | undefined>();

  constructor(
    private readonly uniformity: Uniformity,
    private readonly lanes: number,
  ) {
    super();
  }

  vectorize(procedure: Procedure, indices: readonly Value[]): Procedure {
    const { b } = this;
    const inputs = procedure.inputs.map((old) =>
      input(old.type, this.varies(old) && !indices.includes(old)),
    );
    const args = procedure.inputs.map((old, k) => {
      if (!indices.includes(old)) return inputs[k];
      if (old.type === 'i32') this.linear.set(old, { base: inputs[k], stride: i32(1) });
      return b.op('add', this.spread(inputs[k]), b.convert(old.type, this.laneNumbers()));
    });
    return b.finish(
      inputs,
      this.inline(procedure, args).map((result) => this.spread(result)),
    );
  }

  private varies(old: Value | Variable): boolean {
    return this.uniformity.varying.has(old);
  }

  private spread(value: Value): Value {
    return value.varying ? value : this.b.op('splat', value);
  }

  private laneNumbers(): Value {
    return this.b.typed('lanes', 'i32', []);
  }

  private mask(): Value {
    const region = this.regions.at(-1);
    return region ? this.b.get(region.active) : TRUE;
  }

  private restrict(mask: Value, condition: Value): Value {
    return isConstant(mask, true) ? condition : this.b.op('and', mask, condition);
  }

  protected override newVariable(old: Variable): Variable {
    return variable(old.type, this.varies(old));
  }

  protected override define(node: Value): Value {
    if (!this.varies(node) || node.kind === 'get') return super.define(node);
    if (node.kind === 'load')
      return this.b.load(node.buffer, this.address(node, node.args[0]), true);
    const args = this.args(node).map((arg) => this.spread(arg));
    if (node.kind !== 'op') return super.define(node, [...args, this.mask()]);
    if (node.type === 'i32') this.trackLinear(node);
    return this.withoutScalarOnlyOps(node, args) ?? super.define(node, args);
  }

  private linearOf(old: Value): Linear | undefined {
    return this.varies(old) ? this.linear.get(old) : { base: this.value(old), stride: i32(0) };
  }

  private trackLinear(node: Operation): void {
    const { b } = this;
    const { op, args } = node;
    const [x, y] = args.map((arg) => (arg.type === 'i32' ? this.linearOf(arg) : undefined));
    if (!x || !y) return;
    let stride: Value | undefined;
    if (op === 'add' || op === 'sub') stride = b.op(op, x.stride, y.stride);
    else if ((op === 'mul' || op === 'shl') && !this.varies(args[1]))
      stride = b.op(op, x.stride, y.base);
    else if (op === 'mul' && !this.varies(args[0])) stride = b.op(op, x.base, y.stride);
    if (stride) this.linear.set(node, { base: b.op(op, x.base, y.base), stride });
  }

  /** SIMD has no integer division and no count of leading zeros, but float64 can do both. */
  private withoutScalarOnlyOps({ op }: Operation, args: readonly Value[]): Value | undefined {
    const { b } = this;
    if (op === 'rem') {
      const [x, y] = args.map((arg) => b.convert('f64', arg));
      const quotient = b.convert('i32', b.op('trunc', b.op('div', x, y)));
      return b.op('sub', args[0], b.op('mul', quotient, args[1]));
    }
    if (op !== 'clz') return undefined;
    const odd = b.op('add', b.typed('convertU', 'f64', args), this.spread(f64(0.5)));
    return b.op('sub', this.spread(i32(31)), b.convert('i32', b.op('exponentOf', odd)));
  }

  /** The `[offset, stride, mask]` of a varying access. */
  private address({ buffer }: Node & { kind: 'load' | 'store' }, old: Value): Value[] {
    const { b } = this;
    const mask = this.mask();
    const linear = this.linearOf(old);
    let offsets = this.spread(this.value(old));
    if (buffer.space === 'private') {
      // The lanes' copies of each element lie side by side.
      if (!this.varies(old)) return [b.op('mul', this.value(old), i32(this.lanes)), i32(1), mask];
      offsets = b.op('add', b.op('mul', offsets, this.spread(i32(this.lanes))), this.laneNumbers());
    } else if (linear && (isConstant(mask, true) || isConstant(linear.stride, 1))) {
      return [linear.base, linear.stride, mask];
    }
    // An inactive lane's offset may be anything.
    return [b.op('select', mask, offsets, this.spread(i32(0))), i32(0), mask];
  }

  protected override body(nodes: readonly Node[]): void {
    const { b } = this;
    nodes.forEach((node, k) => {
      super.body([node]);
      const region = this.regions.at(-1);
      if (isValue(node) || !region?.shrank || !b.reachable) return;
      region.shrank = false;
      if (nodes === region.nodes && this.isCheap(nodes.slice(k + 1))) return;
      b.if(b.op('not', b.op('any', this.mask())), () => b.break(region.exit));
    });
  }

  private isCheap(nodes: readonly Node[]): boolean {
    const simple = flatten(nodes).filter((node) => node.kind !== 'break' && node.kind !== 'if');
    return speculationCost(simple) <= MAX_UNTESTED_COST;
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const { b } = this;
    const [first] = this.args(node);
    const varies = node.args.some((arg) => this.varies(arg));
    const region = this.regions.at(-1);
    if (node.kind === 'set' && this.varies(node.variable)) {
      const target = this.variable(node.variable);
      if (node.declares) this.declaredIn.set(target, region);
      const value = this.spread(first);
      const unmasked = this.declaredIn.get(target) === region;
      b.set(
        target,
        unmasked ? value : b.op('select', this.mask(), value, b.get(target)),
        node.declares,
      );
    } else if (node.kind === 'store' && (varies || node.buffer.space === 'private')) {
      b.store(node.buffer, [this.spread(first), ...this.address(node, node.args[1])]);
    } else if (node.kind === 'check' && varies) {
      const own = this.spread(first);
      const holds = region ? b.op('or', b.op('not', this.mask()), own) : own;
      b.check(node.site, holds, this.spread(this.value(node.args[1])));
    } else if (node.kind === 'if' && varies) this.branch(node, first);
    else if (node.kind === 'block' && this.uniformity.divergent.has(node.label)) {
      this.masked(this.spread(this.mask()), node.body, node.label);
    } else if (node.kind === 'break' && this.uniformity.divergent.has(node)) this.leave(node.label);
    else super.statement(node);
  }

  private branch(node: If, condition: Value): void {
    const { b } = this;
    const mask = this.mask();
    [node.yes, node.no].forEach((nodes, k) => {
      if (!nodes.length) return;
      const active = this.restrict(mask, k ? b.op('not', condition) : condition);
      b.if(this.isCheap(nodes) ? TRUE : b.op('any', active), () => this.masked(active, nodes));
    });
  }

  private masked(mask: Value, nodes: readonly Node[], source?: Label): void {
    const exit = source ? this.label(source) : label();
    const active = this.b.declare(mask);
    this.regions.push({ active, exit, nodes, source, shrank: false });
    this.b.block(exit, () => this.body(nodes));
    this.regions.pop();
  }

  /** The active lanes leave every region up to the block's, and so the innermost is done. */
  private leave(target: Label): void {
    const { b, regions } = this;
    const staying = b.op('not', this.mask());
    for (const region of regions.slice(
      regions.findIndex(({ source }) => source === target),
      -1,
    )) {
      b.set(region.active, b.op('and', b.get(region.active), staying));
      region.shrank = true;
    }
    b.break(regions[regions.length - 1].exit);
  }
}
