// Spreads a team's vector loops over the invocations of a GPU. A member's first lane hands what a
// loop needs to the other lanes through the team's memory, and joins their running values after it.

import { fragment } from '../../ir/builder.js';
import type { Buffer, For, Node, Overlap, Procedure, Value, Variable } from '../../ir/nodes.js';
import { STORAGE, flatBuffer, i32 } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, isLoop, mapBodies } from '../../ir/walk.js';
import { emitUncounted } from '../loops/count-loops.js';
import { removeDeadCode } from '../remove-dead-code.js';
import { simplify } from '../simplify.js';
import { sinkDeclarations } from '../sink-declarations.js';
import { Copier, LockStep, importsOf, isPure } from './lock-step.js';
import type { Carry } from './vector-carry.js';
import { countVectorLoops } from './vector-count.js';
import { planVectorLoop } from './vector-plan.js';

/** A team's body, with the fate of each vector loop. */
export interface VectorLoops {
  /** How many of them can be spread. */
  readonly count: number;
  /** For each of the others, why it stays in order. */
  readonly reasons: readonly string[];
  /** The body for `size` members of so many lanes, in which `teamRank` numbers the invocations. */
  spread(size: number, lanes: number): Procedure;
}

/** The vector loops among and inside these nodes. */
export const vectorLoopsIn = (nodes: readonly Node[]): Node[] =>
  flatten(nodes).filter((node) => isLoop(node) && node.notes.vector);

/** Decides on each vector loop of a body whose addresses are not lowered yet. */
export function findVectorLoops(given: Procedure, overlap: Overlap): VectorLoops {
  const counted = sinkDeclarations(removeDeadCode(simplify(countVectorLoops(given), { overlap })));
  const plans = new Map<Node, Carry>();
  const reasons: string[] = [];
  const visit = (nodes: readonly Node[]): Node[] =>
    nodes.flatMap((node) => {
      if (node.kind === 'loop' && node.notes.vector)
        reasons.push('its range may not start at a whole number');
      if (node.kind !== 'for') return mapBodies(node, visit);
      const plan = node.notes.vector && planVectorLoop(node, counted.body, overlap);
      if (typeof plan === 'object') {
        plans.set(node, plan);
        reasons.push(...vectorLoopsIn(node.body).map(() => 'it is inside one that is spread'));
        return node;
      }
      if (plan) reasons.push(plan);
      return visit(
        fragment((b) => emitUncounted(b, node, node.args, (k) => new Rewriter(b).step(node, k))),
      );
    });
  const body = { ...counted, body: visit(counted.body) };
  return {
    count: plans.size,
    reasons,
    spread: (size, lanes) => new Spreader(size, lanes, plans, body.inputs).run(body),
  };
}

class Spreader extends LockStep {
  /** For each member, whether it has come to the loop at hand. */
  private readonly present = flatBuffer('team', 'int32', { length: this.size });

  constructor(
    size: number,
    lanes: number,
    private readonly plans: ReadonlyMap<Node, Carry>,
    private readonly inputs: readonly Value[],
  ) {
    super(size, lanes);
  }

  protected isSpread(node: Node): node is For {
    return this.plans.has(node);
  }

  protected spread(loop: For): void {
    const { b, lane, member, lanes, size } = this;
    const carry = this.plans.get(loop)!;
    const { variables, identities, totals } = carry;
    const relays = this.#handOver(loop);
    const cells = variables.map((variable) => relayFor(variable, size * lanes));
    const cellOf = (k: Value): Value[] => [b.op('add', b.op('mul', member, i32(lanes)), k)];
    const read = (k: Value): Value[] =>
      variables.map(({ type }, leaf) => b.loadAs(type, cells[leaf], cellOf(k)));
    /** Gives `targets` the join of the lanes before `end`. */
    const gather = (targets: readonly Variable[], end: Value): void => {
      const assign = (values: Value[]): void => targets.forEach((to, k) => b.set(to, values[k]));
      const current = (): Value[] => targets.map((target) => b.get(target));
      assign(read(i32(0)));
      emitUncounted(b, loop, [i32(1), end], (k) => assign(carry.join(b, current(), read(k))));
    };

    const pass = (body: Node[], isFinal: boolean): void => {
      const fetch = (source: Value | Variable): Value =>
        relays.has(source)
          ? b.loadAs(source.type, relays.get(source)!, [member])
          : (source as Value);
      const copier = new Copier(b, member, fetch);
      for (const value of importsOf([loop])) copier.bring(value);
      const copies = new Map<Variable, Variable>();
      for (const variable of variablesOf(loop)) {
        copies.set(variable, b.declare(fetch(variable)));
        copier.rename(variable, copies.get(variable)!);
      }
      const running = variables.map((variable) => copies.get(variable)!);
      b.if(b.op('ne', lane, i32(0)), () => {
        if (isFinal) gather(running, lane);
        else identities.forEach((identity, k) => identity && b.set(running[k], identity));
      });
      this.#share(loop, copier.bring(loop.args[1]), carry.isOrdered, (k) =>
        copier.step({ ...loop, body }, k),
      );
      if (!isFinal) running.forEach((own, k) => b.storeAs(b.get(own), cells[k], cellOf(lane)));
    };
    for (const [k, body] of (totals ? [totals, loop.body] : [loop.body]).entries())
      this.together(() => b.if(b.loadAs('bool', this.present, [member]), () => pass(body, k > 0)));
    const results = variables.map((variable) => this.own(variable));
    if (results.length) this.lead(() => gather(results, i32(lanes)));
  }

  /** Visits this lane's part of so many items: one run of them, or every so many. */
  #share(loop: For, count: Value, isOrdered: boolean, visit: (k: Value) => void): void {
    const { b, lane, lanes } = this;
    if (!isOrdered) return emitUncounted(b, { ...loop, step: lanes }, [lane, count], visit);
    const length = b.op('div', b.op('add', count, i32(lanes - 1)), i32(lanes));
    const first = b.op('mul', lane, length);
    emitUncounted(b, loop, [first, b.op('min', count, b.op('add', first, length))], visit);
  }

  /** Has each member that comes to a loop publish what its lanes cannot compute, and waits. */
  #handOver(loop: For): Map<Value | Variable, Buffer> {
    const { b, member, present } = this;
    const needed = new Set(importsOf([loop]));
    for (const value of needed) if (isPure(value)) for (const arg of value.args) needed.add(arg);
    // Every invocation has the first two inputs, which are the team's rank in the league.
    const values = [...needed].filter(
      (value) => !isPure(value) && !this.inputs.slice(0, 2).includes(value),
    );
    const relays = new Map(
      [...values, ...variablesOf(loop)].map((source) => [source, relayFor(source, this.size)]),
    );
    b.if(b.op('eq', this.lane, i32(0)), () => b.store(present, [i32(0), member]));
    this.lead((copier) => {
      for (const [source, relay] of relays) {
        const value = isVariable(source) ? b.get(this.own(source)) : copier.bring(source);
        b.storeAs(value, relay, [member]);
      }
      b.store(present, [i32(1), member]);
    });
    this.barrier();
    return relays;
  }
}

const isVariable = (source: Value | Variable): source is Variable => !('kind' in source);

function relayFor({ type }: Value | Variable, length: number): Buffer {
  return { ...flatBuffer('team', STORAGE[type], { length }), isRelay: true };
}

/** The variables from outside that a loop reads or assigns. */
function variablesOf({ body }: For): Set<Variable> {
  const nodes = flatten(body);
  const used = new Set(nodes.flatMap((node) => ('variable' in node ? [node.variable] : [])));
  for (const node of nodes) if (node.kind === 'set' && node.declares) used.delete(node.variable);
  return used;
}
