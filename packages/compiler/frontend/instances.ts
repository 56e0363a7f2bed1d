// `new`, for classes and for functions. An instance is a local record with a prototype among the arguments.

import type { AnyNode } from 'acorn';
import { makeAggregate } from './aggregates.js';
import { construct as constructBuiltin } from './array-builtins.js';
import { distribute } from './branching.js';
import { refuseMissing } from './coerce.js';
import type { Context } from './context.js';
import {
  UNDEFINED,
  describe,
  optionsOf,
  type Aggregate,
  type HostItem,
  type Item,
  type Origin,
  type Scope,
} from './items.js';
import { setField } from './members.js';
import { parseFunction } from './parse.js';
import { fixedKey } from './patterns.js';
import { findName, openScope } from './scope.js';

/** The result of `new callee(...args)`. */
export function construct(cx: Context, callee: Item, args: readonly Item[]): Item {
  return distribute(cx, callee, (type) => {
    if (type.kind === 'builtin') return constructBuiltin(cx, type, args);
    const instance = makeAggregate(cx, false, []);
    if (type.kind === 'host') instance.prototype = prototypeOf(cx, type);
    const result =
      type.kind === 'closure'
        ? cx.call(type, instance, args, 'new')
        : initialize(cx, type, instance, args);
    const replaces = (option: Item): boolean =>
      option.kind !== 'static' && option.kind !== 'scalar';
    if (!optionsOf(result).some(replaces)) return instance;
    return distribute(cx, result, (option) => (replaces(option) ? option : instance));
  });
}

function prototypeOf(cx: Context, type: Item): HostItem {
  refuseMissing(cx, type);
  const isFunction = type.kind === 'host' && typeof type.sample === 'function';
  const prototype = isFunction && cx.host.property(cx.b, type, 'prototype', type.name);
  if (prototype && prototype.kind === 'host') return prototype;
  return cx.fail(
    `makes an instance of ${describe(type)}`,
    'Use a class of your own, or make it before the launch.',
  );
}

/** Runs a constructor on an instance. */
function initialize(cx: Context, type: Item, instance: Aggregate, args: readonly Item[]): Item {
  const holder = { item: prototypeOf(cx, type), key: 'constructor' };
  const host = { ...(type as HostItem), holder };
  const origin = { parsed: parseFunction(cx.host.text(host)), host };
  const { node, owner } = origin.parsed;
  if (!owner?.superClass) defineFields(cx, origin, instance);
  return cx.inline(node, origin, instance, args, `new ${host.name}`);
}

function defineFields(cx: Context, origin: Origin, instance: Aggregate): void {
  for (const member of origin.parsed.owner?.body.body ?? []) {
    if (member.type !== 'PropertyDefinition' || member.static) continue;
    const scope = openScope(cx, member, [], origin);
    scope.names.set('this', instance);
    cx.at(member as AnyNode, scope, () => {
      const [key, since] = [fixedKey(cx, member, scope), cx.now()];
      if (key[0] === '#' && instance.fields.has(key))
        cx.fail(`has \`${key}\` in two classes of one instance`, 'Rename one of them.');
      setField(
        cx,
        instance,
        key,
        member.value ? cx.evaluate(member.value, scope) : UNDEFINED,
        since,
        true,
      );
    });
  }
}

/** `super(...args)`. */
export function constructParent(cx: Context, scope: Scope, args: readonly Item[]): Item {
  const { origin } = scope;
  const instance = findName(cx, scope, 'this') as Aggregate;
  const parent = cx.host.parentOf(cx.b, origin.host!, 'prototype');
  const result = initialize(cx, parent, instance, args);
  if (result !== instance && result.kind !== 'static')
    cx.fail('extends a class whose constructor returns another object', 'Return nothing from it.');
  defineFields(cx, origin, instance);
  return instance;
}
