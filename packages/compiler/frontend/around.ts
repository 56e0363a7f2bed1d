// What an engine that shows a function's scope adds to the front end. A page's bundle lacks it.

import type { AnyNode } from 'acorn';
import { textOf, type AnyFunction } from '../capture.js';
import { evaluate } from '../evaluate.js';
import { surroundings } from '../surroundings.js';
import type { Context } from './context.js';
import { freeNames } from './free-names.js';
import { globalItem } from './globals.js';
import type { HostItem, Item, Origin, StaticItem } from './items.js';
import { parseFunction } from './parse.js';
import { plainName } from './scope.js';

/** A variable around the function, where the engine can show it. */
export function findAround(
  { b, host }: Context,
  { host: owner, parsed }: Origin,
  name: string,
): Item | undefined {
  const global = globalItem(name);
  if (!owner || host.readsLibrary || (global && global.kind !== 'builtin')) return undefined;
  const reader = surroundings.readerFor?.(parsed.text);
  if (!reader) return undefined;
  const ask = (kind: 'read' | 'shadows'): Item =>
    host.read(b, { kind, of: owner.probe, reader }, 'captures', () => reader[kind](owner.sample));
  if (global && !(ask('shadows') as StaticItem).value!.split(' ').includes(name)) return undefined;
  if (!Object.hasOwn(reader.read(owner.sample), name)) return undefined;
  reader.use(name);
  return host.property(b, ask('read') as HostItem, name, plainName(name));
}

/**
 * A copy of a function that sees `watch(value)` in place of each variable around it, as do the
 * functions that it calls by name. Gives the function itself where it cannot make one.
 */
export function watchAround(body: AnyFunction, watch: (value: unknown) => unknown): AnyFunction {
  const watched = (value: unknown): unknown =>
    typeof value === 'function'
      ? new Proxy(value as AnyFunction, {
          apply: (callee, self, args): unknown =>
            Reflect.apply(watchAround(callee, watch), self, args),
        })
      : watch(value);
  try {
    const { text, node, shift, owner } = parseFunction(textOf(body));
    if (owner || freeNames(node as AnyNode).every((name) => name === 'this' || globalItem(name)))
      return body;
    const variables = Object.entries(surroundings.readerFor!(text)!.read(body));
    // A method's node starts at its parameters.
    const source = shift > 1 ? `function ${text.slice(node.start - shift)}` : text;
    const scope = Object.fromEntries(variables.map(([name, value]) => [name, watched(value)]));
    return evaluate(`'use strict'; return ${source};`, scope);
  } catch {
    return body;
  }
}
