// Names: local ones, globals and the entries of capture lists.

import type { AnyNode } from 'acorn';
import { captureListOf, noteOf, type AnyFunction } from '../capture.js';
import { surroundings } from '../surroundings.js';
import { keep } from './aggregates.js';
import { Cell } from './cell.js';
import type { Context } from './context.js';
import { freeNames } from './free-names.js';
import { globalItem } from './globals.js';
import type { HostItem, Item, Origin, Place, Scope, Unusable } from './items.js';
import { parseCaptureList } from './lists.js';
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

/** The function's capture list, and the one that a build has written. */
function* listsOf(cx: Context, owner: HostItem): Generator<HostItem> {
  const { b, host } = cx;
  const { item: holder, key = '' } = owner.holder ?? {};
  const body = owner.sample as AnyFunction;
  const step = { kind: 'list', of: owner.probe, holder: holder?.probe, key } as const;
  const given = host.read(b, step, 'captures', () => captureListOf(body, holder?.sample, key));
  if (given.kind === 'host' && typeof given.sample === 'function') yield given;
  const note =
    noteOf(body) && host.read(b, { kind: 'note', of: owner.probe }, 'captures', () => noteOf(body));
  if (note) yield note as HostItem;
}

/** The entry of the function's lists that is spelled `path`. */
export function findCaptured(cx: Context, { host: owner }: Origin, path: string): Item | undefined {
  const { b, host } = cx;
  for (const list of owner ? listsOf(cx, owner) : []) {
    const position = parseCaptureList(host.text(list)).get(path);
    if (position === undefined) continue;
    const call = list.sample as () => unknown;
    const values = host.read(b, { kind: 'call', of: list.probe }, 'captures', () => call());
    return host.property(b, values as HostItem, String(position), plainName(path));
  }
  return undefined;
}

/** The functions of `around.ts`, which only an engine that can show scopes wires in. */
export const around: {
  find?(cx: Context, origin: Origin, name: string): Item | undefined;
  watch?(body: AnyFunction, watch: (value: unknown) => unknown): AnyFunction;
} = {};

/** A path as its author wrote it, before a tool turned an import into a member of a module. */
export function plainName(path: string): string {
  return path.replace(/^(__vite_ssr_import_\d+__|__vi_import_\d+__|import_\w+)\./, '');
}

/** The value of a name, if it has one here. */
export function findName(cx: Context, scope: Scope, name: string): Item | undefined {
  const binding = findLocal(scope, name);
  if (binding) return 'read' in binding ? binding.read() : binding;
  const { parsed, host } = scope.origin;
  if (name === parsed.owner?.id?.name) return host;
  return (
    findCaptured(cx, scope.origin, name) ??
    around.find?.(cx, scope.origin, name) ??
    globalItem(name)
  );
}

/** The error for a name that has no value here. */
export function refuseFree(cx: Context, scope: Scope, path: string): never {
  const name = plainName(path).split('.')[0];
  if (name === 'console') {
    cx.fail('uses `console`', 'Use printf, or set GRANUM_DEBUG=1, which runs the function itself.');
  }
  const isBuiltIn = (word: string): boolean =>
    Object.getOwnPropertyDescriptor(globalThis, word)?.enumerable === false;
  if (isBuiltIn(name))
    cx.fail(`uses \`${name}\`, which kernels do not have`, 'Use it before the launch.');
  if (name === 'this') {
    cx.fail(
      'uses `this` in an arrow function, where it cannot be read',
      'Make it a method of a functor, or name it in capture(() => [this], …).',
    );
  }
  const { parsed, host } = scope.origin;
  const listed = host
    ? [...listsOf(cx, host)].flatMap((list) => [...parseCaptureList(cx.host.text(list)).keys()])
    : [];
  // The modules that a tool has made of imports are left out, but for the name at hand.
  const lacks = (word: string): boolean =>
    plainName(`${word}.`) === `${word}.` &&
    !/^(__name|this)$/.test(word) &&
    !isBuiltIn(word) &&
    !listed.includes(word) &&
    !around.find?.(cx, scope.origin, word);
  const missing = [
    ...new Set([name, ...freeNames(parsed.owner ?? (parsed.node as AnyNode)).filter(lacks)]),
  ];
  const all = [...listed.map(plainName), ...missing].join(', ');
  const isMethod = !/^(async\s*)?(function\b|\(|[\w$]+\s*=>)/.test(parsed.text);
  const list = isMethod
    ? `the class's static captures = () => [${all}]`
    : `capture(() => [${all}], …)`;
  const names = missing.map((word) => `\`${word}\``).join(', ');
  const [it, is] = missing.length > 1 ? ['them', 'are'] : ['it', 'is'];
  const hint = surroundings.readerFor?.(parsed.text)
    ? `Check the spelling too, as nothing in its scope has such a name.`
    : 'With a bundler, granum/plugin writes such lists.';
  const isWorkunit = cx.frames.length < 2;
  return cx.fail(
    `uses ${names}, which ${is} not ${missing.length > 1 ? 'among' : 'one of'} its arguments`,
    `${isWorkunit ? `Pass ${it} in the launch's arguments, or name` : 'Name'} ${it} in ${list}. ${hint}`,
  );
}
