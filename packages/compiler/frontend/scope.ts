// Names: local ones, globals and the entries of capture lists.

import type { AnyNode } from 'acorn';
import { captureListOf, type AnyFunction } from '../capture.js';
import { keep } from './aggregates.js';
import { Cell } from './cell.js';
import type { Context } from './context.js';
import { globalItem } from './globals.js';
import type { HostItem, Item, Origin, Place, Scope, Unusable } from './items.js';
import { parseCaptureList } from './parse.js';
import { assignedNames, lexicalNames } from './syntax.js';

/** A scope for `owner`, in which `statements` declare names and functions. */
export function openScope(
  cx: Context,
  owner: AnyNode,
  statements: readonly AnyNode[],
  outer: Scope | Origin,
): Scope {
  const [parent, origin] = 'names' in outer ? [outer, outer.origin] : [undefined, outer];
  const reassigned = assignedNames(owner);
  const scope: Scope = { parent, origin, born: cx.now(), names: new Map(), reassigned };
  for (const name of lexicalNames(statements)) scope.names.set(name, undeclared(name));
  for (const node of statements) {
    if (node.type !== 'FunctionDeclaration' || !node.id) continue;
    scope.names.set(node.id.name, { kind: 'closure', node, scope });
  }
  return scope;
}

function undeclared(name: string): Unusable {
  const problem = `uses \`${name}\` before its declaration`;
  return { kind: 'unusable', problem, fix: 'Declare it earlier.' };
}

/** Gives a name of `scope` its first value. */
export function declareName(
  cx: Context,
  scope: Scope,
  name: string,
  item: Item,
  since: number,
): void {
  if (!scope.reassigned.has(name)) return void scope.names.set(name, item);
  const isFresh = item.kind === 'aggregate' && item.born > since;
  const cell = isFresh ? new Cell(cx, false, since) : Cell.holding(cx, item);
  if (isFresh) cell.assign(item, since);
  scope.names.set(name, cell);
}

/** What a local name is bound to. */
export function findLocal(scope: Scope | undefined, name: string): Item | Place | undefined {
  return scope && (scope.names.get(name) ?? findLocal(scope.parent, name));
}

/** `name = item`. */
export function assignName(
  cx: Context,
  scope: Scope,
  name: string,
  item: Item,
  since: number,
): void {
  const binding = findLocal(scope, name);
  if (binding && 'assign' in binding) return binding.assign(keep(cx, item, since), since);
  if (binding?.kind === 'unusable') cx.fail(binding.problem, binding.fix);
  cx.fail(
    `assigns to \`${name}\`, which is not one of its own variables`,
    'Write results to a View, or use parallelReduce.',
  );
}

/** The entry of the function's capture list that is spelled `path`. */
export function findCaptured(cx: Context, { host: owner }: Origin, path: string): Item | undefined {
  const { b, host } = cx;
  const { item: holder, key = '' } = owner.holder ?? {};
  const step = { kind: 'list', of: owner.probe, holder: holder?.probe, key } as const;
  const fetch = (): unknown => captureListOf(owner.sample as AnyFunction, holder?.sample, key);
  const list = host.read(b, step, 'captures', fetch);
  if (list.kind !== 'host' || typeof list.sample !== 'function') return undefined;
  const position = parseCaptureList(host.text(list)).get(path);
  if (position === undefined) return undefined;
  const call = list.sample as () => unknown;
  const values = host.read(b, { kind: 'call', of: list.probe }, 'captures', () => call());
  return host.property(b, values as HostItem, String(position), plainName(path));
}

/** A path as its author wrote it, before a tool turned an import into a member of a module. */
export function plainName(path: string): string {
  return path.replace(/^(__vite_ssr_import_\d+__|__vi_import_\d+__|import_\w+)\./, '');
}

/** The value of a name, if it has one here. */
export function findName(cx: Context, scope: Scope, name: string): Item | undefined {
  const binding = findLocal(scope, name);
  if (binding) return 'read' in binding ? binding.read() : binding;
  return findCaptured(cx, scope.origin, name) ?? globalItem(name);
}

/** The error for a name that has no value here. */
export function refuseFree(cx: Context, scope: Scope, path: string): never {
  const name = plainName(path).split('.')[0];
  if (name === 'console') {
    cx.fail('uses `console`', 'Use printf, or set GRANUM_DEBUG=1, which runs the function itself.');
  }
  if (name === 'arguments') cx.fail('uses `arguments`', 'Use a rest parameter.');
  if (name === 'this') {
    cx.fail(
      'uses `this` in an arrow function, where it cannot be read',
      'Make it a method of a functor, or name it in capture(() => [this], …).',
    );
  }
  const isMethod = !/^(async\s*)?(function\b|\(|[\w$]+\s*=>)/.test(scope.origin.parsed.text);
  const list = isMethod
    ? `the class's static captures = () => [${name}]`
    : `capture(() => [${name}], …)`;
  return cx.fail(
    `uses \`${name}\`, which is not one of its arguments`,
    `Pass it in the launch's arguments, or name it in ${list}.`,
  );
}
