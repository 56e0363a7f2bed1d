import type { AnyNode } from 'acorn';
import { notedBy } from './lists.js';
import { childrenOf, hoistedNames, isCoverageCounter, namesIn } from './syntax.js';

/** The names that a node declares for what is inside it. */
function declaredBy(node: AnyNode, children: readonly AnyNode[]): string[] {
  const own = children.flatMap((child) => {
    if (child.type === 'VariableDeclaration') return namesIn(child);
    return child.type.endsWith('Declaration') && 'id' in child ? namesIn(child.id) : [];
  });
  if ('id' in node && node.type !== 'VariableDeclarator') own.push(...namesIn(node.id ?? null));
  return 'params' in node
    ? [...own, ...node.params.flatMap(namesIn), ...hoistedNames(node.body), 'arguments']
    : own;
}

/** The names that a function or class takes from its scope, in the order of their first use. */
export function freeNames(node: AnyNode): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (isCoverageCounter(node) || node.type === 'MetaProperty') return [];
  const noted = node.type === 'CallExpression' && notedBy(node);
  if (noted) return freeNames(noted);
  const { key, property, label, computed, value } = node as unknown as Record<string, unknown>;
  const isName = (child: AnyNode): boolean =>
    child === label || (!computed && (child === key || child === property) && child !== value);
  const children = childrenOf(node).filter((child) => !isName(child));
  const own = declaredBy(node, children);
  return [...new Set(children.flatMap(freeNames))].filter((name) => !own.includes(name));
}
