import type { AnyNode } from 'acorn';
import type { Context } from './context.js';

const CLASS = ['a class', 'Define it outside the kernel.'] as const;
const TEXT = ['text', 'Build text before or after the launch.'] as const;

const ADVICE: Partial<Record<AnyNode['type'], readonly [what: string, fix: string]>> = {
  TryStatement: ['`try`', 'Test for the condition with `if`.'],
  WithStatement: ['`with`', 'Name the object.'],
  ClassDeclaration: CLASS,
  ClassExpression: CLASS,
  TemplateLiteral: TEXT,
  TaggedTemplateExpression: TEXT,
  Literal: ['a regular expression', TEXT[1]],
  Super: ['`super` outside the method of a class', 'Call the function by name.'],
};

/** The error for syntax that is not part of the kernel language. */
export function refuseSyntax(cx: Context, node: AnyNode): never {
  const [what, fix] = ADVICE[node.type] ?? [`a ${node.type}`, 'Do that before the launch.'];
  return cx.fail(`uses ${what}, which kernels do not have`, fix);
}
