// The one shared Wasm memory, in which kernels and workers find Views, and its allocator.

import { ARRAY_TYPES, type DType } from '../../compiler/dtype.js';

/** A typed array of any dtype. */
export type TypedArray =
  | Float64Array
  | Float32Array
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array;

const PAGE = 65536;
const MAX_PAGES = 65536;
const GROWTH_PAGES = 256;
const CACHE_LINE = 64;
/** Both ends of the heap stay unused, because a masked load may read a little past a View. */
const PADDING = 4096;
const LIMIT = PAGE * MAX_PAGES - PADDING;

/** A typed array over part of a buffer. */
export function arrayOn(
  dtype: DType,
  buffer: ArrayBufferLike,
  byteOffset = 0,
  length?: number,
): TypedArray {
  return new ARRAY_TYPES[dtype](buffer as ArrayBuffer, byteOffset, length);
}

/** Large blocks get a few extra cache lines, or equal ones would compete for the same cache sets. */
function blockSize(bytes: number): number {
  const lines = Math.max(1, Math.ceil(bytes / CACHE_LINE));
  return CACHE_LINE * (lines >= 1024 ? lines + 5 : lines);
}

const binOf = (size: number): number => 31 - Math.clz32(size / CACHE_LINE);

/** A phone may refuse to set aside 4 GiB of addresses. */
function reserveMemory(maximum = MAX_PAGES): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: GROWTH_PAGES, maximum, shared: true });
  } catch (error) {
    if (!(error instanceof RangeError) || maximum <= GROWTH_PAGES) throw error;
    return reserveMemory(maximum / 2);
  }
}

/** Whether other threads can reach a buffer. A page that is not isolated lacks the class's name. */
export const isShared = (buffer: ArrayBufferLike): boolean =>
  buffer[Symbol.toStringTag] === 'SharedArrayBuffer';

/** A first-fit allocator with bins by size, which merges free neighbours. */
export class Heap {
  readonly memory = reserveMemory();
  /** Everything from here up is free. */
  #top = PADDING;
  /** Everything from here up is still zero. */
  #untouched = PADDING;
  readonly #freeSizes = new Map<number, number>();
  readonly #freeStartsByEnd = new Map<number, number>();
  readonly #bins = Array.from({ length: 32 }, () => new Set<number>());
  #whole: Partial<Record<DType, TypedArray>> = {};

  /** A typed array over all of the heap. */
  array(dtype: DType): TypedArray {
    return (this.#whole[dtype] ??= arrayOn(dtype, this.memory.buffer));
  }

  /** A buffer object for the heap that nothing else holds, if the engine can make one. */
  alias(): ArrayBufferLike | undefined {
    const { memory } = this;
    if (typeof SharedArrayBuffer === 'function') return structuredClone(memory.buffer);
    // A page that is not isolated cannot clone it, but growing the memory replaces its buffer.
    const [fresh, next] = [0, 0].map((pages) => (memory.grow(pages), memory.buffer));
    return fresh === next ? undefined : fresh;
  }

  /** The address of a new block, or undefined if there is no room. */
  allocate(bytes: number, zeroed: boolean): number | undefined {
    const size = blockSize(bytes);
    const address = size > LIMIT ? undefined : (this.#reuse(size) ?? this.#extend(size));
    if (address === undefined) return undefined;
    if (zeroed)
      (this.array('uint8') as Uint8Array).fill(
        0,
        address,
        Math.min(address + bytes, this.#untouched),
      );
    this.#untouched = Math.max(this.#untouched, address + size);
    return address;
  }

  /** Like {@link allocate}, for the runtime's own blocks. */
  reserve(bytes: number, purpose: string): number {
    const address = this.allocate(bytes, false);
    if (address !== undefined) return address;
    throw new RangeError(`There is no room for ${purpose} in Wasm's 4 GiB. Dispose of some Views.`);
  }

  free(address: number, bytes: number): void {
    let [start, end] = [address, address + blockSize(bytes)];
    const before = this.#freeStartsByEnd.get(start);
    if (before !== undefined) start -= this.#take(before);
    if (this.#freeSizes.has(end)) end += this.#take(end);
    if (end === this.#top) this.#top = start;
    else this.#give(start, end - start);
  }

  #reuse(size: number): number | undefined {
    for (let bin = binOf(size); this.#freeSizes.size && bin < this.#bins.length; bin++) {
      let tries = 0;
      for (const start of this.#bins[bin]) {
        if (tries++ > 32) break;
        if (this.#freeSizes.get(start)! < size) continue;
        const rest = this.#take(start) - size;
        if (rest) this.#give(start + size, rest);
        return start;
      }
    }
    return undefined;
  }

  #extend(size: number): number | undefined {
    if (this.#top + size > LIMIT) return undefined;
    const pages = this.array('uint8').length / PAGE;
    const missing = Math.ceil((this.#top + size + PADDING) / PAGE) - pages;
    if (missing > 0) {
      try {
        this.memory.grow(Math.min(Math.max(missing, GROWTH_PAGES), MAX_PAGES - pages));
      } catch {
        return undefined;
      }
      this.#whole = {};
    }
    this.#top += size;
    return this.#top - size;
  }

  #give(start: number, size: number): void {
    this.#freeSizes.set(start, size);
    this.#freeStartsByEnd.set(start + size, start);
    this.#bins[binOf(size)].add(start);
  }

  #take(start: number): number {
    const size = this.#freeSizes.get(start)!;
    this.#freeSizes.delete(start);
    this.#freeStartsByEnd.delete(start + size);
    this.#bins[binOf(size)].delete(start);
    return size;
  }
}

let instance: Heap | undefined;

/** The heap of this process, made on first use. */
export function heap(): Heap {
  return (instance ??= new Heap());
}
