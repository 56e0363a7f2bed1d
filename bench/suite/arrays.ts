// How a kernel describes its arrays: a shape, a dtype and the first values.

import type { DType, TypedArrays } from 'granum';

export type Elements = TypedArrays[DType];
type Shape = readonly number[];

/** An array that is not yet allocated. Its layout is row-major. */
export class ArraySpec<D extends DType = DType, R extends number = number> {
  constructor(
    readonly shape: Shape & { readonly length: R },
    readonly dtype: D,
    /** The value at a flat index. `seed` differs between the arrays of a kernel. */
    readonly valueAt?: (index: number, seed: number) => number,
  ) {}

  /** Writes the first values into elements that are zero. */
  writeTo(elements: Elements, seed: number): void {
    const { valueAt, dtype } = this;
    if (!valueAt) return;
    const isBig = dtype.endsWith('int64');
    for (let i = 0; i < elements.length; i++)
      elements[i] = isBig ? BigInt(valueAt(i, seed)) : valueAt(i, seed);
  }
}

/** A number in [0, 1) that looks random and depends on the two integers alone. */
export function noise(index: number, seed = 0): number {
  let bits = Math.imul(index + 1, 0x9e3779b1) ^ Math.imul(seed + 1, 0x632be5ab);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** An array whose elements are a function of their flat index. */
export function tabulate<const S extends Shape, D extends DType = 'float64'>(
  shape: S,
  valueAt: ArraySpec['valueAt'],
  dtype: D = 'float64' as D,
): ArraySpec<NoInfer<D>, S['length']> {
  return new ArraySpec<D, S['length']>(shape, dtype, valueAt);
}

/** An array of zeros. */
export function zeros<const S extends Shape, D extends DType = 'float64'>(
  shape: S,
  dtype?: D,
): ArraySpec<NoInfer<D>, S['length']> {
  return tabulate(shape, undefined, dtype);
}

/** An array of uniform values from `low` up to, and without, `high`. */
export function random<const S extends Shape, D extends DType = 'float64'>(
  shape: S,
  [low, high]: readonly [low: number, high: number] = [0, 1],
  dtype: D = 'float64' as D,
): ArraySpec<NoInfer<D>, S['length']> {
  const uniform = (index: number, seed: number): number => low + (high - low) * noise(index, seed);
  return dtype.startsWith('float')
    ? tabulate(shape, uniform, dtype)
    : tabulate(shape, (index, seed) => Math.floor(uniform(index, seed)), dtype);
}

/** A vector of these indices. */
export function indexList(indices: ArrayLike<number>): ArraySpec<'int32', 1> {
  return tabulate([indices.length], (k) => indices[k], 'int32');
}
