// Finds what each function and class of a module takes from the scopes around it.

import type { AnyNode, Program } from 'acorn';
import { childrenOf, namesIn } from '../compiler/frontend/syntax.js';

/** How a name is bound, which decides what a bundler may do to its members. */
export type Binding = 'variable' | 'import' | 'namespace';

/** One use of an outer name, with the members that follow it, as in `vec3.add`. */
export interface Use {
  readonly path: readonly string[];
  readonly binding: Binding;
}

/** The outcome for a module. */
export interface Scopes {
  /** The uses of each function. A class has those of its constructor and its instance fields. */
  readonly uses: ReadonlyMap<AnyNode, readonly Use[]>;
  /** The function expressions that mention their own name. */
  readonly selfAware: ReadonlySet<AnyNode>;
  /** Every name that any scope declares. */
  readonly declared: ReadonlySet<string>;
}

interface Scope {
  readonly parent?: Scope;
  readonly names: Map<string, Binding>;
  /** The function or class that a use leaves when it passes this scope. */
  readonly owner?: AnyNode;
  readonly holdsVars?: boolean;
}

/** The fields that hold a name which is no variable, unless the node is computed. */
const LABELS: Partial<Record<AnyNode['type'], string>> = {
  MemberExpression: 'property',
  Property: 'key',
  MethodDefinition: 'key',
  PropertyDefinition: 'key',
  LabeledStatement: 'label',
  BreakStatement: 'label',
  ContinueStatement: 'label',
};

/** The fixed name of a member or of a key. */
export function fixedName(key: AnyNode, computed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

function pathIn(node: AnyNode): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'ThisExpression') return ['this'];
  if (node.type !== 'MemberExpression' || node.optional) return undefined;
  const key = fixedName(node.property, node.computed);
  const path = key === undefined ? undefined : pathIn(node.object);
  return path && [...path, key!];
}

class Walk {
  readonly mentions: { path: string[]; scope: Scope }[] = [];
  readonly declared = new Set<string>();

  open(parent: Scope | undefined, names: string[], traits: Partial<Scope> = {}): Scope {
    const scope = { parent, names: new Map(), ...traits };
    this.declare(scope, names);
    return scope;
  }

  declare(scope: Scope, names: string[], binding: Binding = 'variable'): void {
    for (const name of names) {
      scope.names.set(name, binding);
      this.declared.add(name);
    }
  }

  visit(node: AnyNode, scope: Scope): void {
    const path = pathIn(node);
    if (path) return void this.mentions.push({ path, scope });
    switch (node.type) {
      case 'ImportDeclaration':
        for (const { type, local } of node.specifiers) {
          const binding = type === 'ImportNamespaceSpecifier' ? 'namespace' : 'import';
          this.declare(scope, [local.name], binding);
        }
        return;
      case 'MetaProperty':
        return;
      case 'VariableDeclaration': {
        let home = scope;
        while (node.kind === 'var' && !home.holdsVars) home = home.parent!;
        this.declare(home, namesIn(node));
        return this.inside(node, scope);
      }
      case 'FunctionDeclaration':
        if (node.id) this.declare(scope, [node.id.name]);
        return this.function(node, scope, node);
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.function(node, scope, node);
      case 'ClassDeclaration':
        if (node.id) this.declare(scope, [node.id.name]);
        return this.class(node, scope);
      case 'ClassExpression':
        return this.class(node, scope);
      case 'CatchClause':
        return this.inside(node, this.open(scope, namesIn(node.param ?? null)));
      case 'SwitchStatement': {
        this.visit(node.discriminant, scope);
        const inner = this.open(scope, []);
        return node.cases.forEach((clause) => this.visit(clause, inner));
      }
      case 'BlockStatement':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.inside(node, this.open(scope, []));
      default:
        return this.inside(node, scope);
    }
  }

  inside(node: AnyNode, scope: Scope): void {
    const field = 'computed' in node && node.computed ? undefined : LABELS[node.type];
    const label: unknown = field && Reflect.get(node, field);
    for (const child of childrenOf(node)) {
      if (child !== label || ('shorthand' in node && node.shorthand)) this.visit(child, scope);
    }
  }

  function(node: Extract<AnyNode, { params: unknown }>, outer: Scope, owner: AnyNode): void {
    // Only the function itself sees the name of a function expression, so no note can list that.
    const self = node.type === 'FunctionExpression' && node.id ? [node.id.name] : [];
    const implicit = node.type === 'ArrowFunctionExpression' ? [] : ['this', 'arguments'];
    const named = this.open(outer, self, { owner });
    const head = this.open(named, [...implicit, ...node.params.flatMap(namesIn)]);
    for (const parameter of node.params) this.visit(parameter, head);
    this.visit(node.body, this.open(head, [], { holdsVars: true }));
  }

  class(
    node: Extract<AnyNode, { type: `Class${'Declaration' | 'Expression'}` }>,
    outer: Scope,
  ): void {
    const scope = this.open(outer, node.id ? [node.id.name] : []);
    if (node.superClass) this.visit(node.superClass, scope);
    for (const member of node.body.body) {
      if (member.type === 'StaticBlock') {
        this.inside(member, this.open(scope, ['this'], { holdsVars: true }));
        continue;
      }
      if (member.computed) this.visit(member.key, scope);
      if (member.type === 'MethodDefinition') {
        this.function(member.value, scope, member.kind === 'constructor' ? node : member.value);
      } else if (member.value) {
        this.visit(member.value, this.open(scope, ['this'], member.static ? {} : { owner: node }));
      }
    }
  }
}

/** Resolves each name of a module as JavaScript does. */
export function findScopes(program: Program): Scopes {
  const walk = new Walk();
  const top = walk.open(undefined, ['this'], { holdsVars: true });
  if (!program.body.some(({ type }) => /^(Import|Export)/.test(type))) {
    // The whole of `module` is never listed, because webpack would then have to build it.
    top.names.set('exports', 'variable').set('module', 'namespace');
  }
  walk.inside(program, top);

  const uses = new Map<AnyNode, Use[]>();
  const selfAware = new Set<AnyNode>();
  for (const { path, scope } of walk.mentions) {
    const [name] = path;
    const left: AnyNode[] = [];
    let home: Scope | undefined = scope;
    for (; home && !home.names.has(name); home = home.parent) if (home.owner) left.push(home.owner);
    if (!home || name === 'arguments') continue;
    if (home.owner) selfAware.add(home.owner);
    const binding = home.names.get(name)!;
    if (name === 'module' && !walk.declared.has(name) && path[1] !== 'exports') continue;
    for (const owner of left) {
      if (!uses.has(owner)) uses.set(owner, []);
      uses.get(owner)!.push({ path, binding });
    }
  }
  return { uses, selfAware, declared: walk.declared };
}
