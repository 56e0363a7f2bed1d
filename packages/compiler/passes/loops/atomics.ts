// Atomics that need not be atomic: on one thread, and on a copy of a View that is a thread's own.

import { fixed, type Assumptions, type Term } from '../../ir/assumptions.js';
import { updateElement } from '../../ir/atomics.js';
import type { Builder } from '../../ir/builder.js';
import type { Atomic, AtomicOp, Buffer, Node, Overlap, Procedure, Value } from '../../ir/nodes.js';
import {
  addressIn,
  constant,
  elementType,
  extentSlot,
  flatBuffer,
  i32,
  zero,
} from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { accessesIn, flatten } from '../../ir/walk.js';

/** Makes each atomic a load and a store, or if not `all`, each on a local array. */
export function makeAtomicsPlain(procedure: Procedure, all: boolean): Procedure {
  const isPlain = (node: Node): node is Atomic =>
    node.kind === 'atomic' && (all || node.buffer.space === 'private');
  class Plain extends Rewriter {
    protected override define(node: Value): Value {
      return isPlain(node)
        ? updateElement(this.b, node.op, node.buffer, this.args(node))
        : super.define(node);
    }
  }
  return flatten(procedure.body).some(isPlain) ? new Plain().run(procedure) : procedure;
}

/** The copies of one kernel have this many elements at most, in a thread's scratch memory. */
const MAX_COPIED_ELEMENTS = 1 << 17;

/** A View that each thread updates a copy of, and joins with it when it has run its tiles. */
export interface Copy {
  readonly target: Buffer;
  readonly own: Buffer;
  readonly op: AtomicOp;
  /** How many elements the View has. */
  readonly size: Term;
}

/** The Views that only take atomics of one kind whose results are not used, and that fit in a copy. */
export function findCopies(
  { body, results }: Procedure,
  overlap: Overlap,
  facts: Assumptions,
): Copy[] {
  const accesses = accessesIn(body);
  const used = new Set([...results, ...flatten(body).flatMap(({ args }) => args)]);
  const atomics = accesses.filter((access) => access.kind === 'atomic');
  const targets = new Map(atomics.map(({ buffer, op }) => [buffer, op]));
  return [...targets].flatMap(([target, op]) => {
    const isAlone = accesses.every((other) =>
      other.buffer === target
        ? other.kind === 'atomic' && other.op === op && !used.has(other)
        : !overlap(target, other.buffer),
    );
    const length = Math.floor(MAX_COPIED_ELEMENTS / targets.size);
    let size = fixed(1);
    for (let axis = 0; axis < target.rank; axis++)
      size = facts.term('mul', size, facts.slot(extentSlot(target, axis)));
    if (!isAlone || op.endsWith('xchange') || size.value > length) return [];
    return [{ target, own: flatBuffer('private', target.dtype, { length }), op, size }];
  });
}

/** The operand with which an atomic changes nothing. */
export function identityOf({ dtype }: Buffer, op: AtomicOp): Value {
  const type = elementType(dtype);
  if (type !== 'i32')
    return constant(type, op === 'add' ? -0 : op === 'min' ? Infinity : -Infinity);
  const [least, greatest] = dtype === 'uint32' ? [0, -1] : [-(2 ** 31), 2 ** 31 - 1];
  return i32(op === 'min' ? greatest : op === 'max' ? least : op === 'and' ? -1 : 0);
}

/** Emits an atomic that is skipped where it would change nothing. */
export function joinUnlessIdentity(
  b: Builder,
  op: AtomicOp,
  target: Buffer,
  part: Value,
  indices: readonly Value[],
): void {
  const nothing = identityOf(target, op);
  // The reciprocal tells 0 from -0.
  const telling = (x: Value): Value =>
    x.type === 'i32' || op !== 'add' ? x : b.op('div', constant(x.type, 1), x);
  const differs = b.op(
    'or',
    b.op('ne', part, nothing),
    b.op('ne', telling(part), telling(nothing)),
  );
  b.if(differs, () => b.atomic(op, target, [part, zero(part.type), ...indices]));
}

/** An entry point that works on copies. Its addresses must not be lowered yet. */
export function workOnCopies(
  entry: Procedure,
  copies: readonly Copy[],
  facts: Assumptions,
): Procedure {
  for (const { size, own } of copies) facts.assume([size, fixed(own.length)]);
  return new Copier(copies).run(entry);
}

const extentOf = (b: Builder, buffer: Buffer, axis: number): Value =>
  b.convert('i32', b.parameter(extentSlot(buffer, axis)));

class Copier extends Rewriter {
  constructor(private readonly copies: readonly Copy[]) {
    super();
  }

  override inline(procedure: Procedure, args: readonly Value[]): Value[] {
    const { b, copies } = this;
    for (const copy of copies)
      this.#eachElement(copy, (indices) =>
        b.store(copy.own, [identityOf(copy.target, copy.op), this.#place(copy, indices)]),
      );
    const results = super.inline(procedure, args);
    for (const copy of copies) {
      this.#eachElement(copy, (indices) => {
        const part = b.load(copy.own, [this.#place(copy, indices)]);
        joinUnlessIdentity(b, copy.op, copy.target, part, indices);
      });
    }
    return results;
  }

  #eachElement(copy: Copy, visit: (indices: Value[]) => void, indices: Value[] = []): void {
    if (indices.length === copy.target.rank) return visit(indices);
    const extent = extentOf(this.b, copy.target, indices.length);
    this.b.for(i32(0), extent, 1, { isSpare: true }, (k) =>
      this.#eachElement(copy, visit, [...indices, k]),
    );
  }

  #place({ target }: Copy, indices: readonly Value[]): Value {
    const { b } = this;
    return indices.reduce(
      (sum, index, axis) => b.exact('add', b.exact('mul', sum, extentOf(b, target, axis)), index),
      i32(0),
    );
  }

  protected override define(node: Value): Value {
    const copy = node.kind === 'atomic' && this.copies.find(({ target }) => target === node.buffer);
    if (!copy) return super.define(node);
    const indices = addressIn(node).map((index) => this.value(index));
    return this.b.atomic(copy.op, copy.own, [
      ...this.args(node).slice(0, 2),
      this.#place(copy, indices),
    ]);
  }
}
