// The running value of a reduction or scan, between items and flat lists of scalars.

import { input, type Scalar, type Value } from '../ir/nodes.js';
import type { ValueShape } from '../signature.js';
import { makeAggregate } from './aggregates.js';
import { toBigInt, toBoolean, toNumber } from './coerce.js';
import type { Context } from './context.js';
import { describe, isNullish, optionsOf, scalar, type HostItem, type Item } from './items.js';
import { getMember, keyItem, keysOf } from './members.js';

const MAX_DEPTH = 8;

/** The structure of what a reducer's `init` returned. */
export function shapeOf(cx: Context, item: Item, depth = 0): ValueShape {
  if (item.kind === 'scalar') return item.value.type;
  if (item.kind !== 'host' || typeof item.sample === 'function' || depth > MAX_DEPTH) {
    return cx.fail(
      `has a reducer whose init returns ${describe(item)}`,
      'Return numbers, booleans or BigInts, alone or in plain arrays and records.',
    );
  }
  const field = (key: string): ValueShape =>
    shapeOf(cx, getMember(cx, item, keyItem(key)), depth + 1);
  const fields = new Map(keysOf(cx, item).map((key) => [key, field(key)]));
  return { isArray: Array.isArray(item.sample), fields };
}

/** The types of the leaves of a shape. */
export function leafTypes(shape: ValueShape): Scalar[] {
  return typeof shape === 'string' ? [shape] : [...shape.fields.values()].flatMap(leafTypes);
}

/** A value of this shape whose leaves are new inputs, which are appended to `inputs`. */
export function inputItem(cx: Context, shape: ValueShape, inputs: Value[]): Item {
  if (typeof shape === 'string') {
    inputs.push(input(shape));
    return scalar(inputs[inputs.length - 1]);
  }
  const entries = [...shape.fields].map(([key, at]) => [key, inputItem(cx, at, inputs)] as const);
  return makeAggregate(cx, shape.isArray, entries);
}

/** The leaves of `item`, which must have this shape. */
export function leavesOf(cx: Context, item: Item, shape: ValueShape, path = ''): Value[] {
  const options = optionsOf(item);
  if (!path && options.some(isNullish)) {
    cx.fail('does not return the running value on every path', 'Return it, changed or not.');
  }
  const isScalar = typeof shape === 'string';
  const wrong = options.find((option) =>
    isNullish(option) ? options.length === 1 : (option.kind === 'scalar') !== isScalar,
  );
  if (wrong) {
    const wanted = isScalar
      ? 'a single value'
      : `the fields ${[...shape.fields.keys()].join(', ')}`;
    cx.fail(
      `returns ${describe(wrong)}${path && ` as \`${path}\``} where its reducer has ${wanted}`,
      "Return a value shaped like the one from the reducer's init.",
    );
  }
  if (shape === 'bool') return [toBoolean(cx, item)];
  if (shape === 'i64') return [cx.b.typed('exact', 'i64', [toBigInt(cx, item)], cx.location)];
  if (isScalar) return [toNumber(cx, item)];
  return [...shape.fields].flatMap(([key, at]) =>
    leavesOf(cx, getMember(cx, item, keyItem(key)), at, path ? `${path}.${key}` : key),
  );
}

/** The leaves of `join(a, b)`, for a reducer or for an array or record of reducers. */
export function joinLeaves(
  cx: Context,
  reducer: HostItem,
  a: Item,
  b: Item,
  shape: ValueShape,
): Value[] {
  const join = Array.isArray(reducer.sample) ? undefined : getMember(cx, reducer, keyItem('join'));
  const isOwn =
    join?.kind === 'builtin' || (join?.kind === 'host' && typeof join.sample === 'function');
  if (isOwn || typeof shape === 'string') {
    return leavesOf(cx, cx.call(join!, reducer, [a, b], 'join'), shape);
  }
  return [...shape.fields].flatMap(([key, at]) => {
    const [part, left, right] = [reducer, a, b].map((whole) => getMember(cx, whole, keyItem(key)));
    return joinLeaves(cx, part as HostItem, left, right, at);
  });
}
