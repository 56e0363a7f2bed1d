import type { View } from 'granum';

export type Vector = View<'float64', 1>;
export type Matrix = View<'float64', 2>;

/** An array of a workload: its shape, and the interval of its initial values. */
export interface ArraySpec {
  readonly shape: readonly number[];
  readonly between: readonly [number, number];
}

/** One launch at one size. `peers/loops.cpp` has the same arrays, in the same order. */
export interface Problem {
  readonly pattern: 'for' | 'reduce' | 'scan';
  readonly begin: readonly number[];
  readonly end: readonly number[];
  readonly workunit: (...parameters: never[]) => unknown;
  /** The last array is the output. A reduction's output is its value. */
  readonly arrays: Readonly<Record<string, ArraySpec>>;
  readonly numbers?: Readonly<Record<string, number>>;
  /** What times are divided by, if not the iterations. */
  readonly items?: number;
  readonly schedule?: 'dynamic';
  /** Workunits that run first, over the same range and in the same graph. */
  readonly earlier?: readonly Problem['workunit'][];
}

/** A kernel of the suite. */
export interface Workload {
  readonly name: string;
  readonly kind: 'memory' | 'math' | 'branchy' | 'compute' | 'fusion';
  /** The `n` of the three sizes. */
  readonly sizes: readonly [cache: number, large: number, huge: number];
  problem(n: number): Problem;
}

/** The initial value of element `i` of a workload's array number `k`. The C++ has the same. */
export function initialValue(k: number, i: number, [low, high]: ArraySpec['between']): number {
  const mixed = Math.imul(i + 1, 0x9e3779b1 + 0x632be5ac * k);
  return low + ((high - low) * (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0)) / 2 ** 32;
}

/** A sum that notices elements in the wrong place. */
export function checksum(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * (1 + (i % 7));
  return sum;
}
