import type { Node, Procedure, Value } from '../ir/nodes.js';
import { isLoop, isSpeculatable, isValue } from '../ir/walk.js';

/** Moves each pure value out of the loops in which it cannot change. */
export function hoist(procedure: Procedure): Procedure {
  /** How many loops lie around each value. */
  const depths = new Map<Value, number>();
  /** For each open loop, the body that it will be appended to. */
  const before: Node[][] = [];

  const visit = (nodes: readonly Node[]): Node[] => {
    const kept: Node[] = [];
    for (const node of nodes) {
      if (isValue(node)) {
        const needed = Math.max(0, ...node.args.map((arg) => depths.get(arg) ?? 0));
        const depth = isSpeculatable(node) ? needed : before.length;
        depths.set(node, depth);
        (before[depth] ?? kept).push(node);
      } else if (node.kind === 'if')
        kept.push({ ...node, yes: visit(node.yes), no: visit(node.no) });
      else if (node.kind === 'block') kept.push({ ...node, body: visit(node.body) });
      else if (isLoop(node)) {
        before.push(kept);
        if (node.kind === 'for') depths.set(node.counter, before.length);
        const body = visit(node.body);
        before.pop();
        kept.push({ ...node, body });
      } else kept.push(node);
    }
    return kept;
  };
  return { ...procedure, body: visit(procedure.body) };
}
