// Destructuring, in declarations, parameters and assignments.

import type {
  AnyNode,
  MemberExpression,
  Pattern,
  Property,
  AssignmentProperty,
  PropertyDefinition,
} from 'acorn';
import { keep, makeAggregate, makeArray } from './aggregates.js';
import { conditional } from './branching.js';
import type { Context } from './context.js';
import { UNDEFINED, knownNumber, number, type Item, type Scope } from './items.js';
import { elementsOf, getMember, keyItem, keysOf, setMember } from './members.js';
import { equals } from './operators.js';
import { assignName, declareName } from './scope.js';

type Keyed = Property | AssignmentProperty | PropertyDefinition;

/** The key of `a.b`, `a[b]` or a property in braces. */
export function keyOf(cx: Context, node: MemberExpression | Keyed, scope: Scope): Item {
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  if (key.type === 'PrivateIdentifier')
    return { kind: 'static', value: `#${key.name}`, isPrivate: true };
  return !node.computed && key.type === 'Identifier' ? keyItem(key.name) : cx.evaluate(key, scope);
}

/** The name of a property in braces, which must be known when the kernel is compiled. */
export function fixedKey(cx: Context, node: Keyed, scope: Scope): string {
  const key = keyOf(cx, node, scope);
  const name = key.kind === 'static' ? key.value : knownNumber(key);
  return String(name ?? cx.fail('computes a key at run time', 'Use a fixed name, or an array.'));
}

/** Gives the parts of `item` to the names of a pattern: new ones if `declares`. */
export function bind(
  cx: Context,
  pattern: Pattern,
  item: Item,
  scope: Scope,
  how: { readonly declares: boolean; readonly since: number },
): void {
  const part = (inner: Pattern, value: Item): void =>
    bind(cx, inner, keep(cx, value, how.since), scope, how);
  cx.at(pattern as AnyNode, scope, () => {
    switch (pattern.type) {
      case 'Identifier':
        return (how.declares ? declareName : assignName)(cx, scope, pattern.name, item, how.since);
      case 'MemberExpression': {
        const object = cx.evaluate(pattern.object, scope);
        return setMember(cx, object, keyOf(cx, pattern, scope), item, how.since);
      }
      case 'AssignmentPattern': {
        const fallback = (): Item => cx.evaluate(pattern.right, scope);
        const absent = equals(cx, item, UNDEFINED);
        return bind(
          cx,
          pattern.left,
          conditional(cx, absent, fallback, () => item),
          scope,
          how,
        );
      }
      case 'ArrayPattern':
        return pattern.elements.forEach((element, k) => {
          if (element?.type === 'RestElement') {
            part(element.argument, makeArray(cx, elementsOf(cx, item).slice(k)));
          } else if (element) part(element, getMember(cx, item, number(k)));
        });
      case 'ObjectPattern': {
        const taken: string[] = [];
        const field = (key: string): Item => getMember(cx, item, keyItem(key));
        return pattern.properties.forEach((property) => {
          if (property.type === 'RestElement') {
            const rest = keysOf(cx, item).filter((key) => !taken.includes(key));
            part(
              property.argument,
              makeAggregate(
                cx,
                false,
                rest.map((key) => [key, field(key)]),
              ),
            );
          } else {
            taken.push(fixedKey(cx, property, scope));
            part(property.value, field(taken[taken.length - 1]));
          }
        });
      }
    }
  });
}
