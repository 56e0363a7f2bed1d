// Matrix products and contractions. Each gives the axes of its result, and a way to compute it.

import { constant } from 'granum';
import { show, sizeOf, whole } from '../arguments.js';
import {
  blockOf,
  combine,
  combineAxis,
  part,
  periodOf,
  shapeOf,
  withBlock,
  type DimensionInfo,
  type Dimensions,
} from './dimensions.js';
import { Packing } from './packing.js';
import type { Readable } from './sweep.js';

/** A factor of a product. */
export interface Operand extends Readable {
  readonly dimensions: Dimensions;
}

/** A product whose entries are computed when they are read. */
export type Product = Operand;

/** Which factors of a matrix product are transposed. */
export interface Transposes {
  readonly transposeA?: boolean;
  readonly transposeB?: boolean;
}

/** The last two axes of an operand as a matrix, or its last as a column. */
class Factor {
  readonly leading: Dimensions;
  readonly rows: DimensionInfo;
  readonly columns?: DimensionInfo;
  /** The side of its block, if it is a block and a diagonal. */
  readonly side?: number;

  constructor(
    private readonly data: Operand,
    private readonly form: 'plain' | 'transposed' | 'column',
  ) {
    const rank = form === 'column' ? 1 : 2;
    const own = part(data.dimensions, -rank);
    if (own.length < rank) throw new RangeError('A matrix needs a rank of at least 2, but has 1.');
    this.leading = part(data.dimensions, 0, -rank);
    this.side = blockOf(own)?.size;
    [this.rows, this.columns] = withBlock(form === 'transposed' ? own.toReversed() : own);
  }

  get(at: readonly number[], i: number, j: number): number {
    if (this.form === 'column') return this.data.get(...at, i);
    return this.form === 'plain' ? this.data.get(...at, i, j) : this.data.get(...at, j, i);
  }
}

class MatrixProduct implements Product {
  readonly dimensions: Dimensions;
  private readonly leading: number;
  private readonly extent: number;
  /** After how many steps the terms of a sum repeat, if they do. */
  private readonly period?: number;

  constructor(
    private readonly a: Factor,
    private readonly b: Factor,
  ) {
    this.extent = b.rows.extent;
    if (a.columns!.extent !== this.extent) {
      throw new RangeError(
        `Cannot multiply a matrix of ${a.columns!.extent} columns with ${this.extent} rows. ` +
          'Check the extents and the transposes.',
      );
    }
    const leading = combine(a.leading, b.leading, 'product');
    const all = [...leading, a.rows, ...(b.columns ? [b.columns] : [])];
    const size = Math.max(a.side ?? Infinity, b.side ?? Infinity);
    this.dimensions = size < Infinity ? withBlock(all, { axis: leading.length, size }) : all;
    this.leading = constant(leading.length);
    const period = periodOf(combineAxis(a.columns!, b.rows));
    if (period < this.extent) this.period = period;
  }

  get(...indices: number[]): number {
    const { a, b, extent, period } = this;
    const at = indices.slice(0, this.leading);
    const [i, j = 0] = indices.slice(this.leading);
    // Outside its block, a row or column has only its diagonal entry.
    const [side, line] = a.side !== undefined ? [a.side, i] : [b.side, j];
    const begin = side === undefined || line < side ? 0 : line;
    const end = side === undefined ? (period ?? extent) : line < side ? side : line + 1;
    let sum = 0;
    for (let k = begin; k < end; k++) {
      const term = a.get(at, i, k) * b.get(at, k, j);
      sum += period === undefined ? term : term * Math.ceil((extent - k) / period);
    }
    return sum;
  }
}

const matrix = (data: Operand, transposed = false): Factor =>
  new Factor(data, transposed ? 'transposed' : 'plain');

/** (…, I, K) times (…, K). */
export const matVec = (a: Operand, x: Operand, transposed?: boolean): Product =>
  new MatrixProduct(matrix(a, transposed), new Factor(x, 'column'));

/** (…, I, K) times (…, K, J). */
export const matMat = (a: Operand, b: Operand, options: Transposes): Product =>
  new MatrixProduct(matrix(a, options.transposeA), matrix(b, options.transposeB));

/** The sum of `a` times `b` over their last `count` axes. It takes each distinct term once. */
export class Contraction implements Product {
  readonly dimensions: Dimensions;
  private readonly tail: Packing;
  private readonly digits: readonly { stride: number; extent: number }[];
  private readonly terms: number;
  private readonly copies: number;

  constructor(
    private readonly a: Operand,
    private readonly b: Operand,
    count: number,
  ) {
    const both = combine(a.dimensions, b.dimensions, 'product');
    if (both.length === 1) {
      throw new RangeError(
        `A contraction must leave an axis, but the shape is ${show(shapeOf(both))}. ` +
          'Add one of extent 1 in front.',
      );
    }
    whole('The number of contracted axes', count, 1, both.length - 1);
    const tail = part(both, -count);
    this.dimensions = part(both, 0, -count);
    this.tail = new Packing(tail);
    const { used } = this.tail;
    this.digits = used.map((extent, k) => ({ extent, stride: sizeOf(used.slice(k + 1)) }));
    this.terms = sizeOf(used);
    this.copies = sizeOf(shapeOf(tail.filter(({ variation }) => variation === 'constant')));
  }

  get(...at: number[]): number {
    let sum = 0;
    for (let term = 0; term < this.terms; term++) {
      const stored = this.digits.map(({ stride, extent }) => Math.floor(term / stride) % extent);
      const indices = [...at, ...this.tail.logical(stored)];
      const repeats = this.tail.axes.reduce(
        (count, { variation, extent, logicalExtent }, k) =>
          variation === 'modular' ? count * Math.ceil((logicalExtent - stored[k]) / extent) : count,
        this.copies,
      );
      sum += repeats * this.a.get(...indices) * this.b.get(...indices);
    }
    return sum;
  }
}
