// Finds what `splitLoop` can make linear in a loop, and the checks that it can then prove.

import type { Pair } from '../../analysis/dependence.js';
import { tripsOf, type Sample } from '../../analysis/sample.js';
import { addressIn, i32, type For, type Node, type Operation, type Value } from '../../ir/nodes.js';
import { flatten, isSpeculatable, isValue, jumpsOut } from '../../ir/walk.js';

/** How an integer changes from one step to the next. */
interface Form {
  /** NaN if it is the same in each step, but not a constant. */
  readonly slope: number;
  /** Whether it also changes in a nested loop. */
  readonly isNested: boolean;
  /** How many steps of nested loops it changes with. */
  readonly spread: number;
}

/** What an operation becomes within a run. */
interface Decision {
  /** A comparison keeps its outcome, a choice is its operand `pick`, and a division keeps its quotient. */
  readonly kind: 'outcome' | 'pick' | 'period';
  readonly pick?: number;
  readonly period?: Value;
}

/** A condition and the outcome that leads to a node. Without a condition, it is not known. */
type Guard = readonly [condition: Value | undefined, outcome: boolean];

/** Shorter runs do not pay for finding their ends. */
const MIN_RUN = 24;

const STEADY: Form = { slope: 0, isNested: false, spread: 0 };

/** The survey of a loop that counts up by 1. */
export class Survey {
  readonly decisions = new Map<Operation, Decision>();
  /** Each check that a run proves, with its index, its extent, and steady conditions for reaching it. */
  readonly checks = new Map<Node, readonly [...Pair, readonly Guard[]]>();
  readonly meetings: readonly Pair[];
  /** The nested loops, by their counters. */
  readonly counters = new Map<Value, For>();
  readonly inside: Set<Node>;
  readonly #forms = new Map<Value, Form | undefined>();
  readonly #steadiness = new Map<Value, boolean>();

  /** Without a `sample`, only checks are looked at, and the loop is one run. */
  constructor(
    readonly loop: For,
    sample?: Sample,
    meetings: readonly Pair[] = [],
    private readonly isOnLanes = false,
  ) {
    const nodes = loop.step === 1 ? flatten(loop.body) : [];
    for (const node of nodes) if (node.kind === 'for') this.counters.set(node.counter, node);
    this.inside = new Set([...nodes, ...this.counters.keys(), loop.counter]);
    if (sample && tripsOf(loop) >= MIN_RUN && !loop.notes.ways && !jumpsOut(loop.body)) {
      const indices = leadingToIndices(nodes);
      for (const node of nodes) {
        const decision = node.kind === 'op' && this.#decide(node, indices.has(node), sample);
        if (decision) this.decisions.set(node, decision);
      }
    }
    this.meetings = meetings.filter((pair) =>
      pair.every((index) => Number.isFinite(this.slopeOf(index))),
    );
    if (nodes.length) this.#findChecks(loop.body, [], sample);
  }

  /** `guards` are the conditions on the way to these nodes. */
  #findChecks(nodes: readonly Node[], guards: readonly Guard[], sample?: Sample): void {
    for (const node of nodes) {
      const [first] = node.args;
      if (node.kind === 'check' && first.kind === 'op') this.#admit(node, first, guards, sample);
      else if (node.kind === 'if') {
        this.#findChecks(node.yes, [...guards, [first, true]], sample);
        this.#findChecks(node.no, [...guards, [first, false]], sample);
      } else if ('body' in node) this.#findChecks(node.body, guards, sample);
      if (isValue(node) || !jumpsOut([node])) continue;
      const leaves = node.kind === 'if' && !node.no.length && node.yes.at(-1)?.kind === 'break';
      const isOnly = leaves && !jumpsOut(node.yes.slice(0, -1));
      guards = [...guards, [isOnly ? first : undefined, false]];
    }
  }

  #admit(check: Node, holds: Operation, guards: readonly Guard[], sample?: Sample): void {
    if (holds.op !== 'ltU' && !(holds.op === 'inRange' && holds.isExact)) return;
    const [index, extent] = holds.args;
    if (index.type === 'i64' || !this.formOf(index) || !this.isSteady(extent)) return;
    const known = guards.filter(([condition]) => condition && this.isSteady(condition));
    // What a branch guards may be out of range in most steps, which would all lose their lanes.
    const isUsual = this.isPiecewise && sample?.of(holds);
    if (known.length === guards.length || !this.isOnLanes || isUsual)
      this.checks.set(check, [index, extent, known]);
  }

  /** Whether the loop may be several runs. */
  get isPiecewise(): boolean {
    return this.decisions.size + this.meetings.length > 0;
  }

  /** Whether splitting would change anything. */
  get isWorthwhile(): boolean {
    return this.isPiecewise || this.checks.size > 0;
  }

  /** Whether a value is the same throughout a run, and can be computed ahead of it. */
  isSteady(value: Value): boolean {
    if (!this.inside.has(value) || value.kind === 'parameter') return true;
    if (value.kind !== 'op') return false;
    const decision = this.decisions.get(value);
    if (decision) return decision.kind === 'outcome' || value.op === 'div' || value.op === 'shr';
    if (!this.#steadiness.has(value))
      this.#steadiness.set(
        value,
        isSpeculatable(value) && value.args.every((arg) => this.isSteady(arg)),
      );
    return this.#steadiness.get(value)!;
  }

  slopeOf(value: Value): number | undefined {
    return this.formOf(value)?.slope;
  }

  formOf(value: Value): Form | undefined {
    if (value === this.loop.counter) return { ...STEADY, slope: 1 };
    if (this.isSteady(value)) return STEADY;
    if (!this.#forms.has(value)) this.#forms.set(value, this.#findForm(value));
    return this.#forms.get(value);
  }

  #findForm(value: Value): Form | undefined {
    const nested = this.counters.get(value);
    if (!nested && value.kind !== 'op') return undefined;
    const { op, args, isExact } = (nested ?? value) as Operation;
    const decision = this.decisions.get(value as Operation);
    if (decision || (op === 'convert' && value.type === 'f64' && args[0].type === 'i32'))
      return this.formOf(args[decision?.pick ?? 0]);
    const isChoice =
      value.type === 'i32' &&
      (op === 'min' || op === 'max' || (op === 'select' && this.isSteady(args[0])));
    if (!nested && !isExact && !isChoice) return undefined;
    const [x, y] = args.slice(-2).map((arg) => this.formOf(arg));
    if (!x || !y) return undefined;
    const both = { isNested: x.isNested || y.isNested, spread: x.spread + y.spread };
    if (nested)
      return x.slope === y.slope
        ? { slope: x.slope, isNested: true, spread: both.spread + tripsOf(nested) }
        : undefined;
    if (isChoice) return x.slope === y.slope ? { ...both, slope: x.slope } : undefined;
    if (op !== 'mul')
      return { ...both, slope: op === 'add' ? x.slope + y.slope : x.slope - y.slope };
    if (x.slope === 0 && y.slope === 0) return { ...both, slope: 0 };
    const [moving, factor] = x.slope === 0 ? [y, args[0]] : [x, args[1]];
    if (!this.isSteady(factor)) return undefined;
    return {
      ...both,
      slope: moving.slope * (factor.kind === 'constant' ? Number(factor.value) : NaN),
    };
  }

  #decide(node: Operation, isIndex: boolean, sample: Sample): Decision | undefined {
    const { op, args } = node;
    if (args.length < 2 || args[1].type !== 'i32') return undefined;
    const [x, y] = args.slice(-2).map((arg) => this.formOf(arg));
    if (!x || !y || !Number.isFinite(x.slope - y.slope) || x.slope === y.slope) return undefined;
    // The steps at an edge are as many as those of the nested loops.
    if (4 * (x.spread + y.spread) > tripsOf(this.loop)) return undefined;
    if (op === 'lt' || op === 'le' || op === 'eq' || op === 'ne') return { kind: 'outcome' };
    if (op === 'min' || op === 'max' || op === 'select') {
      const isChosenByRun = op !== 'select' || this.isSteady(args[0]);
      const pick = args.length - (x.slope > 0 || !y.slope ? 2 : 1);
      const [chosen, actual] = [sample.of(args[pick]), sample.of(node)];
      const isUsual = actual === undefined || chosen === actual;
      return isIndex && isChosenByRun && isUsual ? { kind: 'pick', pick } : undefined;
    }
    const period = periodOf(node);
    const isLong =
      period &&
      this.isSteady(period) &&
      x.slope > 0 &&
      (sample.of(period) ?? 0) >= MIN_RUN * x.slope;
    return isLong ? { kind: 'period', period } : undefined;
  }
}

/** What an operation divides by, if it is a quotient or a remainder. */
function periodOf({ op, args: [, operand] }: Operation): Value | undefined {
  if (op === 'div' || op === 'rem') return operand;
  if (operand.kind !== 'constant') return undefined;
  const given = operand.value as number;
  if (op === 'shr') return (given & 31) < 31 ? i32(2 ** (given & 31)) : undefined;
  return op === 'and' && given > 0 && given < 2 ** 30 && !(given & (given + 1))
    ? i32(given + 1)
    : undefined;
}

/** The values from which addresses and the bounds of loops are computed. */
function leadingToIndices(nodes: readonly Node[]): Set<Value> {
  const found = new Set(
    nodes.flatMap((node) =>
      'buffer' in node ? addressIn(node) : node.kind === 'for' ? node.args : [],
    ),
  );
  for (const value of found) if (value.kind === 'op') for (const arg of value.args) found.add(arg);
  return found;
}
