// Lists each entry point's declarations, and those that they reach, from the built package.
// With --write it saves them in api/; a test compares the two.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const root = fileURLToPath(new URL('..', import.meta.url));
const printer = ts.createPrinter({ removeComments: true });

function keepTuplesOnOneLine(node) {
  if (ts.isTupleTypeNode(node)) ts.setEmitFlags(node, ts.EmitFlags.SingleLine);
  ts.forEachChild(node, keepTuplesOnOneLine);
}

function print(node) {
  keepTuplesOnOneLine(node);
  const whole = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  return printer
    .printNode(ts.EmitHint.Unspecified, whole, node.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/^ +(private (?!constructor)|#private).*\n/gm, '')
    .replace(/import\(["'][./][^)]*\)\./g, '');
}

/** The text of each entry point's listing, by the name of its file. */
export function listApi() {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const entries = Object.entries(exports).filter(([, { types }]) => types);
  const files = entries.map(([, { types }]) => join(root, types));
  const program = ts.createProgram(files, {
    module: ts.ModuleKind.NodeNext,
    types: [],
    noLib: true,
  });
  const checker = program.getTypeChecker();
  const target = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOwn = (node) =>
    node.getSourceFile().fileName.startsWith(join(root, 'dist').replaceAll('\\', '/')) &&
    ts.isSourceFile((ts.isVariableDeclaration(node) ? node.parent.parent : node).parent ?? node);
  const exportsOf = (file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const everywhere = new Set(files.flatMap(exportsOf).map(target));
  const byName = (a, b) => (a.name < b.name ? -1 : 1);

  const listing = (file) => {
    const reached = new Set();
    const reach = (node) => {
      const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      const symbol = found && target(found);
      if (symbol && !everywhere.has(symbol) && symbol.declarations?.some(isOwn))
        reached.add(symbol);
      ts.forEachChild(node, reach);
    };
    const describe = (symbol) => {
      if (symbol.declarations.some(ts.isSourceFile)) {
        const members = checker.getExportsOfModule(symbol).sort(byName).map(target).map(describe);
        return `namespace {\n${members.join('\n').replace(/^/gm, '    ')}\n}`;
      }
      symbol.declarations.forEach(reach);
      return symbol.declarations.map(print).join('\n');
    };
    const own = exportsOf(file)
      .sort(byName)
      .map((symbol) => {
        const isTypeOnly =
          symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration) &&
          target(symbol).flags & ts.SymbolFlags.Value;
        const renamed = symbol.name === target(symbol).name ? '' : `/* as ${symbol.name} */ `;
        return `export ${isTypeOnly ? '/* type only */ ' : ''}${renamed}${describe(target(symbol))}`;
      });
    const others = [];
    // Describing one may add more.
    for (const symbol of reached) others.push({ name: symbol.name, text: describe(symbol) });
    const rest = others.sort(byName).map(({ text }) => text);
    return `${[...own, ...(rest.length ? ['\n// Reached from these, and not exported:', ...rest] : [])].join('\n')}\n`;
  };
  return Object.fromEntries(
    entries.map(([path], k) => [`${path.slice(2) || 'granum'}.txt`, listing(files[k])]),
  );
}

if (process.argv.includes('--write')) {
  mkdirSync(join(root, 'api'), { recursive: true });
  for (const [name, text] of Object.entries(listApi()))
    writeFileSync(join(root, 'api', name), text);
}
