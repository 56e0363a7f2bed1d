import type { AnyNode } from 'acorn';
import type { Location } from '../source.js';
import { parseFunction } from './parse.js';
import { assignedNames, childrenOf } from './syntax.js';

/** The variables from outside that the functions written in the call at a location assign. */
export function assignedInCall({ text, offset }: Location): string[] {
  const { node: root, shift } = parseFunction(text);
  const search = (node: AnyNode): string[] =>
    node.type === 'CallExpression' && node.start - shift === offset
      ? [...assignedNames(node)]
      : childrenOf(node).flatMap(search);
  return search(root as AnyNode);
}
