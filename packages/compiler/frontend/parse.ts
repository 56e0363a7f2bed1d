import { parseExpressionAt, type AnyNode, type Function as FunctionNode } from 'acorn';
import { Diagnostic } from '../source.js';
import { isCoverageCounter, pathOf } from './syntax.js';

/** A function's text and its syntax tree. */
export interface ParsedFunction {
  readonly text: string;
  readonly node: FunctionNode;
  /** How many characters were put before the text to parse it. */
  readonly shift: number;
}

const OPTIONS = {
  ecmaVersion: 'latest',
  allowSuperOutsideMethod: true,
  allowImportExportEverywhere: true,
  checkPrivateFields: false,
} as const;

const MAX_CACHED = 2000;
const cache = new Map<string, ParsedFunction>();

/** Parses the text of a function, an arrow function, a method or a getter. */
export function parseFunction(text: string): ParsedFunction {
  let parsed = cache.get(text);
  if (!parsed) {
    parsed = parseUncached(text);
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(text, parsed);
  }
  return parsed;
}

function parseUncached(text: string): ParsedFunction {
  if (/\{\s*\[native code\]\s*\}\s*$/.test(text)) {
    throw new Diagnostic(
      'uses a bound or built-in function, whose text cannot be read',
      'Pass the function itself, or the object that has it as a method.',
    );
  }
  let failure = 'it is not a function';
  for (const prefix of ['(', '({']) {
    try {
      const tree = parseExpressionAt(prefix + text + (prefix === '(' ? ')' : '})'), 0, OPTIONS);
      const [member] = tree.type === 'ObjectExpression' ? tree.properties : [];
      const node = member?.type === 'Property' ? member.value : tree;
      if ('params' in node) return { text, node, shift: prefix.length };
    } catch (error) {
      if (prefix === '(') failure = (error as Error).message;
    }
  }
  throw new Diagnostic(
    `uses a function whose text cannot be parsed (${failure})`,
    'Use a plain function, an arrow function or a method.',
    { text, offset: 0, calls: [] },
  );
}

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
