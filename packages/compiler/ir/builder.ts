import type { AnyFunction } from '../capture.js';
import type { Location } from '../source.js';
import { fold } from './fold.js';
import type {
  AtomicOp,
  Buffer,
  Details,
  Label,
  Lanes,
  Node,
  Notes,
  Procedure,
  Scalar,
  Site,
  Value,
  Variable,
} from './nodes.js';
import { NO_ARGS, elementType, f64, input, isConstant, nextId, variable, zero } from './nodes.js';
import { isComparison, type Op } from './ops.js';
import { splatted } from './walk.js';

/** A body under construction. */
export class Region {
  readonly nodes: Node[] = [];
  #closed = false;
  #mergedInto?: Region;
  /** For the body of a block: the region around it, until a `break` may skip the rest. */
  straightFrom?: Region;

  /** The region that has its nodes now. */
  get current(): Region {
    return this.#mergedInto?.current ?? this;
  }

  /** Whether code that is emitted now can use this region's values. */
  get open(): boolean {
    return this.#mergedInto ? this.#mergedInto.open : !this.#closed;
  }

  /** Declares a variable at the start of this region, after code was already emitted. */
  declare(type: Scalar): Variable {
    if (this.#mergedInto) return this.#mergedInto.declare(type);
    const declared = variable(type);
    this.nodes.unshift({ kind: 'set', variable: declared, declares: true, args: [zero(type)] });
    return declared;
  }

  close(): void {
    this.#closed = true;
  }

  /** Moves the nodes to the end of `parent`, which takes this region's place. */
  mergeInto(parent: Region): void {
    for (const node of this.nodes) parent.nodes.push(node);
    this.#mergedInto = parent;
  }
}

function keyOf(value: Value): string | number {
  if (value.kind !== 'constant') return value.id;
  return `${value.type}:${Object.is(value.value, -0) ? '-0' : value.value}`;
}

/** Emits nodes. It folds constants, reuses equal pure values and drops unreachable code. */
export class Builder {
  region = new Region();
  /** Whether control can arrive where the next node would go. */
  reachable = true;
  readonly #shared = new Map<string, Value>();
  readonly #homes = new Map<Value, Region>();
  readonly #breaks = new Map<Label, number>();
  readonly #blocks = new Map<Label, Region>();
  readonly #emit = (op: Op, type: Scalar, args: Value[], details?: Details): Value =>
    this.typed(op, type, args, details);

  /** Whether `value` may be used here. */
  sees(value: Value): boolean {
    return this.#homes.get(value)?.open ?? true;
  }

  /** An operation whose type follows from its operands. */
  op(op: Op, ...args: Value[]): Value {
    return this.typed(op, isComparison(op) ? 'bool' : args[args.length - 1].type, args);
  }

  /** A sum, difference or product of integers that is known to neither wrap nor round. */
  exact(op: Op, a: Value, b: Value): Value {
    return this.typed(op, b.type, [a, b], EXACT);
  }

  /** An operation with the given result type. */
  typed(op: Op, type: Scalar, args: readonly Value[], details: Details = NO_DETAILS): Value {
    const { location, isExact, picks } = details;
    const folded = fold(op, type, args, this.#emit, isExact);
    if (folded) return folded;
    const inherited = op === 'repack' || op === 'split' ? undefined : lanesIn(args);
    const lanes = op === 'any' || op === 'lane' ? undefined : (inherited ?? details.lanes);
    const id = nextId();
    const node: Value = { kind: 'op', id, type, lanes, args, op, location, isExact, picks };
    return this.#share(`${op} ${type}${isExact ? '!' : ''}${picks ?? ''}`, node);
  }

  /** A vector with this value in every lane. A vector stays as it is. */
  splat(value: Value, lanes: Lanes): Value {
    return value.lanes ? value : this.typed('splat', value.type, [value], { lanes });
  }

  /** One lane of a vector. */
  lane(vector: Value, lane: number): Value {
    if (!vector.lanes) return vector;
    return splatted(vector) ?? this.typed('lane', vector.type, [vector], { picks: [lane] });
  }

  /** A vector whose lane k is lane `pick(k)` of the sources, laid end to end. */
  shuffle(sources: readonly Value[], pick: (lane: number) => number): Value {
    const picks = Array.from({ length: sources[0].lanes!.count }, (_, lane) => pick(lane));
    return this.typed('shuffle', sources[0].type, sources, { picks });
  }

  convert(type: Scalar, value: Value): Value {
    return this.typed('convert', type, [value]);
  }

  parameter(slot: number): Value {
    const id = nextId();
    const node: Value = { kind: 'parameter', id, type: 'f64', args: NO_ARGS, slot };
    return this.#share(`parameter ${slot}`, node);
  }

  /** A varying call has a mask as its last argument, and runs once for each lane that is set. */
  call(callee: AnyFunction, args: readonly Value[]): Value {
    const literals = args.flatMap((arg) => (arg.kind === 'constant' ? [arg.value] : []));
    const [{ type }] = args;
    if (literals.length === args.length)
      return this.convert(type, f64(callee(...(literals as never[])) as number));
    const lanes = lanesIn(args);
    const node: Value = { kind: 'call', id: nextId(), type, lanes, args, callee };
    return this.#share(`call ${calleeId(callee)}`, node);
  }

  get(from: Variable): Value {
    const { type, lanes } = from;
    return this.#define({ kind: 'get', id: nextId(), type, lanes, args: NO_ARGS, variable: from });
  }

  /** Loads with the same `version` of a buffer's contents and the same address are one value. */
  load(
    buffer: Buffer,
    args: readonly Value[],
    { type = elementType(buffer.dtype), lanes }: { type?: Scalar; lanes?: Lanes } = {},
    version?: number,
  ): Value {
    const node: Value = { kind: 'load', id: nextId(), type, lanes, args, buffer };
    if (version === undefined) return this.#define(node);
    return this.#share(`${buffer.id}@${version} ${type}`, node);
  }

  /** Loads a value of any type from a buffer that holds such values. */
  loadAs(type: Scalar, buffer: Buffer, address: readonly Value[]): Value {
    const raw = this.load(buffer, address);
    return type === 'bool' ? this.op('ne', raw, zero(raw.type)) : this.convert(type, raw);
  }

  storeAs(value: Value, buffer: Buffer, address: readonly Value[]): void {
    this.store(buffer, [this.convert(elementType(buffer.dtype), value), ...address]);
  }

  atomic(op: AtomicOp, buffer: Buffer, args: readonly Value[]): Value {
    const type = elementType(buffer.dtype);
    return this.#define({ kind: 'atomic', id: nextId(), type, lanes: undefined, args, op, buffer });
  }

  barrier(location?: Location): void {
    this.add({ kind: 'barrier', location, args: NO_ARGS });
  }

  set(target: Variable, value: Value, declares = false): void {
    this.add({ kind: 'set', variable: target, declares, args: [value] });
  }

  declare(initial: Value): Variable {
    const declared = variable(initial.type, initial.lanes);
    this.set(declared, initial, true);
    return declared;
  }

  store(buffer: Buffer, args: readonly Value[]): void {
    this.add({ kind: 'store', buffer, args });
  }

  check(site: Site, holds: Value, reported: Value): void {
    const key = `check ${keyOf(holds)}`;
    const earlier = this.#shared.get(key);
    if (isConstant(holds, true) || (earlier && this.sees(earlier))) return;
    // A stand-in whose visibility tells whether this check has already passed.
    const passed = { ...holds };
    this.#homes.set(passed, this.region);
    if (this.reachable) this.#shared.set(key, passed);
    this.add({ kind: 'check', site, args: [holds, reported] });
  }

  if(condition: Value, yes: () => void, no?: () => void, isAgreed = false): void {
    if (condition.kind === 'constant') return condition.value ? yes() : no?.();
    const entered = this.reachable;
    const first = this.nested(yes).nodes;
    const continues = this.reachable;
    this.reachable = entered;
    const second = no ? this.nested(no).nodes : [];
    this.reachable ||= continues;
    if (entered && first.length + second.length) {
      this.region.nodes.push({ kind: 'if', args: [condition], isAgreed, yes: first, no: second });
    }
  }

  /** A block. If nothing breaks out of it, its nodes join the enclosing region. */
  block(label: Label, body: () => void): void {
    const outer = this.region;
    const inner = this.nested(() => {
      this.#blocks.set(label, this.region);
      this.region.straightFrom = outer;
      body();
    });
    const last = inner.nodes.at(-1);
    let breaks = this.#breaks.get(label) ?? 0;
    this.reachable ||= breaks > 0;
    if (last?.kind === 'break' && last.label === label) {
      inner.nodes.pop();
      breaks--;
    }
    if (!breaks && !label.catches) return inner.mergeInto(this.region);
    this.region.nodes.push({ kind: 'block', label, args: NO_ARGS, body: inner.nodes });
  }

  /** A counted loop. */
  for(begin: Value, end: Value, step: number, notes: Notes, body: (counter: Value) => void): void {
    const isKnown = begin.kind === 'constant' && end.kind === 'constant';
    const isEmpty = isKnown ? step * (Number(end.value) - Number(begin.value)) <= 0 : begin === end;
    if (!this.reachable || isEmpty) return;
    const counter = input('i32');
    const { nodes } = this.nested(() => {
      this.#homes.set(counter, this.region);
      body(counter);
    });
    this.reachable = true;
    this.add({ kind: 'for', args: [begin, end], counter, step, notes, body: nodes });
  }

  loop(body: () => void, notes: Notes = {}): void {
    const entered = this.reachable;
    const { nodes } = this.nested(body);
    if (entered) this.region.nodes.push({ kind: 'loop', args: NO_ARGS, notes, body: nodes });
    this.reachable = false;
  }

  /** Whether code that is emitted now runs once on each path to the end of an open region. */
  isCertainIn(region: Region): boolean {
    let inner: Region | undefined = this.region;
    while (inner && inner !== region.current) inner = inner.straightFrom;
    return !!inner;
  }

  /** With `hasFailed`, a check has ended the launch before this. */
  break(label: Label, hasFailed = false): void {
    const block = this.reachable && !hasFailed && this.#blocks.get(label);
    if (block) block.straightFrom = undefined;
    if (this.reachable) this.#breaks.set(label, (this.#breaks.get(label) ?? 0) + 1);
    this.add({ kind: 'break', label, args: NO_ARGS });
    this.reachable = false;
  }

  /** Builds a region that is not yet part of any body. */
  nested(body: () => void): Region {
    const outer = this.region;
    const inner = (this.region = new Region());
    body();
    inner.close();
    this.region = outer;
    return inner;
  }

  finish(inputs: readonly Value[], results: readonly Value[]): Procedure {
    const defined = this.reachable ? results : results.map((result) => zero(result.type));
    return { inputs, body: this.region.nodes, results: defined };
  }

  /** Appends a node as it is. */
  add(node: Node): void {
    if (this.reachable) this.region.nodes.push(node);
  }

  #define(value: Value): Value {
    this.add(value);
    this.#homes.set(value, this.region);
    return value;
  }

  #share(name: string, value: Value): Value {
    let key = value.lanes ? `${name} ${value.lanes.count}x${value.lanes.bytes}` : name;
    for (const arg of value.args) key += ` ${keyOf(arg)}`;
    const earlier = this.#shared.get(key);
    if (earlier && this.sees(earlier)) return earlier;
    if (this.reachable) this.#shared.set(key, value);
    return this.#define(value);
  }
}

const NO_DETAILS: Details = {};
const EXACT: Details = { isExact: true };

function lanesIn(values: readonly Value[]): Lanes | undefined {
  for (const { lanes } of values) if (lanes) return lanes;
  return undefined;
}

/** The nodes that `build` emits. They may use the values, variables and labels of another body. */
export function fragment(build: (b: Builder) => void): Node[] {
  const b = new Builder();
  build(b);
  return b.region.nodes;
}

const calleeIds = new Map<AnyFunction, number>();

function calleeId(callee: AnyFunction): number {
  if (!calleeIds.has(callee)) calleeIds.set(callee, calleeIds.size);
  return calleeIds.get(callee)!;
}
