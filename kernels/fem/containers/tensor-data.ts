import { constant, type View } from 'granum';
import { checkOptions, show, sizeOf, upTo, whole } from '../arguments.js';
import { operand, type Data } from './data.js';
import { Digit } from './digit.js';
import { expand } from './sweep.js';

interface Factor {
  readonly data: Data;
  /** For each of its axes: which logical index it reads, and which digit of that. */
  readonly reads: readonly { readonly key: number; readonly digit: Digit }[];
}

/**
 * A tensor product of Data, multiplied when it is read, in a workunit too. Along each axis the
 * first component's index moves fastest.
 */
export class TensorData {
  /** The factors. */
  readonly components: readonly Data[];
  /** Whether the first component has axis 0 to itself, and the others share axis 1. */
  readonly separateFirstComponent: boolean;
  /** The logical extents. */
  readonly shape!: readonly number[];
  private readonly factors!: readonly Factor[];

  /** A TensorData among the parts brings all of its components. */
  constructor(
    parts: readonly (Data | TensorData)[],
    options: { readonly separateFirstComponent?: boolean } = {},
  ) {
    checkOptions('TensorData', options, ['separateFirstComponent']);
    if (!Array.isArray(parts) || !parts.length)
      throw new TypeError(`TensorData takes an array of one or more Data, but got ${show(parts)}.`);
    this.components = parts.flatMap((part: Data | TensorData) =>
      part instanceof TensorData ? part.components : operand(part, 'A tensor component'),
    );
    this.separateFirstComponent = options.separateFirstComponent ?? false;
    const ranks = this.components.map(({ rank }) => rank);
    if (this.separateFirstComponent && (ranks.length < 2 || ranks.some((rank) => rank > 1))) {
      throw new RangeError(
        'separateFirstComponent needs two or more components of rank 1, ' +
          `but the ranks are ${show(ranks)}.`,
      );
    }
    this.arrange();
  }

  get rank(): number {
    return this.shape.length;
  }

  /** The logical extent of an axis. */
  extent(axis: number): number {
    return this.shape[axis];
  }

  /** The entry at tensor indices. On the host, `await data.sync()` first. */
  get(...indices: number[]): number {
    if (indices.length !== this.shape.length) void this.miscount;
    return this.factors.reduce(
      (product, { data, reads }) =>
        product * data.get(...reads.map(({ key, digit }) => digit.of(indices[key]))),
      1,
    );
  }

  /**
   * The entry at the components' own indices: for each of their axes, an index for each of them.
   */
  getByComponents(...indices: (readonly number[])[]): number {
    return this.factors.reduce(
      (product, { data, reads }, k) => product * data.get(...reads.map((_, r) => indices[r][k])),
      1,
    );
  }

  /** The index on a component's own `axis` that a tensor index stands for. */
  getTensorComponentIndex(component: number, axis: number, index: number): number {
    return this.factors[component].reads[axis].digit.of(index);
  }

  /** The product of some of the components. */
  select(components: readonly number[]): TensorData {
    if (this.separateFirstComponent)
      throw new RangeError('A separate first component forbids `select`. Use `components`.');
    const last = this.components.length - 1;
    return new TensorData(components.map((k) => this.components[whole('A component', k, 0, last)]));
  }

  /**
   * Changes the extent of axis 0, as for a last, smaller workset. One component must own that axis.
   */
  setFirstComponentExtent(extent: number): void {
    if (!this.separateFirstComponent && this.components.length > 1)
      throw new RangeError('The first extent can change only with a single or separate component.');
    this.components[0].setExtent(0, extent);
    this.arrange();
  }

  /** Every logical entry, in a new View. */
  toView(): View<'float64'> {
    return expand(this, this.shape);
  }

  /** Resolves when the host can read the entries. */
  async sync(): Promise<void> {
    await Promise.all(this.components.map((data) => data.sync()));
  }

  /** Throws from a kernel too, as the getter of that name in Data does. */
  private get miscount(): never {
    throw new RangeError(`A TensorData of rank ${this.rank} takes one index for each axis.`);
  }

  private arrange(): void {
    const extents: number[][] = [];
    const places = this.components.map((data, k) =>
      upTo(data.rank).map((own) => {
        const axis = this.separateFirstComponent && k > 0 ? 1 : own;
        return { axis, position: (extents[axis] ??= []).push(data.shape[own]) - 1 };
      }),
    );
    const factors = this.components.map((data, k) => ({
      data,
      reads: places[k].map(({ axis, position }) => ({
        key: constant(axis),
        digit: new Digit(extents[axis], position),
      })),
    }));
    Object.assign(this, { shape: Object.freeze(extents.map(sizeOf)), factors });
  }
}
