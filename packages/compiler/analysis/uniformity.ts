import type { Block, Buffer, For, If, Label, Node, Value, Variable } from '../ir/nodes.js';
import { isValue } from '../ir/walk.js';

/** What differs between iterations that run in lock step. */
export interface Uniformity {
  /** The values and variables that need a lane for each iteration. */
  readonly varying: ReadonlySet<Value | Variable>;
  /** The breaks that only some lanes may take, and the blocks that they leave. */
  readonly divergent: ReadonlySet<Node | Label>;
}

/**
 * Finds what depends on `sources`, through data or control. Each iteration has its own contents in
 * the local arrays for which `isOwn` holds.
 */
export function analyzeUniformity(
  body: readonly Node[],
  sources: readonly (Value | Variable)[],
  isOwn: (buffer: Buffer) => boolean = () => false,
): Uniformity {
  const varying = new Set<Value | Variable>(sources);
  const divergent = new Set<Node | Label>();
  const path: (If | Block | For)[] = [];
  const declaredAt = new Map<Variable, number>();
  const divergesBelow = (depth: number): boolean =>
    path.some(
      (outer, k) =>
        k >= depth &&
        (outer.kind === 'block'
          ? divergent.has(outer.label)
          : outer.args.some((arg) => varying.has(arg))),
    );

  const visit = (node: Node): void => {
    const fromArgs = node.args.some((arg) => varying.has(arg));
    if (isValue(node)) {
      const own =
        node.kind === 'get'
          ? varying.has(node.variable)
          : node.kind === 'load' && isOwn(node.buffer);
      if (fromArgs || own) varying.add(node);
    } else if (node.kind === 'set') {
      if (node.declares) declaredAt.set(node.variable, path.length);
      if (fromArgs || divergesBelow(declaredAt.get(node.variable) ?? 0)) varying.add(node.variable);
    } else if (node.kind === 'break') {
      const target = path.findIndex(
        (outer) => outer.kind === 'block' && outer.label === node.label,
      );
      if (divergesBelow(target + 1)) divergent.add(node).add(node.label);
    } else if (node.kind === 'loop') node.body.forEach(visit);
    else if (node.kind === 'if' || node.kind === 'block' || node.kind === 'for') {
      if (node.kind === 'for' && varying.has(node.args[0])) varying.add(node.counter);
      path.push(node);
      for (const nodes of node.kind === 'if' ? [node.yes, node.no] : [node.body])
        nodes.forEach(visit);
      path.pop();
    }
  };
  for (let known = -1; known < varying.size + divergent.size;) {
    known = varying.size + divergent.size;
    body.forEach(visit);
  }
  return { varying, divergent };
}
