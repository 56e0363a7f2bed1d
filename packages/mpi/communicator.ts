import type { DType } from '../compiler/dtype.js';
import { Sum, isReducer, type Reducers, type ValueOf } from '../core/reducers.js';
import { checkOptionNames, invalid } from '../core/validation.js';
import { isIndex } from '../core/view/geometry.js';
import { View } from '../core/view/view.js';
import { broadcast, gatherView, reduceView, scatter } from './collectives.js';
import { Lease, blocking } from './lease.js';
import { Message, type Transfer } from './transfer.js';
import type { Recipient, Status, Transport } from './transport.js';
import { gatherValues, valueReduction } from './values.js';

/** Options of an operation that one rank leads. */
export interface RootOptions {
  /** That rank; 0 by default. */
  readonly root?: number;
}

/** Options of a reduction of Views. */
export interface OutOptions<V> {
  /** Where the result goes, which may be the data. By default a new View. */
  readonly out?: V;
}

/** The forms of a reduction or scan. A rank that gets no result has `None`. */
export interface Reduction<Options = unknown, None = never> {
  <V extends View>(
    data: V,
    reducer?: Reducers,
    options?: Options & OutOptions<V>,
  ): Promise<V | None>;
  (value: number, reducer?: undefined, options?: Options): Promise<number | None>;
  <const R extends Reducers>(
    value: NoInfer<ValueOf<R>>,
    reducer: R,
    options?: Options,
  ): Promise<ValueOf<R> | None>;
}

/** What gathering makes of each rank's `T`. */
export type Gathered<T> =
  T extends View<infer D extends DType, infer R> ? View<D, R extends 0 ? 1 : R> : T[];

/** Every MPI has the tags up to this. */
export const MAX_TAG = 32767;

function checkedTag(tag: number): number {
  if (isIndex(tag, MAX_TAG + 1)) return tag;
  throw invalid('A tag', tag, `a whole number from 0 to ${MAX_TAG}`);
}

function checkedView(name: string, view: View): View {
  if (view instanceof View) return view;
  throw invalid(`The data of ${name}`, view, 'a View');
}

/** A group of ranks. All of them must call its collective operations, in the same order. */
export class Communicator {
  /** This process's number in the group, from 0. */
  readonly rank: number;
  readonly size: number;
  /** @internal The same ranks, for messages that must not meet the program's. */
  readonly inner: Transport;
  private exchanges = 0;

  /** @internal */
  constructor(private readonly transport: Transport) {
    this.rank = transport.rank;
    this.size = transport.size;
    this.inner = transport.split(0, this.rank);
  }

  /** Joins the values of all ranks, or their Views element by element, on the root. The default reducer is `Sum`. */
  readonly reduce = this.reduction('reduce') as Reduction<RootOptions, undefined>;
  /** The same, on every rank. */
  readonly allReduce = this.reduction('allReduce', 'all') as Reduction;
  /** The same, over the ranks up to and with this one. */
  readonly scan = this.reduction('scan', 'inclusive') as Reduction;
  /** The same, over the ranks below this one. Rank 0 gets the reducer's identity. */
  readonly exclusiveScan = this.reduction('exclusiveScan', 'exclusive') as Reduction;

  /** Resolves when every rank has called it. */
  barrier(): Promise<void> {
    return blocking(() => () => this.transport.barrier());
  }

  /** Resolves to the root's elements, in this rank's View or else a new one, or to a clone of the root's value. */
  async broadcast<T>(data: T | undefined, options: RootOptions = {}): Promise<T> {
    return broadcast(this.transport, data, this.rootOf('broadcast', options)) as Promise<T>;
  }

  /** On the root, the ranks' Views one after another along the first axis, or an array of their values. */
  async gather<T>(data: T, options: RootOptions = {}): Promise<Gathered<T> | undefined> {
    return this.collect(data, this.rootOf('gather', options));
  }

  /** The same, on every rank. */
  async allGather<T>(data: T): Promise<Gathered<T>> {
    return (await this.collect(data, 'all'))!;
  }

  /** Gives each rank a nearly equal part of the first axis of the root's View, or its one of the root's values. */
  scatter<V extends View>(data: V | undefined, options?: RootOptions): Promise<V>;
  scatter<T>(values: readonly T[] | undefined, options?: RootOptions): Promise<T>;
  async scatter(data: unknown, options: RootOptions = {}): Promise<unknown> {
    return scatter(this.transport, data, this.rootOf('scatter', options));
  }

  /** Begins to send a View's elements, in row-major order. The tag is 0 by default. */
  startSend(view: View, to: number, options: { readonly tag?: number } = {}): Transfer {
    checkOptionNames('send', options, ['tag']);
    const [peer, tag] = [this.checkedRank('The rank to send to', to), checkedTag(options.tag ?? 0)];
    return new Message(new Lease(checkedView('send', view), 'read'), (data) =>
      this.transport.send(data, peer, tag),
    );
  }

  /** Begins to receive a message of the View's dtype, and at most its size. The tag is 0 by default. */
  startReceive(
    view: View,
    from: number | 'any',
    options: { readonly tag?: number | 'any' } = {},
  ): Transfer {
    checkOptionNames('receive', options, ['tag']);
    const peer = from === 'any' ? from : this.checkedRank('The rank to receive from', from);
    const tag = options.tag === 'any' ? 'any' : checkedTag(options.tag ?? 0);
    return new Message(new Lease(checkedView('receive', view), 'update'), (data) =>
      this.transport.receive(data, peer, tag),
    );
  }

  /** Sends, and resolves when the View may be changed again. */
  async send(view: View, to: number, options?: { readonly tag?: number }): Promise<void> {
    await this.startSend(view, to, options).wait();
  }

  /** Receives, and resolves when the View has the message. */
  async receive(
    view: View,
    from: number | 'any',
    options?: { readonly tag?: number | 'any' },
  ): Promise<Status> {
    return this.startReceive(view, from, options).wait();
  }

  /** The group of the ranks that give the same `color`, in the order of their keys. It lasts as long as the job. */
  async split(color: number, key = 0): Promise<Communicator> {
    if (!isIndex(color, 2 ** 31)) throw invalid("split's color", color, 'a whole number from 0');
    if ((key | 0) !== key) throw invalid("split's key", key, 'a 32-bit integer');
    return blocking(() => () => new Communicator(this.transport.split(color, key)));
  }

  /** @internal The first of `count` tags that no exchange under way has. */
  takeTags(count: number): number {
    return count * (this.exchanges++ % Math.floor(MAX_TAG / count));
  }

  /** @internal */
  rootOf(name: string, options: RootOptions, more: readonly string[] = []): number {
    checkOptionNames(name, options, ['root', ...more]);
    return this.checkedRank(`The root of ${name}`, options.root ?? 0);
  }

  private checkedRank(subject: string, rank: number): number {
    if (isIndex(rank, this.size)) return rank;
    const advice = this.size === 1 ? ', as this is a group of one (start more with mpirun)' : '';
    throw invalid(subject, rank, `a rank from 0 to ${this.size - 1}${advice}`);
  }

  private collect<T>(data: T, to: number | 'all'): Promise<Gathered<T> | undefined> {
    const { transport } = this;
    const gathered =
      data instanceof View
        ? gatherView(transport, data, to)
        : blocking(() => () => gatherValues(transport, data, to));
    return gathered as Promise<Gathered<T> | undefined>;
  }

  private reduction(name: string, recipient?: Recipient): unknown {
    return async (
      data: unknown,
      reducer: object = Sum,
      options: RootOptions & OutOptions<View> = {},
    ) => {
      if (!isReducer(reducer))
        throw invalid(
          `The reducer of ${name}`,
          reducer,
          'an object with `init` and `join`, or an array or record of these',
        );
      const more = data instanceof View ? ['out'] : [];
      if (recipient) checkOptionNames(name, options, more);
      const to = recipient ?? this.rootOf(name, options, more);
      if (data instanceof View)
        return reduceView(this.transport, name, data, reducer, to, options.out);
      return blocking(() => valueReduction(this.transport, data, reducer, to));
    };
  }
}
