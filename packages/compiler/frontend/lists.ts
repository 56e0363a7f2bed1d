// The text of capture lists, and of the notes that `granum/plugin` puts on functions.

import type { AnyNode, CallExpression } from 'acorn';
import { Diagnostic } from '../source.js';
import { parseFunction } from './parse.js';
import { isCoverageCounter, namesIn, pathOf } from './syntax.js';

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
  const paths = list.elements.map((element) => (element && pathOf(unguarded(element))) ?? []);
  const spelled = new Set(paths.map((path) => path.join('.')));
  const positions = new Map<string, number>();
  paths.forEach((path, position) => {
    // A member of an object that is listed is read from it, so that a method gets its `this`.
    const hasHolder = path.some((_, k) => k > 0 && spelled.has(path.slice(0, k).join('.')));
    if (path.length && !hasHolder) positions.set(path.join('.'), position);
  });
  return positions;
}

/** The `a.b` of `a && a.b`, which is how a note lists a member of an import. */
function unguarded(node: AnyNode): AnyNode {
  return node.type === 'LogicalExpression' && node.operator === '&&' ? unguarded(node.right) : node;
}

/** A string, in either of the ways in which minifiers write one. */
function stringIn(node: AnyNode | undefined): unknown {
  if (node?.type === 'TemplateLiteral') return node.quasis[0].value.cooked;
  return node?.type === 'Literal' ? node.value : undefined;
}

function isNote(node: AnyNode): boolean {
  const key = node.type === 'CallExpression' ? node.arguments[1] : undefined;
  return key?.type === 'CallExpression' && stringIn(key.arguments[0]) === 'granum.scope';
}

/** The `f` of `Object.defineProperty(f, 'name', …)`, by which a function with a note keeps its name. */
function unnamed(node: AnyNode): AnyNode {
  if (node.type !== 'CallExpression' || pathOf(node.callee)?.at(-1) !== 'defineProperty')
    return node;
  return stringIn(node.arguments[1]) === 'name' ? node.arguments[0] : node;
}

/** Whether this is `(o) => (note, note, o)`, which gives notes to the methods of an object. */
function notesMethods(node: AnyNode): boolean {
  if (node.type !== 'ArrowFunctionExpression' || node.body.type !== 'SequenceExpression')
    return false;
  const { expressions } = node.body;
  const result = expressions.at(-1)!;
  const isSame = result.type === 'Identifier' && namesIn(node.params[0])[0] === result.name;
  return isSame && expressions.slice(0, -1).every(isNote);
}

/**
 * What a call gives notes to and returns, if it is `Object.defineProperty(f, Symbol.for('granum.scope'), …)`
 * or does only that to the methods of an object.
 */
export function notedBy(call: CallExpression): AnyNode | undefined {
  const [subject] = call.arguments;
  if (isNote(call)) return unnamed(subject);
  return notesMethods(call.callee) ? subject : undefined;
}
