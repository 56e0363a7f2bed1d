import type { AnyFunction } from '../capture.js';
import type { Location } from '../source.js';
import { fold } from './fold.js';
import type {
  AtomicOp,
  Buffer,
  Label,
  Node,
  Procedure,
  Scalar,
  Site,
  Value,
  Variable,
} from './nodes.js';
import { NO_ARGS, elementType, f64, isConstant, nextId, variable, zero } from './nodes.js';
import { isComparison, type Op } from './ops.js';

/** A body under construction. */
export class Region {
  readonly nodes: Node[] = [];
  private closed = false;
  private mergedInto?: Region;

  /** Whether code that is emitted now can use this region's values. */
  get open(): boolean {
    return this.mergedInto ? this.mergedInto.open : !this.closed;
  }

  /** Declares a variable at the start of this region, after code was already emitted. */
  declare(type: Scalar): Variable {
    if (this.mergedInto) return this.mergedInto.declare(type);
    const declared = variable(type);
    this.nodes.unshift({ kind: 'set', variable: declared, declares: true, args: [zero(type)] });
    return declared;
  }

  close(): void {
    this.closed = true;
  }

  /** Moves the nodes to the end of `parent`, which takes this region's place. */
  mergeInto(parent: Region): void {
    for (const node of this.nodes) parent.nodes.push(node);
    this.mergedInto = parent;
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
  private readonly shared = new Map<string, Value>();
  private readonly homes = new Map<Value, Region>();
  private readonly breaks = new Map<Label, number>();
  private readonly emit = (op: Op, type: Scalar, args: Value[]): Value =>
    this.typed(op, type, args);

  /** Whether `value` may be used here. */
  sees(value: Value): boolean {
    return this.homes.get(value)?.open ?? true;
  }

  /** An operation whose type follows from its operands. */
  op(op: Op, ...args: Value[]): Value {
    return this.typed(op, isComparison(op) ? 'bool' : args[args.length - 1].type, args);
  }

  /** An operation with the given result type. */
  typed(op: Op, type: Scalar, args: readonly Value[], location?: Location): Value {
    const folded = fold(op, type, args, this.emit);
    if (folded) return folded;
    const varying = op === 'splat' || op === 'lanes' || (op !== 'any' && args.some(isVarying));
    const node: Value = { kind: 'op', id: nextId(), type, varying, args, op, location };
    return this.share(`${op} ${type}`, node);
  }

  convert(type: Scalar, value: Value): Value {
    return this.typed('convert', type, [value]);
  }

  parameter(slot: number): Value {
    const id = nextId();
    const node: Value = { kind: 'parameter', id, type: 'f64', varying: false, args: NO_ARGS, slot };
    return this.share(`parameter ${slot}`, node);
  }

  /** A varying call has a mask as its last argument, and runs once for each lane that is set. */
  call(callee: AnyFunction, args: readonly Value[]): Value {
    const literals = args.flatMap((arg) => (arg.kind === 'constant' ? [arg.value] : []));
    if (literals.length === args.length) return f64(callee(...(literals as never[])) as number);
    const varying = args.some(isVarying);
    const node: Value = { kind: 'call', id: nextId(), type: 'f64', varying, args, callee };
    return this.share(`call ${calleeId(callee)}`, node);
  }

  get(from: Variable): Value {
    const { type, varying } = from;
    return this.define({ kind: 'get', id: nextId(), type, varying, args: NO_ARGS, variable: from });
  }

  /** Loads with the same `version` of a buffer's contents and the same address are one value. */
  load(buffer: Buffer, args: readonly Value[], varying = false, version?: number): Value {
    const type = elementType(buffer.dtype);
    const node: Value = { kind: 'load', id: nextId(), type, varying, args, buffer };
    return version === undefined ? this.define(node) : this.share(`${buffer.id}@${version}`, node);
  }

  /** Loads a value of any type from a buffer that holds such values. */
  loadAs(type: Scalar, buffer: Buffer, address: readonly Value[]): Value {
    const raw = this.load(buffer, address, address.length > 1);
    if (type !== 'bool') return this.convert(type, raw);
    return this.op('ne', raw, raw.varying ? this.op('splat', zero(raw.type)) : zero(raw.type));
  }

  storeAs(value: Value, buffer: Buffer, address: readonly Value[]): void {
    this.store(buffer, [this.convert(elementType(buffer.dtype), value), ...address]);
  }

  atomic(op: AtomicOp, buffer: Buffer, args: readonly Value[]): Value {
    const type = elementType(buffer.dtype);
    return this.define({ kind: 'atomic', id: nextId(), type, varying: false, args, op, buffer });
  }

  barrier(location: Location): void {
    this.add({ kind: 'barrier', location, args: NO_ARGS });
  }

  set(target: Variable, value: Value, declares = false): void {
    this.add({ kind: 'set', variable: target, declares, args: [value] });
  }

  declare(initial: Value): Variable {
    const declared = variable(initial.type, initial.varying);
    this.set(declared, initial, true);
    return declared;
  }

  store(buffer: Buffer, args: readonly Value[]): void {
    this.add({ kind: 'store', buffer, args });
  }

  check(site: Site, holds: Value, reported: Value): void {
    const key = `check ${keyOf(holds)}`;
    const earlier = this.shared.get(key);
    if (isConstant(holds, true) || (earlier && this.sees(earlier))) return;
    // A stand-in whose visibility tells whether this check has already passed.
    const passed = { ...holds };
    this.homes.set(passed, this.region);
    if (this.reachable) this.shared.set(key, passed);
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
    const inner = this.nested(body);
    const last = inner.nodes.at(-1);
    let breaks = this.breaks.get(label) ?? 0;
    this.reachable ||= breaks > 0;
    if (last?.kind === 'break' && last.label === label) {
      inner.nodes.pop();
      breaks--;
    }
    if (!breaks && !label.catches) return inner.mergeInto(this.region);
    this.region.nodes.push({ kind: 'block', label, args: NO_ARGS, body: inner.nodes });
  }

  loop(body: () => void): void {
    const entered = this.reachable;
    const { nodes } = this.nested(body);
    if (entered) this.region.nodes.push({ kind: 'loop', args: NO_ARGS, body: nodes });
    this.reachable = false;
  }

  break(label: Label): void {
    if (this.reachable) this.breaks.set(label, (this.breaks.get(label) ?? 0) + 1);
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

  private add(node: Node): void {
    if (this.reachable) this.region.nodes.push(node);
  }

  private define(value: Value): Value {
    this.add(value);
    this.homes.set(value, this.region);
    return value;
  }

  private share(name: string, value: Value): Value {
    let key = name;
    for (const arg of value.args) key += ` ${keyOf(arg)}`;
    const earlier = this.shared.get(key);
    if (earlier && this.sees(earlier)) return earlier;
    if (this.reachable) this.shared.set(key, value);
    return this.define(value);
  }
}

const isVarying = (value: Value): boolean => value.varying;

const calleeIds = new Map<AnyFunction, number>();

function calleeId(callee: AnyFunction): number {
  if (!calleeIds.has(callee)) calleeIds.set(callee, calleeIds.size);
  return calleeIds.get(callee)!;
}
