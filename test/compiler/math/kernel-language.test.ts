import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';

const FOLDER = new URL('../../../packages/compiler/math/', import.meta.url);
const FILES = readdirSync(FOLDER).filter(
  (file) => !['index.ts', 'intrinsics.ts', 'pairs', 'singles'].includes(file),
);

const GLOBALS = ['Math', 'Infinity', 'NaN'];
const FORBIDDEN = /%|\*\*|Math\.(?!(abs|floor|ceil|trunc|sqrt|min|max|imul)\b)[a-z]\w*/g;

function descendants(node: ts.Node): ts.Node[] {
  const found = [node];
  node.forEachChild((child) => {
    if (!ts.isTypeNode(child)) found.push(...descendants(child));
  });
  return found;
}

/** The names that a function reads and does not declare. */
function freeNames(body: ts.Node): string[] {
  const declared = new Set(GLOBALS);
  const used = new Set<string>();
  for (const node of descendants(body).filter(ts.isIdentifier)) {
    const { parent } = node;
    const isName = 'name' in parent && parent.name === node;
    if (ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent)) {
      if (!isName) used.add(node.text);
    } else if (ts.isBindingElement(parent) && !isName) {
      continue;
    } else if (isName && !ts.isShorthandPropertyAssignment(parent)) {
      declared.add(node.text);
    } else {
      used.add(node.text);
    }
  }
  return [...used].filter((name) => !declared.has(name)).sort();
}

/** Each function of a file, with the names in its capture list. */
function functionsOf(file: string): { body: ts.Node; listed: string[] }[] {
  const text = readFileSync(new URL(file, FOLDER), 'utf8');
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  return descendants(source).flatMap((body) => {
    if (!ts.isFunctionDeclaration(body) && !ts.isArrowFunction(body)) return [];
    if (!ts.isCallExpression(body.parent)) return [{ body, listed: [] }];
    const [list] = body.parent.arguments;
    return body === list ? [] : [{ body, listed: freeNames(list) }];
  });
}

describe('the source of the math library', () => {
  const functions = FILES.flatMap(functionsOf);

  it('lists exactly the names that each function takes from its scope', () => {
    expect(functions.length).toBeGreaterThan(24);
    for (const { body, listed } of functions)
      expect(listed, body.getText()).toEqual(freeNames(body));
  });

  it('uses none of the operations that it defines', () => {
    expect(functions.flatMap(({ body }) => body.getText().match(FORBIDDEN) ?? [])).toEqual([]);
  });
});
