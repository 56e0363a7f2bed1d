// `===`, `instanceof` and `in`, for objects.

import { ARRAY_TYPES } from '../dtype.js';
import { FALSE, TRUE, constant, f64, i32, type Value } from '../ir/nodes.js';
import { toNumber } from './coerce.js';
import type { Context } from './context.js';
import { hasField } from './fields.js';
import { describe, knownNumber, type Definite, type Item } from './items.js';
import { extentOf } from './memory.js';

const known = (holds: boolean): Value => constant('bool', holds);

/** Whether two objects are the same one. */
export function isSame(cx: Context, a: Definite, b: Definite): Value {
  if (a === b) return TRUE;
  if (a.kind === 'aggregate' && b.kind === 'aggregate' && a.copied && b.copied) {
    cx.fail(
      'compares arrays or records that it also reaches through a reassigned variable',
      'Compare their numbers instead.',
    );
  }
  if (a.kind === 'builtin' && b.kind === 'builtin') return known(a.name === b.name);
  if (a.kind === 'closure' && b.kind === 'closure')
    return known(a.node === b.node && a.scope === b.scope);
  if (a.kind === 'host' && b.kind === 'host')
    return known(cx.host.relates('same', a.probe, b.probe));
  if (a.kind === 'struct' && b.kind === 'struct') return known(a.indices === b.indices);
  if (a.kind !== 'memory' || b.kind !== 'memory') return FALSE;
  // Indexing a View makes a new row each time.
  if (a.indices.length + b.indices.length) return known(a.indices === b.indices);
  const [first, second] = [a, b].map(({ buffer }) => cx.host.probeOf(buffer));
  return known(first && second ? cx.host.relates('same', first, second) : a.buffer === b.buffer);
}

/** Whether an item is a plain array. */
export const isArray = (item: Item): boolean =>
  item.kind === 'aggregate'
    ? item.isArray
    : item.kind === 'memory'
      ? !!item.isPlain
      : item.kind === 'host' && Array.isArray(item.sample);

/** `item instanceof type`. */
export function isInstance(cx: Context, item: Definite, type: Definite): Value {
  if (item.kind === 'scalar' || item.kind === 'static') return FALSE;
  if (type.kind === 'builtin' && (item.kind !== 'memory' || item.buffer.space === 'private')) {
    const typed =
      item.kind === 'memory' &&
      (item.buffer.isClamped ? Uint8ClampedArray : ARRAY_TYPES[item.buffer.dtype]);
    return known(
      type.name === 'Object' || type.name === (isArray(item) ? 'Array' : typed && typed.name),
    );
  }
  if (type.kind !== 'host' || item.kind === 'memory' || item.kind === 'struct')
    return cx.fail(
      `asks whether ${describe(item)} is an instance of ${describe(type)}`,
      'Test that before the launch.',
    );
  if (item.kind === 'host') return known(cx.host.relates('instance', item.probe, type.probe));
  const prototype = item.kind === 'aggregate' && item.prototype;
  return known(!!prototype && cx.host.relates('inherits', prototype.probe, type.probe));
}

/** `key in item`. */
export function hasMember(cx: Context, key: Definite, item: Definite): Value {
  const { b } = cx;
  const name = key.kind === 'static' ? String(key.value) : knownNumber(key)?.toString();
  if (item.kind === 'memory' && key.kind === 'scalar') {
    const inside = b.op('inRange', key.value, extentOf(cx, item));
    const index = (): Value => b.convert('i32', b.op('select', inside, key.value, f64(0)));
    return item.present
      ? b.op('and', inside, b.op('ne', b.load(item.present, [index()]), i32(0)))
      : inside;
  }
  if (item.kind === 'aggregate' && name === undefined) {
    const isAt = (own: string): Value =>
      b.op('and', b.op('eq', toNumber(cx, key), f64(Number(own))), hasField(cx, item, own));
    return [...item.fields.keys()].reduce((any: Value, own) => b.op('or', any, isAt(own)), FALSE);
  }
  if (item.kind === 'aggregate') {
    const inherited = item.prototype
      ? hasMember(cx, key, item.prototype)
      : known(name! in (item.isArray ? [] : {}));
    return b.op('or', hasField(cx, item, name!), inherited);
  }
  if (item.kind === 'host' && name !== undefined)
    return known(cx.host.relates('has', item.probe, name));
  if (item.kind === 'host' && isArray(item))
    return b.op('inRange', toNumber(cx, key), f64(cx.host.length(item)));
  return cx.fail(`uses \`in\` on ${describe(item)}`, 'Test that before the launch.');
}
