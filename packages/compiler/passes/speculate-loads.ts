import { Spans } from '../analysis/spans.js';
import type { Assumptions } from '../ir/assumptions.js';
import type { Load, Overlap, Procedure } from '../ir/nodes.js';
import { flatten } from '../ir/walk.js';
import { simplify, speculationCost } from './simplify.js';

/** Turns a small branch into selections if what it loads is in range anyway, as in `c ? a[i] : b[i]`. */
export function speculateLoads(
  body: Procedure,
  rank: number,
  { facts, overlap }: { readonly facts: Assumptions; readonly overlap: Overlap },
): Procedure {
  const gains = flatten(body.body).some(
    (node) => node.kind === 'if' && speculationCost([node], 1) < speculationCost([node]),
  );
  const areSafe = (loads: readonly Load[]): boolean => {
    const forget = facts.checkpoint();
    const spans = new Spans(body, rank, facts);
    if (loads.every((load) => spans.isSafe(load))) return true;
    forget();
    return false;
  };
  return gains ? simplify(body, { overlap, speculate: true, forwardStores: true, areSafe }) : body;
}
