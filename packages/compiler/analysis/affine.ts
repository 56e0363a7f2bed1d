import type { Value } from '../ir/nodes.js';

/** `constant + Σ coefficient × atom`. */
export interface Affine {
  readonly constant: number;
  readonly terms: ReadonlyMap<Value, number>;
}

const NOTHING: Affine = { constant: 0, terms: new Map() };
const MAX_DEPTH = 9;

/** `a + factor × b`. */
export function combine(a: Affine, b: Affine, factor: number): Affine {
  const terms = new Map(a.terms);
  for (const [atom, coefficient] of b.terms) {
    const sum = (terms.get(atom) ?? 0) + factor * coefficient;
    if (sum) terms.set(atom, sum);
    else terms.delete(atom);
  }
  return { constant: a.constant + factor * b.constant, terms };
}

/** An int32 as a sum. It holds modulo 2^32, or with `isExact` among the integers. */
export function affine(value: Value, isExact = false, depth = 0): Affine {
  if (value.kind === 'constant') return { ...NOTHING, constant: Number(value.value) };
  if (
    value.kind === 'op' &&
    value.type === 'i32' &&
    (value.isExact || !isExact) &&
    depth < MAX_DEPTH &&
    ['add', 'sub', 'mul', 'shl'].includes(value.op)
  ) {
    const [a, b] = value.args.map((arg) => affine(arg, isExact, depth + 1));
    if (value.op === 'add' || value.op === 'sub') return combine(a, b, value.op === 'add' ? 1 : -1);
    const factor = value.op === 'mul' ? b.constant : 2 ** (b.constant & 31);
    const product = b.terms.size ? undefined : combine(NOTHING, a, factor);
    if (product && [product.constant, ...product.terms.values()].every((c) => c === (c | 0)))
      return product;
  }
  return { constant: 0, terms: new Map([[value, 1]]) };
}

/** `a - b`. */
export function difference(a: Value, b: Value, isExact = false): Affine {
  return combine(affine(a, isExact), affine(b, isExact), -1);
}

/** `a - b`, if that is a constant. */
export function distance(a: Value, b: Value, isExact = false): number | undefined {
  const { constant, terms } = difference(a, b, isExact);
  return terms.size ? undefined : constant;
}
