// Whether the items of a vector loop may run on several invocations, which keep no order among
// them. The loop promises nothing, so what cannot be shown to be safe stays in order.

import { affine, difference } from '../../analysis/affine.js';
import type { For, Node, Overlap, Value } from '../../ir/nodes.js';
import { addressIn } from '../../ir/nodes.js';
import {
  accessesIn,
  flatten,
  hasBarrier,
  isLoop,
  isWrite,
  jumpsOut,
  sharing,
  type Access,
} from '../../ir/walk.js';
import { Invariants } from '../loops/invariants.js';
import { findCarry, type Carry } from './vector-carry.js';
import { isWhole } from './vector-count.js';

/** An index with this stride would have to wrap, over 2^26 items, to meet an element again. */
const MAX_STRIDE = 64;

/** How to spread a loop of the body `whole`, or why not. Its addresses must not be lowered yet. */
export function planVectorLoop(
  loop: For,
  whole: readonly Node[],
  overlap: Overlap,
): Carry | string {
  const nodes = flatten(loop.body);
  if (hasBarrier(loop)) return 'it waits for the team';
  if (jumpsOut(loop.body)) return 'it may end early';
  if (nodes.some(({ args }) => args.some((arg) => arg.kind === 'atomic' && nodes.includes(arg))))
    return 'it prints, or uses the result of an atomic';
  const accesses = accessesIn(loop.body);
  // An array that nothing else touches is made anew by each item.
  const isLocal = ({ buffer }: Access): boolean => buffer.space === 'private';
  const count = (all: readonly Access[], { buffer }: Access): number =>
    all.filter((other) => other.buffer === buffer).length;
  const everywhere = accessesIn(whole);
  if (accesses.some((one) => isLocal(one) && count(everywhere, one) > count(accesses, one)))
    return "it uses its member's local array or perThread scratch";

  const separates = separation(loop, overlap);
  const collides = (write: Access, other: Access): boolean => {
    const shared = sharing(write.buffer, other.buffer, overlap);
    if (!shared || isLocal(write)) return false;
    if (shared === 'partly') return true;
    if (write.kind === 'atomic' && other.kind === 'atomic' && write.op === other.op)
      if (!write.op.endsWith('xchange')) return false;
    return !addressIn(write).some((index, axis) => separates(index, addressIn(other)[axis]));
  };
  const writes = accesses.filter(isWrite);
  if (writes.some((write) => accesses.some((other) => collides(write, other))))
    return 'an item may touch an element that another writes';

  const carry = findCarry(loop, overlap);
  if (!carry) return 'it carries a value that depends on the order of its items';
  const repeated = accessesIn(nodes.filter(isLoop));
  // A scan's first pass writes nothing, so it must not read what its own item would have written.
  const rereads = (load: Access): boolean =>
    load.kind === 'load' &&
    writes.some(
      (write) =>
        sharing(write.buffer, load.buffer, overlap) &&
        (accesses.indexOf(write) < accesses.indexOf(load) || repeated.includes(write)),
    );
  return carry.totals && accesses.some(rereads) ? 'it scans what it has just written' : carry;
}

/** Tells whether two indices on one axis are sure to differ between any two items. */
function separation({ body, counter }: For, overlap: Overlap): (a: Value, b: Value) => boolean {
  const fixed = new Invariants(body, overlap, counter);
  for (const node of flatten(body)) fixed.admit(node);
  const isDistinct = (value: Value): boolean => {
    if (value.kind !== 'op' || value.type === 'f32') return value === counter;
    const [moving, other] = value.args.filter((arg) => !fixed.has(arg));
    if (!moving || other || !isDistinct(moving)) return false;
    const rest = value.args.find((arg) => arg !== moving);
    if (!rest) return value.op === 'convert';
    return (value.op === 'add' || value.op === 'sub') && isWhole(rest);
  };
  return (a, b) => {
    if (a === b && isDistinct(a)) return true;
    const [{ terms }, gap] = [affine(a), difference(a, b)];
    if (gap.terms.size || [...terms.keys()].some((atom) => atom !== counter && !fixed.has(atom)))
      return false;
    const stride = terms.get(counter);
    if (!stride) return gap.constant !== 0;
    return Math.abs(stride) <= MAX_STRIDE && (!gap.constant || gap.constant % stride !== 0);
  };
}
