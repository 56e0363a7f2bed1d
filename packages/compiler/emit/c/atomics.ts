import type { Atomic } from '../../ir/nodes.js';
import { fill, templateFor } from './scalar-operations.js';

/**
 * The expression for an atomic on the element at `place`. Kokkos' atomics are relaxed too: they
 * order no other access.
 */
export function atomicExpression(
  { op, type, buffer }: Atomic,
  place: string,
  [operand, expected]: readonly string[],
): string {
  if (type === 'i32' && ['add', 'and', 'or', 'xor'].includes(op))
    return `__atomic_fetch_${op}(${place}, ${operand}, __ATOMIC_RELAXED)`;
  const own = buffer.dtype === 'uint32' ? 'u32' : type;
  const bits = type === 'f64' ? 'u64' : 'u32';
  const update =
    op === 'exchange'
      ? '$1'
      : op === 'compareExchange'
        ? `$0 == (${own})${expected} ? $1 : $0`
        : templateFor(op, type)!;
  return (
    `({ ${bits} *at = (${bits} *)(${place}), seen = __atomic_load_n(at, __ATOMIC_RELAXED); ${own} old, given = ${operand}; ` +
    `do old = AS(${own}, ${bits}, seen); while (!__atomic_compare_exchange_n(at, &seen, ` +
    `AS(${bits}, ${own}, ${fill(update, ['old', 'given'])}), 1, __ATOMIC_RELAXED, __ATOMIC_RELAXED)); old; })`
  );
}
