// The text of capture lists, and of the notes that `granum/plugin` puts on functions.

import type { AnyNode, CallExpression } from 'acorn';
import { Diagnostic } from '../source.js';
import { parseFunction } from './parse.js';
import { isCoverageCounter, pathOf } from './syntax.js';

/**
 * The position in a capture list of each name or dotted path that it holds. Other entries, such
 * as a constant that a minifier has inlined on both sides, need no name.
 */
export function parseCaptureList(text: string): Map<string, number> {
  const { node, shift } = parseFunction(text);
  let list: AnyNode | null | undefined = node.body;
  if (list.type === 'BlockStatement') {
    list = list.body.find((statement) => statement.type === 'ReturnStatement')?.argument;
  }
  while (list?.type === 'SequenceExpression' && list.expressions.some(isCoverageCounter)) {
    list = list.expressions.at(-1);
  }
  if (list?.type !== 'ArrayExpression' || list.elements.some((e) => e?.type === 'SpreadElement')) {
    throw new Diagnostic(
      'has a capture list that is not an array of names',
      'Write the names out, as in () => [a, b].',
      { text, offset: (list ?? node).start - shift, calls: [] },
    );
  }
  const positions = new Map<string, number>();
  list.elements.forEach((element, position) => {
    const path = element && pathOf(element);
    if (path) positions.set(path.join('.'), position);
  });
  return positions;
}

/** The function or class that a call gives a note, if it is `Object.defineProperty(f, Symbol.for('granum.scope'), …)`. */
export function notedBy({ arguments: [subject, key] }: CallExpression): AnyNode | undefined {
  const [name] = key?.type === 'CallExpression' ? key.arguments : [];
  const text =
    name?.type === 'TemplateLiteral'
      ? name.quasis[0].value.cooked
      : name?.type === 'Literal' && name.value;
  return text === 'granum.scope' ? subject : undefined;
}
