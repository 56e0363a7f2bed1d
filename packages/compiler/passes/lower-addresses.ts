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
import { Rewriter } from '../ir/rewriter.js';

/** Replaces the indices of each access by one offset, in elements. */
export function lowerAddresses(procedure: Procedure): Procedure {
  return new AddressLowering(false).run(procedure);
}

/** The same for code with no loop to hoist from: neighbouring rows share one product. */
export function lowerAddressesSharing(procedure: Procedure): Procedure {
  return new AddressLowering(true).run(procedure);
}

class AddressLowering extends Rewriter {
  constructor(private readonly sharesRows: boolean) {
    super();
  }

  protected override define(node: Value): Value {
    return super.define(node, 'buffer' in node ? this.lowered(node) : undefined);
  }

  protected override statement(node: Exclude<Node, Value>): void {
    super.statement(node, 'buffer' in node ? this.lowered(node) : undefined);
  }

  private lowered(access: Load | Store | Atomic): Value[] {
    const args = this.args(access);
    const indices = args.splice(args.length - addressIn(access).length);
    return [...args, this.offset(access.buffer, indices)];
  }

  // The unit axis is added last, so that the rest of the sum can leave the innermost loop.
  private offset(buffer: Buffer, indices: readonly Value[]): Value {
    const { b } = this;
    const strided = indices.reduce((sum, index, axis) => {
      if (axis === buffer.unitAxis) return sum;
      const stride = b.convert('i32', b.parameter(strideSlot(buffer, axis)));
      const [row, step] = splitConstant(index);
      if (!this.sharesRows || Math.abs(step) !== 1)
        return b.op('add', sum, b.op('mul', index, stride));
      return b.op(step > 0 ? 'add' : 'sub', b.op('add', sum, b.op('mul', row, stride)), stride);
    }, i32(0));
    return b.op('add', strided, indices[buffer.unitAxis] ?? i32(0));
  }
}
