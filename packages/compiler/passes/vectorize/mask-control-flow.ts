// Runs a batch of iterations in lock step. Uniform values stay scalar, a branch that lanes can
// disagree on runs both arms under masks, and a loop runs until its last lane has left.
//
// Invariant: memory, calls and loops are reached only while at least one lane is active.

import { isAssignedBeforeUse } from '../../analysis/running.js';
import { analyzeUniformity, type Uniformity } from '../../analysis/uniformity.js';
import type {
  Atomic,
  Buffer,
  If,
  Label,
  Load,
  Node,
  Operation,
  Procedure,
  Store,
  Value,
  Variable,
} from '../../ir/nodes.js';
import {
  TRUE,
  f64,
  i32,
  input,
  isConstant,
  label,
  lanesOf,
  sameValue,
  variable,
} from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, isLoop, isValue } from '../../ir/walk.js';
import { emitUncounted } from '../loops/count-loops.js';
import { speculationCost } from '../simplify.js';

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

/** Stands for a loop's lanes until the types in its body have decided them. */
export const OPEN_LANES = lanesOf(0, 0);

/** One step of a loop, with its addresses lowered. */
export interface Step {
  readonly body: readonly Node[];
  readonly counter: Value;
  /** What is added to the counter. */
  readonly stride: number;
  /** The variables from outside of which each lane has its own. */
  readonly carried: readonly Variable[];
  /** The same for local arrays. */
  readonly locals: readonly Buffer[];
}

/** What differs between the lanes of a step. */
function uniformityOf({ body, counter, carried, locals }: Step): Uniformity {
  return analyzeUniformity(body, [counter, ...carried], (buffer) => locals.includes(buffer));
}

/**
 * The procedure for a batch of steps. It takes the first lane's counter, the number of steps that
 * are left, which only matters if it `isPartial`, and the carried vectors, which it returns.
 */
export function maskControlFlow(step: Step, isPartial: boolean): Procedure {
  const { varying } = uniformityOf(step);
  const uncounter = new Uncounter(varying);
  const isRagged = flatten(step.body).some((node) => uncounter.isRagged(node));
  const { body } = isRagged
    ? uncounter.run({ inputs: [], body: [...step.body], results: [] })
    : step;
  return new Vectorizer({ ...step, body }).vectorize(isPartial);
}

/** Turns the counted loops whose bounds vary into general ones. */
class Uncounter extends Rewriter {
  constructor(private readonly varying: Uniformity['varying']) {
    super();
  }

  isRagged(node: Node): boolean {
    return node.kind === 'for' && node.args.some((arg) => this.varying.has(arg));
  }

  protected override statement(node: Exclude<Node, Value>): void {
    if (node.kind !== 'for' || !this.isRagged(node)) return super.statement(node);
    emitUncounted(this.b, node, this.args(node), (k) => this.step(node, k));
  }
}

class Vectorizer extends Rewriter {
  private readonly regions: MaskedRegion[] = [];
  readonly #linear = new Map<Value, Linear>();
  readonly #declaredIn = new Map<Variable, MaskedRegion | undefined>();
  /** The variables that have only been declared, since the latest loop began. */
  readonly #blank = new Set<Variable>();
  readonly #uniformity: Uniformity;

  constructor(private readonly source: Step) {
    super();
    this.#uniformity = uniformityOf(source);
  }

  vectorize(isPartial: boolean): Procedure {
    const { b } = this;
    const { body, counter, stride, carried } = this.source;
    const [first, left] = [input('i32'), input('i32')];
    const vectors = carried.map(({ type }) => input(type, OPEN_LANES));
    const variables = vectors.map((vector) => b.declare(vector));
    carried.forEach((old, k) => this.rename(old, variables[k]));
    this.#linear.set(counter, { base: first, stride: i32(stride) });
    const steps =
      stride === 1
        ? this.#laneNumbers()
        : b.op('mul', this.#laneNumbers(), this.#spread(i32(stride)));
    this.values.set(counter, b.op('add', this.#spread(first), steps));
    if (isPartial) this.#masked(b.typed('firstLanes', 'bool', [left], { lanes: OPEN_LANES }), body);
    else this.body(body);
    return b.finish(
      [first, left, ...vectors],
      variables.map((own) => b.get(own)),
    );
  }

  #varies(old: Value | Variable): boolean {
    return this.#uniformity.varying.has(old);
  }

  #spread(value: Value): Value {
    return this.b.splat(value, OPEN_LANES);
  }

  #laneNumbers(): Value {
    return this.b.typed('lanes', 'i32', [], { lanes: OPEN_LANES });
  }

  #mask(): Value {
    const region = this.regions.at(-1);
    return region ? this.b.get(region.active) : TRUE;
  }

  #restrict(mask: Value, condition: Value): Value {
    return isConstant(mask, true) ? condition : this.b.op('and', mask, condition);
  }

  protected override newVariable(old: Variable): Variable {
    return variable(old.type, this.#varies(old) ? OPEN_LANES : undefined);
  }

  protected override define(node: Value): Value {
    if (node.kind === 'atomic') return this.#atomicByLane(node);
    if (!this.#varies(node) || node.kind === 'get') return super.define(node);
    if (node.kind === 'load')
      return this.b.load(node.buffer, this.#address(node, node.args[0]), { lanes: OPEN_LANES });
    const args = this.args(node).map((arg) => this.#spread(arg));
    if (node.kind !== 'op') return super.define(node, [...args, this.#mask()]);
    if (node.type === 'i32') this.#trackLinear(node);
    return (
      this.#countLeadingZeros(node, args) ??
      this.b.typed(node.op, node.type, args, { isExact: node.isExact })
    );
  }

  /** Its old value is not used. It stays a vector until the lanes can be counted. */
  #atomicByLane(node: Atomic): Value {
    const args = this.args(node).map((arg) => this.#spread(arg));
    return this.b.atomic(node.op, node.buffer, [...args, this.#mask()]);
  }

  #linearOf(old: Value): Linear | undefined {
    return this.#varies(old) ? this.#linear.get(old) : { base: this.value(old), stride: i32(0) };
  }

  #trackLinear(node: Operation): void {
    const { b } = this;
    const { op, args, isExact } = node;
    const [x, y] = args
      .slice(-2)
      .map((arg) => (arg.type === 'i32' ? this.#linearOf(arg) : undefined));
    if (!x || !y) return;
    if (op === 'select') {
      if (this.#varies(args[0]) || !sameValue(x.stride, y.stride)) return;
      this.#linear.set(node, { ...x, base: b.op(op, this.value(args[0]), x.base, y.base) });
      return;
    }
    let stride: Value | undefined;
    if (op === 'add' || op === 'sub') stride = b.op(op, x.stride, y.stride);
    else if ((op === 'mul' || op === 'shl') && !this.#varies(args[1]))
      stride = b.op(op, x.stride, y.base);
    else if (op === 'mul' && !this.#varies(args[0])) stride = b.op(op, x.base, y.stride);
    if (stride)
      this.#linear.set(node, { base: b.typed(op, 'i32', [x.base, y.base], { isExact }), stride });
  }

  /** SIMD has no count of leading zeros, but float64 can do it. */
  #countLeadingZeros({ op }: Operation, args: readonly Value[]): Value | undefined {
    const { b } = this;
    if (op !== 'clz') return undefined;
    const odd = b.op('add', b.typed('convertU', 'f64', args), this.#spread(f64(0.5)));
    return b.op('sub', this.#spread(i32(31)), b.convert('i32', b.op('exponentOf', odd)));
  }

  /** The `[offset, stride, mask]` of a varying access. */
  #address({ buffer }: Load | Store, old: Value): Value[] {
    const { b } = this;
    const mask = this.#mask();
    const linear = this.#linearOf(old);
    let offsets = this.#spread(this.value(old));
    if (this.source.locals.includes(buffer)) {
      // The lanes' copies of each element lie side by side.
      const count = b.typed('laneCount', 'i32', []);
      if (!this.#varies(old)) return [b.exact('mul', this.value(old), count), i32(1), mask];
      offsets = b.op('add', b.op('mul', offsets, this.#spread(count)), this.#laneNumbers());
    } else if (linear && (isConstant(mask, true) || isConstant(linear.stride, 1))) {
      return [linear.base, linear.stride, mask];
    }
    // An inactive lane's offset may be anything.
    return [b.op('select', mask, offsets, this.#spread(i32(0))), i32(0), mask];
  }

  protected override body(nodes: readonly Node[]): void {
    const { b } = this;
    nodes.forEach((node, k) => {
      super.body([node]);
      const region = this.regions.at(-1);
      if (isValue(node) || !region?.shrank || !b.reachable) return;
      region.shrank = false;
      if (nodes === region.nodes && this.#isCheap(nodes.slice(k + 1))) return;
      b.if(b.op('not', b.op('any', this.#mask())), () => b.break(region.exit));
    });
  }

  #isCheap(nodes: readonly Node[]): boolean {
    const simple = flatten(nodes).filter((node) => node.kind !== 'break' && node.kind !== 'if');
    const wraps = simple.some((node) => node.kind === 'op' && node.op === 'wrap');
    return !wraps && speculationCost(simple) <= MAX_UNTESTED_COST;
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const { b } = this;
    const [first] = this.args(node);
    const varies = node.args.some((arg) => this.#varies(arg));
    const region = this.regions.at(-1);
    if (isLoop(node)) this.#blank.clear();
    if (node.kind === 'set' && this.#varies(node.variable)) {
      const target = this.variable(node.variable, node.declares);
      if (node.declares) this.#declaredIn.set(target, region);
      const value = this.#spread(first);
      const isFirst =
        this.#blank.delete(target) && isAssignedBeforeUse(this.source.body, node.variable);
      if (node.declares) this.#blank.add(target);
      const unmasked = isFirst || this.#declaredIn.get(target) === region;
      b.set(
        target,
        unmasked ? value : b.op('select', this.#mask(), value, b.get(target)),
        node.declares,
      );
    } else if (node.kind === 'store' && (varies || this.source.locals.includes(node.buffer))) {
      b.store(node.buffer, [this.#spread(first), ...this.#address(node, node.args[1])]);
    } else if (node.kind === 'check' && varies) {
      const own = this.#spread(first);
      const holds = region ? b.op('or', b.op('not', this.#mask()), own) : own;
      // A narrower form of the same number keeps float64 out of the loop.
      const reported = node.args[1];
      const isWidened =
        reported.kind === 'op' && reported.op === 'convert' && reported.args[0].type.endsWith('32');
      b.check(node.site, holds, this.#spread(this.value(isWidened ? reported.args[0] : reported)));
    } else if (node.kind === 'if' && varies) this.#branch(node, first);
    else if (node.kind === 'block' && this.#uniformity.divergent.has(node.label)) {
      this.#masked(this.#spread(this.#mask()), node.body, node.label);
    } else if (node.kind === 'break' && this.#uniformity.divergent.has(node))
      this.#leave(node.label);
    else super.statement(node);
  }

  #branch(node: If, condition: Value): void {
    const { b } = this;
    const mask = this.#mask();
    [node.yes, node.no].forEach((nodes, k) => {
      if (!nodes.length) return;
      const active = this.#restrict(mask, k ? b.op('not', condition) : condition);
      b.if(this.#isCheap(nodes) ? TRUE : b.op('any', active), () => this.#masked(active, nodes));
    });
  }

  #masked(mask: Value, nodes: readonly Node[], source?: Label): void {
    const exit = source ? this.label(source, true) : label();
    const active = this.b.declare(mask);
    this.regions.push({ active, exit, nodes, source, shrank: false });
    this.b.block(exit, () => this.body(nodes));
    this.regions.pop();
  }

  /** The active lanes leave every region up to the block's, and so the innermost is done. */
  #leave(target: Label): void {
    const { b, regions } = this;
    const staying = b.op('not', this.#mask());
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
