// The comparisons that a check consists of, and which of them follow from the ranges.

import { fixed, type Assumptions, type Term } from '../../ir/assumptions.js';
import type { Value } from '../../ir/nodes.js';
import type { Flow } from './flow.js';

/** States that a condition comes out one way. */
export interface Claim {
  readonly condition: Value;
  readonly outcome: boolean;
}

/** The claims that all hold exactly if `condition` comes out as `outcome`. */
export function claimsOf(condition: Value, outcome = true): Claim[] {
  if (condition.kind === 'op' && condition.op === 'not')
    return claimsOf(condition.args[0], !outcome);
  if (condition.kind === 'op' && condition.op === (outcome ? 'and' : 'or'))
    return condition.args.flatMap((arg) => claimsOf(arg, outcome));
  return [{ condition, outcome }];
}

/** Whether a claim follows from the ranges in this launch. If so, what it rests on is assumed. */
export function proves({ condition, outcome }: Claim, flow: Flow, facts: Assumptions): boolean {
  if (condition.kind !== 'op') return false;
  const { op, args } = condition;
  if (op !== 'lt' && op !== 'le' && op !== 'eq' && op !== 'ne') return false;
  const [x, y] = args;
  const [a, b] = [flow.range(x), flow.range(y)];
  // These two make up `Number.isInteger`, which holds for whatever has a range.
  if (op === 'lt' && a && y.kind === 'constant' && y.value === Infinity) return outcome;
  if (op === 'eq' && b && x.kind === 'op' && x.op === 'trunc' && x.args[0] === y) return outcome;
  if (!a || !b) return false;
  const below = (low: Term, high: Term): boolean =>
    facts.assume([low, facts.term('sub', high, fixed(1))]);
  if (op === 'lt') return outcome ? below(a.high, b.low) : facts.assume([b.high, a.low]);
  if (op === 'le') return outcome ? facts.assume([a.high, b.low]) : below(b.high, a.low);
  if (outcome === (op === 'eq')) return facts.assume([a.high, b.low], [b.high, a.low]);
  return below(a.high, b.low) || below(b.high, a.low);
}
