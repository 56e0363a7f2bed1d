// Which variables of a program can never change, as its source shows.

import { parse, type AnyNode, type Identifier, type Literal, type Program } from 'acorn';
import { assignedNames, childrenOf, contains, namesIn } from '../compiler/frontend/syntax.js';
import type { Inspector, Place, Script } from './inspector.js';

/** How long a variable keeps its value: for all functions of a module, for one closure, or not at all. */
export type Lifetime = 'module' | 'closure' | 'changing';

class Source {
  private parsed?: Program | null;

  constructor(
    readonly script: Script,
    readonly text: string,
  ) {}

  /** It is null if the text has syntax that the parser lacks. */
  get tree(): Program | null {
    try {
      const sourceType = this.script.isModule ? 'module' : 'script';
      if (this.parsed === undefined)
        this.parsed = parse(this.text, {
          ecmaVersion: 'latest',
          sourceType,
          allowReturnOutsideFunction: true,
        });
    } catch {
      this.parsed = null;
    }
    return this.parsed;
  }

  offsetOf({ lineNumber, columnNumber = 0 }: Place): number {
    const line = lineNumber - this.script.startLine;
    const breaks = /\r\n|[\n\r\u2028\u2029]/g;
    for (let k = 0; k < line; k++) breaks.exec(this.text);
    return breaks.lastIndex + columnNumber - (line ? 0 : this.script.startColumn);
  }
}

const isFunction = (node: AnyNode): boolean => 'params' in node;
const isLoop = ({ type }: AnyNode): boolean => /^(For|While|DoWhile)/.test(type);
const ownNameOf = (node: AnyNode): string | undefined =>
  'id' in node ? namesIn(node.id)[0] : undefined;
const spelled = (name: Identifier | Literal): string =>
  name.type === 'Literal' ? String(name.value) : name.name;

/** The statement itself, without an `export` before it. */
const unwrapped = (node: AnyNode): AnyNode =>
  (node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration') &&
  node.declaration
    ? (node.declaration as AnyNode)
    : node;

/** The `var`s of a name in a function or program. One in a loop counts twice, as it runs again. */
function varsIn(node: AnyNode, name: string): AnyNode[] {
  return childrenOf(node).flatMap((child) => {
    if (child.type === 'VariableDeclaration')
      return child.kind === 'var' && namesIn(child).includes(name) ? [child] : [];
    const found = isFunction(child) || child.type.endsWith('Expression') ? [] : varsIn(child, name);
    return isLoop(child) ? [...found, ...found] : found;
  });
}

/** What declares a name for the inside of a node. */
function declarationsIn(node: AnyNode, name: string): AnyNode[] {
  const children =
    node.type === 'SwitchStatement' ? node.cases.flatMap(childrenOf) : childrenOf(node);
  const own = children.map(unwrapped).filter((child) => {
    if (child.type === 'ImportDeclaration')
      return child.specifiers.some(({ local }) => local.name === name);
    if (child.type === 'VariableDeclaration')
      return child.kind !== 'var' && namesIn(child).includes(name);
    return child.type.endsWith('Declaration') && ownNameOf(child) === name;
  });
  const patterns =
    'params' in node ? node.params : node.type === 'CatchClause' && node.param ? [node.param] : [];
  own.push(...patterns.filter((pattern) => namesIn(pattern).includes(name)));
  if (isFunction(node) || node.type === 'Program' || node.type === 'StaticBlock')
    own.push(...varsIn(node, name));
  const isSelf = node.type.endsWith('Expression') && ownNameOf(node) === name;
  return isSelf && !own.length ? [node] : own;
}

/** Whether a name that a node declares keeps its first value. */
function isFixedIn(node: AnyNode, name: string): boolean {
  const [first, second] = declarationsIn(node, name);
  if (first?.type === 'VariableDeclaration' && first.kind !== 'var' && first.kind !== 'let')
    return true;
  // Outside strict mode, `arguments` is another way to assign a parameter.
  const isParameter = 'params' in node && (node.params as AnyNode[]).includes(first);
  const evades = (inner: AnyNode): boolean =>
    (inner.type === 'Identifier' &&
      (inner.name === 'eval' || (isParameter && inner.name === 'arguments'))) ||
    (inner.type === 'ForInStatement' && namesIn(inner.left).includes(name));
  // A block's `var` may give a function or a parameter of the same name a second value.
  const isRedeclared = node.type === 'BlockStatement' && varsIn(node, name).length > 0;
  return (
    !!first && !second && !isRedeclared && !assignedNames(node).has(name) && !contains(node, evades)
  );
}

/** The texts of the program's scripts. */
export class Sources {
  private readonly all = new Map<string, Source>();

  constructor(private readonly inspector: Inspector) {}

  /** Fetches the scripts that are new. */
  update(): void {
    const wants = ({ scriptId, url }: Script): boolean =>
      !this.all.has(scriptId) && !/^(node|wasm):/.test(url);
    for (const [script, text] of this.inspector.scripts(wants))
      this.all.set(script.scriptId, new Source(script, text));
  }

  has({ scriptId }: Place): boolean {
    return this.all.has(scriptId);
  }

  /** Whether the program has written a text in one place only. */
  isUnique(text: string): boolean {
    const holders = [...this.all.values()].filter((source) => source.text.includes(text));
    return (
      holders.length === 1 && holders[0].text.indexOf(text) === holders[0].text.lastIndexOf(text)
    );
  }

  /** How long a name that the function at a place takes from its scope keeps its value. */
  lifetimeOf(place: Place, name: string): Lifetime {
    const source = this.all.get(place.scriptId);
    if (!source?.tree) return 'changing';
    const offset = source.offsetOf(place);
    const around: AnyNode[] = [];
    for (let node: AnyNode | undefined = source.tree; node;) {
      around.push(node);
      node = childrenOf(node).find(({ start, end }) => start <= offset && offset < end);
    }
    if (around.some(({ type }) => type === 'WithStatement')) return 'changing';
    const home = around.findLast((node) => declarationsIn(node, name).length);
    if (!home || !this.isFixed(home, name, [])) return 'changing';
    // A function's declaration in its body may be another value for its parameter.
    const outer = around[around.indexOf(home) - 1];
    if (outer && isFunction(outer) && declarationsIn(outer, name).length) return 'changing';
    return home === source.tree && source.script.isModule ? 'module' : 'closure';
  }

  private isFixed(home: AnyNode, name: string, asked: readonly string[]): boolean {
    const [first] = declarationsIn(home, name);
    if (first?.type !== 'ImportDeclaration') return isFixedIn(home, name);
    const specifier = first.specifiers.find(({ local }) => local.name === name)!;
    if (specifier.type === 'ImportNamespaceSpecifier') return true;
    return this.isFixedExport(
      specifier.type === 'ImportSpecifier' ? spelled(specifier.imported) : 'default',
      asked,
    );
  }

  /** Whether every module's export of this name is fixed. That needs no knowledge of where an import leads. */
  private isFixedExport(name: string, asked: readonly string[]): boolean {
    if (asked.includes(name)) return true;
    const further = [...asked, name];
    return [...this.all.values()].every((source) => {
      if (!source.script.isModule || !mayExport(source.text, name)) return true;
      const { tree } = source;
      return !!tree?.body.every((node) => {
        const declaration = unwrapped(node);
        const own = namesIn('id' in declaration ? declaration.id : declaration);
        // Only a declaration stays tied to the default export; an expression's value is copied.
        if (node.type === 'ExportDefaultDeclaration')
          return (
            name !== 'default' ||
            !declaration.type.endsWith('Declaration') ||
            own.every((one) => isFixedIn(tree, one))
          );
        if (node.type !== 'ExportNamedDeclaration') return true;
        if (own.includes(name)) return isFixedIn(tree, name);
        const local = node.specifiers.find(({ exported }) => spelled(exported) === name)?.local;
        if (!local) return true;
        return node.source
          ? this.isFixedExport(spelled(local), further)
          : this.isFixed(tree, spelled(local), further);
      });
    });
  }
}

/** A quick test, which spares most modules from being parsed. */
function mayExport(text: string, name: string): boolean {
  const word = name.replace(/[^\w]/g, '\\$&');
  return new RegExp(`(?<![\\w$.])${word}(?![\\w$])`).test(text) && text.includes('export');
}
