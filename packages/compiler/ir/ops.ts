import { exponentOf, flipSign, powerOfTwo, rint, significandOf } from '../math/intrinsics.js';

/** The type of a value, or of each of its lanes. Only lanes have 8 or 16 bits. */
export type Scalar = 'bool' | 'i8' | 'i16' | 'i32' | 'i64' | 'f32' | 'f64';

/** What a constant holds. An i64 is always in the signed range. */
export type Literal = number | boolean | bigint;

// Each table defines what its operations mean on operands of one type. Constant folding runs
// these definitions, and the emitters must agree with them.

const FLOAT = {
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  rem: (a: number, b: number) => a % b,
  neg: (a: number) => -a,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  round: Math.round,
  rint,
  flipSign,
  powerOfTwo,
  exponentOf,
  significandOf,
};

const INTEGER = {
  ...FLOAT,
  mul: Math.imul,
  and: (a: number, b: number) => a & b,
  or: (a: number, b: number) => a | b,
  xor: (a: number, b: number) => a ^ b,
  shl: (a: number, b: number) => a << b,
  shr: (a: number, b: number) => a >> b,
  shrU: (a: number, b: number) => a >>> b,
  clz: Math.clz32,
  minU: (a: number, b: number) => Math.min(a >>> 0, b >>> 0),
  maxU: (a: number, b: number) => Math.max(a >>> 0, b >>> 0),
};

const BOOLEAN = {
  and: (a: boolean, b: boolean) => a && b,
  or: (a: boolean, b: boolean) => a || b,
  xor: (a: boolean, b: boolean) => a !== b,
  not: (a: boolean) => !a,
};

const COMPARISONS = {
  lt: (a: number, b: number) => a < b,
  le: (a: number, b: number) => a <= b,
  eq: (a: number, b: number) => a === b,
  ne: (a: number, b: number) => a !== b,
  ltU: (a: number, b: number) => a >>> 0 < b >>> 0,
  /** Whether a float64 is an index below an extent. If it is exact, the index is known to be whole. */
  inRange: (a: number, b: number) => Number.isInteger(a) && a >= 0 && a < b,
};

/**
 * Changes of type. `convert` keeps the value, or rounds it to a float; from a float to an integer
 * it is defined only for whole values in range, and from i64 to i32 it keeps the low bits.
 * `convertU` reads an integer as unsigned. `wrap` is JavaScript's `| 0`. `chop` is the same for a
 * float whose whole part is an int32, and gives the least int32 for any other and for NaN.
 */
export type Conversion = 'convert' | 'convertU' | 'wrap' | 'chop';

/**
 * Operations across lanes. `lanes` is 0, 1, 2, …, `firstLanes` a mask with so many set, and `pack`
 * has an operand for each lane. `any` reduces a mask, and `lane` and `shuffle` pick lanes.
 * `laneCount` stands for the number of lanes until that is chosen. `repack` moves the same lanes to
 * registers of another size, and `split` reads each lane's bytes as several narrower lanes.
 */
export type LaneOp =
  | 'splat'
  | 'lanes'
  | 'firstLanes'
  | 'pack'
  | 'any'
  | 'lane'
  | 'shuffle'
  | 'laneCount'
  | 'repack'
  | 'split';

/**
 * Operations on BigInts alone. `asInt` and `asUint` keep 64 bits and state how to read them;
 * `exact` states that all of a value must fit in a signed 64-bit integer.
 */
export type BigOp = 'asInt' | 'asUint' | 'exact' | 'divU' | 'remU';

/**
 * Int32s that only scalar code has: the number of the thread, and the words of a float64. Until
 * teams are lowered, there is also `teamRank`, whose operand is the size of the team.
 */
export const SCALAR_ONLY = ['thread', 'highWord', 'lowWord'] as const;

/** Every pure operation. */
export type Op =
  | keyof typeof INTEGER
  | keyof typeof BOOLEAN
  | keyof typeof COMPARISONS
  | 'select'
  /** `a * b + c` with one rounding. Only the C emitter meets it. */
  | 'fma'
  | Conversion
  | LaneOp
  | BigOp
  | (typeof SCALAR_ONLY)[number]
  | 'teamRank';

type Table = Partial<Record<Op, (...args: never[]) => Literal>>;

/** Whether an operation compares its operands. */
export function isComparison(op: Op): boolean {
  return op in COMPARISONS;
}

/** The result of an operation on constants of type `from`, if it is known. */
export function evaluate(op: Op, type: Scalar, from: Scalar, args: Literal[]): Literal | undefined {
  // BigInts have no width until their ranges are checked, so they are not folded.
  if (type === 'i64' || from === 'i64') return undefined;
  if (op === 'convert' || op === 'wrap') return fit(type, Number(args[0]));
  if (op === 'chop') return Math.abs(Number(args[0])) < 2 ** 31 ? Number(args[0]) | 0 : -(2 ** 31);
  if (op === 'convertU') return fit(type, Number(args[0]) >>> 0);
  const own = from === 'bool' ? BOOLEAN : from === 'i32' ? INTEGER : FLOAT;
  const table: Table = isComparison(op) ? COMPARISONS : own;
  const result = table[op]?.(...(args as never[]));
  return typeof result === 'number' ? fit(type, result) : result;
}

function fit(type: Scalar, value: number): number {
  return type === 'i32' ? value | 0 : type === 'f32' ? Math.fround(value) : value;
}
