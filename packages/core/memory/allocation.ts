// The memory behind a View, and when it is given back.
//
// Finalizers run only between turns of the event loop, so a synchronous loop that makes Views and
// drops them would fill the heap. Idle young allocations are therefore moved out to ordinary
// buffers, which the collector frees at any time. One that is launched again moves back for good.

import type { Mirror } from '../device/mirror.js';
import { bytesOf, type DType } from '../../compiler/dtype.js';
import { emit, nextEventId, tools, type MemoryEvent } from '../hooks.js';
import { forget, whenCollected, whenCollectedLater, type Token } from './finalizers.js';
import { arrayOn, heap, type TypedArray } from './heap.js';
import { Roster, type Place } from './roster.js';
import { preferLargePages } from '../native.js';

const MIB = 2 ** 20;
/** Young allocations stay in the heap while they are this few or this small. */
const YOUNG = { count: 8, bytes: 4 * MIB, maxCount: 4096, largeCount: 32 };
/** Moving a larger allocation is slow, and the collector has to be told of its weight. */
const LARGE = 16 * MIB;
/** With this much waiting for the collector behind typed arrays, `data` leaves the heap. */
const PINNED = { count: 1024, bytes: 32 * MIB };

/** Where an allocation's bytes are now. It does not keep the allocation alive. */
interface Block extends Token {
  readonly dtype: DType;
  readonly bytes: number;
  elements: TypedArray;
  /** The address in the heap, or -1. */
  address: number;
  /** Whether it left the heap for being idle, and may come back. */
  evicted: boolean;
  /** How many allocations had been made when a launch last used it. */
  usedAt: number;
  /** How many need it to stay where it is. */
  fixes: number;
  /** Its place among the young. */
  young: Place<Block> | undefined;
  event?: MemoryEvent;
}

const young = new Roster<Block>();
let youngBytes = 0;
let allocations = 0;
/** More room for young allocations. It grows when an eviction proves needless, and each uses it up. */
let allowance = 0;
const MAX_ALLOWANCE = 1024 * MIB;
/** The ballast of disposed Views. Using it again spares a loop that disposes its full collections. */
const spareBallast: ArrayBuffer[] = [];
const MAX_SPARES = 16;
const pinned = { count: 0, bytes: 0, disposedBytes: 0 };

/** The buffer objects that stand for the heap in users' typed arrays, each with its ballast. */
const heapAliases = new WeakMap<object, ArrayBuffer | undefined>();

/** Whether a buffer that a user holds is the heap. */
export function isHeapBuffer(buffer: ArrayBufferLike): boolean {
  return heapAliases.has(buffer);
}

const exposed = new WeakMap<object, Allocation>();

/** The allocation whose `data` has this buffer, unless it was freed. */
export function allocationBehind(buffer: ArrayBufferLike): Allocation | undefined {
  return exposed.get(buffer);
}

function reportFreed(event?: MemoryEvent): void {
  if (event && tools.length) emit('deallocateData', event);
}

function forgetYoung(block: Block): void {
  if (!block.young) return;
  young.remove(block.young);
  block.young = undefined;
  youngBytes -= block.bytes;
}

function leaveHeap(block: Block): void {
  forgetYoung(block);
  if (block.address >= 0) heap().free(block.address, block.bytes);
  block.address = -1;
}

function moveOut(block: Block): void {
  block.elements = block.elements.slice();
  leaveHeap(block);
}

function evictIdle(): void {
  for (let place = young.first; place;) {
    const block = place.value;
    place = place.next;
    const crowded = young.size > (block.bytes > LARGE ? YOUNG.largeCount : YOUNG.count);
    if (young.size <= YOUNG.maxCount && youngBytes <= YOUNG.bytes + allowance) return;
    if (young.size <= YOUNG.count) return;
    if (!crowded || block.fixes) continue;
    if (allocations - block.usedAt < YOUNG.count / 2) forgetYoung(block);
    else {
      moveOut(block);
      block.evicted = true;
      allowance = Math.max(0, allowance - block.bytes);
      // From here on the collector frees it unaided, and only a tool would want to hear of that.
      if (!block.event) forget(block);
    }
  }
}

function regretEviction({ bytes }: Block): void {
  allowance = Math.min(MAX_ALLOWANCE, allowance + 2 * bytes);
}

/** What the finalizer of an allocation does. It must not hold the allocation. */
function releaser(block: Block): () => void {
  return () => {
    leaveHeap(block);
    reportFreed(block.event);
  };
}

const NO_CLONE = Symbol('a View, in whose place you can send `await view.toTypedArray()`');

/** Memory that a View and its subviews share. */
export class Allocation {
  /** A symbol cannot be cloned, and the error shows its text. A View's clone would be useless. */
  readonly refusal = NO_CLONE;
  freed = false;
  readonly elementBytes: number;
  /** Whether a subview may still need it when its View is resized. */
  shared = false;
  /** Its copy on a device. */
  mirror: Mirror | undefined = undefined;
  /** How many launches that wait for their turn use it, and how many of them write it. */
  awaitedUses = 0;
  awaitedWrites = 0;
  /** The device of the last of those that write it, if that has one. */
  awaitedSpace: string | undefined = undefined;
  private holds = 0;
  private readonly block: Block;
  /** Untouched memory of the same size, which makes the collector run soon enough. */
  private ballast?: ArrayBuffer;
  private exposure?: { disposed: boolean };

  constructor(
    dtype: DType,
    length: number,
    readonly label: string,
    /** That of the View that owns it, to name an element that is reached through a subview. */
    readonly geometry: { readonly shape: readonly number[]; readonly strides: readonly number[] },
    readonly space: string | undefined,
    zeroed: boolean,
  ) {
    this.elementBytes = bytesOf(dtype);
    const bytes = length * this.elementBytes;
    evictIdle();
    const address = heap().allocate(bytes, zeroed) ?? -1;
    const elements =
      address < 0
        ? arrayOn(dtype, ownBuffer(bytes, label))
        : arrayOn(dtype, heap().array(dtype).buffer, address, length);
    const block: Block = {
      dtype,
      bytes,
      elements,
      address,
      evicted: false,
      usedAt: allocations++,
      fixes: 0,
      young: undefined,
      waiting: undefined,
    };
    this.block = block;
    if (bytes > LARGE) preferLargePages(elements);
    if (address >= 0) {
      block.young = young.add(block);
      youngBytes += bytes;
      if (bytes > LARGE) this.ballast = ballastOf(bytes);
    }
    if (tools.length) {
      block.event = { id: nextEventId(), label, space: 'host', bytes };
      emit('allocateData', block.event);
    }
    if (block.event || bytes > LARGE) whenCollected(this, releaser(block), block);
    else if (address >= 0) whenCollectedLater(this, releaser(block), block);
  }

  /** The elements, for the runtime's immediate use: they may move at the next allocation. */
  get elements(): TypedArray {
    return this.block.elements;
  }

  /** The same as elements of any dtype. */
  elementsAs(dtype: DType): TypedArray {
    const { elements, dtype: own } = this.block;
    if (dtype === own) return elements;
    const length = Math.floor(elements.byteLength / bytesOf(dtype));
    return arrayOn(dtype, elements.buffer, elements.byteOffset, length);
  }

  /** The same as bytes. */
  bytes(): Uint8Array {
    const { buffer, byteOffset, byteLength } = this.block.elements;
    return new Uint8Array(buffer, byteOffset, byteLength);
  }

  /** Whether users have a typed array on it. */
  get isExposed(): boolean {
    return !!this.exposure;
  }

  /** Whether `fix` holds it. */
  get isFixed(): boolean {
    return this.block.fixes > 0;
  }

  /** Puts off what `free` does to the memory, until the result is called. */
  hold(): () => void {
    this.holds++;
    return () => {
      if (!--this.holds && this.freed) this.release();
    };
  }

  /** The same, for code that reaches the elements unseen: they do not move until then. */
  fix(): () => void {
    const release = this.hold();
    this.claim();
    this.block.fixes++;
    return () => {
      this.block.fixes--;
      release();
    };
  }

  /** The address for a launch, or -1 if the elements are outside the heap. */
  claim(): number {
    const { block } = this;
    block.usedAt = allocations;
    if (block.evicted && !block.fixes) this.moveBack();
    return block.address;
  }

  /** Lets users keep the elements. They never move again, and no other View ever gets them. */
  expose(): void {
    if (this.exposure) return;
    const elements = this.pin();
    exposed.set(elements.buffer, this);
    this.mirror?.watch();
  }

  private pin(): TypedArray {
    const { block } = this;
    const exposure = (this.exposure = { disposed: false });
    const crowded =
      pinned.disposedBytes > PINNED.bytes ||
      (pinned.count > PINNED.count && pinned.bytes > PINNED.bytes);
    if (crowded && block.bytes <= LARGE && block.address >= 0 && !block.fixes) moveOut(block);
    else if (!crowded) this.claim();
    const alias = block.address < 0 ? undefined : heap().alias();
    if (!alias && block.address >= 0) moveOut(block);
    block.evicted = false;
    forgetYoung(block);
    const { address, bytes, dtype, event } = block;
    forget(block);
    if (event) whenCollected(this, reporter(event), block);
    if (!alias) return block.elements;

    // Every typed array that is derived from this one holds the alias, so the alias tells when the
    // memory is out of reach.
    heapAliases.set(alias, this.ballast);
    block.elements = arrayOn(dtype, alias, address, block.elements.length);
    pinned.count++;
    pinned.bytes += bytes;
    whenCollected(alias, unpinner(address, bytes, exposure));
    return block.elements;
  }

  free(): void {
    if (this.freed) return;
    this.freed = true;
    // What a device has written is still owed to the typed arrays on it.
    if (this.exposure && this.mirror?.isStale)
      this.mirror.download(() => undefined).catch(() => undefined);
    if (!this.holds) this.release();
  }

  private release(): void {
    const { block, exposure } = this;
    this.mirror?.release();
    exposed.delete(block.elements.buffer);
    forget(block);
    if (block.evicted) regretEviction(block);
    if (this.ballast && !exposure && spareBallast.push(this.ballast) > MAX_SPARES)
      spareBallast.shift();
    if (!exposure) leaveHeap(block);
    else if (block.address >= 0) {
      exposure.disposed = true;
      pinned.disposedBytes += block.bytes;
    }
    block.elements = NOTHING;
    this.ballast = undefined;
    reportFreed(block.event);
  }

  private moveBack(): void {
    const { block } = this;
    const address = heap().allocate(block.bytes, false);
    if (address === undefined) return;
    const elements = arrayOn(block.dtype, heap().memory.buffer, address, block.elements.length);
    elements.set(block.elements as never);
    Object.assign(block, { elements, address, evicted: false });
    regretEviction(block);
    if (!block.event) whenCollected(this, releaser(block), block);
  }
}

const NOTHING = new Uint8Array(0);

const reporter = (event: MemoryEvent) => (): void => reportFreed(event);

function unpinner(address: number, bytes: number, exposure: { disposed: boolean }): () => void {
  return () => {
    heap().free(address, bytes);
    pinned.count--;
    pinned.bytes -= bytes;
    if (exposure.disposed) pinned.disposedBytes -= bytes;
  };
}

function ballastOf(bytes: number): ArrayBuffer | undefined {
  const spare = spareBallast.findIndex(({ byteLength }) => byteLength === bytes);
  if (spare >= 0) return spareBallast.splice(spare, 1)[0];
  try {
    return new ArrayBuffer(bytes);
  } catch {
    return undefined;
  }
}

function ownBuffer(bytes: number, label: string): ArrayBufferLike {
  try {
    return new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(bytes);
  } catch (cause) {
    throw new RangeError(
      `Cannot allocate ${bytes} bytes for the View ${JSON.stringify(label)}: out of memory. ` +
        'Dispose of Views that are no longer needed, or use a smaller shape or dtype.',
      { cause },
    );
  }
}
