// How to reach the function of a class's or an object's member once it is defined.

import type { AnyNode, MethodDefinition, Property } from 'acorn';
import { childrenOf } from '../compiler/frontend/syntax.js';
import { fixedName } from './scopes.js';

/** A method or an accessor, or in an object literal any property. */
export type Member = MethodDefinition | Property;

/** The key of a member, unless it is computed or private. */
export const keyOf = (member: Member): string | undefined => fixedName(member.key, member.computed);

/** Whether a later member has the same fixed key. A getter and a setter share theirs. */
export function isReplaced(member: Member, later: readonly Member[]): boolean {
  const partner = { get: 'set', set: 'get' }[member.kind as string];
  return later.some((other) => keyOf(other) === keyOf(member) && other.kind !== partner);
}

/** Whether a function has `super` in it, which ties it to the object that it is written in. */
export function usesSuper(node: AnyNode): boolean {
  return node.type === 'Super' || childrenOf(node).some(usesSuper);
}

/** An expression for the member's function on `holder`. `object` is a spelling of `Object`. */
export function reach(member: Member, holder: string, object: string): string {
  const key = JSON.stringify(keyOf(member));
  return member.kind === 'get' || member.kind === 'set'
    ? `${object}.getOwnPropertyDescriptor(${holder}, ${key}).${member.kind}`
    : `${holder}[${key}]`;
}
