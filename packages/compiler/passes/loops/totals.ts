// A loop whose atomics all go to one element, as a counter's do, keeps their total in a variable,
// and changes the element once.

import { fragment } from '../../ir/builder.js';
import type { Atomic, For, Node, Overlap, Procedure, Value, Variable } from '../../ir/nodes.js';
import { addressIn } from '../../ir/nodes.js';
import { Rewriter, recompute } from '../../ir/rewriter.js';
import {
  accessesIn,
  changeLoops,
  flatten,
  isSpeculatable,
  jumpsOut,
  once,
  sharing,
} from '../../ir/walk.js';
import { identityOf, joinUnlessIdentity } from './atomics.js';

/** Does that in the loops of an entry point. Sums of floats keep their order, unless `reorders`. */
export function totalAtomics(entry: Procedure, overlap: Overlap, reorders: boolean): Procedure {
  const used = new Set(flatten(entry.body).flatMap(({ args }) => args));
  const mayWait = (atomic: Atomic): boolean =>
    !used.has(atomic) &&
    !atomic.op.endsWith('xchange') &&
    (atomic.type === 'i32' ? !isUnsignedExtreme(atomic) : reorders || atomic.op !== 'add');
  return changeLoops(entry, (loop) => {
    if (loop.notes.isSpare || jumpsOut(loop.body)) return undefined;
    const nodes = flatten([loop]);
    const inside = new Set(nodes.map((node) => (node.kind === 'for' ? node.counter : node)));
    const isFixed: (value: Value) => boolean = once(
      (value) => !inside.has(value) || (isSpeculatable(value) && value.args.every(isFixed)),
    );
    const accesses = accessesIn(loop.body);
    const commutes = (atomic: Atomic): boolean =>
      accesses.every((other) =>
        other.buffer === atomic.buffer
          ? other.kind === 'atomic' && other.op === atomic.op && mayWait(other)
          : !sharing(atomic.buffer, other.buffer, overlap),
      );
    const atomics = accesses
      .filter((access) => access.kind === 'atomic')
      .filter((atomic) => addressIn(atomic).every(isFixed) && commutes(atomic));
    return atomics.length ? withTotals(loop, atomics, inside) : undefined;
  });
}

const isUnsignedExtreme = ({ op, buffer }: Atomic): boolean =>
  buffer.dtype === 'uint32' && (op === 'min' || op === 'max');

function withTotals(loop: For, atomics: readonly Atomic[], inside: ReadonlySet<Node>): Node[] {
  return fragment((b) => {
    const totals = new Map<Node, Variable>(
      atomics.map((atomic) => [atomic, b.declare(identityOf(atomic.buffer, atomic.op))]),
    );
    class Totaller extends Rewriter {
      protected override define(node: Value): Value {
        const total = totals.get(node);
        if (!total) return super.define(node);
        b.set(total, b.op((node as Atomic).op as 'add', b.get(total), this.value(node.args[0])));
        return node;
      }
    }
    b.for(loop.args[0], loop.args[1], loop.step, loop.notes, (k) => new Totaller(b).step(loop, k));
    for (const atomic of atomics) {
      const address = addressIn(atomic).map((index) => recompute(b, index, inside, new Map()));
      // An index that no step has reached may be out of range, and its total is then the identity.
      joinUnlessIdentity(b, atomic.op, atomic.buffer, b.get(totals.get(atomic)!), address);
    }
  });
}
