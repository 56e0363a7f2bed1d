// Elements as MPI names them: an address, a count and a datatype.

import { bytesOf } from '../../compiler/dtype.js';
import type { Elements } from '../../core/view/elements.js';
import { addressOf } from '../../native/load.js';
import type { Library } from './library.js';

const bases = new WeakMap<ArrayBufferLike, number>();

/** The address of the first element. */
export function startOf(elements: Pick<Elements, 'array' | 'offset'> | undefined): number {
  if (!elements) return 0;
  const { buffer, byteOffset, BYTES_PER_ELEMENT } = elements.array;
  let base = bases.get(buffer);
  if (base === undefined) bases.set(buffer, (base = addressOf(buffer)));
  return base + byteOffset + elements.offset * BYTES_PER_ELEMENT;
}

/** An extent and a stride. */
type Axis = [extent: number, stride: number];

/** From the last axis to the first, with those merged that continue one another. */
function axesOf({ shape, strides }: Elements): Axis[] {
  const axes: Axis[] = [[1, 1]];
  for (let k = shape.length - 1; k >= 0; k--) {
    const inner = axes[axes.length - 1];
    if (shape[k] === 0) return [[0, 1]];
    if (strides[k] === inner[0] * inner[1]) inner[0] *= shape[k];
    else if (shape[k] > 1) axes.push([shape[k], strides[k]]);
  }
  return axes;
}

const MAX_CACHED = 256;

/** Derived datatypes, which let MPI reach strided elements in place. */
export class Datatypes {
  private readonly cache = new Map<string, number>();
  /** The answers by the very arrays of a View, which spares a repeated exchange the search. */
  private recent = new WeakMap<
    object,
    Pick<Elements, 'dtype' | 'shape'> & { message: [number, number] }
  >();

  constructor(private readonly library: Library) {}

  /** The count and the datatype of elements in row-major order. */
  of(elements: Elements): [count: number, type: number] {
    const { dtype, shape, strides } = elements;
    let known = this.recent.get(strides);
    if (known?.shape !== shape || known.dtype !== dtype) {
      const axes = axesOf(elements);
      const message: [number, number] =
        axes.length === 1
          ? [axes[0][0], this.library.abi.handles[dtype]]
          : [1, this.derived(dtype, axes)];
      this.recent.set(strides, (known = { dtype, shape, message }));
    }
    return known.message;
  }

  /** The datatype of this many neighbours. */
  group(dtype: Elements['dtype'], count: number): number {
    return count === 1
      ? this.library.abi.handles[dtype]
      : this.derived(dtype, [
          [count, 1],
          [1, 1],
        ]);
  }

  /** Frees all, as MPICH warns of those that are left at its end. */
  clear(): void {
    for (const type of this.cache.values()) this.free(type);
    this.cache.clear();
    this.recent = new WeakMap();
  }

  private derived(dtype: Elements['dtype'], axes: readonly Axis[]): number {
    const { library, cache } = this;
    const key = `${dtype} ${axes.join()}`;
    let type = cache.get(key);
    if (type !== undefined) return type;
    type = library.abi.handles[dtype];
    for (let k = 1; k < axes.length; k++) {
      const [inner, [extent, stride]]: [number, Axis] = [type, axes[k]];
      const length = k === 1 ? axes[0][0] : 1;
      type = library.handleFrom(
        'Type_create_hvector',
        extent,
        length,
        stride * bytesOf(dtype),
        inner,
      );
      if (k > 1) this.free(inner);
    }
    library.handle = type;
    library.call('Type_commit', library.handleAt);
    // MPI keeps a freed type for as long as a message uses it.
    if (cache.size >= MAX_CACHED) this.clear();
    cache.set(key, type);
    return type;
  }

  private free(type: number): void {
    this.library.handle = type;
    this.library.call('Type_free', this.library.handleAt);
  }
}
