// The form of a kernel of the suite.

import type { DType, Policy, Reducer, Reducers, ScatterView, Team, View } from 'granum';
import type { ArraySpec } from './arrays.js';

/** The names of a kernel's sizes. */
export const SIZES = ['cache', 'large'] as const;
export type Size = (typeof SIZES)[number];

/** A kernel's arguments by name. The parameters of its C and C++ functions have the same names. */
export type Specs = Record<string, ArraySpec | number>;

/** The arguments as a workunit gets them. */
export type Arguments<S> = {
  [K in keyof S]: S[K] extends ArraySpec<infer D, infer R> ? View<D, R> : S[K];
};

/** What a kernel's author writes. */
export interface Definition<S extends Specs = Specs> {
  /** With `_` for `-`, also the name of its function in C and in C++. */
  readonly name: string;
  /** The `n` that `args` gets at each size. */
  readonly sizes: readonly [cache: number, large: number];
  args(n: number): S;
  /** Lists the launches of one run. Any number of runs must keep the values ordinary. */
  launches(launch: Launcher<Arguments<S>>, args: Arguments<S>): void;
  /** Whether Granum gets the launches as one graph. */
  readonly graph?: boolean;
  /** In place of the rounding tolerance of its floats' dtype. */
  readonly tolerance?: number;
  /** The fraction of the elements that may differ, where rounding decides a branch. */
  readonly outliers?: number;
}

/** A definition, and where it came from. */
export interface Kernel extends Definition {
  readonly group: string;
  /** The path of its group's C and C++ files, without the extension. */
  readonly sources: string;
}

/** Takes note of launches. A workunit gets the kernel's arguments, unless it is given others. */
export interface Launcher<A> {
  for<P extends Policy, B = A>(
    policy: P,
    workunit: NoInfer<(...parameters: [...Indices<P>, args: B]) => void>,
    args?: B,
  ): void;
  /** `result` gets the value, one element for each number in it. */
  reduce<P extends Policy, const R extends Reducers = Reducer<number>>(
    policy: P,
    workunit: NoInfer<(...parameters: [...Indices<P>, running: Value<R>, args: A]) => Value<R>>,
    result: View,
    reducer?: R,
  ): void;
  scan(
    policy: Policy,
    workunit: (i: number, partial: number, final: boolean, args: A) => number,
    result?: View,
  ): void;
  /** A step between launches, such as a View's `fill` or a ScatterView's `contribute`. */
  host(step: () => unknown): void;
  scatterView<D extends Summable, R extends number>(target: View<D, R>): ScatterView<D, R>;
}

type Summable = Extract<DType, 'float64' | 'float32' | 'int32' | 'uint32'>;
type Value<R> = R extends { init(): infer T } ? T : { -readonly [K in keyof R]: Value<R[K]> };
type Numbers<N, Found extends number[] = []> = Found['length'] extends N
  ? Found
  : Numbers<N, [...Found, number]>;
type Indices<P> = P extends { readonly rank: infer R }
  ? Numbers<R>
  : P extends { readonly scratch: infer S extends Record<string, { shape: readonly number[] }> }
    ? [team: Team<S>]
    : [i: number];

/** Returns its argument. It is there to give the workunits the types of the arguments. */
export function kernel<S extends Specs>(definition: Definition<S>): Definition {
  return definition as unknown as Definition;
}
