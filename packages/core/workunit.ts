// The types of workunits. Each is inferred from the policy, the arguments and the reducer.

import type { Pattern } from '../compiler/ir/kernel.js';
import type { MDRangePolicy, RangePolicy } from './policy.js';
import type { Reducer, Reducers, ValueOf } from './reducers.js';
import type { TeamPolicy } from './team-policy.js';
import type { ScratchSet, Team } from './team.js';
import type { PerAxis } from './view/types.js';
import type { View } from './view/view.js';

/** What a launch iterates over. A number `n` means `new RangePolicy(0, n)`. */
export type Policy =
  | number
  | RangePolicy<string>
  | MDRangePolicy<readonly number[], string>
  | TeamPolicy<ScratchSet, string>;

type Indices<P> = P extends { readonly rank: infer R extends number }
  ? PerAxis<R>
  : P extends { readonly scratch: infer S extends ScratchSet }
    ? [team: Team<S>]
    : [i: number];

type TagOf<P> = P extends { readonly tag?: infer Tag extends string }
  ? string extends Tag
    ? 'run'
    : Tag
  : 'run';

/** The function of each pattern, for a running value `T` and arguments `A`. */
interface Signatures<P, T, A> {
  for: (...parameters: [...Indices<P>, args: A]) => void;
  reduce: (...parameters: [...Indices<P>, running: T, args: A]) => T;
  scan: (i: number, partial: T, final: boolean, args: A) => T;
}

/** A function, or a functor `F` that has it as the method that the policy names. */
export type Workunit<Kind extends Pattern, P, T, A, F> =
  | NoInfer<Signatures<P, T, A>[Kind]>
  | (F & ThisType<F> & NoInfer<{ readonly [K in TagOf<P>]: Signatures<P, T, A>[Kind] }>);

/** A functor with an `init` is its own reducer. `F` is `never` while TypeScript reads a `capture`. */
type RunningOf<F> = [F] extends [never] ? number : F extends { init(): infer T } ? T : number;

/** The forms of `parallelFor`. */
export interface ParallelFor {
  <P extends Policy, F, A = undefined>(
    policy: P,
    workunit: Workunit<'for', P, never, A, F>,
    args?: A,
  ): void;
  <P extends Policy, F, A = undefined>(
    label: string,
    policy: P,
    workunit: Workunit<'for', P, never, A, F>,
    args?: A,
  ): void;
}

/** Whether `W` is a function that may return nothing. It is `unknown` before TypeScript has read it. */
type MayForget<W> = 0 extends 1 & W
  ? false
  : unknown extends W
    ? true
    : [W] extends [(...parameters: never) => infer Result]
      ? unknown extends Result
        ? false
        : undefined extends Result
          ? true
          : false
      : false;

/** No function has this type, and so the error quotes it. */
type Reminder<W> = unknown extends W
  ? unknown
  : 'The workunit must return the running value. Is a `return` missing?';

/** No call has this many arguments, and so the error of any other mistake comes from another form. */
type IfForgotten<W> = MayForget<W> extends true ? unknown[] : Readonly<PerAxis<8>>;

/** The forms of `parallelReduce` and `parallelScan`. */
interface Yielding<Kind extends Pattern, Range extends Policy> {
  <P extends Range, F, T>(
    policy: P,
    workunit: Workunit<Kind, P, T, undefined, F>,
    reducer: Reducer<T>,
    result?: View,
  ): Promise<T>;
  <P extends Range, F, A, T>(
    policy: P,
    workunit: Workunit<Kind, P, T, A, F>,
    args: A,
    reducer: Reducer<T>,
    result?: View,
  ): Promise<T>;
  <P extends Range, F, A, const R extends Reducers>(
    policy: P,
    workunit: Workunit<Kind, P, ValueOf<R>, A, F>,
    args: A,
    reducers: R,
    result?: View,
  ): Promise<ValueOf<R>>;
  <P extends Range, F, const R extends Reducers>(
    policy: P,
    workunit: Workunit<Kind, P, ValueOf<R>, undefined, F>,
    reducers: R,
    result?: View,
  ): Promise<ValueOf<R>>;
  <P extends Range, F, A = undefined>(
    policy: P,
    workunit: Workunit<Kind, P, RunningOf<F>, A, F>,
    args?: A,
    result?: View,
  ): Promise<RunningOf<F>>;
  <P extends Range, F, T>(
    label: string,
    policy: P,
    workunit: Workunit<Kind, P, T, undefined, F>,
    reducer: Reducer<T>,
    result?: View,
  ): Promise<T>;
  <P extends Range, F, A, T>(
    label: string,
    policy: P,
    workunit: Workunit<Kind, P, T, A, F>,
    args: A,
    reducer: Reducer<T>,
    result?: View,
  ): Promise<T>;
  <P extends Range, F, A, const R extends Reducers>(
    label: string,
    policy: P,
    workunit: Workunit<Kind, P, ValueOf<R>, A, F>,
    args: A,
    reducers: R,
    result?: View,
  ): Promise<ValueOf<R>>;
  <P extends Range, F, const R extends Reducers>(
    label: string,
    policy: P,
    workunit: Workunit<Kind, P, ValueOf<R>, undefined, F>,
    reducers: R,
    result?: View,
  ): Promise<ValueOf<R>>;
  <P extends Range, F, A = undefined>(
    label: string,
    policy: P,
    workunit: Workunit<Kind, P, RunningOf<F>, A, F>,
    args?: A,
    result?: View,
  ): Promise<RunningOf<F>>;
  /** No call fits these two forms. They word the error of a forgotten `return`. */
  <W>(policy: Range, workunit: W & NoInfer<Reminder<W>>, ...rest: IfForgotten<W>): Promise<never>;
  <W>(
    label: string,
    policy: Range,
    workunit: W & NoInfer<Reminder<W>>,
    ...rest: IfForgotten<W>
  ): Promise<never>;
}

/** The forms of `parallelReduce`. */
export type ParallelReduce = Yielding<'reduce', Policy>;

/** The forms of `parallelScan`. */
export type ParallelScan = Yielding<'scan', number | RangePolicy<string>>;
