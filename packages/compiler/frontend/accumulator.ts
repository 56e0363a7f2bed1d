// The running value of a reduction or scan, between items and flat lists of scalars.

import { input, type Scalar, type Value } from '../ir/nodes.js';
import type { ValueShape } from '../signature.js';
import { makeAggregate } from './aggregates.js';
import { toBigInt, toBoolean, toNumber } from './coerce.js';
import type { Context } from './context.js';
import { isArray } from './identity.js';
import { UNDEFINED, describe, isNullish, optionsOf, scalar, type Item } from './items.js';
import { getMember, keyItem, keysOf } from './members.js';

const MAX_DEPTH = 8;

/** The problem and the fix in the error of a reduction or scan that returns nothing. */
export const NO_RETURN = [
  'does not return the running value on every path',
  'Is a `return` missing? Assigning to the parameter is not enough: write `return sum + x[i]`.',
] as const;

/** The structure of what a reducer's `init` returned. */
export function shapeOf(cx: Context, item: Item, depth = 0): ValueShape {
  if (item.kind === 'scalar') return item.value.type;
  const isObject =
    item.kind === 'aggregate' || (item.kind === 'host' && typeof item.sample !== 'function');
  if (!isObject || depth > MAX_DEPTH) {
    return cx.fail(
      `has a reducer whose init returns ${describe(item)}`,
      'Return numbers, booleans or BigInts, alone or in plain arrays and records.',
    );
  }
  const field = (key: string): ValueShape =>
    shapeOf(cx, getMember(cx, item, keyItem(key)), depth + 1);
  const fields = new Map(keysOf(cx, item).map((key) => [key, field(key)]));
  return { isArray: isArray(item), fields };
}

/** The types of the leaves of a shape. */
export function leafTypes(shape: ValueShape): Scalar[] {
  return typeof shape === 'string' ? [shape] : [...shape.fields.values()].flatMap(leafTypes);
}

/** A value of this shape, whose leaves `next` gives in order. */
export function itemOf(cx: Context, shape: ValueShape, next: (type: Scalar) => Value): Item {
  if (typeof shape === 'string') return scalar(next(shape));
  const entries = [...shape.fields].map(([key, at]) => [key, itemOf(cx, at, next)] as const);
  return makeAggregate(cx, shape.isArray, entries);
}

/** A value of this shape whose leaves are new inputs, which are appended to `inputs`. */
export function inputItem(cx: Context, shape: ValueShape, inputs: Value[]): Item {
  return itemOf(cx, shape, (type) => inputs[inputs.push(input(type)) - 1]);
}

/** A reducer's method, unless it is an array or record of reducers. */
function methodOf(cx: Context, reducer: Item, name: string): Item | undefined {
  const method = isArray(reducer) ? undefined : getMember(cx, reducer, keyItem(name));
  const isHostFunction = method?.kind === 'host' && typeof method.sample === 'function';
  return isHostFunction || method?.kind === 'builtin' || method?.kind === 'closure'
    ? method
    : undefined;
}

/** What `init` gives, for a reducer in a kernel or for an array or record of them. */
export function identityOf(cx: Context, reducer: Item, depth = 0): Item {
  const hasParts = reducer.kind === 'aggregate' || reducer.kind === 'host';
  const init = hasParts && methodOf(cx, reducer, 'init');
  if (init) return cx.call(init, reducer, [], 'init');
  const keys = hasParts && depth < MAX_DEPTH ? keysOf(cx, reducer) : [];
  if (!keys.length)
    cx.fail(
      `has ${describe(reducer)} as a reducer`,
      'Pass one, such as Max, in the arguments or a capture list.',
    );
  const parts = keys.map(
    (key) => [key, identityOf(cx, getMember(cx, reducer, keyItem(key)), depth + 1)] as const,
  );
  return makeAggregate(cx, isArray(reducer), parts);
}

/** Whether a reducer, or each of several, is commutative. */
export function commutes(cx: Context, reducer: Item): Value {
  if (methodOf(cx, reducer, 'init'))
    return toBoolean(cx, getMember(cx, reducer, keyItem('commutative')));
  return keysOf(cx, reducer)
    .map((key) => commutes(cx, getMember(cx, reducer, keyItem(key))))
    .reduce((all, one) => cx.b.op('and', all, one));
}

/** The leaves of `item`, which must have this shape. */
export function leavesOf(cx: Context, item: Item, shape: ValueShape, path = ''): Value[] {
  const options = optionsOf(item);
  if (!path && options.some(isNullish)) {
    cx.fail(...NO_RETURN);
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
  if (shape === 'i64')
    return [cx.b.typed('exact', 'i64', [toBigInt(cx, item)], { location: cx.location })];
  if (isScalar) return [toNumber(cx, item)];
  return [...shape.fields].flatMap(([key, at]) =>
    leavesOf(cx, getMember(cx, item, keyItem(key)), at, path ? `${path}.${key}` : key),
  );
}

/** The leaves of `join(a, b)`, for a reducer or for an array or record of reducers. */
export function joinLeaves(
  cx: Context,
  reducer: Item,
  a: Item,
  b: Item,
  shape: ValueShape,
): Value[] {
  const join = methodOf(cx, reducer, 'join');
  if (join || typeof shape === 'string') {
    return leavesOf(cx, cx.call(join ?? UNDEFINED, reducer, [a, b], 'join'), shape);
  }
  return [...shape.fields].flatMap(([key, at]) => {
    const [part, left, right] = [reducer, a, b].map((whole) => getMember(cx, whole, keyItem(key)));
    return joinLeaves(cx, part, left, right, at);
  });
}
