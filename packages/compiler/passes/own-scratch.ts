// A library's function may keep its work in a small array of its module, which all iterations then
// share. Where such an array has only fixed indices, each iteration reads back what it has itself
// written, as it would in a plain loop.

import { bytesOf } from '../dtype.js';
import type { Constant, Node, Overlap, Procedure, Value, Variable } from '../ir/nodes.js';
import { FALSE, TRUE, addressIn, elementType, zero } from '../ir/nodes.js';
import { Rewriter } from '../ir/rewriter.js';
import { accessesIn, writtenBuffers, type Access } from '../ir/walk.js';

/** Does that in the body of a kernel that has no teams. */
export function keepOwnScratch(procedure: Procedure, overlap: Overlap): Procedure {
  const accesses = accessesIn(procedure.body);
  const isFixed = (access: Access): boolean =>
    access.kind !== 'atomic' && addressIn(access).every(({ kind }) => kind === 'constant');
  const scratch = [...writtenBuffers(procedure.body)].filter(
    (buffer) =>
      buffer.space === 'argument' &&
      bytesOf(buffer.dtype) >= 4 &&
      accesses.some((one) => one.buffer === buffer && one.kind === 'load') &&
      accesses.every((one) =>
        one.buffer === buffer ? isFixed(one) : !overlap(buffer, one.buffer),
      ),
  );
  const keyOf = (access: Access): string =>
    `${access.buffer.id} ${addressIn(access)
      .map((index) => (index as Constant).value)
      .join()}`;
  const elements = new Map<string, { isSet: Variable; value: Variable }>();

  class Keeper extends Rewriter {
    override inline(from: Procedure, args: readonly Value[]): Value[] {
      const { b } = this;
      for (const access of accesses.filter(({ buffer }) => scratch.includes(buffer)))
        elements.set(keyOf(access), {
          isSet: b.declare(FALSE),
          value: b.declare(zero(elementType(access.buffer.dtype))),
        });
      return super.inline(from, args);
    }

    protected override define(node: Value): Value {
      const { b } = this;
      const own = node.kind === 'load' && elements.get(keyOf(node));
      const loaded = super.define(node);
      return own ? b.op('select', b.get(own.isSet), b.get(own.value), loaded) : loaded;
    }

    protected override statement(node: Exclude<Node, Value>): void {
      super.statement(node);
      const own = node.kind === 'store' && elements.get(keyOf(node));
      if (!own) return;
      this.b.set(own.isSet, TRUE);
      this.b.set(own.value, this.value(node.args[0]));
    }
  }
  return scratch.length ? new Keeper().run(procedure) : procedure;
}
