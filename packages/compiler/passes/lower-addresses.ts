import { splitConstant } from '../ir/fold.js';
import {
  addressIn,
  i32,
  strideSlot,
  type Atomic,
  type Buffer,
  type Load,
  type Store,
  type Node,
  type Procedure,
  type Value,
} from '../ir/nodes.js';
import type { Op } from '../ir/ops.js';
import { Rewriter } from '../ir/rewriter.js';

/** Replaces the indices of each access by one offset, in elements, for code with no loop to hoist from. */
export function lowerAddressesSharing(procedure: Procedure): Procedure {
  return new AddressLowering().run(procedure);
}

/** Replaces the indices of each access by one offset, in elements. */
export class AddressLowering extends Rewriter {
  /** `known` has the parameters that are compiled in. Without it, neighbouring rows share one product. */
  constructor(private readonly known?: ReadonlyMap<number, number>) {
    super();
  }

  protected override define(node: Value): Value {
    return super.define(node, 'buffer' in node ? this.#lowered(node) : undefined);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    super.statement(node, 'buffer' in node ? this.#lowered(node) : undefined);
  }

  #lowered(access: Load | Store | Atomic): Value[] {
    const args = this.args(access);
    const indices = args.splice(args.length - addressIn(access).length);
    return [...args, this.#offset(access.buffer, indices)];
  }

  // The unit axis is added last, so that the rest of the sum can leave the innermost loop.
  #offset(buffer: Buffer, indices: readonly Value[]): Value {
    const { b } = this;
    const apply = (op: Op, x: Value, y: Value): Value =>
      this.known ? b.exact(op, x, y) : b.op(op, x, y);
    const strided = indices.reduce((sum, index, axis) => {
      if (axis === buffer.unitAxis) return sum;
      const slot = strideSlot(buffer, axis);
      const stride = this.known?.has(slot)
        ? i32(this.known.get(slot)!)
        : b.convert('i32', b.parameter(slot));
      const [row, step] = splitConstant(index);
      if (this.known || Math.abs(step) !== 1) return apply('add', sum, apply('mul', index, stride));
      return b.op(step > 0 ? 'add' : 'sub', b.op('add', sum, b.op('mul', row, stride)), stride);
    }, i32(0));
    return apply('add', strided, indices[buffer.unitAxis] ?? i32(0));
  }
}
