import type { Label, Node, Procedure, Variable } from '../ir/nodes.js';
import { isWrite, mapBodies } from '../ir/walk.js';

/**
 * Keeps only what a write, a check, a barrier or a result depends on, through data or control. What
 * changes a variable from outside, or leaves a block from outside, stays too.
 */
export function removeDeadCode(procedure: Procedure): Procedure {
  const parents = new Map<Node, Node>();
  /** The assignments of each variable and the breaks to each label. */
  const sources = new Map<Variable | Label, Node[]>();
  const pending: Node[] = [...procedure.results];
  const own = new Set<Variable | Label>();

  const index = (nodes: readonly Node[], parent?: Node): void => {
    for (const node of nodes) {
      if (parent) parents.set(node, parent);
      if (isWrite(node) || node.kind === 'check' || node.kind === 'barrier') pending.push(node);
      else if (node.kind === 'set' || node.kind === 'break') {
        const target = node.kind === 'set' ? node.variable : node.label;
        if (node.kind === 'set' && node.declares) own.add(target);
        if (!own.has(target)) pending.push(node);
        else if (!sources.get(target)?.push(node)) sources.set(target, [node]);
      } else if (node.kind === 'if') {
        index(node.yes, node);
        index(node.no, node);
      } else if ('body' in node) {
        if (node.kind === 'block') own.add(node.label);
        index(node.body, node);
      }
    }
  };
  index(procedure.body);

  const live = new Set<Node>();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (live.has(node)) continue;
    live.add(node);
    for (const arg of node.args) pending.push(arg);
    if (parents.has(node)) pending.push(parents.get(node)!);
    if (node.kind !== 'get' && node.kind !== 'block') continue;
    const target = node.kind === 'get' ? node.variable : node.label;
    for (const source of sources.get(target) ?? []) pending.push(source);
    sources.delete(target);
  }

  const sweep = (nodes: readonly Node[]): Node[] =>
    nodes.filter((node) => live.has(node)).map((node) => mapBodies(node, sweep));
  return { ...procedure, body: sweep(procedure.body) };
}
