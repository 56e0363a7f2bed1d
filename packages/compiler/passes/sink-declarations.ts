import { isAssignedBeforeUse } from '../analysis/running.js';
import type { Assign, For, Node, Procedure, Variable } from '../ir/nodes.js';
import { mapBodies, walk } from '../ir/walk.js';

/**
 * Moves a declaration into the one block that uses the variable. Lanes that leave the block then
 * cannot see it, so it needs no masking, and it may stay uniform. It also moves into a counted loop
 * that never reads what an earlier step has left.
 */
export function sinkDeclarations(procedure: Procedure): Procedure {
  return { ...procedure, body: sink(procedure.body) };
}

function sink(nodes: readonly Node[]): Node[] {
  const users = new Map<Variable, Node | undefined>();
  for (const node of nodes) {
    if (node.kind === 'set' && node.declares) continue;
    walk([node], (inner) => {
      if (!('variable' in inner)) return;
      const alone = !users.has(inner.variable) || users.get(inner.variable) === node;
      users.set(inner.variable, alone ? node : undefined);
    });
  }
  const moved = new Map<Node, Node[]>();
  return nodes.flatMap((node): Node[] => {
    const user = node.kind === 'set' && node.declares ? users.get(node.variable) : undefined;
    const isFresh = (loop: For): boolean =>
      isAssignedBeforeUse(loop.body, (node as Assign).variable);
    if (user?.kind === 'block' || (user?.kind === 'for' && isFresh(user))) {
      moved.set(user, [...(moved.get(user) ?? []), node]);
      return [];
    }
    return [mapBodies(node, (body) => sink([...(moved.get(node) ?? []), ...body]))];
  });
}
