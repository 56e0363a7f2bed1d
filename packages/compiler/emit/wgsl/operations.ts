import type { Operation, Value } from '../../ir/nodes.js';
import { isComparison, type Op } from '../../ir/ops.js';
import { MOVES } from './exact-copies.js';
import { formOf, literalOf, type Form } from './numbers.js';
import type { Keep } from './pair-functions.js';
import { header } from './parameters.js';

/** What an operation needs of the function that it is in. */
export interface Operands {
  /** The form in which a value is at hand. */
  formOf(value: Value): Form;
  /** The value in a form. With `clamps`, what no pair can hold becomes the nearest that one can. */
  use(value: Value, form: Form, clamps?: boolean): string;
  /** Whether its float64s are known to stay finite. */
  readonly finite: boolean;
  readonly keep: Keep;
}

type Templates = Partial<Record<Op, string>>;

const BITS = 'bitcast<u32>($0), bitcast<u32>($1)';
const BITWISE = { and: '$0 & $1', or: '$0 | $1' };

// `$0` and `$1` stand for the operands.
const BY_FORM: Record<Form, Templates> = {
  bool: { ...BITWISE, xor: '$0 != $1', not: '!$0', eq: '$0 == $1' },
  i32: {
    ...BITWISE,
    xor: '$0 ^ $1',
    add: '$0 + $1',
    sub: '$0 - $1',
    mul: '$0 * $1',
    div: '$0 / $1',
    rem: '$0 % $1',
    neg: '-$0',
    abs: 'abs($0)',
    min: 'min($0, $1)',
    max: 'max($0, $1)',
    shl: '$0 << (u32($1) & 31)',
    shr: '$0 >> (u32($1) & 31)',
    shrU: 'i32(u32($0) >> (u32($1) & 31))',
    clz: 'countLeadingZeros($0)',
    lt: '$0 < $1',
    le: '$0 <= $1',
    eq: '$0 == $1',
    ltU: 'u32($0) < u32($1)',
  },
  f32: {
    add: '$0 + $1',
    sub: '$0 - $1',
    mul: '$0 * $1',
    div: '$0 / $1',
    sqrt: 'sqrt($0)',
    neg: 'bitcast<f32>(bitcast<u32>($0) ^ SIGN)',
    abs: 'bitcast<f32>(bitcast<u32>($0) & MAGNITUDE)',
    floor: 'float_signed(floor($0), $0)',
    ceil: 'float_signed(ceil($0), $0)',
    rint: 'float_signed(round($0), $0)',
    trunc: 'float_signed(trunc($0), $0)',
    min: `float_min(${BITS})`,
    max: `float_max(${BITS})`,
    lt: `float_lt(${BITS})`,
    le: `float_le(${BITS})`,
    eq: `float_eq(${BITS})`,
  },
  Big: {
    ...BITWISE,
    xor: '$0 ^ $1',
    div: 'big_divide($0, $1).xy',
    rem: 'big_divide($0, $1).zw',
    divU: 'big_divide_u($0, $1).xy',
    remU: 'big_divide_u($0, $1).zw',
    shl: 'big_shl($0, $1.x)',
    shr: 'big_shr($0, $1.x)',
    shrU: 'big_shr_u($0, $1.x)',
    le: '!big_lt($1, $0)',
    eq: 'all($0 == $1)',
  },
  Pair: {
    sub: 'pair_add($0, $1 ^ Pair(SIGN))',
    neg: '$0 ^ Pair(SIGN)',
    abs: '$0 ^ Pair($0.x & SIGN)',
    flipSign: '$0 ^ Pair($1.x & SIGN)',
    // For a pair whose low part is 0.
    significandOf: 'Pair(($0.x & 0x7fffffu) | 0x3f800000u, 0)',
    exponentOf: 'Pair(bitcast<u32>(f32(i32(($0.x >> 23) & 255) - 127)), 0)',
  },
  Double: { neg: '$0 ^ Double(0, SIGN)', abs: '$0 & Double(~0u, MAGNITUDE)' },
};

/** By the forms before and after. `U` marks an unsigned integer. */
const CONVERSIONS: Record<string, string> = {
  'bool i32': 'i32($0)',
  'bool f32': 'f32($0)',
  'bool Pair': 'Pair(bitcast<u32>(f32($0)), 0)',
  'i32 f32': 'f32($0)',
  'i32 Pair': 'pair_of_i32($0)',
  'i32U Pair': 'pair_of_u32(u32($0))',
  'i32 Big': 'big_of_i32($0)',
  'f32 i32': 'float_wrap(bitcast<u32>($0))',
  'f32 Pair': 'Pair(bitcast<u32>($0), 0)',
  'f32 Double': 'double_of_float(bitcast<u32>($0))',
  'Big i32': 'i32($0.x)',
  'Big Double': 'double_of_big($0)',
  'BigU Double': 'double_of_big_u($0)',
  'Big Pair': 'pair_near(double_of_big($0))',
  'BigU Pair': 'pair_near(double_of_big_u($0))',
  'Pair i32': 'pair_wrap($0)',
  'Pair f32': 'bitcast<f32>($0.x)',
  'Pair Big': 'big_of_double(double_of_pair($0))',
  'Double i32': 'i32(big_of_double($0).x)',
  'Double f32': 'float_of_double($0)',
  'Double Big': 'big_of_double($0)',
};

const fill = (template: string, operands: readonly string[]): string =>
  template.replace(/\$(\d)/g, (_, k: string) => operands[Number(k)]);

const isGiven = ({ kind }: Value): boolean => kind === 'constant' || kind === 'parameter';

function conversion(node: Operation, cx: Operands): string {
  const [value] = node.args;
  const to = cx.formOf(node);
  // The host converts an argument once.
  if (value.kind === 'parameter' && to !== 'Big') return cx.use(value, to);
  const from = isGiven(value) && value.type === 'f64' ? 'Double' : cx.formOf(value);
  const operand = cx.use(value, from);
  const template = CONVERSIONS[`${from}${node.op === 'convertU' ? 'U' : ''} ${to}`];
  return fill(template, [
    node.op === 'wrap' && from === 'Pair' ? `pair_trunc(${operand})` : operand,
  ]);
}

/** The form in which an operation takes its operands. */
function operandForm({ op, args }: Operation, own: Form, cx: Operands): Form {
  if (MOVES.includes(op)) return own;
  const areDoubles = args.every((arg) => isGiven(arg) || cx.formOf(arg) === 'Double');
  return isComparison(op) && args[0].type === 'f64' && areDoubles ? 'Double' : formOf(args[0].type);
}

function isPowerOfTwo(value: Value): boolean {
  if (value.kind !== 'constant') return false;
  const exponent = Math.round(Math.log2(value.value as number));
  return Math.abs(exponent) < 120 && 2 ** exponent === value.value;
}

/** A product with a power of two is exact, and much shorter. */
function scaling({ op, type, args }: Operation, cx: Operands): string | undefined {
  if (op !== 'mul' || type !== 'f64') return undefined;
  const side = args.findIndex(isPowerOfTwo);
  const factor = args[side];
  if (factor?.kind !== 'constant') return undefined;
  const operands = [cx.use(args[1 - side], 'Pair'), literalOf(factor.value, 'f32')];
  return fill(
    cx.finite ? 'bitcast<Pair>(bitcast<vec2f>($0) * $1)' : 'pair_times($0, $1)',
    operands,
  );
}

/** A float32 is widened directly, as a pair would lose a subnormal. */
function wordsOf(value: Value, cx: Operands): string {
  const narrow = value.kind === 'op' && value.op === 'convert' && value.args[0];
  if (!narrow || narrow.type !== 'f32') return cx.use(value, 'Double');
  return fill(CONVERSIONS['f32 Double'], [cx.use(narrow, 'f32')]);
}

/** The WGSL expression for an operation. */
export function expressionOf(node: Operation, cx: Operands): string {
  const { op, args } = node;
  if (op === 'convert' || op === 'convertU' || op === 'wrap') return conversion(node, cx);
  if (op === 'teamRank') return 'team_rank';
  if (op === 'highWord' || op === 'lowWord')
    return `i32(${wordsOf(args[0], cx)}.${op === 'lowWord' ? 'x' : 'y'})`;
  const scaled = scaling(node, cx);
  if (scaled) return scaled;
  const form = operandForm(node, cx.formOf(node), cx);
  if (op === 'select')
    return `select(${cx.use(args[2], form)}, ${cx.use(args[1], form)}, ${cx.use(args[0], 'bool')})`;
  const rounds = (form === 'f32' || form === 'Pair') && ['add', 'sub', 'mul', 'div'].includes(op);
  const operands = args.map((arg) => {
    const text = cx.use(arg, form, isComparison(op));
    // Even a compiler that passes the self-test may merge constants, as in (x + c) - c.
    if (!rounds || arg.kind !== 'constant' || (op === 'mul' && isPowerOfTwo(arg))) return text;
    return form === 'f32' ? `hidden(${text})` : `(${text} ^ Pair(${header('zero')}))`;
  });
  const name = op === 'ne' ? 'eq' : op;
  let template =
    BY_FORM[form][name] ??
    `${form.toLowerCase()}_${name}(${args.map((_, k) => `$${k}`).join(', ')})`;
  if (cx.finite) template = template.replace(/^pair_(?=add|mul|div)/, 'finite_');
  const text = fill(template, operands);
  if (op === 'ne') return `!(${text})`;
  return form === 'f32' && ['add', 'sub', 'mul'].includes(op) ? cx.keep(text) : text;
}
