// The steps that the reducing kernels share.

import { capture, type View } from 'granum';
import type { Call } from '../basis/call.js';
import { castFor, type Cast } from '../basis/casts.js';
import { isFloat } from '../basis/dtypes.js';
import type { Fold } from './folds.js';
import { asGrid, read, type Grid, type Term } from './terms.js';

/** A fold, with what it leaves out. */
export interface Reduction {
  readonly fold: Fold;
  /** Whether to pass over the places where the first input is NaN. */
  readonly skipsNaN?: boolean;
  /** With fewer values than this, the result is NaN. */
  readonly least?: number;
}

export type State = number[];
type Update = (state: State, values: State, index: number, args: unknown) => State;

/** A fold as a kernel sees it. */
export interface Folding {
  readonly terms: readonly Term[];
  readonly start: State;
  readonly add: Update;
  readonly merge: Update;
  readonly args: unknown;
  readonly skips: 'NaN' | 'nothing';
}

/** Where a state goes: to one View for each member, or finished to the result. */
export interface Sink {
  readonly parts?: readonly Grid[];
  readonly result?: Cast & {
    readonly out: Grid;
    readonly finish: (state: State, args: unknown) => number;
    readonly least?: number;
  };
}

export function foldingOf({ fold, skipsNaN }: Reduction, terms: readonly Term[]): Folding {
  const { start, add, merge, args } = fold;
  const skips = skipsNaN && isFloat(fold.reads) ? 'NaN' : 'nothing';
  return { terms, start, add, merge, args, skips } as Folding;
}

export function resultSink({ fold, least }: Reduction, out: View): Sink {
  const { convert, wrap } = castFor(fold.yields, out.dtype);
  const result = { convert, wrap, out: asGrid(out), finish: fold.finish, least };
  return { result } as Sink;
}

export function partsFor(call: Call, fold: Fold, shape: readonly number[]): View[] {
  return fold.dtypes.map((dtype) => call.empty(shape, dtype));
}

/** The state after the values at these indices. */
export const absorb = capture(
  () => [read],
  (folding: Folding, state: State, at: readonly number[], index: number): State => {
    const values: State = folding.terms.map((term) => read(term, at));
    const next = folding.add(state, values, index, folding.args);
    if (folding.skips === 'nothing') return next;
    return next.map((member, k) => (values[0] === values[0] ? member : state[k]));
  },
);

export function store(
  { parts, result }: Sink,
  state: State,
  at: readonly number[],
  args: unknown,
): void {
  if (parts) parts.forEach((part, k) => part.set(...at, state[k]));
  if (!result) return;
  const value = result.wrap(result.convert(result.finish(state, args) as never) as never);
  result.out.set(...at, result.least !== undefined && state[0] < result.least ? NaN : value);
}
