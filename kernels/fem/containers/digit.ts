import { sizeOf } from '../arguments.js';

/** Takes one component's index from a tensor index, in which the first component moves fastest. */
export class Digit {
  private readonly stride?: number;
  /** The last digit does not wrap, so that its component reports an index out of range. */
  private readonly base?: number;

  constructor(extents: readonly number[], position: number) {
    if (position > 0) this.stride = sizeOf(extents.slice(0, position));
    if (position < extents.length - 1) this.base = extents[position];
  }

  of(index: number): number {
    const shifted = this.stride === undefined ? index : Math.floor(index / this.stride);
    return this.base === undefined ? shifted : shifted % this.base;
  }
}
