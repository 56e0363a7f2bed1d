import { DTYPES, type DType } from '../../compiler/dtype.js';
import { Allocation } from '../memory/allocation.js';
import { settings } from '../runtime.js';
import { checkOptionNames, oneOf, show } from '../validation.js';
import { copyElements, packed, readData, rowMajor, toStored, type Elements } from './elements.js';
import {
  isIndex,
  layoutOf,
  outOfRange,
  planView,
  sizeOf,
  sliceGeometry,
  spanOf,
  type Geometry,
} from './geometry.js';
import { printElements } from './print.js';
import type {
  DTypeOf,
  DepthOf,
  Element,
  Layout,
  Nested,
  NestedOf,
  PerAxis,
  RankAfter,
  Slice,
  TypedArrays,
  ViewOptions,
} from './types.js';
import { recording } from '../recording.js';

/** What one index into a View of each rank gives: an element, or a View of one rank less. */
interface Indexed<D extends DType> {
  [rank: number]: unknown;
  0: never;
  1: Element<D>;
  2: View<D, 1>;
  3: View<D, 2>;
  4: View<D, 3>;
  5: View<D, 4>;
  6: View<D, 5>;
  7: View<D, 6>;
  8: View<D, 7>;
}

/** A method takes its rank from `this`, so that a View of any rank is also a plain `View`. */
interface Ranked<R extends number> {
  readonly rank: R;
}

/** Told of each host access to an element, by its offset in the allocation. */
export type AccessObserver = (view: View, offset: number, writes: boolean) => void;

let observer: AccessObserver | undefined;

/** Sets or clears the observer of all Views. */
export function observeAccesses(next?: AccessObserver): void {
  observer = next;
}

/** A multidimensional array that kernels can use on every space. */
export class View<out D extends DType = DType, out R extends number = number> {
  [index: number]: Indexed<D>[R];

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
  /** @internal The distance from there to just after the last element. */
  span!: number;
  /** @internal The extents and then the strides. Frozen arrays are slow to read. */
  dimensions!: readonly number[];
  /** @internal The axis along which elements are neighbours, or -1. */
  unitAxis!: number;
  /** @internal Whether disposing of it frees the allocation. */
  isOwner = false;
  private closed = false;

  private constructor(
    dtype: D,
    label: string,
    allocation: Allocation,
    geometry: Geometry,
    layout: Layout,
  ) {
    this.label = label;
    this.dtype = dtype;
    this.rebind(allocation, geometry, layout);
  }

  /** A new View of zeros. The dtype is `float64` unless the options name one. */
  static zeros<const S extends readonly number[], D extends DType = 'float64'>(
    shape: S,
    options: ViewOptions<D> = {},
  ): View<NoInfer<D>, S['length']> {
    const plan = planView(shape, options);
    settings(); // Starts the tools, which must hear of this allocation.
    const allocation = new Allocation(
      plan.dtype,
      spanOf(plan.shape, plan.strides),
      plan.label,
      plan,
    );
    const view = new View<D, S['length']>(
      plan.dtype as D,
      plan.label,
      allocation,
      plan,
      plan.layout,
    );
    view.isOwner = true;
    return view;
  }

  /** A new View with a copy of a typed array or of nested arrays, read in row-major order. */
  static from<
    T extends Nested,
    const S extends readonly number[] = PerAxis<DepthOf<T>>,
    D extends DType = DTypeOf<T>,
  >(
    data: T,
    options: ViewOptions<D> & { readonly shape?: S } = {},
  ): View<NoInfer<D>, NoInfer<S>['length']> {
    checkOptionNames('View.from', options, ['shape', 'dtype', 'layout', 'strides', 'label']);
    const { shape: wanted, ...rest } = options;
    const given = options.dtype && oneOf('dtype', options.dtype, DTYPES);
    const source = data instanceof View ? packed(data.elements) : readData(data, given);
    const { shape, dtype } = planView(wanted ?? source.shape, {
      ...rest,
      dtype: given ?? source.dtype,
    });
    if (sizeOf(shape) !== sizeOf(source.shape)) {
      throw new RangeError(
        `View.from has ${sizeOf(source.shape)} elements, but the shape ${show(shape)} needs ${sizeOf(shape)}.`,
      );
    }
    const view = View.zeros(shape, { ...rest, dtype });
    copyElements(view.elements, rowMajor(source.array, source.dtype, shape));
    return view as View<D, S['length']>;
  }

  get rank(): R {
    return this.shape.length as R;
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
    return this.closed || this.allocation.freed;
  }

  /** The memory itself, from the first element to the last, in the order that `strides` gives. */
  get data(): TypedArrays[D] {
    this.checkAlive();
    return this.allocation
      .expose()
      .subarray(this.offset, this.offset + this.span) as TypedArrays[D];
  }

  extent(axis: number): number {
    if (isIndex(axis, this.rank)) return this.shape[axis];
    throw new RangeError(
      `There is no axis ${show(axis)} in ${this.name}, whose rank is ${this.rank}.`,
    );
  }

  /** The element at these indices. */
  get<Rank extends number>(this: Ranked<Rank>, ...indices: PerAxis<NoInfer<Rank>>): Element<D>;
  get(...indices: number[]): Element<DType> {
    const offset = this.offsetOf(indices);
    observer?.(this, offset, false);
    const value = this.allocation.elements[offset];
    return this.dtype === 'bool' ? value !== 0 : value;
  }

  /** Sets the element at the indices that come before the value. */
  set<Rank extends number>(
    this: Ranked<Rank>,
    ...indicesAndValue: [...PerAxis<NoInfer<Rank>>, Element<D>]
  ): void;
  set(...args: unknown[]): void {
    const value = toStored(this.dtype, args.pop());
    const offset = this.offsetOf(args as number[]);
    observer?.(this, offset, true);
    this.allocation.elements[offset] = value;
  }

  /** Sets every element. */
  fill(value: Element<D>): this {
    if (recording.current) {
      recording.current.action(() => this.fill(value));
      return this;
    }
    const { array, dtype } = readData(toStored(this.dtype, value), this.dtype);
    const { shape } = this;
    copyElements(this.elements, { array, dtype, shape, strides: shape.map(() => 0), offset: 0 });
    return this;
  }

  /** A View of part of this one, with no copy. An index drops its axis. */
  subview<Rank extends number, const S extends readonly Slice[]>(
    this: Ranked<Rank>,
    ...slices: S
  ): View<D, RankAfter<Rank, S>>;
  subview(...slices: Slice[]): View<D> {
    this.checkAlive();
    this.allocation.shared = true;
    const geometry = sliceGeometry(this, slices, () => this.name);
    return new View(this.dtype, this.label, this.allocation, geometry, this.layout);
  }

  /** Resolves when the host can read and write the elements. */
  async sync(): Promise<void> {
    this.checkAlive();
  }

  /** A row-major copy of the elements, once the kernels that write them are done. */
  async toTypedArray(): Promise<TypedArrays[D]> {
    return packed(this.elements).array as TypedArrays[D];
  }

  /** A copy of the elements in nested arrays, once the kernels that write them are done. */
  toArray<Rank extends number>(this: Ranked<Rank>): Promise<NestedOf<Element<D>, Rank>>;
  async toArray(): Promise<unknown> {
    const { array, dtype, shape, strides, offset } = this.elements;
    const nest = (axis: number, at: number): unknown => {
      if (axis === shape.length) return dtype === 'bool' ? array[at] !== 0 : array[at];
      return Array.from({ length: shape[axis] }, (_, k) => nest(axis + 1, at + k * strides[axis]));
    };
    return nest(0, offset);
  }

  /** Frees the memory at once. A subview only gives up its own access. */
  dispose(): void {
    this.closed = true;
    if (this.isOwner) this.allocation.free();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  *[Symbol.iterator](): Iterator<Indexed<D>[R]> {
    for (let k = 0; k < this.length; k++) yield this[k];
  }

  toString(): string {
    const words = ['View', this.label && JSON.stringify(this.label), this.dtype, show(this.shape)];
    const head = [...words, this.layout === 'right' ? '' : this.layout].filter(Boolean).join(' ');
    return this.disposed ? `${head} (disposed)` : `${head}\n${printElements(this.elements)}`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  /** @internal How errors refer to it. */
  get name(): string {
    return this.label
      ? `the View ${JSON.stringify(this.label)}`
      : `a View of shape ${show(this.shape)}`;
  }

  /** @internal For immediate use: the array may change at the next allocation. */
  get elements(): Elements {
    this.checkAlive();
    const { dtype, shape, strides, offset } = this;
    return { array: this.allocation.elements, dtype, shape, strides, offset };
  }

  /** @internal */
  rebind(allocation: Allocation, geometry: Geometry, preferred: Layout): void {
    const { shape, strides } = geometry;
    const self = this as { -readonly [K in 'shape' | 'strides' | 'layout']: View[K] };
    this.dimensions = [...shape, ...strides];
    self.shape = Object.freeze(shape);
    self.strides = Object.freeze(strides);
    self.layout = layoutOf(geometry, preferred);
    this.allocation = allocation;
    this.offset = geometry.offset;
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

  private offsetOf(indices: readonly number[]): number {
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

function indexIn(key: string | symbol): number | undefined {
  const index = typeof key === 'string' ? Number(key) : 0;
  return String(index) === key ? index : undefined;
}

// Only a key that a View does not have gets this far up the prototype chain, so `view[3]` works
// and the View's own fields stay fast.
Object.setPrototypeOf(
  View.prototype,
  new Proxy(
    {},
    {
      get(target, key, view: View): unknown {
        const index = indexIn(key);
        if (index === undefined) return Reflect.get(target, key, view);
        return view.rank > 1 ? view.subview(index) : view.get(index);
      },
      set(target, key, value: number, view: View): boolean {
        const index = indexIn(key);
        if (index === undefined) return Reflect.set(target, key, value, view);
        view.set(index, value);
        return true;
      },
    },
  ),
);
