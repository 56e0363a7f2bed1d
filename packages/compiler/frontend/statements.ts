import type * as ast from 'acorn';
import { label } from '../ir/nodes.js';
import { keep } from './aggregates.js';
import { toBoolean } from './coerce.js';
import type { Context } from './context.js';
import { executeThrow, failIf, onlyFails } from './failures.js';
import { UNDEFINED, type Scope } from './items.js';
import { executeLoop } from './loops.js';
import { equals } from './operators.js';
import { bind } from './patterns.js';
import { openScope } from './scope.js';
import { refuseSyntax } from './unsupported.js';

/** Emits a statement. `labels` are the names that stand before it. */
export function execute(
  cx: Context,
  node: ast.AnyNode,
  scope: Scope,
  labels: readonly string[] = [],
): void {
  switch (node.type) {
    case 'EmptyStatement':
    case 'DebuggerStatement':
    case 'FunctionDeclaration':
      return;
    case 'ExpressionStatement':
      return void cx.evaluate(node.expression, scope);
    case 'BlockStatement': {
      const inner = openScope(cx, node, node.body, scope);
      return node.body.forEach((statement) => cx.execute(statement, inner));
    }
    case 'VariableDeclaration':
      return declaration(cx, node, scope);
    case 'IfStatement':
      return branch(cx, node, scope);
    case 'SwitchStatement':
      return breakable(cx, labels, true, () => selectClause(cx, node, scope));
    case 'ReturnStatement':
      return cx.frame.leave(node.argument ? cx.evaluate(node.argument, scope) : UNDEFINED);
    case 'ThrowStatement':
      return executeThrow(cx, node, scope);
    case 'BreakStatement':
    case 'ContinueStatement':
      return jump(cx, node);
    case 'LabeledStatement': {
      const names = [...labels, node.label.name];
      return breakable(cx, names, false, () => cx.execute(node.body, scope, names));
    }
    case 'ForStatement':
    case 'ForOfStatement':
    case 'ForInStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return executeLoop(cx, node, scope, labels);
    default:
      return refuseSyntax(cx, node);
  }
}

function declaration(cx: Context, node: ast.VariableDeclaration, scope: Scope): void {
  const declares = node.kind !== 'var';
  for (const { id, init } of node.declarations) {
    if (!init && !declares) continue;
    const since = cx.now();
    const item = init ? keep(cx, cx.evaluate(init, scope), since) : UNDEFINED;
    bind(cx, id, item, scope, { declares, since });
  }
}

function branch(cx: Context, { test, consequent, alternate }: ast.IfStatement, scope: Scope): void {
  if (onlyFails(cx, consequent, scope)) {
    failIf(cx, test, true, scope, () => cx.execute(consequent, scope));
    if (alternate) cx.execute(alternate, scope);
    return;
  }
  cx.b.if(
    toBoolean(cx, cx.evaluate(test, scope)),
    () => cx.execute(consequent, scope),
    () => alternate && cx.execute(alternate, scope),
  );
}

function breakable(
  cx: Context,
  names: readonly string[],
  implicit: boolean,
  body: () => void,
): void {
  const exit = label();
  cx.frame.targets.push({ names, implicit, exit });
  cx.b.block(exit, body);
  cx.frame.targets.pop();
}

function jump(cx: Context, node: ast.BreakStatement | ast.ContinueStatement): void {
  const continues = node.type === 'ContinueStatement';
  const name = node.label?.name;
  const target = cx.frame.targets.findLast(
    ({ names, implicit, next }) => (name ? names.includes(name) : implicit) && (!continues || next),
  )!;
  cx.b.break(continues ? target.next! : target.exit);
}

/** Each clause follows a block, and the innermost block jumps to the clause that matches. */
function selectClause(cx: Context, node: ast.SwitchStatement, scope: Scope): void {
  const { b } = cx;
  const { exit } = cx.frame.targets.at(-1)!;
  const subject = cx.evaluate(node.discriminant, scope);
  const starts = node.cases.map(() => label());
  const upTo = (count: number): void => {
    if (count) {
      const clause = node.cases[count - 1];
      b.block(starts[count - 1], () => upTo(count - 1));
      const inner = openScope(cx, clause, clause.consequent, scope);
      return clause.consequent.forEach((statement) => cx.execute(statement, inner));
    }
    node.cases.forEach(({ test }, k) => {
      if (!test || !b.reachable) return;
      b.if(equals(cx, subject, cx.evaluate(test, scope)), () => b.break(starts[k]));
    });
    b.break(starts[node.cases.findIndex(({ test }) => !test)] ?? exit);
  };
  upTo(node.cases.length);
}
