import { bytesOf } from '../dtype.js';
import type { Region } from '../ir/builder.js';
import type {
  Buffer,
  If,
  Label,
  Node,
  Overlap,
  Procedure,
  Store,
  Value,
  Variable,
} from '../ir/nodes.js';
import { sameValue } from '../ir/nodes.js';
import { Rewriter } from '../ir/rewriter.js';
import { carriedBy, hasBarrier, isSpeculatable, walk, writtenBuffers } from '../ir/walk.js';

/** Options of {@link simplify}. */
export interface SimplifyOptions {
  /** Without it, all argument buffers may overlap. */
  readonly overlap?: Overlap;
  /** Whether to turn small branches into selections. Only for scalar code. */
  readonly speculate?: boolean;
  /** Whether a load may take the value of a store. Not before float32, which rounds what is loaded. */
  readonly forwardStores?: boolean;
  /** Whether the loads in a branch may run where the program would skip them. */
  readonly isSafe?: (branch: If) => boolean;
}

/**
 * Replaces reads of variables by the values that they are known to hold, which lets the builder
 * fold constants and merge equal values, and merges loads that no store separates.
 */
export function simplify(procedure: Procedure, options: SimplifyOptions = {}): Procedure {
  return new Simplifier(options).run(procedure);
}

type Known = Map<Variable, Value>;

const MAX_SPECULATED_COST = 16;

/** What running these nodes in any case would cost, or Infinity if they have effects. */
export function speculationCost(nodes: readonly Node[], ofLoad = Infinity): number {
  let cost = 0;
  walk(nodes, (node) => {
    if (node.kind === 'get' || node.kind === 'set' || node.kind === 'if') return;
    if (node.kind === 'load') cost += ofLoad;
    else if (!isSpeculatable(node) || node.kind === 'call') cost = Infinity;
    else cost += node.kind === 'op' && (node.op === 'div' || node.op === 'sqrt') ? 6 : 1;
  });
  return cost;
}

class Simplifier extends Rewriter {
  private known: Known = new Map();
  readonly #exits = new Map<Label, Known[]>();
  readonly #lastStore = new Map<Buffer, number>();
  #stores = 0;
  #lastBarrier = 0;
  /** Each store so far, by the version that it made. */
  readonly #stored = new Map<number, { store: Store; region: Region }>();
  /** While an arm is speculated: the variables that it assigns, and those that it declares. */
  private pending?: { assigned: Set<Variable>; declared: Set<Variable> };

  constructor(private readonly options: SimplifyOptions) {
    super();
  }

  protected override define(node: Value): Value {
    if (node.kind === 'get') return this.#read(this.variable(node.variable));
    if (node.kind === 'atomic') this.#lastStore.set(node.buffer, ++this.#stores);
    if (node.kind !== 'load') return super.define(node);
    const [address, version] = [this.args(node), this.#version(node.buffer)];
    const stored = this.#forwarded(node.buffer, address, version);
    return stored && stored.lanes === node.lanes
      ? stored
      : this.b.load(node.buffer, address, node, version);
  }

  /** The value that the latest store to a buffer has put at this address, on every path to here. */
  #forwarded(buffer: Buffer, address: readonly Value[], version: number): Value | undefined {
    const { store, region } = this.#stored.get(version) ?? {};
    // A narrower element would need its conversion spelled out.
    if (!store || !region?.open || bytesOf(buffer.dtype) < 4) return undefined;
    const same =
      store.buffer === buffer || this.options.overlap?.(store.buffer, buffer) === 'exactly';
    const [value, ...written] = store.args;
    return same && written.every((index, axis) => sameValue(index, address[axis]))
      ? value
      : undefined;
  }

  protected override statement(node: Exclude<Node, Value>): void {
    switch (node.kind) {
      case 'set':
        return this.#assign(
          this.variable(node.variable, node.declares),
          this.value(node.args[0]),
          node.declares,
        );
      case 'if':
        return this.#branch(node);
      case 'block': {
        const exits: Known[] = [];
        this.#exits.set(node.label, exits);
        this.b.block(this.label(node.label, true), () => {
          this.body(withoutTailBreaks(node.body, node.label));
          if (this.b.reachable) exits.push(this.known);
        });
        this.known = common(exits);
        return;
      }
      case 'break':
        this.#exits.get(node.label)?.push(this.known);
        break;
      case 'for':
      case 'loop': {
        for (const carried of carriedBy(node.body)) this.known.delete(this.variable(carried));
        for (const buffer of writtenBuffers(node.body)) this.#lastStore.set(buffer, ++this.#stores);
        if (hasBarrier(node)) this.#lastBarrier = ++this.#stores;
        const before = new Map(this.known);
        super.statement(node);
        this.known = before;
        return;
      }
      case 'barrier':
        this.#lastBarrier = ++this.#stores;
        break;
      case 'store':
        this.#lastStore.set(node.buffer, ++this.#stores);
        if (this.options.forwardStores) {
          const store = { ...node, args: this.args(node) };
          this.#stored.set(this.#stores, { store, region: this.b.region });
        }
        break;
    }
    super.statement(node);
  }

  /** Changes whenever a store may have changed the buffer. */
  #version(buffer: Buffer): number {
    const { overlap = (a, b) => a.space === 'argument' && b.space === 'argument' } = this.options;
    let version = buffer.space === 'private' ? 0 : this.#lastBarrier;
    for (const [stored, at] of this.#lastStore) {
      if (at > version && (stored === buffer || overlap(stored, buffer))) version = at;
    }
    return version;
  }

  #read(variable: Variable): Value {
    const value = this.known.get(variable);
    if (value && this.b.sees(value)) return value;
    const fresh = this.b.get(variable);
    this.known.set(variable, fresh);
    return fresh;
  }

  #assign(variable: Variable, value: Value, declares = false): void {
    const before = this.known.get(variable);
    if (!declares && before && sameValue(before, value)) return;
    this.known.set(variable, value);
    if (this.pending) this.pending[declares ? 'declared' : 'assigned'].add(variable);
    else this.b.set(variable, value, declares);
  }

  #branch(node: If): void {
    const condition = this.value(node.args[0]);
    if (condition.kind === 'constant') return this.body(condition.value ? node.yes : node.no);
    if (this.pending || (this.options.speculate && this.#isSmall(node)))
      return this.#select(condition, node);
    const before = this.known;
    const ends: Known[] = [];
    const arm = (nodes: readonly Node[]) => (): void => {
      this.known = new Map(before);
      this.body(nodes);
      if (this.b.reachable) ends.push(this.known);
    };
    this.b.if(condition, arm(node.yes), arm(node.no));
    this.known = common(ends);
  }

  #isSmall(node: If): boolean {
    const { isSafe } = this.options;
    if (speculationCost([node], isSafe ? 1 : Infinity) > MAX_SPECULATED_COST) return false;
    return isSafe?.(node) ?? true;
  }

  #select(condition: Value, node: If): void {
    const { known: before, pending: outer } = this;
    const pending = (this.pending = {
      assigned: new Set<Variable>(),
      declared: new Set<Variable>(),
    });
    const arms = [node.yes, node.no].map((nodes) => {
      this.known = new Map(before);
      this.body(nodes);
      return this.known;
    });
    const results = [...pending.assigned]
      .filter((variable) => !pending.declared.has(variable))
      .map((variable) => {
        const [yes, no] = arms.map((arm) => ((this.known = arm), this.#read(variable)));
        return [variable, this.b.op('select', condition, yes, no)] as const;
      });
    this.known = before;
    this.pending = outer;
    for (const [variable, value] of results) this.#assign(variable, value);
  }
}

/** What all of several paths agree on. */
function common([first, ...others]: Known[]): Known {
  if (!first || !others.length) return first ?? new Map();
  const agreed: Known = new Map();
  for (const [variable, value] of first) {
    const agrees = (other: Known): boolean =>
      other.has(variable) && sameValue(other.get(variable)!, value);
    if (others.every(agrees)) agreed.set(variable, value);
  }
  return agreed;
}

/** Turns `if (c) { …; break }` at the end of a block's control flow into `if (c) … else rest`. */
function withoutTailBreaks(nodes: readonly Node[], label: Label): Node[] {
  const leaves = (arm: readonly Node[]): boolean => {
    const last = arm.at(-1);
    if (last?.kind === 'if') return leaves(last.yes) && leaves(last.no);
    return last?.kind === 'break' && last.label === label;
  };
  for (const [k, node] of nodes.entries()) {
    if (node.kind === 'break' && node.label === label) return nodes.slice(0, k);
    if (node.kind !== 'if') continue;
    if (k < nodes.length - 1 && !leaves(node.yes) && !leaves(node.no)) continue;
    const finish = (arm: readonly Node[]): Node[] =>
      withoutTailBreaks(leaves(arm) ? arm : [...arm, ...nodes.slice(k + 1)], label);
    return [...nodes.slice(0, k), { ...node, yes: finish(node.yes), no: finish(node.no) }];
  }
  return [...nodes];
}
