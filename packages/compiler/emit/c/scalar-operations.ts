import { THREAD_OFFSET } from '../../ir/kernel.js';
import type { Constant, Operation, Scalar } from '../../ir/nodes.js';
import type { Op } from '../../ir/ops.js';
import { scalarType } from './target.js';

/** `$0`, `$1` and `$2` stand for the operands. */
export type Templates = Partial<Record<Op, string>>;

/** Operators that mean the same on scalars and vectors. Signed overflow wraps, by `-fwrapv`. */
export const OPERATORS: Templates = {
  add: '$0 + $1',
  sub: '$0 - $1',
  mul: '$0 * $1',
  div: '$0 / $1',
  neg: '-$0',
  and: '$0 & $1',
  or: '$0 | $1',
  xor: '$0 ^ $1',
  lt: '$0 < $1',
  le: '$0 <= $1',
  eq: '$0 == $1',
  ne: '$0 != $1',
};

const bits = (operand: string): string => `AS(u64, f64, ${operand})`;
const float = (operand: string): string => `AS(f64, u64, ${operand})`;

// The sum of two equal numbers' negatives, negated, is -0 unless both are +0.
const FLOAT: Templates = {
  min: '$0 < $1 ? $0 : $1 < $0 ? $1 : $0 != $1 ? $0 + $1 : $0 == 0 ? -(-$0 - $1) : $0',
  max: '$0 > $1 ? $0 : $1 > $0 ? $1 : $0 != $1 || $0 == 0 ? $0 + $1 : $0',
  flipSign: float(`${bits('$0')} ^ (${bits('$1')} & 1ULL << 63)`),
  highWord: `(i32)(${bits('$0')} >> 32)`,
  lowWord: `(i32)${bits('$0')}`,
  powerOfTwo: float(`${bits('$0 + (0x1p52 + 1023)')} << 52`),
  exponentOf: `(int)(${bits('$0')} << 1 >> 53) - 1023`,
  significandOf: float(`${bits('$0')} << 12 >> 12 | 1023ULL << 52`),
};

const BY_TYPE: Record<Scalar, Templates> = {
  bool: { not: '!$0' },
  i32: {
    thread: `*(i32 *)(scratch + ${THREAD_OFFSET})`,
    rem: '$0 % $1',
    abs: '$0 < 0 ? -$0 : $0',
    min: '$0 < $1 ? $0 : $1',
    max: '$0 > $1 ? $0 : $1',
    shl: '(u32)$0 << ($1 & 31)',
    shr: '$0 >> ($1 & 31)',
    shrU: '(u32)$0 >> ($1 & 31)',
    ltU: '(u32)$0 < (u32)$1',
    clz: '$0 ? __builtin_clz($0) : 32',
  },
  i64: {
    // The most negative number divided by -1 would trap.
    div: '$1 == -1 ? -$0 : $0 / $1',
    rem: '$1 == -1 ? 0 : $0 % $1',
    divU: '(u64)$0 / (u64)$1',
    remU: '(u64)$0 % (u64)$1',
    shl: '(u64)$0 << ($1 & 63)',
    shr: '$0 >> ($1 & 63)',
    shrU: '(u64)$0 >> ($1 & 63)',
    ltU: '(u64)$0 < (u64)$1',
  },
  f32: FLOAT,
  f64: FLOAT,
};

/** Puts the operands into a template. */
export function fill(template: string, operands: readonly string[]): string {
  return template.replace(/\$(\d)/g, (_, k: string) => operands[Number(k)]);
}

/** A constant as C, with exactly its bits. */
export function literal({ type, value }: Constant): string {
  if (type === 'bool') return value ? '1' : '0';
  if (type === 'i64') return `((i64)${BigInt.asUintN(64, value as bigint)}ULL)`;
  if (type === 'i32') return (value as number) < 0 ? `((i32)${value})` : String(value);
  const number = value as number;
  const size = Math.abs(number);
  const digits = Number.isFinite(size)
    ? size.toExponential()
    : `__builtin_${size ? 'inf()' : 'nan("")'}`;
  const sign = number < 0 || Object.is(number, -0) ? '-' : '';
  return sign || type === 'f32' ? `((${type})${sign}${digits})` : digits;
}

/** The template of an operation on operands of a type, unless it is a built-in function. */
export const templateFor = (op: Op, type: Scalar): string | undefined =>
  BY_TYPE[type][op] ?? OPERATORS[op];

function templateOf({ op, type, args }: Operation): string {
  const from = args[0].type;
  if (op === 'select') return '$0 ? $1 : $2';
  if (op === 'convert') return `(${scalarType(type)})$0`;
  if (op === 'convertU') return `(${type})(u${from.slice(1)})$0`;
  // Taking off the multiples of 2^32 is exact, and from 2^84 on nothing else is left.
  if (op === 'wrap') {
    const huge = '__builtin_fabs($0) < 0x1p84 ? (i32)(i64)($0 - (i64)($0 * 0x1p-32) * 0x1p32) : 0';
    return `RARE(!(__builtin_fabs($0) < 0x1p63)) ? (${huge}) : (i32)(i64)$0`;
  }
  const builtin = `__builtin_${op === 'abs' ? 'fabs' : op}${from === 'f32' ? 'f' : ''}`;
  return templateFor(op, from) ?? `${builtin}(${args.map((_, k) => `$${k}`).join(', ')})`;
}

/** The C expression for an operation on uniform values. */
export function scalarExpression(node: Operation, operands: readonly string[]): string {
  return fill(templateOf(node), operands);
}
