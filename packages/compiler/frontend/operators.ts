import { FALSE, TRUE, constant, f64, i32, isConstant, zero, type Value } from '../ir/nodes.js';
import type { Op } from '../ir/ops.js';
import { MATH_LIBRARY } from '../math/index.js';
import { distribute } from './branching.js';
import { isBigInt, toBigInt, toBoolean, toInt32, toNumber } from './coerce.js';
import type { Context } from './context.js';
import { hasMember, isInstance, isSame } from './identity.js';
import type { Definite, Item, StaticItem } from './items.js';
import { UNDEFINED, describe, isNullish, knownNumber, scalar } from './items.js';

type Operators = Partial<Record<string, Op>>;

const ARITHMETIC: Operators = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '%': 'rem' };
const BITWISE: Operators = { '&': 'and', '|': 'or', '^': 'xor', '<<': 'shl', '>>': 'shr' };
const ORDER: Operators = { '<': 'lt', '<=': 'le', '>': 'lt', '>=': 'le' };

/** `left operator right`, for every operator that evaluates both sides. */
export function binary(cx: Context, operator: string, left: Item, right: Item): Item {
  const { b } = cx;
  if (/^[=!]=/.test(operator)) {
    const same = equals(cx, left, right, operator.length === 3);
    return scalar(operator[0] === '!' ? b.op('not', same) : same);
  }
  if (operator === 'instanceof' || operator === 'in') {
    const test = operator === 'in' ? hasMember : isInstance;
    return distribute(cx, left, (x) => distribute(cx, right, (y) => scalar(test(cx, x, y))));
  }
  if (
    operator === '+' &&
    left.kind === 'static' &&
    right.kind === 'static' &&
    !isNullish(left) &&
    !isNullish(right)
  )
    return { kind: 'static', value: `${(left as StaticItem).value}${(right as StaticItem).value}` };
  const order = ORDER[operator];
  if (order) {
    return scalar(
      operator[0] === '>' ? compare(cx, order, right, left) : compare(cx, order, left, right),
    );
  }
  if (isBigInt(left) || isBigInt(right)) return scalar(bigBinary(cx, operator, left, right));
  const [arithmetic, bitwise] = [ARITHMETIC[operator], BITWISE[operator]];
  if (arithmetic) return scalar(b.op(arithmetic, toNumber(cx, left), toNumber(cx, right)));
  if (operator === '**') return scalar(power(cx, toNumber(cx, left), toNumber(cx, right)));
  if (!bitwise && operator !== '>>>') return refuse(cx, operator);
  const bits = b.op(bitwise ?? 'shrU', toInt32(cx, left), toInt32(cx, right));
  return scalar(b.typed(bitwise ? 'convert' : 'convertU', 'f64', [bits]));
}

/** `base ** exponent`. */
export function power(cx: Context, base: Value, exponent: Value): Value {
  if (isConstant(exponent, 2)) return cx.b.op('mul', base, base);
  return cx.b.call(MATH_LIBRARY.pow, [base, exponent]);
}

/** `operator item`. */
export function unary(cx: Context, operator: string, item: Item): Item {
  const { b } = cx;
  switch (operator) {
    case '!':
      return scalar(b.op('not', toBoolean(cx, item)));
    case '+':
      return scalar(toNumber(cx, item));
    case '-':
      if (isBigInt(item)) return scalar(b.op('sub', zero('i64'), toBigInt(cx, item)));
      return scalar(b.op('neg', toNumber(cx, item)));
    case '~':
      if (isBigInt(item)) return scalar(b.op('sub', constant('i64', -1n), toBigInt(cx, item)));
      return scalar(b.convert('f64', b.op('xor', toInt32(cx, item), i32(-1))));
    case 'void':
      return UNDEFINED;
    case 'typeof':
      return distribute(cx, item, (option) => ({ kind: 'static', value: typeOf(option) }));
    default:
      return refuse(cx, operator);
  }
}

function refuse(cx: Context, operator: string): never {
  return cx.fail(
    `uses the operator \`${operator}\`, which kernels do not have for these values`,
    'Compute it before the launch, and pass the result as an argument.',
  );
}

function typeOf(item: Definite): string {
  if (item.kind === 'static') return typeof item.value;
  if (item.kind === 'host') return typeof item.sample;
  if (item.kind === 'closure' || (item.kind === 'builtin' && item.name !== 'Math'))
    return 'function';
  if (item.kind !== 'scalar') return 'object';
  return item.value.type === 'bool' ? 'boolean' : item.value.type === 'i64' ? 'bigint' : 'number';
}

function compare(cx: Context, op: Op, left: Item, right: Item): Value {
  if (!isBigInt(left) && !isBigInt(right))
    return cx.b.op(op, toNumber(cx, left), toNumber(cx, right));
  const operands = [left, right].map((side) => {
    const known = knownNumber(side);
    return Number.isSafeInteger(known) ? constant('i64', BigInt(known!)) : toBigInt(cx, side);
  });
  return cx.b.typed(op, 'bool', operands, { location: cx.location });
}

/** `left === right`, or `left == right` when not `strict`. */
export function equals(cx: Context, left: Item, right: Item, strict = true): Value {
  const { b } = cx;
  if (left.kind === 'choice') {
    const [yes, no] = [left.yes, left.no].map((option) => equals(cx, option, right, strict));
    return b.op('select', left.condition, yes, no);
  }
  if (right.kind === 'choice') return equals(cx, right, left, strict);
  if (isNullish(left) && isNullish(right) && !strict) return TRUE;
  if (left.kind === 'static' && right.kind === 'static') {
    return constant('bool', left.value === right.value);
  }
  if (isNullish(left) || isNullish(right)) return FALSE;
  if (strict && typeOf(left) !== typeOf(right)) return FALSE;
  if (left.kind === 'scalar' && right.kind === 'scalar') return compare(cx, 'eq', left, right);
  const isObject = ({ kind }: Item): boolean =>
    kind !== 'scalar' && kind !== 'static' && kind !== 'unusable';
  if (isObject(left) && isObject(right)) return isSame(cx, left, right);
  return cx.fail(
    `compares ${describe(left)} with ${describe(right)}`,
    'Compare their numbers or strings instead.',
  );
}

function bigBinary(cx: Context, operator: string, left: Item, right: Item): Value {
  const { b } = cx;
  const op = ARITHMETIC[operator] ?? BITWISE[operator] ?? refuse(cx, operator);
  const [x, y] = [toBigInt(cx, left), toBigInt(cx, right)];
  const test = (relation: Op, bound: bigint): Value =>
    b.typed(relation, 'bool', [y, constant('i64', bound)], { location: cx.location });
  if (op === 'div' || op === 'rem') {
    cx.check(test('ne', 0n), f64(0), {
      message: ['divides a BigInt by zero', 'Test the divisor.'],
    });
  } else if (op === 'shl' || op === 'shr') {
    const message = [
      'shifts a BigInt by less than 0 or more than 63 bits',
      'Limit the count.',
    ] as const;
    cx.check(b.op('and', b.op('not', test('lt', 0n)), test('lt', 64n)), f64(0), { message });
  }
  return b.typed(op, 'i64', [x, y], { location: cx.location });
}
