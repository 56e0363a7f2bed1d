// What a workunit gets from a TeamPolicy.

import type { DType } from '../compiler/dtype.js';
import type { Reducer, Reducers, ValueOf } from './reducers.js';
import type { View } from './view/view.js';

/** A scratch View. It starts as zeros in each team, and its dtype is `float64` unless named. */
export interface ScratchOptions {
  readonly shape: readonly number[];
  readonly dtype?: DType;
  /** Whether each member has one of its own. */
  readonly perThread?: boolean;
}

/** The scratch Views of a team, by name. */
export type ScratchSet = Readonly<Record<string, ScratchOptions>>;

/** A count, or a begin and an excluded end. */
export type TeamRange = number | readonly [begin: number, end: number];

/** A nested reduction or scan, whose function takes `More` after the running value. */
interface Nested<More extends unknown[]> {
  (range: TeamRange, body: (index: number, sum: number, ...more: More) => number): number;
  <T>(
    range: TeamRange,
    body: NoInfer<(index: number, running: T, ...more: More) => T>,
    reducer: Reducer<T>,
  ): T;
  <const R extends Reducers>(
    range: TeamRange,
    body: NoInfer<(index: number, running: ValueOf<R>, ...more: More) => ValueOf<R>>,
    reducers: R,
  ): ValueOf<R>;
}

/** One member of a team. Every member runs the whole workunit. */
export interface Team<S extends ScratchSet = Record<never, never>> {
  readonly leagueRank: number;
  readonly leagueSize: number;
  readonly teamRank: number;
  readonly teamSize: number;
  readonly vectorLength: number;
  readonly scratch: {
    readonly [K in keyof S]: View<
      S[K] extends { readonly dtype: infer D extends DType } ? D : 'float64',
      S[K]['shape']['length']
    >;
  };
  /** Shares the indices among the members. It does not wait for the others. */
  parallelFor(range: TeamRange, body: (index: number) => void): void;
  /** The same for a reduction, whose result all members get. It is also a barrier. */
  readonly parallelReduce: Nested<[]>;
  /** The same for a scan, whose total all members get. */
  readonly parallelScan: Nested<[final: boolean]>;
  /** The three patterns over this member's vector lanes. */
  vectorFor(range: TeamRange, body: (index: number) => void): void;
  readonly vectorReduce: Nested<[]>;
  readonly vectorScan: Nested<[final: boolean]>;
  /** Runs `body` once for the team, on its first member. It does not wait. */
  single(body: () => void): void;
  /** Runs `body` once for this member, whatever its lanes. */
  threadSingle(body: () => void): void;
  /** Waits for all members, and then sees what they have written. */
  barrier(): void;
  /** The `value` of the member `from`, by default the first. It is also a barrier. */
  broadcast<T>(value: T, from?: number): T;
}
