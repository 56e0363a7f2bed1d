// JavaScript's conversions, as far as kernels have them.

import { FALSE, TRUE, constant, f64, zero, type Value } from '../ir/nodes.js';
import { requireObject } from './branching.js';
import type { Context } from './context.js';
import { describe, optionsOf, type Item } from './items.js';

/** Refuses an argument or field that the launch did not supply. */
export function refuseMissing(cx: Context, item: Item): void {
  if (item.kind === 'unusable') cx.fail(item.problem, item.fix);
  if (item.kind !== 'static' || !item.missing) return;
  cx.fail(
    `uses \`${item.missing}\`, which is ${String(item.value)}`,
    "Pass it in the launch's arguments, and check its spelling.",
  );
}

/** Whether an item is truthy. */
export function toBoolean(cx: Context, item: Item): Value {
  const { b } = cx;
  if (item.kind === 'choice') {
    return b.op('select', item.condition, toBoolean(cx, item.yes), toBoolean(cx, item.no));
  }
  if (item.kind === 'static') return item.value ? TRUE : FALSE;
  if (item.kind !== 'scalar') return TRUE;
  const { value } = item;
  const truth = truthOf(cx, value);
  // Recursion ends only by tests that are decided now.
  const pinned = cx.frames.at(-1)?.isRecursive ? cx.host.pin(truth) : undefined;
  return pinned === undefined ? truth : constant('bool', pinned);
}

function truthOf(cx: Context, value: Value): Value {
  const { b } = cx;
  if (value.type === 'bool') return value;
  if (value.type === 'i64')
    return b.typed('ne', 'bool', [value, zero('i64')], { location: cx.location });
  const fromInteger = value.kind === 'op' && value.op === 'convert' && value.args[0].type === 'i32';
  return fromInteger
    ? b.op('ne', value.args[0], zero('i32'))
    : b.op('lt', f64(0), b.op('abs', value));
}

/** Whether an item is, or may be, a BigInt. */
export function isBigInt(item: Item): boolean {
  return optionsOf(item).some((option) => option.kind === 'scalar' && option.value.type === 'i64');
}

/** An item as a float64. */
export function toNumber(cx: Context, item: Item): Value {
  refuseMissing(cx, item);
  return numberOf(cx, item);
}

function numberOf(cx: Context, item: Item): Value {
  if (item.kind === 'choice') {
    return cx.b.op('select', item.condition, numberOf(cx, item.yes), numberOf(cx, item.no));
  }
  if (item.kind === 'static' && typeof item.value !== 'string') return f64(Number(item.value));
  if (item.kind === 'scalar' && item.value.type !== 'i64') return cx.b.convert('f64', item.value);
  refuseMissing(cx, item);
  const fixes: Partial<Record<Item['kind'], string>> = {
    scalar: 'Convert one side, with Number(…) or BigInt(…).',
    memory: 'Give it one index for each axis; a View of rank 0 has get() and set(value).',
    static: 'A kernel can compare strings, but not compute with them.',
  };
  const fix = fixes[item.kind] ?? 'Use one of its fields or elements, or call it.';
  return cx.fail(`uses ${describe(item)} as a number`, fix);
}

/** An item as a 32-bit integer, as `| 0` makes one. */
export function toInt32(cx: Context, item: Item): Value {
  return cx.b.typed('wrap', 'i32', [toNumber(cx, item)]);
}

/** An item that must be a BigInt. */
export function toBigInt(cx: Context, item: Item): Value {
  const present = requireObject(cx, item);
  if (present.kind === 'choice') {
    return cx.b.op(
      'select',
      present.condition,
      toBigInt(cx, present.yes),
      toBigInt(cx, present.no),
    );
  }
  if (present.kind === 'scalar' && present.value.type === 'i64') return present.value;
  refuseMissing(cx, present);
  return cx.fail(
    `uses ${describe(present)} as a BigInt`,
    'Convert one side, with BigInt(…) or Number(…).',
  );
}

/** A BigInt literal. */
export function bigLiteral(cx: Context, value: bigint): Value {
  if (value >= 2n ** 64n) cx.fail('has a BigInt of more than 64 bits', 'Use a smaller one.');
  const bits = constant('i64', BigInt.asIntN(64, value));
  return value >= 2n ** 63n ? cx.b.op('asUint', bits) : bits;
}
