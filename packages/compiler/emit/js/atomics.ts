// Atomics on typed arrays, for emitted JavaScript and for Views on the host.

import type { AtomicOp } from '../../ir/nodes.js';

/** The arrays that have atomics. */
export type AtomicArray = Int32Array | Uint32Array | Float32Array | Float64Array;

/** The new value of an element. */
const UPDATES: Record<AtomicOp, (old: number, operand: number, expected: number) => number> = {
  add: (old, operand) => old + operand,
  min: (old, operand) => Math.min(old, operand),
  max: (old, operand) => Math.max(old, operand),
  and: (old, operand) => old & operand,
  or: (old, operand) => old | operand,
  xor: (old, operand) => old ^ operand,
  exchange: (_, operand) => operand,
  compareExchange: (old, operand, expected) => (old === expected ? operand : old),
};

const cell = new ArrayBuffer(8);
const CELLS = {
  Int32Array: [new Int32Array(cell), new Int32Array(cell)],
  Uint32Array: [new Uint32Array(cell), new Int32Array(cell)],
  Float32Array: [new Float32Array(cell), new Int32Array(cell)],
  Float64Array: [new Float64Array(cell), new BigInt64Array(cell)],
} as Record<string, [number: AtomicArray, bits: AtomicArray | BigInt64Array]>;

/** The elements of each array as integers, which is all that `Atomics` takes. */
const asBits = new WeakMap<AtomicArray, Int32Array>();

/** Changes `array[at]` in one step, and returns its old value. The operands are converted as a store would. */
export function atomic(
  op: AtomicOp,
  array: AtomicArray,
  at: number,
  operand: number,
  expected: number,
): number {
  if (op === 'add' && array instanceof Int32Array) return Atomics.add(array, at, operand);
  const [number, bits] = CELLS[array[Symbol.toStringTag]] as [AtomicArray, Int32Array];
  let shared = asBits.get(array);
  if (!shared) {
    const Bits = bits.constructor as Int32ArrayConstructor;
    asBits.set(array, (shared = new Bits(array.buffer, array.byteOffset, array.length)));
  }
  number[0] = operand;
  operand = number[0];
  number[0] = expected;
  expected = number[0];
  for (;;) {
    const seen = (bits[0] = Atomics.load(shared, at));
    const old = number[0];
    number[0] = UPDATES[op](old, operand, expected);
    if (Atomics.compareExchange(shared, at, seen, bits[0]) === seen) return old;
  }
}
