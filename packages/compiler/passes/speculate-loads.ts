import { Spans } from '../analysis/spans.js';
import { fixed, type Assumptions } from '../ir/assumptions.js';
import type { If, Node, Overlap, Procedure, Value } from '../ir/nodes.js';
import { extentSlot } from '../ir/nodes.js';
import { accessesIn, flatten, type Access } from '../ir/walk.js';
import { simplify, speculationCost } from './simplify.js';

const MAX_REMEMBERED = 32;

/** Turns a small branch into selections if what it loads is in range anyway, as in `c ? a[i] : b[i]`. */
export function speculateLoads(
  body: Procedure,
  rank: number,
  { facts, overlap }: { readonly facts: Assumptions; readonly overlap: Overlap },
): Procedure {
  const gains = flatten(body.body).some(
    (node) => node.kind === 'if' && speculationCost([node], 1) < speculationCost([node]),
  );
  if (!gains) return body;
  const earlier = indicesBefore(body.body);
  const isSafe = (branch: If): boolean => {
    const forget = facts.checkpoint();
    const spans = new Spans(body, rank, facts);
    const isInRange = ({ buffer, args }: Access): boolean =>
      buffer.space === 'argument' &&
      args.length === buffer.rank &&
      args.every((index, axis) => {
        const last = facts.term('sub', facts.slot(extentSlot(buffer, axis)), fixed(1));
        const least = earlier.get(branch)?.includes(index) ? -Infinity : 0;
        return spans.isWithin(index, fixed(least), last);
      });
    if (accessesIn([branch]).every(isInRange)) return true;
    forget();
    return false;
  };
  return simplify(body, { overlap, speculate: true, forwardStores: true, isSafe });
}

/** For each branch, indices that have been used on every way to it, and so are not negative. */
function indicesBefore(
  nodes: readonly Node[],
  used: readonly Value[] = [],
  found = new Map<If, readonly Value[]>(),
): Map<If, readonly Value[]> {
  for (const node of nodes) {
    if (node.kind === 'load') used = [...node.args, ...used.slice(0, MAX_REMEMBERED)];
    else if ('body' in node) indicesBefore(node.body, used, found);
    else if (node.kind === 'if') {
      found.set(node, used);
      for (const arm of [node.yes, node.no]) indicesBefore(arm, used, found);
    }
  }
  return found;
}
