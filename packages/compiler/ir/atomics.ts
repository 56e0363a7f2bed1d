import type { Builder } from './builder.js';
import type { AtomicOp, Buffer, Value } from './nodes.js';

/** What an atomic does, for memory that only one thread can reach. Returns the old value. */
export function updateElement(
  b: Builder,
  op: AtomicOp,
  buffer: Buffer,
  [operand, expected, ...address]: readonly Value[],
): Value {
  const old = b.load(buffer, address);
  const updated = (): Value => {
    if (op === 'exchange') return operand;
    if (op === 'compareExchange') return b.op('select', b.op('eq', old, expected), operand, old);
    if (buffer.dtype !== 'uint32' || (op !== 'min' && op !== 'max')) return b.op(op, old, operand);
    const [ifLess, otherwise] = op === 'min' ? [old, operand] : [operand, old];
    return b.op('select', b.op('ltU', old, operand), ifLess, otherwise);
  };
  b.store(buffer, [updated(), ...address]);
  return old;
}
