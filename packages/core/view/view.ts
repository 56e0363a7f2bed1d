import { backlog, inTurn, settle } from '../device/backlog.js';
import { DTYPES, type DType } from '../../compiler/dtype.js';
import { atomic, type AtomicArray } from '../../compiler/emit/js/atomics.js';
import { ATOMIC_METHODS, atomicDtypes } from '../../compiler/frontend/globals.js';
import { Allocation } from '../memory/allocation.js';
import { settings } from '../runtime.js';
import { checkOptionNames, invalid, oneOf, show } from '../validation.js';
import { AtomicAccess, type AtomicMethod } from './atomic-access.js';
import { BRACKETS } from './brackets.js';
import {
  copyElements,
  nested,
  packed,
  readData,
  rowMajor,
  toStored,
  type Elements,
} from './elements.js';
import {
  VIEW_OPTIONS,
  isIndex,
  planView,
  sizeOf,
  sliceGeometry,
  spanOf,
  type Geometry,
} from './geometry.js';
import { mayMeet } from './overlap.js';
import { printElements } from './print.js';
import { reinterpreted, restrided, type Strides } from './restride.js';
import { Region } from './region.js';
import type {
  DTypeOf,
  DepthOf,
  Element,
  Layout,
  Nested,
  NestedOf,
  PerAxis,
  RankAfter,
  Ranked,
  Shape,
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

/** How the host touches an element. */
export type AccessKind = 'read' | 'write' | 'atomic';

/** Stands between the program and an element, which is at `offset` in the View's allocation. */
export type AccessObserver = <T>(
  view: View,
  offset: number,
  kind: AccessKind,
  perform: () => T,
) => T;

let observer: AccessObserver | undefined;

/** Sets or clears the observer of all Views. */
export function observeAccesses(next?: AccessObserver): void {
  observer = next;
}

type DeviceCopy = (to: View, from: View | number | bigint) => void;

let copyOnDevice: DeviceCopy;

/** Wires in what changes a View that the host cannot. */
export function setDeviceCopy(copy: DeviceCopy): void {
  copyOnDevice = copy;
}

/** A multidimensional array that kernels can use on every space. */
export class View<out D extends DType = DType, out R extends number = number> extends Region<D> {
  [index: number]: Indexed<D>[R];
  /** The extent of each axis. */
  declare readonly shape: Shape<R>;

  /** @internal Whether disposing of it frees the allocation. */
  isOwner = false;

  private constructor(
    dtype: D,
    label: string,
    allocation: Allocation,
    geometry: Geometry,
    layout: Layout,
  ) {
    super(dtype, label, allocation, geometry, layout);
  }

  /** A new View of zeros. The dtype is `float64` unless the options name one. */
  static zeros<const S extends readonly number[], D extends DType = 'float64'>(
    shape: S,
    options: ViewOptions<D> = {},
  ): View<NoInfer<D>, S['length']> {
    return View.allocate(shape, options, true) as View<D, S['length']>;
  }

  /** The same without the time to clear it: write each element before you read it. */
  static empty<const S extends readonly number[], D extends DType = 'float64'>(
    shape: S,
    options: ViewOptions<D> = {},
  ): View<NoInfer<D>, S['length']> {
    // A device is sent whatever is not zero.
    const view = View.allocate(shape, options, !!backlog.device);
    if (settings().debug) view.allocation.bytes().fill(0xff);
    return view as View<D, S['length']>;
  }

  private static allocate(shape: readonly number[], options: ViewOptions, zeroed: boolean): View {
    const plan = planView(shape, options);
    const { dtype, label, layout, space } = plan;
    settings(); // Starts the tools, which must hear of this allocation.
    const length = spanOf(plan.shape, plan.strides);
    const allocation = new Allocation(dtype, length, label, plan, space, zeroed);
    const view = new View(dtype, label, allocation, plan, layout);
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
    checkOptionNames('View.from', options, ['shape', ...VIEW_OPTIONS]);
    const { shape: wanted, ...rest } = options;
    const given = options.dtype && oneOf('dtype', options.dtype, DTYPES);
    const source = data instanceof View ? data : readData(data, given);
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
    if (source instanceof View) view.assignReshaped(source);
    else copyElements(view.elements, rowMajor(source.array, source.dtype, shape));
    return view as View<D, S['length']>;
  }

  get rank(): R {
    return this.shape.length as R;
  }

  /** The memory itself, from the lowest element to the highest, in the order that `strides` gives. */
  get data(): TypedArrays[D] {
    this.checkReadable();
    this.allocation.expose();
    const start = this.offset - this.lead;
    return this.array.subarray(start, start + this.span) as TypedArrays[D];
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
    if (backlog.device || this.allocation.mirror) this.checkReadable();
    const value = observer
      ? observer(this, offset, 'read', () => this.array[offset])
      : this.array[offset];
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
    if (this.isBusy) return copyOnDevice(this.part(args as number[]), value);
    if (observer) observer(this, offset, 'write', () => this.store(offset, value));
    else this.store(offset, value);
  }

  private store(offset: number, value: number | bigint): void {
    const { array, elementBytes, allocation } = this;
    array[offset] = value;
    allocation.mirror?.hostWrote(offset * elementBytes, (offset + 1) * elementBytes);
  }

  /** @internal */
  protected update(method: AtomicMethod, args: readonly unknown[]): number {
    const op = ATOMIC_METHODS[method];
    const dtypes = atomicDtypes(op);
    if (!dtypes.includes(this.dtype))
      throw new TypeError(
        `${method} takes ${dtypes.join(', ')}, and ${this.name} has ${this.dtype}.`,
      );
    const indices = args.slice(0, op === 'compareExchange' ? -2 : -1) as number[];
    const offset = this.offsetOf(indices);
    const operand = (method === 'atomicSub' ? -1 : 1) * Number(args.at(-1));
    const perform = (): number => {
      if (this.isBusy) throw this.needsSync();
      const elements = this.array as AtomicArray;
      const old = atomic(op, elements, offset, operand, Number(args[indices.length]));
      this.store(offset, elements[offset]);
      return old;
    };
    return observer ? observer(this, offset, 'atomic', perform) : perform();
  }

  /** Sets every element. */
  fill(value: Element<D>): this {
    if (recording.current) {
      recording.current.action(() => this.fill(value));
      return this;
    }
    this.assign(value);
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
    return this.part(slices);
  }

  /** A View of any elements of the same memory, with no copy. */
  restride<const S extends readonly number[]>(geometry: Strides<S>): View<D, S['length']> {
    this.checkAlive();
    this.allocation.shared = true;
    const { length } = this.array;
    return this.withGeometry(restrided(this, geometry, length)) as View<D, S['length']>;
  }

  /** The same bytes as another dtype, with no copy. If its size differs, so does the last extent. */
  reinterpret<To extends DType>(dtype: To): View<To, R> {
    this.checkAlive();
    const to = oneOf('dtype', dtype, DTYPES) as To;
    this.allocation.shared = true;
    return new View(to, this.label, this.allocation, reinterpreted(this, to), this.layout);
  }

  /** Whether the two may have an element in common. */
  overlaps(other: View): boolean {
    if (!(other instanceof View)) throw invalid('The argument of overlaps', other, 'a View');
    return this.allocation === other.allocation && mayMeet(this.footprint, other.footprint);
  }

  /** Resolves when the host can read and write the elements. */
  async sync(): Promise<void> {
    return this.whenReadable(() => undefined);
  }

  /** A row-major copy of the elements, once the kernels that write them are done. */
  async toTypedArray(): Promise<TypedArrays[D]> {
    return this.whenReadable((elements) => packed(elements).array as TypedArrays[D]);
  }

  /** A copy of the elements in nested arrays, once the kernels that write them are done. */
  toArray<Rank extends number>(this: Ranked<Rank>): Promise<NestedOf<Element<D>, Rank>>;
  async toArray(): Promise<unknown> {
    return this.whenReadable(nested);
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

  override toString(): string {
    const words = ['View', this.label && JSON.stringify(this.label), this.dtype, show(this.shape)];
    const head = [...words, this.layout === 'right' ? '' : this.layout].filter(Boolean).join(' ');
    if (this.disposed) return `${head} (disposed)`;
    return this.isBehind ? `${head} (needs sync())` : `${head}\n${printElements(this.elements)}`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  /** @internal Takes the elements of a View of its shape that it does not overlap, or one value. */
  assign(source: View | Element<DType>): void {
    this.checkAlive();
    const from = source instanceof View ? source : toStored(this.dtype, source);
    if (this.isBusy || (from instanceof View && from.isBehind)) return copyOnDevice(this, from);
    const { shape } = this;
    const strides = shape.map(() => 0);
    this.write(
      from instanceof View ? from.elements : { ...readData(from, this.dtype), shape, strides },
    );
  }

  /** @internal A subview for the runtime's own brief use. */
  part(slices: readonly Slice[]): View<D> {
    return this.withGeometry(sliceGeometry(this, slices, () => this.name));
  }

  /** @internal All from its lowest element to its highest, on one axis. */
  flat(): View<D> {
    return this.withGeometry({ shape: [this.span], strides: [1], offset: this.offset - this.lead });
  }

  /** @internal The same elements, whatever happens to this View while its allocation is held. */
  pinned(): View<D> {
    const view = this.withGeometry(this);
    view.isPinned = true;
    return view;
  }

  /** @internal A pinned copy of the host's elements, with the same strides. */
  detached(): View<D> {
    const { dtype, label, offset, lead, span, shape, strides } = this;
    const { allocation } = View.zeros([span], { dtype, label });
    (allocation.elements as Float64Array).set(
      (this.array as Float64Array).subarray(offset - lead, offset - lead + span),
    );
    const geometry = { shape, strides, offset: lead };
    return new View(dtype, label, allocation, geometry, this.layout).pinned();
  }

  private withGeometry(geometry: Geometry): View<D> {
    const view = new View(this.dtype, this.label, this.allocation, geometry, this.layout);
    view.isPinned = this.isPinned;
    return view;
  }

  private assignReshaped(source: View): void {
    if (show(source.shape) === show(this.shape)) return this.assign(source);
    using rows = View.zeros(source.shape, { dtype: source.dtype });
    rows.assign(source);
    this.assign(rows.withGeometry(rowMajor(rows.allocation.elements, rows.dtype, this.shape)));
  }

  /** Calls `read` on the elements as they are after the launches so far. */
  private whenReadable<T>(read: (elements: Elements) => T): T | Promise<T> {
    this.checkAlive();
    if (recording.current)
      throw new Error(
        `Cannot wait for ${this.name} while a graph records, as its launches have not run. Read it after \`await submit()\`.`,
      );
    if (!backlog.device && !this.isBehind) return read(this.elements);
    const { allocation } = this;
    const [view, release] = [this.pinned(), allocation.hold()];
    const then = (): T => read(view.hostElements());
    // Until its turn, the host must not change what it will read.
    allocation.awaitedUses++;
    const fetch = (): T | Promise<T> => {
      allocation.awaitedUses--;
      return allocation.mirror?.refresh(then) ?? then();
    };
    return settle(inTurn(fetch).finally(release));
  }
}

Object.setPrototypeOf(AtomicAccess.prototype, BRACKETS);
