// How the general kernels read their inputs.

import { MDRangePolicy, RangePolicy, type DType, type View } from 'granum';
import type { Call } from '../basis/call.js';
import { castFor, type Cast } from '../basis/casts.js';

/** A View as a kernel sees it, whatever its dtype and rank. */
export interface Grid {
  readonly shape: readonly number[];
  get(...at: number[]): never;
  set(...atAndValue: unknown[]): void;
}

/** A View of rank 1 as a kernel sees it. */
export interface Line<T = number> {
  [index: number]: T;
  readonly length: number;
}

export const asGrid = (view: View): Grid => view as unknown as Grid;
export const asLine = <T = number>(view: View): Line<T> => view as unknown as Line<T>;

/** An input of a kernel. Its kind is a string, so each kind is compiled apart. */
export type Term = Cast &
  (
    | { readonly kind: 'scalar'; readonly data: unknown }
    /** A `row` does not change along the last axis, so all lanes share one load. */
    | { readonly kind: 'grid' | 'row'; readonly data: Grid }
    /** The offset and strides of a linear function of the indices. A `run` ends in a stride of 1. */
    | { readonly kind: 'ramp' | 'run'; readonly data: readonly number[] }
  );

/** A term's value at these indices. */
export function read(term: Term, at: readonly number[]): never {
  const last = at.length - 1;
  let value: unknown;
  if (term.kind === 'scalar') value = term.data;
  else if (term.kind === 'grid') value = term.data.get(...at);
  else if (term.kind === 'row') value = term.data.get(...at.slice(0, last), 0);
  else {
    const steps = term.data as readonly number[];
    const add = (sum: number, i: number, axis: number): number =>
      sum + (axis === last && term.kind === 'run' ? i : i * steps[axis + 1]);
    value = at.reduce(add, steps[0]);
  }
  return term.wrap(term.convert(value as never) as never) as never;
}

/** A View that is read as `dtype`. */
export function termOf(view: View, dtype: DType = view.dtype): Term {
  const { convert, wrap } = castFor(view.dtype, dtype);
  const last = view.rank - 1;
  const kind = view.strides[last] === 0 && view.shape[last] > 1 ? 'row' : 'grid';
  return { kind, data: asGrid(view), convert, wrap };
}

export type Precision = 'float32' | 'float64';

/** Kernels here round only where they say so, hence float64 unless told otherwise. */
export function along(
  { space }: Call,
  length: number,
  precision: Precision = 'float64',
): RangePolicy {
  return new RangePolicy(0, length, { space, precision });
}

export function over<const S extends readonly number[]>(
  { space }: Call,
  shape: S,
  precision: Precision = 'float64',
): MDRangePolicy<S> {
  const begin = shape.map(() => 0);
  return new MDRangePolicy(begin as never, shape as never, { space, precision }) as never;
}
