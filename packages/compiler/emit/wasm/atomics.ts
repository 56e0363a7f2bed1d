import type { Atomic } from '../../ir/nodes.js';
import type { Frame } from './frame.js';
import { addressOf } from './memory-access.js';

/** Leaves the element's old value on the stack. What Wasm has no instruction for is a loop. */
export function emitAtomic(frame: Frame, { op, type, buffer, args }: Atomic): void {
  const { asm } = frame;
  const [operand, expected, offset] = args;
  frame.push(offset);
  addressOf(frame, buffer);
  if (type === 'i32' && ['add', 'and', 'or', 'xor'].includes(op))
    return void frame.push(operand).memory(`i32.atomic.rmw.${op}`);

  const bits = type === 'f64' ? 'i64' : 'i32';
  const address = frame.hold('i32');
  asm.constant(bits, 0);
  const seen = frame.hold(bits);
  const pushOld = (): void => {
    asm.get(seen);
    if (type !== 'i32') asm.op(`${type}.reinterpret_${bits}`);
  };
  const pushNew = (): unknown => {
    frame.push(operand);
    if (op === 'exchange') return;
    pushOld();
    if (op !== 'compareExchange' && type !== 'i32') return asm.op(`${type}.${op}`);
    pushOld();
    frame.push(op === 'compareExchange' ? expected : operand);
    const order = `${op === 'min' ? 'gt' : 'lt'}_${buffer.dtype === 'uint32' ? 'u' : 's'}`;
    return asm.ops(`${type}.${op === 'compareExchange' ? 'eq' : order}`, 'select');
  };
  asm.op('loop').get(address).get(address).memory(`${bits}.atomic.load`).op('local.tee', seen);
  pushNew();
  if (type !== 'i32') asm.op(`${bits}.reinterpret_${type}`);
  asm.memory(`${bits}.atomic.rmw.cmpxchg`).get(seen).op(`${bits}.ne`).op('br_if', 0).op('end');
  pushOld();
}
