// `Math`, `Number` and `BigInt`.

import { FALSE, constant, f64, type Value } from '../ir/nodes.js';
import type { Op } from '../ir/ops.js';
import { MATH_LIBRARY } from '../math/index.js';
import { isBigInt, toBigInt, toBoolean, toInt32, toNumber } from './coerce.js';
import type { Context } from './context.js';
import { UNDEFINED, knownNumber, scalar, type Item } from './items.js';
import { equals, power, unary } from './operators.js';

const DIRECT = ['abs', 'floor', 'ceil', 'trunc', 'round', 'sqrt'];
const LIBRARY = new Map(Object.entries(MATH_LIBRARY));

/** The result of a numeric built-in, or undefined if kernels do not have it. */
export function callNumeric(cx: Context, name: string, args: readonly Item[]): Item | undefined {
  const [space, member] = name.split('.');
  const [first = UNDEFINED] = args;
  let value: Value | undefined;
  if (space === 'Math') value = math(cx, member, args);
  else if (space === 'intrinsic' && member.endsWith('Word'))
    value = cx.b.convert('f64', cx.b.typed(member as Op, 'i32', [toNumber(cx, first)]));
  else if (space === 'intrinsic')
    value = cx.b.op(member as Op, ...args.map((a) => toNumber(cx, a)));
  else if (name === 'Boolean') value = toBoolean(cx, first);
  else if (name === 'Number') value = numberOf(cx, first);
  else if (name === 'BigInt') value = bigIntOf(cx, first);
  else if (space === 'BigInt') value = truncateBigInt(cx, member, args);
  else if (space !== 'Number') value = classify(cx, name, first);
  else {
    // Unlike the global functions, these are false for anything but a number.
    const isNumber = equals(cx, unary(cx, 'typeof', first), { kind: 'static', value: 'number' });
    const never = isNumber.kind === 'constant' && !isNumber.value;
    const holds = classify(cx, member, never ? scalar(FALSE) : first);
    value = holds && cx.b.op('and', isNumber, holds);
  }
  return value && scalar(value);
}

function math(cx: Context, name: string, args: readonly Item[]): Value | undefined {
  const { b } = cx;
  const item = (k: number): Item =>
    args[k] ?? cx.fail(`calls Math.${name} with too few arguments`, 'Pass each of them.');
  const arg = (k: number): Value => toNumber(cx, item(k));
  const all = (): Value[] => args.map((_, k) => arg(k));
  if (DIRECT.includes(name)) return b.op(name as Op, arg(0));
  switch (name) {
    case 'min':
    case 'max':
      return args.length ? all().reduce((x, y) => b.op(name, x, y)) : f64(Math[name]());
    case 'sign': {
      const x = arg(0);
      const nonPositive = b.op('select', b.op('lt', x, f64(0)), f64(-1), x);
      return b.op('select', b.op('lt', f64(0), x), f64(1), nonPositive);
    }
    case 'fround':
      return b.convert('f64', b.convert('f32', arg(0)));
    case 'imul':
      return b.convert('f64', b.op('mul', toInt32(cx, item(0)), toInt32(cx, item(1))));
    case 'clz32':
      return b.convert('f64', b.op('clz', toInt32(cx, item(0))));
    case 'pow':
      return power(cx, arg(0), arg(1));
    case 'hypot':
      return hypot(cx, all());
    case 'random':
      return cx.fail(
        'uses Math.random, which would differ between runs and spaces',
        'Pass a `new Random(seed)` in the arguments, and draw from random.stream(i).',
      );
  }
  const callee = LIBRARY.get(name);
  return (
    callee &&
    b.call(
      callee,
      Array.from({ length: callee.length }, (_, k) => arg(k)),
    )
  );
}

/** More than three arguments are combined as a tree, whose depth bounds the error. */
function hypot(cx: Context, values: readonly Value[]): Value {
  if (values.length < 2) return cx.b.op('abs', values[0] ?? f64(0));
  if (values.length === 2) return cx.b.call(MATH_LIBRARY.hypot, values);
  if (values.length === 3) return cx.b.call(MATH_LIBRARY.hypot3, values);
  const half = values.length >> 1;
  return hypot(cx, [hypot(cx, values.slice(0, half)), hypot(cx, values.slice(half))]);
}

function classify(cx: Context, name: string, item: Item): Value | undefined {
  const { b } = cx;
  if (!['isNaN', 'isFinite', 'isInteger', 'isSafeInteger'].includes(name)) return undefined;
  const x = toNumber(cx, item);
  if (name === 'isNaN') return b.op('ne', x, x);
  return name === 'isFinite'
    ? b.op('lt', b.op('abs', x), f64(Infinity))
    : isWhole(cx, x, name === 'isInteger' ? Infinity : 2 ** 53);
}

function isWhole({ b }: Context, x: Value, below: number): Value {
  return b.op('and', b.op('eq', b.op('trunc', x), x), b.op('lt', b.op('abs', x), f64(below)));
}

function numberOf(cx: Context, item: Item): Value {
  if (!isBigInt(item)) return toNumber(cx, item);
  return cx.b.typed('convert', 'f64', [toBigInt(cx, item)], { location: cx.location });
}

function bigIntOf(cx: Context, item: Item): Value {
  if (isBigInt(item)) return toBigInt(cx, item);
  const x = toNumber(cx, item);
  const message = ['makes a BigInt of a fraction, or of 2^63 or more', 'Round it first.'] as const;
  cx.check(isWhole(cx, x, 2 ** 63), x, { message });
  return cx.b.convert('i64', x);
}

function truncateBigInt(cx: Context, name: string, args: readonly Item[]): Value | undefined {
  const { b } = cx;
  const bits = knownNumber(args[0] ?? UNDEFINED) ?? 0;
  if (!Number.isInteger(bits) || bits < 1 || bits > 64) {
    cx.fail(`calls BigInt.${name} without a fixed width`, 'Write a number from 1 to 64.');
  }
  const x = toBigInt(cx, args[1] ?? UNDEFINED);
  if (bits === 64) return b.op(name === 'asIntN' ? 'asInt' : 'asUint', x);
  if (name === 'asUintN') return b.op('and', x, constant('i64', 2n ** BigInt(bits) - 1n));
  const unused = constant('i64', BigInt(64 - bits));
  return b.op('shr', b.op('asInt', b.op('shl', x, unused)), unused);
}
