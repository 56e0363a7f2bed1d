// The variables that a vector loop carries, and how the lanes' parts of them are joined. The join
// is read from the loop's body, as nothing holds a body to the reducer that it names.

import { findRunning, identityOf, type Running } from '../../analysis/running.js';
import { analyzeUniformity } from '../../analysis/uniformity.js';
import { Builder } from '../../ir/builder.js';
import type { For, Node, Overlap, Value, Variable } from '../../ir/nodes.js';
import { f64, input, sameValue } from '../../ir/nodes.js';
import { isComparison } from '../../ir/ops.js';
import { carriedBy, flatten, isValue, isWrite, mapBodies } from '../../ir/walk.js';
import { removeDeadCode } from '../remove-dead-code.js';
import { simplify } from '../simplify.js';

/** What the lanes of a loop carry. Each list of values has one for each variable. */
export interface Carry {
  readonly variables: readonly Variable[];
  /** What the lanes after the first start from. Without one, it is the value before the loop. */
  readonly identities: readonly (Value | undefined)[];
  /** Whether each lane must have one run of items, so that the lanes are joined in their order. */
  readonly isOrdered: boolean;
  /** For a scan: the part of the body that finds a lane's totals. */
  readonly totals?: Node[];
  join(b: Builder, earlier: readonly Value[], later: readonly Value[]): Value[];
}

/** What a loop carries, unless the order of its items matters beyond a sum's last bits. */
export function findCarry({ body }: For, overlap: Overlap): Carry | undefined {
  const variables = carriedBy(body);
  // This copy is only analyzed, because a speculated operation may overflow.
  const flat = simplify({ inputs: [], body, results: [] }, { overlap, speculate: true }).body;
  const runningOf = (variable: Variable): Running | undefined => {
    const direct = findRunning(body, variable);
    const found = direct ?? findRunning(flat, variable);
    if (!found || (found.isObserved && !direct)) return undefined;
    const feeds = variables.some((other) => other !== variable && found.dependents.has(other));
    return feeds || (found.op === 'mul' && variable.type[0] === 'f') ? undefined : found;
  };
  const running = variables.map(runningOf);
  const chosen = variables.filter((_, k) => !running[k]);
  const isScan = running.some((found) => found?.isObserved);
  const prefers = chosen.length && !isScan ? findChoice(flat, chosen, variables) : undefined;
  if (chosen.length && !prefers) return undefined;
  return {
    variables,
    identities: running.map((found) => found && identityOf(found)),
    isOrdered: isScan || !!prefers,
    totals: isScan ? totalsOf(body, variables) : undefined,
    join(b, earlier, later) {
      const pairOf = (variable: Variable): Value[] =>
        [later, earlier].map((values) => values[variables.indexOf(variable)]);
      const takes = prefers?.(b, pairOf);
      return running.map((found, k) =>
        found ? b.op(found.op, earlier[k], later[k]) : b.op('select', takes!, later[k], earlier[k]),
      );
    },
  };
}

/** The body without its writes, and without what needs the true running values. */
function totalsOf(body: readonly Node[], variables: readonly Variable[]): Node[] {
  const { varying } = analyzeUniformity(body, variables);
  const observes = (node: Node): boolean =>
    !isValue(node) && node.kind !== 'set' && node.args.some((arg) => varying.has(arg));
  const strip = (nodes: readonly Node[]): Node[] =>
    nodes.filter((node) => !isWrite(node) && !observes(node)).map((node) => mapBodies(node, strip));
  return removeDeadCode({ inputs: [], body: strip(body), results: [] }).body;
}

/** Whether the later of two candidates wins, given each variable's later and earlier value. */
type Preference = (b: Builder, pairOf: (variable: Variable) => Value[]) => Value;

/** A new key is below the old one, equal to it or above it, or one of them is NaN. */
const RELATIONS = [-1, 0, 1, NaN];

/**
 * Recognizes variables that keep the item with the least or greatest key, as those of `MinLoc` do.
 * The first item wins a tie, or the one with the least second key. However the body spells that,
 * it shows when the body is evaluated for each way in which the keys can compare.
 */
function findChoice(
  body: readonly Node[],
  chosen: readonly Variable[],
  carried: readonly Variable[],
): Preference | undefined {
  const { varying } = analyzeUniformity(body, chosen);
  const leaks = (node: Node): boolean =>
    node.kind !== 'op' && node.kind !== 'set' && node.args.some((arg) => varying.has(arg));
  if (flatten(body).some(leaks) || carried.some((one) => varying.has(one) && !chosen.includes(one)))
    return undefined;

  const builder = new Builder();
  const given = chosen.map(({ type }) => input(type));
  chosen.forEach((variable, k) => builder.set(variable, given[k], true));
  for (const node of body) builder.add(node);
  const ends = chosen.map((variable) => builder.get(variable));
  const step = removeDeadCode(simplify(builder.finish(given, ends)));
  const olds = step.inputs;
  const dependents = analyzeUniformity(step.body, olds).varying;

  /** For each comparison of an old value with a new one, the number of the variable. */
  const tests = new Map<Node, number>();
  const fresh = new Map<number, Value>();
  for (const node of flatten(step.body)) {
    if (node.kind !== 'op' || !isComparison(node.op) || node.op.length > 2) continue;
    const k = olds.findIndex((old) => node.args.includes(old));
    const key = node.args.find((arg) => !dependents.has(arg));
    if (k < 0 || !key || !sameValue(key, fresh.get(k) ?? key)) continue;
    tests.set(node, k);
    fresh.set(k, key);
  }

  const outcome = (relationOf: (k: number) => number): boolean | undefined => {
    const known = new Map<Value, Value>();
    const resolve = (value: Value): Value => known.get(value) ?? value;
    for (const node of step.body) {
      if (node.kind !== 'op' || !dependents.has(node)) continue;
      const k = tests.get(node);
      const args = node.args.map((arg) =>
        k === undefined ? resolve(arg) : f64(arg === olds[k] ? 0 : relationOf(k)),
      );
      known.set(node, builder.typed(node.op, node.type, args));
    }
    const results = step.results.map(resolve);
    if (results.every((result, k) => result === olds[k])) return false;
    const isNew = (value: Value): boolean => !dependents.has(value) && value.args.every(isNew);
    const takes = (result: Value, k: number): boolean =>
      fresh.has(k) ? sameValue(result, fresh.get(k)!) : isNew(result);
    return results.every(takes) || undefined;
  };

  const keys = [...fresh.keys()];
  if (keys.length > 2) return undefined;
  for (const first of keys) {
    const second = keys.find((k) => k !== first);
    const tie = second === undefined ? undefined : fresh.get(second)!;
    // A second key that may be NaN would give no order.
    if (tie && (tie.kind === 'op' && tie.op === 'convert' ? tie.args[0] : tie).type !== 'i32')
      continue;
    const sign = [-1, 1].find((wins) =>
      RELATIONS.every((r) =>
        RELATIONS.every(
          (s) =>
            outcome((k) => (k === first ? r : s)) === (r === wins || (!!tie && r === 0 && s < 0)),
        ),
      ),
    );
    if (!sign) continue;
    return (b, pairOf) => {
      const pair = pairOf(chosen[first]);
      const wins = b.op('lt', ...(sign < 0 ? pair : pair.toReversed()));
      if (second === undefined) return wins;
      const breaksTie = b.op('and', b.op('eq', ...pair), b.op('lt', ...pairOf(chosen[second])));
      return b.op('or', wins, breaksTie);
    };
  }
  return undefined;
}
