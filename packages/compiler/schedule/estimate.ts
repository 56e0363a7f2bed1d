import { USUAL_TRIPS, lengthOf, tripsOf } from '../analysis/sample.js';
import { fixed, type Assumptions, type Term } from '../ir/assumptions.js';
import type { Node } from '../ir/nodes.js';
import { addressIn } from '../ir/nodes.js';
import { flatten, isLoop, walk } from '../ir/walk.js';
import type { Nest } from './plan.js';

function nanosecondsOf(node: Node): number {
  if (node.kind === 'call') return 6;
  if (node.kind === 'op' && (node.op === 'div' || node.op === 'sqrt')) return 0.8;
  return node.kind === 'parameter' ? 0 : 0.08;
}

/** Rough nanoseconds for a whole launch on one thread. It tells small launches from large ones. */
export function estimateWork({ body, axes, space }: Nest, facts: Assumptions): Term {
  const of = (nodes: readonly Node[]): Term => {
    let [own, loops] = [0.05, fixed(0)];
    const add = (node: Node): void => {
      own += nanosecondsOf(node);
      if (!isLoop(node))
        return (
          node.kind === 'if' ? [...node.yes, ...node.no] : 'body' in node ? node.body : []
        ).forEach(add);
      const length = node.kind === 'for' && lengthOf(node, facts);
      const trips = length
        ? facts.term('max', length, fixed(0))
        : fixed(node.kind === 'for' ? tripsOf(node) : USUAL_TRIPS);
      loops = facts.term('add', loops, facts.term('mul', trips, of(node.body)));
    };
    nodes.forEach(add);
    return facts.term('add', loops, fixed(own));
  };
  return axes.reduce(
    (all, axis) => facts.term('mul', all, facts.term('sub', space[axis].end, space[axis].begin)),
    of(body.body),
  );
}

/** Whether a kernel has a loop whose length depends on data, so that the estimate may be far too low. */
export function isOpenEnded({ body }: Nest, facts: Assumptions): boolean {
  return flatten(body.body).some(
    (node) => isLoop(node) && !(node.kind === 'for' && lengthOf(node, facts)),
  );
}

/** Whether an axis steps across the rows of some View, as in a transpose. */
export function crossesRows({ body, space }: Nest, axis: number): boolean {
  const moving = new Set<Node>([body.inputs[space.length + axis]]);
  const scaled = new Set<Node>();
  let crosses = false;
  walk(body.body, (node) => {
    if (node.kind === 'op' && node.args.some((arg) => moving.has(arg))) {
      moving.add(node);
      const isProduct = node.op === 'mul' && node.args[1].kind !== 'constant';
      if (isProduct || node.args.some((arg) => scaled.has(arg))) scaled.add(node);
    }
    if (!('buffer' in node)) return;
    crosses ||= addressIn(node).some((index, at) =>
      node.buffer.rank > 1 && at !== node.buffer.unitAxis ? moving.has(index) : scaled.has(index),
    );
  });
  return crosses;
}
