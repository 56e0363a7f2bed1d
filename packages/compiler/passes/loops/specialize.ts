// Compiles in the small numbers that shape a kernel's loops, such as the 3 of an (n, 3) View or a
// filter's radius, and unrolls the loops that they make short.

import { distance } from '../../analysis/affine.js';
import { lengthOf, termOf } from '../../analysis/sample.js';
import type { Assumptions, Term } from '../../ir/assumptions.js';
import { fragment } from '../../ir/builder.js';
import type { Procedure, Value } from '../../ir/nodes.js';
import { f64, i32, strideSlot } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { changeLoops, flatten, isLoop, walk } from '../../ir/walk.js';

/** The longest loop that is unrolled. Strides up to twice this are compiled in. */
export const MAX_SMALL = 8;

/** The most nodes that unrolling one loop may make. */
const MAX_UNROLLED_NODES = 500;

/** The parameters that a term is computed from. */
function slotsIn(term: Term): number[] {
  return term.slot === undefined ? term.args.flatMap(slotsIn) : [term.slot];
}

/** The parameter slots that are worth compiling in, with their values in this launch. */
export function findSmallNumbers({ body }: Procedure, facts: Assumptions): Map<number, number> {
  const slots = new Set<number>();
  const consider = (term: Term | undefined, isWanted: (value: number) => boolean): void => {
    const found = term && isWanted(term.value) ? slotsIn(term) : [];
    // A short loop between large bounds is the end of a long one, and the next launch has others.
    if (found.every((slot) => Math.abs(facts.slot(slot).value) <= 2 * MAX_SMALL))
      for (const slot of found) slots.add(slot);
  };
  const isStride = (value: number): boolean =>
    value === -1 || (value >= 1 && value <= 2 * MAX_SMALL);
  walk(body, (node) => {
    if (node.kind === 'for' && !node.notes.ways)
      consider(
        lengthOf(node, facts),
        (length) => length >= 1 && length <= MAX_SMALL * Math.abs(node.step),
      );
    else if ('buffer' in node && node.buffer.space === 'argument') {
      for (let axis = 0; axis < node.buffer.rank; axis++)
        if (axis !== node.buffer.unitAxis)
          consider(facts.slot(strideSlot(node.buffer, axis)), isStride);
    } else if (
      node.kind === 'op' &&
      node.op === 'mul' &&
      node.type === 'i32' &&
      !termOf(node, facts)
    )
      for (const factor of node.args) consider(termOf(factor, facts), isStride);
  });
  return new Map([...slots].map((slot) => [slot, facts.slot(slot).value]));
}

/** Replaces parameters by their values. */
export function substitute(procedure: Procedure, known: ReadonlyMap<number, number>): Procedure {
  class Substituter extends Rewriter {
    protected override define(node: Value): Value {
      return node.kind === 'parameter' && known.has(node.slot)
        ? f64(known.get(node.slot)!)
        : super.define(node);
    }
  }
  return known.size ? new Substituter().run(procedure) : procedure;
}

/** Unrolls the innermost loops that take a few steps, and those that this leaves innermost. */
export function unrollShortLoops(procedure: Procedure): Procedure {
  return changeLoops(procedure, (loop) => {
    const { args, step, notes } = loop;
    const trips = Math.ceil((distance(args[1], args[0], true) ?? Infinity * step) / step);
    const nodes = flatten(loop.body);
    if (
      notes.ways ||
      trips > MAX_SMALL ||
      trips * nodes.length > MAX_UNROLLED_NODES ||
      nodes.some(isLoop)
    )
      return undefined;
    return fragment((b) => {
      for (let k = 0; k < trips; k++)
        new Rewriter(b).step(loop, b.exact('add', args[0], i32(k * step)));
    });
  });
}
