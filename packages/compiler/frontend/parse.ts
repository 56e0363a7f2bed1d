import { parseExpressionAt, type ClassExpression, type Function as FunctionNode } from 'acorn';
import { Diagnostic } from '../source.js';

/** A function's text and its syntax tree. */
export interface ParsedFunction {
  readonly text: string;
  /** For a class, its constructor. */
  readonly node: FunctionNode;
  readonly owner?: ClassExpression;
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

/** Parses the text of a function, an arrow function, a method, a getter or a class. */
export function parseFunction(text: string): ParsedFunction {
  let parsed = cache.get(text);
  if (!parsed) {
    parsed = parseUncached(text);
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(text, parsed);
  }
  return parsed;
}

function constructorOf({ body, superClass }: ClassExpression): FunctionNode {
  for (const member of body.body)
    if (member.type === 'MethodDefinition' && member.kind === 'constructor') return member.value;
  const implicit = `class extends _ { constructor(...all) { ${superClass ? 'super(...all)' : ''} } }`;
  return parseFunction(implicit).node;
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
      if (node.type === 'ClassExpression')
        return { text, node: constructorOf(node), owner: node, shift: prefix.length };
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
