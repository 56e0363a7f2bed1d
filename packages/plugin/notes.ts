// Writes on each function of a module a note of what it takes from its scope. Text is only ever
// inserted, and on the same line, so each function keeps its place, its scope and its hoisting.

import type * as ast from 'acorn';
import type MagicString from 'magic-string';
import { childrenOf } from '../compiler/frontend/syntax.js';
import { listOf } from './list.js';
import { isReplaced, keyOf, reach, usesSuper, type Member } from './members.js';
import { findScopes, fixedName, type Scopes } from './scopes.js';

type Node = ast.AnyNode;

/** Lets a bundler drop a note together with a function that nothing uses. */
const PURE = '/*#__PURE__*/';

/** What may end without a semicolon after an arrow function, but not after a call. */
const ENDS_BY_ITSELF =
  /^(ExpressionStatement|VariableDeclaration|ReturnStatement|ThrowStatement|ExportDefaultDeclaration|PropertyDefinition)$/;

/** The name that an anonymous function gets from its place, or null if that is computed. */
function inferredName(node: Node, parent: Node): string | null | undefined {
  if ('id' in node && node.id) return undefined;
  switch (parent.type) {
    case 'VariableDeclarator':
      return parent.id.type === 'Identifier' ? parent.id.name : undefined;
    case 'AssignmentExpression':
    case 'AssignmentPattern': {
      const { left, start } = parent;
      const names = !('operator' in parent) || /^(&&|\|\||\?\?)?=$/.test(parent.operator);
      // A target in parentheses gives no name.
      return names && left.type === 'Identifier' && left.start === start ? left.name : undefined;
    }
    case 'Property':
    case 'PropertyDefinition':
      if (parent.value !== node || setsPrototype(parent)) return undefined;
      if (parent.key.type === 'PrivateIdentifier') return `#${parent.key.name}`;
      return fixedName(parent.key, parent.computed) ?? null;
    default:
      return parent.type === 'ExportDefaultDeclaration' ? 'default' : undefined;
  }
}

function setsPrototype(node: Node): boolean {
  if (node.type !== 'Property' || node.computed || node.method) return false;
  return fixedName(node.key, false) === '__proto__';
}

function isMethod(node: Node): boolean {
  if (node.type === 'Property') return node.method || node.kind !== 'init';
  return node.type === 'MethodDefinition';
}

class Writer {
  private readonly object: string;
  private readonly symbol: string;
  /** A name that the module does not have, for a parameter, a private field or a default export. */
  private fresh = '$granum';
  /** Where the arrow function that was wrapped last ends. */
  private arrowEnd = -1;

  constructor(
    private readonly text: MagicString,
    private readonly scopes: Scopes,
  ) {
    const global = (name: string): string =>
      scopes.declared.has(name) ? `globalThis.${name}` : name;
    this.object = global('Object');
    this.symbol = global('Symbol');
    while (text.original.includes(this.fresh)) this.fresh += '$';
  }

  /** Inner nodes come first, so that what is put around a node is also around their notes. */
  visit(node: Node, ancestors: Node[]): void {
    ancestors.push(node);
    for (const child of childrenOf(node)) this.visit(child, ancestors);
    ancestors.pop();
    const parent = ancestors[ancestors.length - 1];
    switch (node.type) {
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.expression(node, ancestors);
      case 'ObjectExpression':
        return this.record(node);
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.class(node);
      case 'Program':
        return this.declarations(node.body, /^#!.*\r?\n|^/.exec(this.text.original)![0].length);
      case 'BlockStatement':
        return this.declarations(node.body, node.start + 1);
      case 'StaticBlock':
        return this.declarations(node.body, node.body[0]?.start);
      case 'SwitchCase':
        return this.declarations(node.consequent, node.consequent[0]?.start);
    }
    if (node.end !== this.arrowEnd || !ENDS_BY_ITSELF.test(node.type)) return;
    if (!parent.type.startsWith('For') || ('body' in parent && parent.body === node)) {
      this.text.appendLeft(node.end, ';');
    }
  }

  /** Whether this has outer names. An async function or a generator is never compiled. */
  private needsNote(node: Node): boolean {
    return this.scopes.uses.has(node) && !('params' in node && (node.async || node.generator));
  }

  /** What follows the function in the call that notes it. Code that copies properties may redefine it. */
  private rest(node: Node): string {
    const value = listOf(this.scopes.uses.get(node)!);
    const key = `${PURE}${this.symbol}.for("granum.scope")`;
    return `, ${key}, { value: ${value}, configurable: true, writable: true })`;
  }

  private note(target: string, node: Node): string {
    return `${this.object}.defineProperty(${target}${this.rest(node)}`;
  }

  private around(node: Node, before: string, after: string): void {
    this.text.prependRight(node.start, before).appendLeft(node.end, after);
  }

  private expression(node: Node, ancestors: readonly Node[]): void {
    const parent = ancestors[ancestors.length - 1];
    if (!this.needsNote(node) || (isMethod(parent) && (parent as Member).value === node)) return;
    const name = inferredName(node, parent);
    if (name === null || this.mustStayBare(node, ancestors)) return;
    const call = `${PURE}${this.object}.defineProperty(`;
    if (name) this.around(node, call, `, "name", { value: ${JSON.stringify(name)} })`);
    // The parentheses are for `new function () {}`, and the space is for a `/` before the comment.
    if (node.type === 'FunctionExpression')
      return this.around(node, `(${call}`, `${this.rest(node)})`);
    this.around(node, ` ${call}`, this.rest(node));
    this.arrowEnd = node.end;
  }

  /** Bundlers look into AMD's callbacks and into functions that are called on the spot. */
  private mustStayBare(node: Node, ancestors: readonly Node[]): boolean {
    const [outer, parent] = ancestors.slice(-2);
    const isCalled = (callee: Node, call: Node): boolean =>
      call.type === 'CallExpression' && call.callee === callee && !this.scopes.selfAware.has(node);
    if (parent.type === 'MemberExpression' && parent.object === node) {
      const key = fixedName(parent.property, parent.computed);
      return (key === 'call' || key === 'apply') && isCalled(parent, outer);
    }
    if (parent.type !== 'CallExpression') return false;
    const { start, end } = parent.callee;
    const loader = /^(define|require)(\.ensure)?$/.exec(this.text.original.slice(start, end));
    return isCalled(node, parent) || (!!loader && !this.scopes.declared.has(loader[1]));
  }

  /** A declared function exists from the start of its block, and so does its note. */
  private declarations(statements: readonly Node[], start: number): void {
    let notes = '';
    for (const statement of statements) {
      const node = ('declaration' in statement && statement.declaration) || statement;
      if (node.type !== 'FunctionDeclaration' || !this.needsNote(node)) continue;
      const name = node.id?.name ?? this.fresh;
      if (!node.id) {
        const head = /^function(\s|\/\*[^]*?\*\/|\/\/.*)*/.exec(
          this.text.original.slice(node.start),
        );
        this.text.appendLeft(node.start + head![0].length, ` ${name}`);
        notes += `${this.object}.defineProperty(${name}, "name", { value: "default" });`;
      }
      notes += `${this.note(name, node)};`;
    }
    if (!notes) return;
    const directive = statements.findLast(
      (node) => 'directive' in node && node.directive !== undefined,
    );
    const gap = directive && this.text.original[directive.end - 1] !== ';' ? ';' : '';
    this.text.appendLeft(directive?.end ?? start, gap + notes);
  }

  /**
   * A private static field writes a class's notes: it sees the methods' own scope, runs before any
   * other static code, and unlike a static block lets an unused class be dropped. It mentions itself,
   * because a minifier removes a private field that nothing reads.
   */
  private class(node: Extract<Node, { body: ast.ClassBody }>): void {
    const methods = node.body.body.filter((member) => member.type === 'MethodDefinition');
    const notes = methods.flatMap((method, k) => {
      if (!this.needsNote(method.value) || keyOf(method) === undefined) return [];
      const later = methods.slice(k + 1).filter((other) => other.static === method.static);
      const holder = method.static ? 'this' : 'this.prototype';
      if (isReplaced(method, later)) return [];
      return [this.note(reach(method, holder, this.object), method.value)];
    });
    if (this.needsNote(node)) notes.push(this.note('this', node));
    if (!notes.length) return;
    const field = `#${this.fresh}`;
    const value = `${PURE}(() => (${notes.join(', ')}, () => this.${field}))()`;
    this.text.appendLeft(node.body.start + 1, ` static ${field} = ${value};`);
  }

  /** The methods of an object literal get their notes from a function that the object passes through. */
  private record(node: ast.ObjectExpression): void {
    const { fresh, object } = this;
    const through = (notes: string[]): string =>
      `${PURE}((${fresh}) => (${notes.join(', ')}, ${fresh}))(`;
    const notes: string[] = [];
    node.properties.forEach((member, k) => {
      if (member.type !== 'Property' || !this.needsNote(member.value)) return;
      const isAnonymous = 'params' in member.value && !member.value.id;
      const isFixed = keyOf(member) !== undefined;
      if (!isAnonymous || (isFixed && !isMethod(member))) return;
      const later = node.properties.slice(k + 1);
      const known = later.filter(
        (other): other is ast.Property => other.type === 'Property' && keyOf(other) !== undefined,
      );
      if (isFixed && isReplaced(member, known)) return;
      if (isFixed && known.length === later.length) {
        notes.push(this.note(reach(member, fresh, object), member.value));
      } else if (member.kind === 'init' && !(member.method && usesSuper(member.value))) {
        // Its key is not known, or may be taken again, so it is noted in an object of its own.
        const only = `${fresh}[${object}.getOwnPropertyNames(${fresh})[0] ?? ${object}.getOwnPropertySymbols(${fresh})[0]]`;
        const target = isFixed ? reach(member, fresh, object) : only;
        this.around(member, `...${through([this.note(target, member.value)])}{ `, ' })');
      }
    });
    if (notes.length) this.around(node, `(${through(notes)}`, '))');
  }
}

/** Inserts the notes of `program` into its text. */
export function writeNotes(program: ast.Program, text: MagicString): void {
  const scopes = findScopes(program);
  const hides = (name: string): boolean => scopes.declared.has(name);
  // Such a module, in practice a polyfill, leaves no way to name what a note is written with.
  if (hides('globalThis') && (hides('Object') || hides('Symbol'))) return;
  new Writer(text, scopes).visit(program, []);
}
