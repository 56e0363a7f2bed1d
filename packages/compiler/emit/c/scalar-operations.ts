import { THREAD_OFFSET } from '../../ir/kernel.js';
import type { Machine } from '../../ir/machine.js';
import { isConstant, type Constant, type Operation, type Scalar } from '../../ir/nodes.js';
import type { Op } from '../../ir/ops.js';
import type { Prelude } from './prelude.js';
import { scalarType } from './shape.js';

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

const BY_TYPE: Partial<Record<Scalar, Templates>> = {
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
  f32: {
    ...FLOAT,
    flipSign: 'AS(f32, u32, AS(u32, f32, $0) ^ (AS(u32, f32, $1) & 1U << 31))',
    powerOfTwo: 'AS(f32, u32, AS(u32, f32, $0 + (0x1p23f + 127)) << 23)',
    exponentOf: '(int)(AS(u32, f32, $0) << 1 >> 24) - 127',
  },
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
  BY_TYPE[type]?.[op] ?? OPERATORS[op];

function templateOf({ op, type, args }: Operation): string {
  const from = args[0].type;
  if (op === 'select') return '$0 ? $1 : $2';
  if (op === 'convert') return `(${scalarType(type)})$0`;
  if (op === 'convertU') return `(${type})(u${from.slice(1)})$0`;
  if (op === 'wrap') return 'WRAP($0)';
  const builtin = `__builtin_${op === 'abs' ? 'fabs' : op}${from === 'f32' ? 'f' : ''}`;
  return templateFor(op, from) ?? `${builtin}(${args.map((_, k) => `$${k}`).join(', ')})`;
}

/** The C expression for an operation on uniform values. */
export function scalarExpression(
  node: Operation,
  operands: readonly string[],
  { machine, prelude }: { readonly machine: Machine; readonly prelude: Prelude },
): string {
  const { op, args } = node;
  const from = args[0].type;
  const size = from === 'f64' ? 'd' : 's';
  if (op === 'chop')
    return prelude.instruction('i32', `vcvtts${size}2si %1, %0`, [[from, operands[0]]]);
  if (!machine.avx || (op !== 'min' && op !== 'max') || from[0] !== 'f')
    return fill(templateOf(node), operands);
  // Compilers would branch. The two orders differ only for a NaN or for zeros, and then their bits together are right.
  const beyond = (name: string, x: string, y: string): string =>
    prelude.instruction(from, `v${name}s${size} %2, %1, %0`, [
      [from, x],
      [from, y],
    ]);
  const side = args.findIndex(
    (arg) => arg.kind === 'constant' && (!!arg.value || isConstant(arg, 0)),
  );
  if (side >= 0)
    return (
      beyond(op, operands[side], operands[1 - side]) +
      (op === 'max' && isConstant(args[side], 0) ? ' + 0' : '')
    );
  const sign = op === 'min' ? '' : '-';
  const [a, b] = operands.map((text) => sign + text);
  return (
    sign +
    prelude.instruction(from, 'vorps %2, %1, %0', [
      [from, beyond('min', a, b)],
      [from, beyond('min', b, a)],
    ])
  );
}
