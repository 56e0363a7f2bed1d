import type { AnyFunction } from '../capture.js';
import type { Procedure, Value } from '../ir/nodes.js';
import { Rewriter } from '../ir/rewriter.js';

/**
 * Turns each sum with a product into a fused multiply-add, and calls `replace(f)` in place of the
 * library function `f`. Deciding this here, and not in the C compiler, gives vector lanes and the
 * scalar rest of a loop the same bits.
 */
export function contract(
  procedure: Procedure,
  replace: (callee: AnyFunction) => AnyFunction,
): Procedure {
  return new Contractor(replace).run(procedure);
}

const isProduct = (value: Value): boolean =>
  value.kind === 'op' && value.op === 'mul' && !value.isExact;

class Contractor extends Rewriter {
  constructor(private readonly replace: (callee: AnyFunction) => AnyFunction) {
    super();
  }

  protected override define(node: Value): Value {
    const { b } = this;
    const args = this.args(node);
    if (node.kind === 'call') return b.call(this.replace(node.callee), args);
    const isSum = node.kind === 'op' && (node.op === 'add' || node.op === 'sub');
    const side = args.findIndex(isProduct);
    if (!isSum || side < 0 || (node.type !== 'f64' && node.type !== 'f32'))
      return super.define(node);
    const [x, y] = args[side].args;
    const other = args[1 - side];
    if (node.op === 'add') return b.op('fma', x, y, other);
    if (!side) return b.op('fma', x, y, b.op('neg', other));
    const [factor, negated] = x.kind === 'constant' ? [y, x] : [x, y];
    return b.op('fma', factor, b.op('neg', negated), other);
  }
}
