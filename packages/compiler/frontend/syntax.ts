// Questions about a syntax tree that need no knowledge of values.

import type { AnyNode, CallExpression } from 'acorn';

/** The nodes directly inside a node. */
export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  for (const field of Object.values(node) as unknown[]) {
    for (const child of Array.isArray(field) ? (field as unknown[]) : [field]) {
      if (child && typeof child === 'object' && 'type' in child) children.push(child as AnyNode);
    }
  }
  return children;
}

/** Whether `test` holds for a node or any inside it, coverage counters aside. */
export function contains(node: AnyNode, test: (node: AnyNode) => boolean): boolean {
  if (isCoverageCounter(node)) return false;
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

/** The names that a binding or assignment pattern sets. */
export function namesIn(pattern: AnyNode | null | undefined): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'Property':
      return namesIn(pattern.value);
    case 'VariableDeclarator':
      return namesIn(pattern.id);
    case 'VariableDeclaration':
    case 'ArrayPattern':
    case 'ObjectPattern':
      return childrenOf(pattern).flatMap(namesIn);
    default:
      return [];
  }
}

/** The names that `let` and `const` declare directly in these nodes. */
export function lexicalNames(nodes: readonly AnyNode[]): string[] {
  return nodes.flatMap((node) =>
    node.type === 'VariableDeclaration' && node.kind !== 'var' ? namesIn(node) : [],
  );
}

/** The names that `var` declares in a function's body, once for each declaration. */
export function hoistedNames(node: AnyNode): string[] {
  if (node.type === 'VariableDeclaration') return node.kind === 'var' ? namesIn(node) : [];
  if ('params' in node || node.type.endsWith('Expression')) return [];
  return childrenOf(node).flatMap(hoistedNames);
}

const argumentsCache = new WeakMap<AnyNode, boolean>();

/** Whether a function, or one inside it, names `arguments`. */
export function usesArguments(node: AnyNode): boolean {
  if (!argumentsCache.has(node))
    argumentsCache.set(
      node,
      contains(node, (inner) => inner.type === 'Identifier' && inner.name === 'arguments'),
    );
  return argumentsCache.get(node)!;
}

const assignedCache = new WeakMap<AnyNode, Set<string>>();

/** The names of a node's own scope, or of outer ones, that are assigned inside it. */
export function assignedNames(node: AnyNode): Set<string> {
  let names = assignedCache.get(node);
  if (names) return names;
  names = new Set(namesIn(assignmentTarget(node)));
  for (const child of childrenOf(node)) {
    const inner = assignedNames(child);
    const shadowed = inner.size ? ownNames(child) : [];
    for (const name of inner) if (!shadowed.includes(name)) names.add(name);
  }
  assignedCache.set(node, names);
  return names;
}

function assignmentTarget(node: AnyNode): AnyNode | null {
  if (node.type === 'UpdateExpression') return node.argument;
  if (node.type === 'AssignmentExpression') return node.left;
  const iterates = node.type === 'ForOfStatement' || node.type === 'ForInStatement';
  return iterates && node.left.type !== 'VariableDeclaration' ? node.left : null;
}

function ownNames(node: AnyNode): string[] {
  if ('params' in node) return [...node.params.flatMap(namesIn), ...hoistedNames(node.body)];
  return lexicalNames(childrenOf(node));
}

/** The names of `a.b.c`, also when a tool has written it as `(0, a.b.c)`. */
export function pathOf(node: AnyNode): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'ThisExpression') return ['this'];
  if (node.type === 'SequenceExpression') {
    const [first, second, third] = node.expressions;
    return first.type === 'Literal' && !third ? pathOf(second) : undefined;
  }
  // webpack reaches a CommonJS module through a call, as in `m().f`.
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier')
    return node.arguments.length ? undefined : [node.callee.name, '()'];
  if (node.type !== 'MemberExpression') return undefined;
  const { object, property, computed } = node;
  const spelled =
    property.type === 'Literal' && typeof property.value === 'string' ? property.value : undefined;
  const key = !computed && property.type === 'Identifier' ? property.name : spelled;
  const path = key === undefined ? undefined : pathOf(object);
  return path && [...path, key!];
}

/** Whether this is one of istanbul's counters, such as `cov_x().s[0]++` or `cov_x().b[1][0]++`. */
export function isCoverageCounter(node: AnyNode): boolean {
  if (node.type !== 'UpdateExpression') return false;
  let target: AnyNode = node.argument;
  let depth = 0;
  for (; target.type === 'MemberExpression' && target.computed; depth++) {
    if (target.property.type !== 'Literal') return false;
    target = target.object;
  }
  if (!depth || target.type !== 'MemberExpression') return false;
  const { object, property } = target;
  const isTable = property.type === 'Identifier' && ['s', 'f', 'b'].includes(property.name);
  const isCall = object.type === 'CallExpression' && object.callee.type === 'Identifier';
  return isTable && isCall && object.arguments.length === 0;
}

/** Whether a call has the form of esbuild's `__name(fn, "fn")`, which may itself be renamed. */
export function looksLikeNaming({ callee, arguments: args }: CallExpression): boolean {
  if (callee.type !== 'Identifier' || args.length !== 2) return false;
  const [named, name] = args;
  const isText = name.type === 'Literal' && typeof name.value === 'string';
  return isText && (named.type === 'Identifier' || 'params' in named);
}
