// `throw`, and the `if` statements that do nothing but throw or abort.

import type * as ast from 'acorn';
import { FALSE, f64, type TextPart, type Value } from '../ir/nodes.js';
import { toBoolean } from './coerce.js';
import type { Context } from './context.js';
import type { Item, Scope } from './items.js';
import { findName } from './scope.js';
import { pathOf } from './syntax.js';

/** Emits a `throw`, which ends the launch. */
export function executeThrow(cx: Context, { argument }: ast.ThrowStatement, scope: Scope): void {
  // A minifier drops the `new`.
  const error =
    argument.type === 'NewExpression' || argument.type === 'CallExpression' ? argument : undefined;
  const name = error ? pathOf(error.callee)?.at(-1) : isText(argument) && 'Error';
  const isClass = (): boolean =>
    error?.type === 'NewExpression' && cx.evaluate(error.callee, scope).kind === 'host';
  if (!name || !(/^(Eval|Range|Reference|Syntax|Type|URI)?Error$/.test(name) || isClass()))
    cx.fail(
      'throws something that kernels cannot',
      'Throw a new Error, with a message as its argument.',
    );
  // A failed check carries one number. The host has the launch's own numbers already.
  let reported: Value | undefined;
  const partOf = (item: Item): TextPart => {
    if (item.kind === 'static') return String(item.value);
    if (item.kind !== 'scalar' || item.value.type === 'i64') return '?';
    const { value } = item;
    if (value.kind === 'constant') return String(value.value);
    if (value.kind === 'parameter') return { slot: value.slot };
    return value.type === 'f64' && (reported ??= value) === value ? { slot: undefined } : '?';
  };
  const partsOf = (node: ast.AnyNode): TextPart[] => {
    if (node.type === 'TemplateLiteral') {
      return node.quasis.flatMap(({ value, tail }, k) => [
        value.cooked ?? '',
        ...(tail ? [] : partsOf(node.expressions[k])),
      ]);
    }
    if (node.type === 'BinaryExpression' && isText(node))
      return [...partsOf(node.left), ...partsOf(node.right)];
    return [partOf(cx.evaluate(node, scope))];
  };
  const messages = error?.arguments.slice(0, 1) ?? [argument];
  const thrown = [name, ...messages.flatMap((message) => [': ', ...partsOf(message)])];
  cx.check(FALSE, reported ?? f64(0), { thrown });
  // In a team this would count as a jump past the barriers that follow.
  if (!cx.team) cx.frame.leave();
}

function isText(node: ast.AnyNode): boolean {
  if (node.type === 'BinaryExpression')
    return node.operator === '+' && (isText(node.left) || isText(node.right));
  return node.type === 'Literal' ? typeof node.value === 'string' : node.type === 'TemplateLiteral';
}

/** Whether a statement is only a `throw` or a call of `abort`. */
export function onlyFails(cx: Context, node: ast.Statement, scope: Scope): boolean {
  if (node.type === 'BlockStatement')
    return node.body.length === 1 && onlyFails(cx, node.body[0], scope);
  if (node.type !== 'ExpressionStatement') return node.type === 'ThrowStatement';
  const { expression } = node;
  if (expression.type !== 'CallExpression' || expression.callee.type !== 'Identifier') return false;
  const callee = findName(cx, scope, expression.callee.name);
  return callee?.kind === 'builtin' && callee.name === 'effect.abort';
}

/**
 * Emits `fail` for when `test` comes out as `outcome`. Each part of the test that decides this alone
 * gets a branch of its own, so that each can be proved on its own.
 */
export function failIf(
  cx: Context,
  test: ast.Expression,
  outcome: boolean,
  scope: Scope,
  fail: () => void,
): void {
  const { b } = cx;
  if (!b.reachable) return;
  if (test.type === 'UnaryExpression' && test.operator === '!')
    return failIf(cx, test.argument, !outcome, scope, fail);
  if (test.type === 'LogicalExpression' && test.operator === (outcome ? '||' : '&&')) {
    failIf(cx, test.left, outcome, scope, fail);
    return failIf(cx, test.right, outcome, scope, fail);
  }
  const condition = toBoolean(cx, cx.evaluate(test, scope));
  b.if(outcome ? condition : b.op('not', condition), fail);
}
