// One operation's launches: their space, their labels and their temporary Views.

import {
  Min,
  RangePolicy,
  View,
  chooseSpace,
  describeSpace,
  fence,
  parallelFor,
  parallelReduce,
} from 'granum';

export type Floats = View<'float64', 1>;
export type Table = View<'float64', 2>;
export type Indices = View<'int32', 1>;
export type Flags = View<'bool', 1>;

/**
 * The coordinates from which an operation goes to a GPU, if no space is named. One that reads each
 * coordinate once can hardly repay the transfer; one that searches or projects does so sooner.
 */
export const CROSSOVER = { streaming: 20_000_000, searching: 1_000_000 } as const;

/** Too few iterations for SIMD, which loses where each lane has a long loop of its own. */
const UNEVEN_CHUNK = 7;

/** Launches on one space. Disposing of it frees the Views that it made and has not given away. */
export class Run {
  private readonly views = new Set<View>();
  readonly isDevice: boolean;

  constructor(
    /** The method that the user called. */
    readonly label: string,
    readonly space: string,
  ) {
    this.isDevice = describeSpace(space).isDevice;
  }

  /** Chooses the space and does the work. The Views in its result outlive the run. */
  static async perform<T>(
    label: string,
    choice: { size: number; crossover: number; space?: string },
    work: (run: Run) => T | Promise<T>,
  ): Promise<T> {
    using run = new Run(label, await chooseSpace(`geometry.${label}`, choice));
    const result = await work(run);
    await fence();
    run.release(result);
    return result;
  }

  /** A run for one round of a loop, whose Views need not last as long as this one's. */
  nested(): Run {
    return new Run(this.label, this.space);
  }

  /** Takes over a View. */
  own<V extends View>(view: V): V {
    this.views.add(view);
    return view;
  }

  /** Gives away a View, or those in an object at any depth, and lists them. */
  release(value: unknown): View[] {
    if (value instanceof View) return this.views.delete(value) ? [value] : [];
    if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) return [];
    return Object.values(value).flatMap((field) => this.release(field));
  }

  [Symbol.dispose](): void {
    for (const view of this.views) view.dispose();
  }

  /** A View whose elements are not yet set, as are those of the next four. */
  vector<D extends View['dtype']>(dtype: D, length: number): View<D, 1> {
    return this.own(View.empty([length], { dtype, label: this.label }));
  }

  floats(length: number): Floats {
    return this.vector('float64', length);
  }

  indices(length: number): Indices {
    return this.vector('int32', length);
  }

  flags(length: number): Flags {
    return this.vector('bool', length);
  }

  table(rows: number, columns: number): Table {
    return this.own(View.empty([rows, columns], { label: this.label }));
  }

  /** The label and the policy of a launch. */
  launch(step: string, count: number, chunkSize?: number): [string, RangePolicy] {
    const policy = new RangePolicy(0, Math.max(0, count), { space: this.space, chunkSize });
    return [`geometry.${this.label}: ${step}`, policy];
  }

  each<A>(step: string, count: number, work: (i: number, args: NoInfer<A>) => void, args: A): void {
    parallelFor(...this.launch(step, count), work, args);
  }

  /** As `each`, for iterations that are long and unlike each other. */
  eachTask<A>(
    step: string,
    count: number,
    work: (i: number, args: NoInfer<A>) => void,
    args: A,
    chunkSize = UNEVEN_CHUNK,
  ): void {
    parallelFor(...this.launch(step, count, chunkSize), work, args);
  }

  /** The first index that passes a test, or -1. */
  async find<A>(
    step: string,
    count: number,
    test: (i: number, args: NoInfer<A>) => boolean,
    args: A,
  ): Promise<number> {
    const first = await parallelReduce(
      ...this.launch(step, count),
      (i, first, { test, args }) => (test(i, args) ? Math.min(first, i) : first),
      { test, args },
      Min,
    );
    return first < Infinity ? first : -1;
  }
}
