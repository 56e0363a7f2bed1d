// The IR is structured, so that each target language can express it: values are immutable and
// lexically scoped, variables carry what crosses control flow, and a jump only leaves a block.

import type { AnyFunction } from '../capture.js';
import type { DType } from '../dtype.js';
import type { Location } from '../source.js';
import type { Term } from './assumptions.js';
import type { Literal, Op, Scalar } from './ops.js';

export type { Literal, Scalar };

/** Memory that a kernel indexes. */
export interface Buffer {
  readonly id: number;
  /**
   * `argument`: a View or typed array. `launch`: runtime memory that all iterations share.
   * `private`: a local array, of which each iteration has its own. `team`: the same for each team.
   */
  readonly space: 'argument' | 'launch' | 'private' | 'team';
  readonly dtype: DType;
  readonly rank: number;
  /** The axis whose stride is known to be 1, or -1. */
  readonly unitAxis: number;
  /** The parameter slot with its address. For an argument, extents and strides follow. */
  readonly slot: number;
  /** The number of elements of a private or team buffer. */
  readonly length: number;
  /** Whether it only hands values between invocations, and so holds them as a variable would. */
  readonly isRelay?: boolean;
  /** Whether it is a Uint8ClampedArray. Only the frontend needs to know. */
  readonly isClamped?: boolean;
}

/** How two buffers share memory: element for element, in some other way, or not at all. */
export type Overlap = (a: Buffer, b: Buffer) => 'exactly' | 'partly' | undefined;

/**
 * The part of a type that makes it a vector: how many lanes it has, and the size of the widest
 * lane in its loop, from which an emitter knows how many lanes go in one register.
 */
export interface Lanes {
  readonly count: number;
  readonly bytes: number;
}

const LANES = new Map<string, Lanes>();

/** Equal lanes are one object. */
export function lanesOf(count: number, bytes: number): Lanes {
  const key = `${count} ${bytes}`;
  return LANES.get(key) ?? LANES.set(key, { count, bytes }).get(key)!;
}

/** The size of a lane of each type. A mask has no size of its own. */
export const LANE_BYTES = { bool: 0, i8: 1, i16: 2, i32: 4, f32: 4, i64: 8, f64: 8 } as const;

/** A mutable local. Its scope starts at the `set` that declares it. */
export interface Variable {
  readonly id: number;
  readonly type: Scalar;
  readonly lanes?: Lanes;
}

/** The identity of a block. */
export interface Label {
  readonly id: number;
  /** Whether a check that fails inside its block leaves only the block. */
  readonly catches?: boolean;
}

/** Fixed text, or a number: that in a parameter slot, or else the one that the check reports. */
export type TextPart = string | { readonly slot: number | undefined };

/** A place where a kernel can fail while it runs. */
export interface Site {
  readonly id: number;
  readonly location: Location;
  /** In a fused kernel, the launch that it belongs to. */
  readonly stage?: number;
  /** How the source spells what is accessed. */
  readonly name: string;
  /** What is indexed: a buffer, an array of this length, or nothing. */
  readonly target?: Buffer | number;
  readonly axis: number;
  /** What must be added to the number that the check reports. Only the C emitter meets it. */
  readonly shortfall?: number;
  /** The failure and its fix, when it is not an index out of range. */
  readonly message?: readonly [problem: string, fix: string];
  /** The name and the message of the error, when the failure is a `throw`. */
  readonly thrown?: readonly TextPart[];
}

interface ValueBase {
  readonly id: number;
  readonly type: Scalar;
  /** Given if it varies, that is, has one value for each lane. Only the vectorizer makes such values. */
  readonly lanes?: Lanes;
  readonly args: readonly Value[];
}

/** A literal. It belongs to no block and may be used anywhere. */
export interface Constant extends ValueBase {
  readonly kind: 'constant';
  readonly value: Literal;
}

/** An input of the enclosing procedure, or the counter of an enclosing loop. */
export interface Input extends ValueBase {
  readonly kind: 'input';
}

/** A float64 that the host writes before each launch. */
export interface Parameter extends ValueBase {
  readonly kind: 'parameter';
  readonly slot: number;
}

/** What an operation may have beside its operands. */
export interface Details {
  /** Kept for operations on BigInts, which a later pass may have to refuse. */
  readonly location?: Location;
  /**
   * Marks a sum, difference or product of integers that neither wraps nor rounds. A tree of these
   * may be rearranged, and computed in 64 bits.
   */
  readonly isExact?: boolean;
  /** For `shuffle` and `lane`: the lanes to take, counted through all the operands. */
  readonly picks?: readonly number[];
  /** For an operation that makes a vector of no vectors. */
  readonly lanes?: Lanes;
}

/** A pure operation. */
export interface Operation extends ValueBase, Details {
  readonly kind: 'op';
  readonly op: Op;
}

/** A pure call into the math library, which computes in float64 whatever the type of its operands. */
export interface Call extends ValueBase {
  readonly kind: 'call';
  readonly callee: AnyFunction;
}

/** The current value of a variable. */
export interface Get extends ValueBase {
  readonly kind: 'get';
  readonly variable: Variable;
}

/**
 * Reads an element. Its arguments are an address: one index for each axis at first, then one
 * offset once addresses are lowered. A varying access has `[offset, stride, mask]`: lane k uses
 * `offset + k * stride` if the offset is uniform, and its own offset if not. Its type may be any
 * integer that is as wide as the element, and so may that of a varying store's value. With a fourth
 * argument, the stride lies between each 16 bytes of lanes and the next, and that many lanes of
 * each are neighbours in memory.
 */
export interface Load extends ValueBase {
  readonly kind: 'load';
  readonly buffer: Buffer;
}

/** How an atomic changes an element. */
export type AtomicOp =
  'add' | 'min' | 'max' | 'and' | 'or' | 'xor' | 'exchange' | 'compareExchange';

/**
 * Changes an element in one step, and has its old value. Its arguments are an operand, the value
 * that `compareExchange` expects, and an address.
 */
export interface Atomic extends ValueBase {
  readonly kind: 'atomic';
  readonly op: AtomicOp;
  readonly buffer: Buffer;
}

/** A node that has a result. */
export type Value = Constant | Input | Parameter | Operation | Call | Get | Load | Atomic;

/** Assigns `args[0]`. */
export interface Assign {
  readonly kind: 'set';
  readonly variable: Variable;
  readonly declares: boolean;
  readonly args: readonly Value[];
}

/** Writes `args[0]` at the address that follows it. Lanes write in order. */
export interface Store {
  readonly kind: 'store';
  readonly buffer: Buffer;
  readonly args: readonly Value[];
}

/** Ends the launch with an error that reports `args[1]`, unless `args[0]` holds in every lane. */
export interface Check {
  readonly kind: 'check';
  readonly site: Site;
  readonly args: readonly Value[];
}

/** Branches on `args[0]`, which is never varying. */
export interface If {
  readonly kind: 'if';
  readonly args: readonly Value[];
  /** Whether a team settles the condition together, so that barriers may depend on it. */
  readonly isAgreed?: boolean;
  yes: Node[];
  no: Node[];
}

/** What a `break` leaves. */
export interface Block {
  readonly kind: 'block';
  readonly label: Label;
  readonly args: readonly Value[];
  body: Node[];
}

/** What is known about a loop, beyond what its body shows. Rewriting keeps it. */
export interface Notes {
  /** It is a team's `vectorFor`, `vectorReduce` or `vectorScan`. */
  readonly vector?: 'for' | 'reduce' | 'scan';
  /** Its number among the counted loops of a workunit, by which a schedule names it. */
  readonly id?: number;
  /** It runs over a launch's axis, so its iterations are promised to be independent. */
  readonly axis?: number;
  /** The local arrays that each of its iterations starts afresh. */
  readonly locals?: readonly Buffer[];
  /** Local arrays of running values, of which iteration k uses element k modulo their length. */
  readonly ways?: readonly Buffer[];
  /** It runs what a faster loop beside it cannot, and is left as it is. */
  readonly isSpare?: boolean;
  /** How many steps it is expected to take. */
  readonly trips?: number;
  /** The same in any launch, if its length is data and this is a guess. */
  readonly share?: Term;
  /** Its counter halfway, in the launch that is being compiled. */
  readonly middle?: number;
  /** It is ready to run on lanes, with this many registers side by side. */
  readonly vectors?: number;
  /** How many of its iterations are to be interleaved. */
  readonly interleave?: number;
}

/**
 * Runs its body for each int32 from `args[0]`, by `step`, that lies before `args[1]`. The counter
 * does not overflow in its last step. A `break` may leave it early.
 */
export interface For {
  readonly kind: 'for';
  readonly args: readonly Value[];
  readonly counter: Value;
  readonly step: number;
  readonly notes: Notes;
  body: Node[];
}

/** Repeats until a `break` leaves a block around it. */
export interface Loop {
  readonly kind: 'loop';
  readonly args: readonly Value[];
  readonly notes: Notes;
  body: Node[];
}

/** Continues after the block with this label. */
export interface Break {
  readonly kind: 'break';
  readonly label: Label;
  readonly args: readonly Value[];
}

/** Waits for all members of the team, whose writes so far it then sees. */
export interface Barrier {
  readonly kind: 'barrier';
  /** Given if the source asks for it. */
  readonly location?: Location;
  readonly args: readonly Value[];
}

/** Anything that a body holds. */
export type Node = Value | Assign | Store | Check | If | Block | For | Loop | Break | Barrier;

/** A function in the IR. */
export interface Procedure {
  readonly inputs: readonly Value[];
  readonly body: Node[];
  readonly results: readonly Value[];
}

let clock = 0;

/** A fresh id. Ids grow, so they also tell which of two things was made first. */
export function nextId(): number {
  return ++clock;
}

/** The arguments of a node that has none. */
export const NO_ARGS: readonly Value[] = [];

/** A constant of the given type. */
export function constant(type: Scalar, value: Literal): Constant {
  return { kind: 'constant', id: 0, type, lanes: undefined, args: NO_ARGS, value };
}

/** Shorthands for constants. */
export const f64 = (value: number): Constant => constant('f64', value);
export const i32 = (value: number): Constant => constant('i32', value);
export const TRUE = constant('bool', true);
export const FALSE = constant('bool', false);

/** The zero of a type. */
export function zero(type: Scalar): Constant {
  return constant(type, type === 'bool' ? false : type === 'i64' ? 0n : 0);
}

/** Whether `value` is this constant. Tells 0 from -0. */
export function isConstant(value: Value, literal: Literal): boolean {
  return value.kind === 'constant' && Object.is(value.value, literal);
}

/** Whether two values are the same node or equal constants. */
export function sameValue(a: Value, b: Value): boolean {
  return a === b || (b.kind === 'constant' && a.type === b.type && isConstant(a, b.value));
}

/** A new input for a procedure. */
export function input(type: Scalar, lanes?: Lanes): Input {
  return { kind: 'input', id: nextId(), type, lanes, args: NO_ARGS };
}

/** A new variable. */
export function variable(type: Scalar, lanes?: Lanes): Variable {
  return { id: nextId(), type, lanes };
}

/** A new label. */
export function label(): Label {
  return { id: nextId() };
}

/** A one-dimensional buffer that overlaps no other. */
export function flatBuffer(
  space: 'launch' | 'private' | 'team',
  dtype: DType,
  { slot = -1, length = 0 }: { slot?: number; length?: number },
): Buffer {
  return { id: nextId(), space, dtype, rank: 1, unitAxis: 0, slot, length };
}

/** The parameter slots of an argument buffer's geometry. */
export const extentSlot = (buffer: Buffer, axis: number): number => buffer.slot + 1 + axis;
export const strideSlot = (buffer: Buffer, axis: number): number =>
  buffer.slot + 1 + buffer.rank + axis;

/** The type in which elements of a dtype are loaded and stored. */
export function elementType(dtype: DType): Scalar {
  if (dtype === 'float64') return 'f64';
  if (dtype === 'float32') return 'f32';
  return dtype === 'int64' || dtype === 'uint64' ? 'i64' : 'i32';
}

/** The dtype of a buffer that holds values of each type. */
export const STORAGE: Record<Scalar, DType> = {
  bool: 'int32',
  i8: 'int8',
  i16: 'int16',
  i32: 'int32',
  i64: 'int64',
  f32: 'float32',
  f64: 'float64',
};

/** The arguments of an access that are its address. */
export function addressIn(access: Load | Store | Atomic): readonly Value[] {
  return access.args.slice({ load: 0, store: 1, atomic: 2 }[access.kind]);
}
