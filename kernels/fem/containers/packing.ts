import { constant } from 'granum';
import { blockOf, periodOf, type Dimensions, type Variation } from './dimensions.js';

/** An axis of the stored View. */
interface StoredAxis {
  readonly variation: Variation;
  /** The logical axis that it stands for, and the next one. */
  readonly key: number;
  readonly next: number;
  readonly extent: number;
  readonly logicalExtent: number;
}

/** Where a logical index comes from. */
interface Origin {
  readonly kind: 'zero' | 'same' | 'row' | 'column';
  readonly key: number;
}

/**
 * Translates between logical and stored indices, in a kernel too. A constant axis is not stored. A
 * block-plus-diagonal pair is one axis: the block row by row, and then the rest of the diagonal.
 */
export class Packing {
  readonly axes: readonly StoredAxis[];
  private readonly origins: readonly Origin[];
  private readonly pair?: StoredAxis;
  /** The side of the block; 0 for a diagonal. */
  private readonly side: number;

  constructor(dimensions: Dimensions) {
    const block = blockOf(dimensions);
    const side = block && block.size > 1 ? block.size : 0;
    const axes: StoredAxis[] = [];
    this.origins = dimensions.map((info, axis) => {
      if (info.variation === 'constant') return { kind: 'zero', key: constant(0) };
      if (block && axis === block.axis + 1)
        return { kind: 'column', key: constant(axes.length - 1) };
      const isPair = axis === block?.axis;
      axes.push({
        variation: info.variation,
        key: constant(axis),
        next: constant(axis + 1),
        extent: isPair ? side * side + info.extent - side : periodOf(info),
        logicalExtent: info.extent,
      });
      return { kind: isPair ? 'row' : 'same', key: constant(axes.length - 1) };
    });
    this.axes = axes;
    this.pair = axes.find(({ variation }) => variation === 'blockPlusDiagonal');
    this.side = constant(side);
  }

  /** The extents of the stored View. */
  get shape(): number[] {
    return this.axes.map(({ extent }) => extent);
  }

  /** The extents that a sweep covers, which omit what a modulus has beyond its axis. */
  get used(): number[] {
    return this.axes.map(({ variation, extent, logicalExtent }) =>
      variation === 'modular' ? Math.min(extent, logicalExtent) : extent,
    );
  }

  /** Whether an entry is stored, and not one of the zeros beside the diagonal. */
  holds(indices: readonly number[]): boolean {
    if (!this.pair) return true;
    const [i, j] = [indices[this.pair.key], indices[this.pair.next]];
    return i === j || (this.side > 0 && i < this.side && j < this.side);
  }

  stored(indices: readonly number[]): number[] {
    const b = +this.side;
    return this.axes.map((axis) => {
      const i = indices[axis.key];
      if (axis.variation === 'modular') return i % axis.extent;
      if (axis.variation === 'general' || b === 0) return i;
      return i < b ? i * b + indices[axis.next] : i + b * b - b;
    });
  }

  /** The first logical entry that a stored one stands for. */
  logical(stored: readonly number[]): number[] {
    const b = +this.side;
    return this.origins.map(({ kind, key }) => {
      if (kind === 'zero') return 0;
      const s = stored[key];
      if (kind === 'same' || b === 0) return s;
      return s >= b * b ? s - b * b + b : kind === 'row' ? Math.floor(s / b) : s % b;
    });
  }
}
