// The methods that groups, rolling windows and blocks have in common.

import { parallelFor, type DType, type View } from 'granum';
import { Call } from '../basis/call.js';
import { axisOf, needFunction } from '../basis/checks.js';
import { RULES } from '../basis/dtypes.js';
import { otherAxes, recut } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, Minus, RankOf, Ruled, Scalar } from '../basis/types.js';
import { grouped } from '../loops/copies.js';
import { outcome, type Outcome } from '../reductions/reduction.js';
import { asGrid, over, type Grid } from '../loops/terms.js';
import type { Reduction } from '../loops/states.js';
import { planFor, type Statistic } from '../reductions/statistics.js';
import type { SpreadOptions } from '../reductions/whole.js';

/** Whether to pass over NaN, as by default. */
export interface SkipOptions {
  readonly skipna?: boolean;
}

/** Options of a user's kernel on lines. */
export interface KernelOptions<D extends DType, Args> {
  /** The result's dtype; by default that of the array if it has floats, and otherwise `float64`. */
  readonly dtype?: D;
  /** The kernel's second parameter. */
  readonly args?: Args;
}

/** A kernel that makes one value of a line of elements. It must not write to them. */
export type LineKernel<D extends DType, Args> = (values: View<D, 1>, args: Args) => Scalar;

/** Statistics of each part of an array. Every result has the array's rank. */
export interface Summaries<
  D extends DType,
  R extends number,
  Sum extends DType = Ruled<'sum', D>,
  Extreme extends DType = D,
> {
  sum(options?: SkipOptions): View<Sum, R>;
  prod(options?: SkipOptions): View<Sum, R>;
  mean(options?: SkipOptions): View<Ruled<'mean', D>, R>;
  var(options?: SkipOptions & SpreadOptions): View<Ruled<'mean', D>, R>;
  std(options?: SkipOptions & SpreadOptions): View<Ruled<'mean', D>, R>;
  min(options?: SkipOptions): View<Extreme, R>;
  max(options?: SkipOptions): View<Extreme, R>;
  median(options?: SkipOptions): View<Ruled<'mean', D>, R>;
  /** How many elements are not NaN. */
  count(): View<'int64', R>;
  /** Compiles `kernel(values, args)`, and calls it on the elements of each part, NaN included. */
  reduce<Args = undefined, Out extends DType = Ruled<'mean', D>>(
    kernel: LineKernel<D, Args>,
    options?: KernelOptions<Out, Args>,
  ): View<NoInfer<Out>, R>;
}

/** How an array is cut into parts. */
export interface Parts {
  /** The array as the statistics read it. */
  open(call: Call): View;
  /** The dtype that a statistic starts from, if it is not the array's. */
  readonly reads?: (dtype: DType) => DType;
  fold(call: Call, view: View, reduction: Reduction, dtype: DType): View;
  median(call: Call, view: View, skipsNaN: boolean): View;
  apply(call: Call, view: View, job: UserJob, dtype: DType): View;
}

/** A user's kernel with its arguments. */
export interface UserJob {
  readonly kernel: (values: never, args: unknown) => unknown;
  readonly args: unknown;
}

export function summariesOf(name: string, parts: Parts): Summaries<DType, number> {
  const method =
    (statistic: Statistic, ...known: string[]) =>
    (options: SkipOptions & SpreadOptions = {}): never => {
      using call = new Call(`${name}.${statistic}`, options, known);
      const view = parts.open(call);
      const { fold, dtype } = planFor(
        statistic,
        parts.reads?.(view.dtype) ?? view.dtype,
        options,
        call.name,
      );
      return call.keep(
        parts.fold(call, view, { fold, skipsNaN: options.skipna ?? true }, dtype),
      ) as never;
    };
  return {
    sum: method('sum', 'skipna'),
    prod: method('prod', 'skipna'),
    mean: method('mean', 'skipna'),
    var: method('var', 'skipna', 'ddof'),
    std: method('std', 'skipna', 'ddof'),
    min: method('min', 'skipna'),
    max: method('max', 'skipna'),
    count: method('count'),
    median(options = {}) {
      using call = new Call(`${name}.median`, options, ['skipna']);
      return call.keep(parts.median(call, parts.open(call), options.skipna ?? true)) as never;
    },
    reduce(kernel, options = {}) {
      using call = new Call(`${name}.reduce`, options, ['dtype', 'args']);
      needFunction(call.name, kernel);
      const view = parts.open(call);
      const job = { kernel, args: options.args } as UserJob;
      return call.keep(
        parts.apply(call, view, job, options.dtype ?? RULES.mean(view.dtype)),
      ) as never;
    },
  };
}

/** Which stretch of a line each result is made from. */
export interface Stretches<Args> {
  /** Its first index and the one after its last. For kernels. */
  readonly boundsOf: (k: number, args: Args) => readonly [number, number];
  readonly args: Args;
  /** With fewer elements than this that are not NaN, the result is NaN. */
  readonly least?: number;
}

interface LineJob extends Stretches<unknown> {
  readonly lines: View<DType, 3>;
  readonly out: Grid;
  readonly user: UserJob;
}

function applyToStretch(o: number, k: number, j: number, job: LineJob): void {
  const { user, least } = job;
  const [begin, end] = job.boundsOf(k, job.args);
  const values = job.lines.subview(o, [begin, end], j);
  let count = 0;
  if (least !== undefined)
    for (let i = 0; i < values.length; i++) count += values[i] === values[i] ? 1 : 0;
  if (least !== undefined && count < least) job.out.set(o, k, j, NaN);
  else job.out.set(o, k, j, user.kernel(values as never, user.args));
}

/** Calls a user's kernel on stretches of (outer, length, inner), for (outer, stretches, inner). */
export function applyInto<Args>(
  call: Call,
  out: View,
  lines: View,
  user: UserJob,
  stretches: Stretches<Args>,
): void {
  const job = { ...stretches, lines, out: asGrid(out), user } as LineJob;
  const [outer, count, inner] = out.shape;
  parallelFor(call.name, over(call, [outer, count, inner]), applyToStretch, job);
}

/** Calls a user's kernel on each row of a matrix, for a row-major View of as many elements. */
export function applyToRows(call: Call, out: View, rows: View, user: UserJob): View {
  const [count, length] = rows.shape;
  const lines = rows.restride({
    shape: [1, length, count],
    strides: [0, rows.strides[1], rows.strides[0]],
  });
  applyInto(call, recut(out, [1, 1, count]), lines, user, {
    boundsOf: (_, length) => [0, length],
    args: length,
  });
  return out;
}

/** Compiles `kernel(values, args)`, and calls it on each line along an axis, by default the last. */
export function applyAlongAxis<
  A extends ArrayInput,
  Args = undefined,
  D extends DType = Ruled<'mean', DTypeOf<A>>,
>(
  kernel: LineKernel<DTypeOf<A>, Args>,
  a: A,
  options: KernelOptions<D, Args> & { readonly axis?: number } = {},
): NoInfer<Outcome<D, Minus<RankOf<A>, 1>>> {
  using call = new Call('applyAlongAxis', options, ['axis', 'dtype', 'args']);
  needFunction(call.name, kernel);
  const view = call.input(a);
  const axis = axisOf(call.name, options.axis ?? -1, view.shape);
  const out = call.empty(view.shape.toSpliced(axis, 1), options.dtype ?? RULES.mean(view.dtype));
  const rows = grouped(call, view, [otherAxes(view.rank, [axis]), [axis]]);
  return outcome(
    call.keep(applyToRows(call, out, rows, { kernel, args: options.args } as UserJob)),
    {},
  );
}
