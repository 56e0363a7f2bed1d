import { fragment } from '../ir/builder.js';
import type { If, Node, Overlap, Procedure, Store, Value } from '../ir/nodes.js';
import { addressIn, sameValue, variable, zero } from '../ir/nodes.js';
import { recompute } from '../ir/rewriter.js';
import {
  accessesIn,
  flatten,
  hasChecks,
  isSpeculatable,
  jumpsOut,
  mapBodies,
  sharing,
} from '../ir/walk.js';

/**
 * Where both arms of a branch store to one element, the store follows the branch. Lanes then need
 * no mask for it, and a small branch can become a selection.
 */
export function mergeStores(procedure: Procedure, overlap: Overlap): Procedure {
  let isChanged = false;
  const visit = (nodes: readonly Node[]): Node[] =>
    nodes.flatMap((old) => {
      const node = mapBodies(old, visit);
      const merged = node.kind === 'if' ? mergeAll(node, overlap) : [node];
      isChanged ||= merged.length > 1;
      return merged;
    });
  const body = visit(procedure.body);
  return isChanged ? { ...procedure, body } : procedure;
}

/** The stores of an arm that may wait until its end, the last one first. */
function finalStores(arm: readonly Node[], overlap: Overlap): Store[] {
  const mayWait = (node: Node, at: number): node is Store => {
    if (node.kind !== 'store') return false;
    const rest = arm.slice(at + 1);
    const meets = accessesIn(rest).some(({ buffer }) => sharing(buffer, node.buffer, overlap));
    return !meets && !hasChecks(rest) && !jumpsOut(rest);
  };
  return arm.filter(mayWait).reverse();
}

function mergeAll(branch: If, overlap: Overlap): Node[] {
  const [firsts, seconds] = [branch.yes, branch.no].map((arm) => finalStores(arm, overlap));
  if (!firsts.length || !seconds.length) return [branch];
  const inside = new Set(flatten([branch]));
  const isAlike = (a: Value, b: Value, depth = 0): boolean =>
    sameValue(a, b) ||
    (a.kind === 'parameter' && b.kind === 'parameter' && a.slot === b.slot) ||
    (a.kind === 'op' &&
      b.kind === 'op' &&
      depth < 6 &&
      a.op === b.op &&
      a.type === b.type &&
      isSpeculatable(a) &&
      a.args.every((arg, k) => isAlike(arg, b.args[k], depth + 1)));
  for (const first of firsts) {
    const second = seconds.find(
      (other) =>
        other.buffer === first.buffer &&
        addressIn(first).every((index, axis) => isAlike(index, addressIn(other)[axis])),
    );
    if (!second) continue;
    const kept = variable(first.args[0].type);
    const assigned = (node: Node): Node =>
      node === first || node === second
        ? { kind: 'set', variable: kept, declares: false, args: [node.args[0]] }
        : node;
    const rest = { ...branch, yes: branch.yes.map(assigned), no: branch.no.map(assigned) };
    return fragment((b) => {
      b.set(kept, zero(kept.type), true);
      for (const node of mergeAll(rest, overlap)) b.add(node);
      const copies = new Map<Value, Value>();
      const address = addressIn(first).map((index) => recompute(b, index, inside, copies));
      b.store(first.buffer, [b.get(kept), ...address]);
    });
  }
  return [branch];
}
