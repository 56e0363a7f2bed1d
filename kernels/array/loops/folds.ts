// Reductions as data: how a state takes in a value, how two states merge, and what one yields.

import { capture, type DType } from 'granum';
import { WRAPS, same, type Formula } from '../basis/casts.js';
import { isBig, isFloat } from '../basis/dtypes.js';
import type { Scalar } from '../basis/types.js';

/** A state is a list whose first member counts the values so far. */
export interface Fold {
  /** The dtype as which each input is read. */
  readonly reads: DType;
  readonly start: readonly Scalar[];
  /** The dtypes of a stored state. */
  readonly dtypes: readonly DType[];
  /** `(state, values, index, args) => state` */
  readonly add: Formula;
  /** `(state, later state, _, args) => state` */
  readonly merge: Formula;
  /** `(state, args) => value` */
  readonly finish: Formula;
  /** The dtype of that value. */
  readonly yields: DType;
  readonly args?: object;
  /** The fold that merges stored states, if it is another. */
  readonly then?: Fold;
  /** Whether it must take the values one by one, in order. */
  readonly isOrdered?: boolean;
  /** Whether its result depends on the values' indices. */
  readonly isIndexed?: boolean;
}

type State = readonly number[];
type BigState = readonly [number, bigint];

const second = ([, value]: State): number => value;
const addEach = (a: State, b: State): State => a.map((value, k) => value + b[k]);

/** What accumulates values of a dtype. */
export const accumulatorOf = (dtype: DType): DType =>
  isFloat(dtype) ? 'float64' : dtype === 'bool' ? 'bool' : 'int64';

/** `+` or `*` on an accumulator, with its identity. */
export function operatorOf(
  kind: 'sum' | 'prod',
  dtype: DType,
): { join: Formula; identity: Scalar } {
  const isSum = kind === 'sum';
  if (dtype === 'bool') {
    const join = isSum ? (a: boolean, b: boolean) => a || b : (a: boolean, b: boolean) => a && b;
    return { join, identity: !isSum };
  }
  if (isFloat(dtype)) {
    const join = isSum ? (a: number, b: number) => a + b : (a: number, b: number) => a * b;
    return { join, identity: isSum ? 0 : 1 };
  }
  const join = isSum
    ? (a: bigint, b: bigint) => BigInt.asIntN(64, a + b)
    : (a: bigint, b: bigint) => BigInt.asIntN(64, a * b);
  return { join, identity: isSum ? 0n : 1n };
}

type Joining = Record<'join' | 'times', (a: number, b: number) => number>;

/** The sum or product of values that are read as `dtype`. */
export function totalFold(kind: 'sum' | 'prod', dtype: DType): Fold {
  const yields = accumulatorOf(dtype);
  const { join, identity } = operatorOf(kind, yields);
  return {
    reads: isFloat(dtype) ? dtype : yields,
    start: [0, identity],
    dtypes: ['float64', yields],
    add: ([n, total]: State, [x]: State, _: number, { join }: Joining) => [n + 1, join(total, x)],
    merge: ([n, a]: State, [m, b]: State, _: number, { join }: Joining) => [n + m, join(a, b)],
    finish: second,
    yields,
    args: { join },
    // In another order, a part could overflow before it met a zero, and give NaN.
    isOrdered: kind === 'prod' && isFloat(dtype),
  };
}

/** The sum of the products of two inputs. */
export function dotFold(dtype: DType): Fold {
  const fold = totalFold('sum', dtype);
  return {
    ...fold,
    add: ([n, total]: State, [x, y]: State, _: number, { join, times }: Joining) => [
      n + 1,
      join(total, times(x, y)),
    ],
    args: { ...fold.args, times: operatorOf('prod', fold.yields).join },
  };
}

export function meanFold(reads: DType): Fold {
  return {
    reads,
    start: [0, 0],
    dtypes: ['float64', 'float64'],
    add: ([n, sum]: State, [x]: State) => [n + 1, sum + Number(x)],
    merge: addEach,
    finish: ([n, sum]: State) => sum / n,
    yields: 'float64',
  };
}

/**
 * The sum of integers of up to 32 bits. One block's sum is exact as a number, which is vectorized,
 * and only the blocks are added as BigInts.
 */
export function wholeSumFold(reads: DType): Fold {
  const then: Fold = {
    ...totalFold('sum', 'int64'),
    merge: ([n, a]: BigState, [m, b]: BigState) => [n + m, BigInt.asIntN(64, a + BigInt(b))],
  };
  return { ...meanFold(reads), finish: ([, sum]: State) => BigInt(sum), yields: 'int64', then };
}

/** The sum of an input, in the dtype that is asked for. */
export function sumFold(from: DType, to: DType): Fold {
  return isBig(to) && !isBig(from) && !isFloat(from) ? wholeSumFold(from) : totalFold('sum', to);
}

/** The number of values. */
export function countFold(reads: DType): Fold {
  return {
    reads,
    start: [0],
    dtypes: ['float64'],
    add: ([n]: State) => [n + 1],
    merge: addEach,
    finish: ([n]: State) => n,
    yields: 'float64',
  };
}

/**
 * Welford's update and Chan's merge. The mean is kept as a distance from the first value, so that
 * a large common offset costs no digits.
 */
export function varianceFold(reads: DType, ddof: number, isRoot: boolean): Fold {
  return {
    reads,
    start: [0, 0, 0, 0],
    dtypes: ['float64', 'float64', 'float64', 'float64'],
    add: ([n, first, mean, squares]: State, [x]: State) => {
      const origin = n === 0 ? x : first;
      const gap = x - origin - mean;
      const step = gap * (1 / (n + 1));
      return [n + 1, origin, mean + step, squares + gap * (gap - step)];
    },
    merge: ([n, first, mean, squares]: State, [m, other, otherMean, more]: State) => {
      const origin = n === 0 ? other : first;
      const gap = m === 0 ? 0 : other - origin + otherMean - mean;
      const step = m === 0 ? 0 : gap * (m / (n + m));
      return [n + m, origin, mean + step, squares + more + gap * step * n];
    },
    finish: ([n, , , squares]: State, { ddof, root }: { ddof: number; root: typeof Math.sqrt }) =>
      root(squares / Math.max(0, n - ddof)),
    yields: 'float64',
    args: { ddof, root: isRoot ? Math.sqrt : same },
  };
}

interface Extreme {
  readonly side: 'min' | 'max';
  readonly wrap: (value: number) => number;
}

/** Whether `x` is further to the side than `best`. NaN is furthest. */
function beats(x: number, best: number, { side, wrap }: Extreme): boolean {
  const [a, b] = [wrap(x), wrap(best)];
  return (side === 'max' ? a > b : a < b) || (a !== a && b === b);
}

function extremeBasis(side: Extreme['side'], dtype: DType): Pick<Fold, 'reads' | 'args'> {
  const reads = dtype === 'bool' ? 'uint8' : dtype;
  return { reads, args: { side, wrap: isBig(dtype) ? WRAPS[dtype] : same } };
}

const addExtreme = capture(
  () => [beats],
  ([n, best]: State, [x]: State, _: number, args: Extreme): State => [
    n + 1,
    n === 0 || beats(x, best, args) ? x : best,
  ],
);
const mergeExtremes = capture(
  () => [beats],
  ([n, best]: State, [m, x]: State, _: number, args: Extreme): State => [
    n + m,
    n === 0 || (m > 0 && beats(x, best, args)) ? x : best,
  ],
);

/** The least or greatest value; NaN if there is none. */
export function extremeFold(side: Extreme['side'], dtype: DType): Fold {
  const basis = extremeBasis(side, dtype);
  const start = [0, isBig(dtype) ? 0n : isFloat(dtype) ? NaN : 0];
  const dtypes: DType[] = ['float64', basis.reads];
  return {
    ...basis,
    start,
    dtypes,
    add: addExtreme,
    merge: mergeExtremes,
    finish: second,
    yields: basis.reads,
  };
}

const addPlace = capture(
  () => [beats],
  ([n, best, at]: State, [x]: State, k: number, args: Extreme): State => {
    const wins = n === 0 || beats(x, best, args);
    return [n + 1, wins ? x : best, wins ? k : at];
  },
);
const mergePlaces = capture(
  () => [beats],
  ([n, best, at]: State, [m, x, k]: State, _: number, args: Extreme): State => {
    const wins = n === 0 || (m > 0 && (beats(x, best, args) || (k < at && !beats(best, x, args))));
    return [n + m, wins ? x : best, wins ? k : at];
  },
);

/** The first index of the least or greatest value; -1 if there is none. */
export function placeFold(side: Extreme['side'], dtype: DType): Fold {
  const basis = extremeBasis(side, dtype);
  return {
    ...basis,
    start: [0, isBig(dtype) ? 0n : 0, -1],
    dtypes: ['float64', basis.reads, 'float64'],
    add: addPlace,
    merge: mergePlaces,
    finish: ([, , at]: State) => at,
    isIndexed: true,
    yields: 'float64',
  };
}

/** The first or the last value; NaN if there is none. */
export function endFold(side: 'first' | 'last', dtype: DType): Fold {
  type Side = { readonly side: string };
  return {
    ...extremeFold('min', dtype),
    add: ([n, kept]: State, [x]: State, _: number, { side }: Side) => [
      n + 1,
      side === 'last' || n === 0 ? x : kept,
    ],
    merge: ([n, kept]: State, [m, x]: State, _: number, { side }: Side) => [
      n + m,
      (side === 'last' ? m > 0 : n === 0) ? x : kept,
    ],
    args: { side },
  };
}

/** Σ w (x − centre)², Σ w x and Σ w of the inputs x, w and centre, and what `finish` makes of them. */
export function weightedFold(finish: (state: State) => number): Fold {
  return {
    reads: 'float64',
    start: [0, 0, 0, 0],
    dtypes: ['float64', 'float64', 'float64', 'float64'],
    add: ([n, weights, sum, squares]: State, values: State) => {
      const [x, w] = values;
      const square = values.length > 2 ? (x - values[2]) ** 2 * w : 0;
      return [n + 1, weights + w, sum + w * x, squares + square];
    },
    merge: addEach,
    finish,
    yields: 'float64',
  };
}
