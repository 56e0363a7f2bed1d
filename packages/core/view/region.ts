import { bytesOf, type DType } from '../../compiler/dtype.js';
import { backlog } from '../device/backlog.js';
import type { Allocation } from '../memory/allocation.js';
import type { TypedArray } from '../memory/heap.js';
import { show } from '../validation.js';
import { AtomicAccess } from './atomic-access.js';
import { copyElements, type Elements } from './elements.js';
import {
  isIndex,
  layoutOf,
  leadOf,
  outOfRange,
  overlapsItself,
  sizeOf,
  spanOf,
  type Geometry,
} from './geometry.js';
import { stepOf, type Footprint } from './overlap.js';
import type { Layout } from './types.js';

/** Where a View's elements lie in their allocation, and whether the host may touch them now. */
export abstract class Region<out D extends DType> extends AtomicAccess {
  /** The name in errors and profiles. */
  readonly label: string;
  readonly dtype: D;
  /** The extent of each axis. */
  readonly shape!: readonly number[];
  /** The distance between neighbours along each axis, in elements. */
  readonly strides!: readonly number[];
  readonly layout!: Layout;
  /** @internal */
  allocation!: Allocation;
  /** @internal The first element's place in the allocation. */
  offset!: number;
  /** @internal How far the lowest element is below it. */
  lead!: number;
  /** @internal The distance from the lowest element to just after the highest. */
  span!: number;
  /** @internal */
  readonly elementBytes: number;
  /** @internal The extents and then the strides. Frozen arrays are slow to read. */
  dimensions!: readonly number[];
  /** @internal The axis along which elements are neighbours, or -1. */
  unitAxis!: number;
  /** @internal */
  protected closed = false;
  private knownToRepeat: boolean | undefined;
  /** @internal Whether it belongs to a waiting launch, which holds the allocation. */
  protected isPinned = false;

  /** @internal */
  protected constructor(
    dtype: D,
    label: string,
    allocation: Allocation,
    geometry: Geometry,
    layout: Layout,
  ) {
    super();
    this.label = label;
    this.dtype = dtype;
    this.elementBytes = bytesOf(dtype);
    this.rebind(allocation, geometry, layout);
  }

  /** The number of elements. */
  get size(): number {
    return sizeOf(this.shape);
  }

  /** The extent of the first axis. */
  get length(): number {
    return this.shape[0] ?? 1;
  }

  /** Whether it, or the View that it is part of, was disposed of. */
  get disposed(): boolean {
    return this.closed || (this.allocation.freed && !this.isPinned);
  }

  /** The space for work on it: the one that it was made for, or else a GPU that has changed it. */
  get space(): string | undefined {
    const { space, mirror, awaitedWrites, awaitedSpace } = this.allocation;
    if (space) return space;
    if (backlog.isWaiting && awaitedWrites) return awaitedSpace;
    return mirror?.isStale ? mirror.device.space : undefined;
  }

  /** @internal How errors refer to it. */
  get name(): string {
    return this.label
      ? `the View ${JSON.stringify(this.label)}`
      : `a View of shape ${show(this.shape)}`;
  }

  /** @internal For immediate use: the array may change at the next allocation. */
  get elements(): Elements {
    this.checkReadable();
    return this.hostElements();
  }

  /** @internal Its bytes in the allocation. */
  get byteRange(): { start: number; end: number } {
    const start = (this.offset - this.lead) * this.elementBytes;
    return { start, end: start + this.span * this.elementBytes };
  }

  /** @internal Whether two of its indices may name one element. */
  get repeats(): boolean {
    return (this.knownToRepeat ??=
      this.layout === 'strided' && this.span > 0 && overlapsItself(this.shape, this.strides));
  }

  /** @internal */
  get footprint(): Footprint {
    const { shape, strides, elementBytes: size } = this;
    return { ...this.byteRange, size, step: size * stepOf(shape, strides) };
  }

  /** @internal All of the allocation, for immediate use. */
  protected get array(): TypedArray {
    return this.allocation.elementsAs(this.dtype);
  }

  /** @internal Whether the host lacks what a launch has written, or will. */
  get isBehind(): boolean {
    const { mirror, awaitedWrites } = this.allocation;
    return !!mirror?.isStale || (backlog.isWaiting && awaitedWrites > 0);
  }

  /** @internal Whether a change by the host would come out of turn. */
  get isBusy(): boolean {
    return this.isBehind || (backlog.isWaiting && this.allocation.awaitedUses > 0);
  }

  /** @internal Changes the elements on the host. It must not be busy. */
  write(from: Elements): void {
    copyElements(this.elements, from);
    const { start, end } = this.byteRange;
    this.allocation.mirror?.hostWrote(start, end);
  }

  /** @internal The host's elements, which may be stale. */
  hostElements(): Elements {
    const { dtype, shape, strides, offset } = this;
    return { array: this.array, dtype, shape, strides, offset };
  }

  /** @internal */
  protected checkReadable(): void {
    this.checkAlive();
    if (this.isBehind) throw this.needsSync();
  }

  /** @internal */
  protected needsSync(): Error {
    return new Error(
      `Cannot read ${this.name} on the host: a launch on the GPU has changed it, or will. Call \`await view.sync()\` first.`,
    );
  }

  /** @internal */
  rebind(allocation: Allocation, geometry: Geometry, preferred: Layout): void {
    const { shape, strides } = geometry;
    const self = this as { -readonly [K in 'shape' | 'strides' | 'layout']: Region<D>[K] };
    this.dimensions = [...shape, ...strides];
    self.shape = Object.freeze(shape);
    self.strides = Object.freeze(strides);
    self.layout = layoutOf(geometry, preferred);
    this.allocation = allocation;
    this.offset = geometry.offset;
    this.knownToRepeat = undefined;
    this.lead = leadOf(shape, strides);
    this.span = spanOf(shape, strides);
    this.unitAxis = this.layout === 'left' ? strides.indexOf(1) : strides.lastIndexOf(1);
  }

  /** @internal */
  checkAlive(): void {
    if (this.disposed)
      throw new Error(
        `Cannot use ${this.name}: it was disposed of. Dispose of it after its last use.`,
      );
  }

  /** @internal */
  protected offsetOf(indices: readonly number[]): number {
    const { shape, strides } = this;
    this.checkAlive();
    if (indices.length !== shape.length) {
      throw new RangeError(
        `An element of ${this.name} takes ${shape.length} indices, not ${indices.length}.`,
      );
    }
    let { offset } = this;
    for (let axis = 0; axis < shape.length; axis++) {
      if (!isIndex(indices[axis], shape[axis]))
        throw outOfRange(this.name, indices[axis], axis, shape);
      offset += indices[axis] * strides[axis];
    }
    return offset;
  }
}
