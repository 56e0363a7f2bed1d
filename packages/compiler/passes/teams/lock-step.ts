// A member that has several invocations, its lanes, runs its own code on the first of them. The
// others join it in vector loops, between barriers. WGSL wants all invocations at each barrier, so
// all walk through every branch and loop that has one, and a member sits out what it would skip.

import { Builder } from '../../ir/builder.js';
import type { For, Label, Node, Procedure, Value, Variable } from '../../ir/nodes.js';
import { flatBuffer, i32, label, nextId } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, isValue } from '../../ir/walk.js';
import { emitUncounted } from '../loops/count-loops.js';

/** Whether an invocation can compute a value again from its operands. */
export const isPure = ({ kind }: Value): boolean =>
  kind === 'op' || kind === 'parameter' || kind === 'constant';

/** The values from outside that these nodes use. */
export function importsOf(nodes: readonly Node[]): Value[] {
  const all = flatten(nodes);
  const own = new Set(all.map((node) => (node.kind === 'for' ? node.counter : node)));
  return all.flatMap(({ args }) => args.filter((arg) => !own.has(arg)));
}

/** Copies a member's code for one invocation. */
export class Copier extends Rewriter {
  /** What stands for a jump to each block outside. */
  readonly exits = new Map<Label, () => void>();

  /** `fetch` gives the values from outside that cannot be computed again. */
  constructor(
    b: Builder,
    private readonly member: Value,
    private readonly fetch: (value: Value) => Value,
  ) {
    super(b);
  }

  /** Makes a value from outside available. */
  bring(value: Value): Value {
    if (!this.values.has(value)) {
      if (isPure(value)) for (const arg of value.args) this.bring(arg);
      this.values.set(value, isPure(value) ? this.define(value) : this.fetch(value));
    }
    return this.value(value);
  }

  override body(nodes: readonly Node[]): void {
    super.body(nodes);
  }

  protected override define(node: Value): Value {
    return node.kind === 'op' && node.op === 'teamRank' ? this.member : super.define(node);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    if (node.kind === 'for')
      emitUncounted(this.b, node, this.args(node), (k) => this.step(node, k));
    else if (node.kind === 'break' && this.exits.has(node.label)) this.exits.get(node.label)!();
    else super.statement(node);
  }
}

/** An invocation runs its member's code, or never will. Any other state names what it waits for. */
const [RUNS, IDLE] = [i32(0), i32(-1)];

/** The words of the team's flags. */
const [VOTE, FAILED] = [i32(0), i32(1)];

/** Rewrites a team's body for a workgroup in which each member has `lanes` invocations. */
export abstract class LockStep {
  protected readonly b = new Builder();
  protected readonly member: Value;
  protected readonly lane: Value;
  private readonly root = this.b.region;
  readonly #invocation: Value;
  readonly #state: Variable;
  private readonly flags = flatBuffer('team', 'int32', { length: 2 });
  /** The variables in which values last from one phase to another. */
  private readonly places = new Map<Value, Variable>();
  /** The variables that stand for those which outlast a phase. */
  readonly #lasting = new Map<Variable, Variable>();
  /** For each open block, the state of a member that has left it. */
  readonly #open = new Map<Label, Value>();
  #states = 0;

  constructor(
    protected readonly size: number,
    protected readonly lanes: number,
  ) {
    const { b } = this;
    this.#invocation = b.op('teamRank', i32(size * lanes));
    this.member = b.op('div', this.#invocation, i32(lanes));
    this.lane = b.op('sub', this.#invocation, b.op('mul', this.member, i32(lanes)));
    this.#state = b.declare(b.op('select', b.op('eq', this.lane, i32(0)), RUNS, IDLE));
  }

  /** Whether the lanes share this node's items. */
  protected abstract isSpread(node: Node): node is For;

  protected abstract spread(loop: For): void;

  /**
   * The new body, whose results only the first invocation has. Each counted loop of the given one
   * must be spread, or be inside one that is.
   */
  run({ inputs, body, results }: Procedure): Procedure {
    const { b } = this;
    this.#split(body);
    const ends = results.map(({ type }) => this.root.declare(type));
    this.lead((copier) => results.forEach((result, k) => b.set(ends[k], copier.bring(result))));
    return b.finish(
      inputs,
      ends.map((end) => b.get(end)),
    );
  }

  protected barrier(): void {
    this.b.barrier();
  }

  /** The variable that a member's first lane has for one of the member's. */
  protected own(variable: Variable): Variable {
    return this.#lasting.get(variable)!;
  }

  /** Has the first lane of each member that is here run `action`. A failed check ends it. */
  protected lead(action: (copier: Copier) => void): void {
    const { b, places } = this;
    const copier = new Copier(b, this.member, (value) =>
      places.has(value) ? b.get(places.get(value)!) : value,
    );
    for (const [old, fresh] of this.#lasting) copier.rename(old, fresh);
    b.block({ id: nextId(), catches: true }, () => b.if(this.#is(RUNS), () => action(copier)));
  }

  /** Has all invocations run `action` and wait. If a check fails in one, the team does no more. */
  protected together(action: () => void): void {
    const { b, flags } = this;
    const hasFailed = (): Value => b.op('ne', b.load(flags, [FAILED]), i32(0));
    const failed = b.declare(i32(1));
    b.block({ id: nextId(), catches: true }, () => {
      b.if(b.op('not', hasFailed()), action);
      b.set(failed, i32(0));
    });
    b.if(b.op('ne', b.get(failed), i32(0)), () => this.#raise(FAILED));
    this.barrier();
    b.if(hasFailed(), () => b.set(this.#state, IDLE));
  }

  #raise(flag: Value): void {
    this.b.atomic('or', this.flags, [i32(1), i32(0), flag]);
  }

  #is(state: Value): Value {
    return this.b.op('eq', this.b.get(this.#state), state);
  }

  #turn(from: Value, to: Value): void {
    this.b.if(this.#is(from), () => this.b.set(this.#state, to));
  }

  /** `afterHead` runs before the first node that has a barrier. */
  #split(nodes: readonly Node[], afterHead?: () => void): void {
    let start = 0;
    nodes.forEach((node, k) => {
      if (!flatten([node]).some((inner) => inner.kind === 'barrier' || this.isSpread(inner)))
        return;
      this.#phase(nodes.slice(start, k));
      if (!start) afterHead?.();
      start = k + 1;
      this.#walkThrough(node);
    });
    this.#phase(nodes.slice(start));
  }

  #phase(nodes: readonly Node[]): void {
    const { b, root } = this;
    if (!nodes.length) return;
    const kept = nodes.flatMap((node): Node[] => {
      if (node.kind === 'set' && node.declares) {
        this.#lasting.set(node.variable, root.declare(node.variable.type));
        return [{ ...node, declares: false }];
      }
      if (!isValue(node) || isPure(node)) return [node];
      const variable = root.declare(node.type);
      this.places.set(node, variable);
      return [node, { kind: 'set', variable, declares: false, args: [node] }];
    });
    const end = label();
    this.lead((copier) => {
      for (const [target, state] of this.#open)
        copier.exits.set(target, () => (b.set(this.#state, state), b.break(end)));
      for (const value of importsOf(nodes)) copier.bring(value);
      b.block(end, () => copier.body(kept));
    });
  }

  #walkThrough(node: Node): void {
    const { b } = this;
    const [waits, done] = [i32(++this.#states), i32(++this.#states)];
    if (this.isSpread(node)) this.spread(node);
    else if (node.kind === 'if') {
      this.lead((copier) =>
        b.if(b.op('not', copier.bring(node.args[0])), () => b.set(this.#state, waits)),
      );
      this.#split(node.yes);
      this.#turn(RUNS, done);
      this.#turn(waits, RUNS);
      this.#split(node.no);
      this.#turn(done, RUNS);
    } else if (node.kind === 'block') {
      this.#open.set(node.label, done);
      this.#split(node.body);
      this.#open.delete(node.label);
      this.#turn(done, RUNS);
    } else if (node.kind === 'loop') {
      const exit = label();
      b.block(exit, () => b.loop(() => this.#split(node.body, () => this.#leaveIfEmpty(exit))));
    } else this.barrier();
  }

  /** Ends a loop that all members have left. The first invocation counts the votes for all. */
  #leaveIfEmpty(exit: Label): void {
    const { b } = this;
    this.lead(() => this.#raise(VOTE));
    this.barrier();
    const votes = b.declare(i32(0));
    b.if(b.op('eq', this.#invocation, i32(0)), () =>
      b.set(votes, b.atomic('exchange', this.flags, [i32(0), i32(0), VOTE])),
    );
    b.if(b.op('eq', b.get(votes), i32(0)), () => b.break(exit), undefined, true);
  }
}
