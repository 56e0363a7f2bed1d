// Which reductions need not keep the documented order, because no order changes their bits.

import { Bounds } from '../analysis/bounds.js';
import { findRunning } from '../analysis/running.js';
import { termOf } from '../analysis/sample.js';
import { fixed, type Assumptions, type Term } from '../ir/assumptions.js';
import { Builder, fragment } from '../ir/builder.js';
import type { Kernel } from '../ir/kernel.js';
import { FALSE, input, variable, type Procedure, type Value } from '../ir/nodes.js';
import { inline } from '../ir/rewriter.js';
import { unwidened } from '../passes/lower-checks.js';
import { asWholeSum } from '../passes/loops/exact-sums.js';
import type { Nest } from './plan.js';

/** A reduction keeps the `fixed` order, or may take any order within a `tile`, or `any` at all. */
export type Order = 'fixed' | 'tile' | 'any';

const assumeWholeBetween = (
  facts: Assumptions,
  value: Value,
  low: number,
  high: number,
): boolean => {
  const term = termOf(value, facts);
  const isWhole = term && facts.assume([fixed(1), facts.term('whole', term)]);
  return !!isWhole && facts.assumeBetween(term, low, high);
};

/** Gives the type int32 to each leaf of the running value that is always made by a bit operation. */
export function narrowLeaves(kernel: Kernel, facts: Assumptions): Kernel {
  const { accumulator, body, axes } = kernel;
  if (!accumulator) return kernel;
  const { identity, join } = accumulator;
  const types = accumulator.types.map((type, k) => {
    const isInteger = [body, join].every(({ results }) => unwidened(results[k]).type === 'i32');
    return type === 'f64' &&
      isInteger &&
      assumeWholeBetween(facts, identity.results[k], -(2 ** 31), 2 ** 31 - 1)
      ? 'i32'
      : type;
  });
  if (!types.includes('i32')) return kernel;
  const retype = (procedure: Procedure, leafAt: (place: number) => number): Procedure => {
    const b = new Builder();
    const inputs = procedure.inputs.map((old, place) => input(types[leafAt(place)] ?? old.type));
    const results = inline(
      b,
      procedure,
      inputs.map((fresh, place) => b.convert(procedure.inputs[place].type, fresh)),
    );
    return b.finish(
      inputs,
      results.map((result, k) => b.convert(types[k], result)),
    );
  };
  return {
    ...kernel,
    body: retype(body, (place) => place - 2 * axes.length),
    accumulator: {
      ...accumulator,
      types,
      identity: retype(identity, () => -1),
      join: retype(join, (place) => place % types.length),
    },
  };
}

/** The order that a commutative reduction or scan must keep. */
export function orderOf(
  { accumulator, body, space, pattern }: Nest,
  fastMath: boolean,
  facts: Assumptions,
): Order {
  if (!accumulator?.commutative) return 'fixed';
  const { types, identity, join } = accumulator;
  const variables = types.map((type) => variable(type));
  const nodes = fragment((b) => {
    const leaves = inline(b, body, [
      ...body.inputs.slice(0, 2 * space.length),
      ...variables.map((leaf) => b.get(leaf)),
      FALSE,
    ]);
    variables.forEach((leaf, k) => b.set(leaf, leaves[k]));
  });
  const bounds = new Bounds(nodes);
  const iterations = space.reduce(
    (all: Term, { begin, end }) => facts.term('mul', all, facts.term('sub', end, begin)),
    fixed(1),
  );
  const forget = facts.checkpoint();
  const orders = variables.map((leaf, k): Order => {
    const running = findRunning(nodes, leaf);
    const joined = join.results[k];
    const pair = [join.inputs[k], join.inputs[types.length + k]];
    if (!running || running.isObserved || joined.kind !== 'op') return 'fixed';
    if (joined.op !== running.op || !pair.every((one) => joined.args.includes(one))) return 'fixed';
    if (['min', 'max', 'and', 'or'].includes(running.op)) return 'any';
    const neutral = Number(running.op === 'mul');
    const start = identity.results[k];
    if (
      !assumeWholeBetween(
        facts,
        start.kind === 'op' && start.op === 'convert' ? start.args[0] : start,
        neutral,
        neutral,
      )
    )
      return 'fixed';
    if (leaf.type === 'i32' || fastMath) return 'any';
    const sum = asWholeSum(running, bounds);
    if (sum && facts.assume([iterations, fixed(2 ** 52 / sum.growth)])) return 'any';
    // A tile has about the root of all iterations.
    return sum && pattern === 'reduce' && facts.assume([iterations, fixed(2 ** 32)])
      ? 'tile'
      : 'fixed';
  });
  if (!orders.includes('fixed')) return orders.includes('tile') ? 'tile' : 'any';
  forget();
  return 'fixed';
}
