// Every call is inlined, so each call site is specialized for what it passes.

import type { AnyNode, Function as FunctionNode } from 'acorn';
import type { AnyFunction } from '../capture.js';
import { label } from '../ir/nodes.js';
import { isOutOfLine } from '../math/intrinsics.js';
import { lend, makeArray } from './aggregates.js';
import { arrayFrom, arrayMethod, callPrelude, construct } from './array-builtins.js';
import { distribute, requireObject } from './branching.js';
import { Cell } from './cell.js';
import { refuseMissing, toNumber } from './coerce.js';
import type { Context } from './context.js';
import { callEffect } from './effects.js';
import { LOCAL_ARRAYS, type Effect } from './globals.js';
import { isArray } from './identity.js';
import {
  UNDEFINED,
  boolean,
  describe,
  optionsOf,
  scalar,
  type Item,
  type Origin,
  type Scope,
} from './items.js';
import { callNumeric } from './math-builtins.js';
import { elementsOf, keyItem, keysOf } from './members.js';
import { parseFunction } from './parse.js';
import { bind } from './patterns.js';
import { FUNCTIONS, builtinBehind } from './prelude.js';
import { openScope } from './scope.js';
import { assignedNames, hoistedNames, usesArguments } from './syntax.js';
import { teamMethod } from './team.js';
import { viewMethod } from './view-methods.js';

const [MAX_DEPTH, MAX_RECURSIVE_CALLS] = [160, 4096];

/** The result of calling `callee` on `self`. `name` is what error messages call it. */
export function call(
  cx: Context,
  callee: Item,
  self: Item,
  args: readonly Item[],
  name: string,
): Item {
  return distribute(cx, requireObject(cx, callee), (target) => {
    if (target.kind === 'builtin') return callBuiltin(cx, target.name, self, args);
    if (target.kind === 'closure') return inline(cx, target.node, target.scope, self, args, name);
    if (target.kind !== 'host' || typeof target.sample !== 'function') {
      refuseMissing(cx, target);
      return cx.fail(`calls ${describe(target)}`, 'Only functions and methods can be called.');
    }
    const body = target.sample as AnyFunction;
    if (cx.host.readsLibrary && cx.frames.length && isOutOfLine(body)) {
      return scalar(
        cx.b.call(
          body,
          args.map((arg) => toNumber(cx, arg)),
        ),
      );
    }
    const builtin = builtinBehind(cx.host.text(target), body.name);
    if (builtin) return callBuiltin(cx, builtin, self, args);
    const parsed = parseFunction(cx.host.text(target));
    if (parsed.owner)
      cx.fail(`calls the class \`${target.name}\` without \`new\``, 'Put `new` before it.');
    return inline(cx, parsed.node, { parsed, host: target }, self, args, name);
  });
}

function callBuiltin(cx: Context, name: string, self: Item, args: readonly Item[]): Item {
  const [space, member] = name.split('.');
  const [first = UNDEFINED, ...rest] = args;
  // A typed array's `set` starts with an array, and a View's with an index.
  const copies =
    member === 'set' && optionsOf(first).some(({ kind }) => kind !== 'scalar' && kind !== 'static');
  if ((space === 'array' || (space === 'view' && copies)) && self.kind !== 'static')
    return distribute(cx, self, (array) => arrayMethod(cx, member, array, args));
  if (space === 'view' && self.kind === 'memory') return viewMethod(cx, member, self, args);
  if (space === 'function')
    return call(
      cx,
      self,
      first,
      member === 'call' ? rest : rest.flatMap((all) => elementsOf(cx, all)),
      member,
    );
  if (Object.hasOwn(FUNCTIONS, name)) return callPrelude(cx, name, FUNCTIONS[name], self, args);
  if (name === 'Object.keys') return makeArray(cx, keysOf(cx, first).map(keyItem));
  if (name === 'Array.isArray') return distribute(cx, first, (option) => boolean(isArray(option)));
  if (LOCAL_ARRAYS.has(space) && member)
    return construct(cx, { kind: 'builtin', name: space }, [
      member === 'of' ? makeArray(cx, args) : arrayFrom(cx, args),
    ]);
  if (space === 'team') return teamMethod(cx, member, args);
  if (space === 'effect') return callEffect(cx, member as Effect, args);
  if (name === 'Array') return construct(cx, { kind: 'builtin', name }, args);
  if (name === 'Array.from') return arrayFrom(cx, args);
  return (
    callNumeric(cx, name, args) ??
    cx.fail(`calls \`${name}\`, which kernels do not have`, 'Call it before the launch.')
  );
}

/** Emits the body of a function, and returns its result. */
export function inline(
  cx: Context,
  node: FunctionNode,
  outer: Scope | Origin,
  self: Item,
  args: readonly Item[],
  name: string,
): Item {
  const recurs =
    'parsed' in outer === !!(outer as Origin).host &&
    cx.frames.some((frame) => frame.node === node);
  if (cx.frames.length > MAX_DEPTH || (recurs && ++cx.recursiveCalls > MAX_RECURSIVE_CALLS)) {
    cx.fail(
      'is recursive, to a depth that is too great or not known when the kernel is compiled',
      'Count the depth down from a small literal, captured number or constant(n), or write a loop.',
    );
  }
  const isRecursive = recurs || !!cx.frames.at(-1)?.isRecursive;
  const { b } = cx;
  const scope = openScope(cx, node as AnyNode, [], outer);
  const start = cx.now();
  const merged = new Cell(cx, true);
  const exit = label();
  let direct: Item | undefined;
  let [returns, aborts] = [0, 0];
  b.block(exit, () => {
    const { region } = b;
    const leave = (result?: Item): void => {
      if (!b.reachable) return;
      // When the only return is the last thing that the function does, nothing needs merging.
      if (!result) aborts++;
      else if (!returns++ && !aborts && b.region === region) direct = result;
      else merged.assign(result, start);
      b.break(exit, !result);
    };
    cx.frames.push({ name, node, isRecursive, targets: [], leave });
    cx.at(node as AnyNode, scope, () => {
      if (node.async || node.generator) {
        cx.fail('is async or a generator', 'A kernel runs to its end: remove `async` or `*`.');
      }
      bindParameters(cx, node, scope, self, args);
      if (node.body.type !== 'BlockStatement') return leave(cx.evaluate(node.body, scope));
      cx.execute(node.body, scope);
      leave(UNDEFINED);
    });
    cx.frames.pop();
  });
  if (aborts && !returns) {
    cx.frames.at(-1)?.leave();
    return UNDEFINED;
  }
  const result = direct ?? merged.read();
  // A function that this one returns can still see its parameters.
  if (hasClosure(result)) lend([self, ...args]);
  return result;
}

function hasClosure(item: Item, depth = 2): boolean {
  return optionsOf(item).some((option) =>
    option.kind === 'aggregate' && depth
      ? [...option.fields.values()].some((field) => hasClosure(field.read(), depth - 1))
      : option.kind === 'closure',
  );
}

function bindParameters(
  cx: Context,
  node: FunctionNode,
  scope: Scope,
  self: Item,
  args: readonly Item[],
): void {
  const hoisted = hoistedNames(node.body);
  if (node.type !== 'ArrowFunctionExpression') {
    scope.names.set('this', self);
    if (usesArguments(node as AnyNode)) scope.names.set('arguments', makeArray(cx, args));
  }
  // A function from outside may have properties, and its text does not tell a declaration from an expression.
  if (node.type === 'FunctionExpression' && node.id)
    scope.names.set(
      node.id.name,
      scope.parent ? { kind: 'closure', node, scope: scope.parent } : scope.origin.host!,
    );
  const how = { declares: true, since: cx.now() };
  node.params.forEach((parameter, k) => {
    if (parameter.type !== 'RestElement') bind(cx, parameter, args[k] ?? UNDEFINED, scope, how);
    else bind(cx, parameter.argument, makeArray(cx, args.slice(k)), scope, how);
  });
  const reassigned = assignedNames(node as AnyNode);
  for (const name of new Set(hoisted)) {
    const earlier = scope.names.get(name) ?? UNDEFINED;
    if ('assign' in earlier) continue;
    const cell = Cell.holding(cx, earlier);
    cell.pinned = !reassigned.has(name) && hoisted.indexOf(name) === hoisted.lastIndexOf(name);
    scope.names.set(name, cell);
  }
}
