import type { Atomic } from '../../ir/nodes.js';
import { Diagnostic } from '../../source.js';

const BUILT_IN: Partial<Record<Atomic['op'], string>> = {
  add: 'atomicAdd',
  and: 'atomicAnd',
  or: 'atomicOr',
  xor: 'atomicXor',
  exchange: 'atomicExchange',
};

/** The new bits of an element, from the bits `old`, `given` and `expected`. */
function updateOf({ op, type, buffer }: Atomic): string {
  if (op === 'compareExchange')
    return `select(old, given, ${type === 'f32' ? 'float_eq(old, expected)' : 'old == expected'})`;
  if (buffer.dtype === 'uint32') return `${op}(old, given)`;
  if (type === 'i32') return `u32(${op}(i32(old), i32(given)))`;
  return `bitcast<u32>(${op === 'add' ? 'bitcast<f32>(old) + bitcast<f32>(given)' : `float_${op}(old, given)`})`;
}

/** A function `name(at, given, expected)` that does an atomic on an array of words, and returns the old bits. */
export function atomicFunction(node: Atomic, name: string, array: string): string {
  if (node.type === 'f64') {
    throw new Diagnostic(
      'uses an atomic on float64, which no GPU has in WebGPU',
      'Add to a ScatterView, or use float32 or 32-bit integers.',
    );
  }
  const head = `fn ${name}(at: u32, given: u32, expected: u32) -> u32 {`;
  const builtIn = node.type === 'i32' || node.op === 'exchange' ? BUILT_IN[node.op] : undefined;
  if (builtIn) return `${head}\n  return ${builtIn}(&${array}[at], given);\n}`;
  return `${head}
  var old = atomicLoad(&${array}[at]);
  loop {
    let outcome = atomicCompareExchangeWeak(&${array}[at], old, ${updateOf(node)});
    if (outcome.exchanged) { break; }
    old = outcome.old_value;
  }
  return old;
}`;
}
