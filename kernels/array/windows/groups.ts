// Statistics of the slices along an axis that have the same label.

import type { DType, Element, View } from 'granum';
import { Call } from '../basis/call.js';
import { axisOf, invalid, show } from '../basis/checks.js';
import { RULES } from '../basis/dtypes.js';
import { recut } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, RankOf } from '../basis/types.js';
import { around } from '../loops/copies.js';
import { endFold } from '../loops/folds.js';
import { scatter, selectAlong } from '../loops/gather.js';
import { reduceSegments } from '../loops/reduce.js';
import { asLine, type Line } from '../loops/terms.js';
import { medianRequest, quantilesOf } from '../ordering/quantiles.js';
import { runsOf, taken } from '../ordering/unique.js';
import {
  applyInto,
  summariesOf,
  type Parts,
  type SkipOptions,
  type Stretches,
  type Summaries,
} from './summaries.js';

/** The groups of an array. In each result, they take the place of the axis, in the order of `keys`. */
export interface Groups<D extends DType, R extends number, Label> extends Summaries<D, R> {
  /** The distinct labels, in ascending order. */
  readonly keys: readonly Label[];
  /** How many slices have each. */
  readonly sizes: readonly number[];
  first(options?: SkipOptions): View<D, R>;
  last(options?: SkipOptions): View<D, R>;
}

/** Strings as their places in sorted order, and the strings for those places. */
function encode(labels: readonly unknown[]): [Int32Array, string[]] {
  const odd = labels.findIndex((label) => typeof label !== 'string');
  if (odd >= 0) throw invalid('groupby', `label ${odd}`, labels[odd], 'a string, as the first is');
  const names = [...new Set(labels as string[])].sort();
  const codes = new Map(names.map((name, code) => [name, code]));
  return [Int32Array.from(labels as string[], (label) => codes.get(label)!), names];
}

/** For each size, the numbers of the groups that have it. */
function groupsBySize(sizes: readonly number[]): Map<number, number[]> {
  const found = new Map<number, number[]>();
  sizes.forEach((size, k) => {
    if (!found.has(size)) found.set(size, []);
    found.get(size)!.push(k);
  });
  return found;
}

/**
 * Groups the slices along an axis, by default the first, by a label for each. Slices whose label is
 * NaN are in no group. The array is read anew by each statistic.
 */
export async function groupby<A extends ArrayInput, L extends ArrayInput | readonly string[]>(
  a: A,
  labels: L,
  options: { readonly axis?: number } = {},
): Promise<
  Groups<DTypeOf<A>, RankOf<A>, L extends readonly string[] ? L[number] : Element<DTypeOf<L>>>
> {
  using call = new Call('groupby', options, ['axis']);
  const { shape } = call.input(a);
  const axis = axisOf('groupby', options.axis ?? 0, shape);
  const [codes, names] =
    Array.isArray(labels) && typeof labels[0] === 'string' ? encode(labels) : [labels];
  const line = call.input(codes);
  if (line.rank !== 1 || line.size !== shape[axis])
    throw new RangeError(
      `groupby got labels of shape ${show(line.shape)} for axis ${axis} of the shape ${show(shape)}.`,
    );
  const runs = await runsOf(call, line, true);
  const [order, starts, values] = await Promise.all([
    runs.order!.toTypedArray() as Promise<Int32Array>,
    runs.starts.toTypedArray() as Promise<Int32Array>,
    taken(call, runs.sorted, runs.starts).toArray() as Promise<unknown[]>,
  ]);
  const keys = names ?? values.filter((value) => value === value);
  const bounds = new Int32Array(keys.length + 1).fill(line.size);
  bounds.set(starts);
  const sizes = keys.map((_, k) => bounds[k + 1] - bounds[k]);

  const resultFor = (call: Call, lines: View, dtype: DType): [View, View] => {
    const out = call.empty(shape.with(axis, keys.length), dtype);
    return [out, recut(out, lines.shape.with(1, keys.length))];
  };
  const sortedBy = (call: Call, lines: View): View => taken(call, lines, call.input(order), 1);
  const stretchesFor = (call: Call): Stretches<Line> => ({
    boundsOf: (k, bounds) => [bounds[k], bounds[k + 1]],
    args: asLine(call.input(bounds)),
  });
  const parts: Parts = {
    open: (call) => around(call, call.input(a), axis),
    fold(call, lines, reduction, dtype) {
      const [out, result] = resultFor(call, lines, dtype);
      reduceSegments(call, result, reduction, lines, { bounds, order: call.input(order) });
      return out;
    },
    median(call, lines, skipsNaN) {
      const [out, result] = resultFor(call, lines, RULES.mean(lines.dtype));
      // The groups of one size are the rows of one matrix. There are fewer sizes than √(2 length).
      for (const [size, groups] of groupsBySize(sizes)) {
        using step = call.inner();
        const places = new Int32Array(groups.length * size);
        groups.forEach((k, row) =>
          places.set(order.subarray(bounds[k], bounds[k + 1]), row * size),
        );
        const members = taken(step, lines, recut(step.input(places), [groups.length, size]), 1);
        const medians = step.own(quantilesOf(step, members, medianRequest(skipsNaN), { axis: 2 }));
        scatter(step, selectAlong(step, result, 1, step.input(groups, 'int32')), medians);
      }
      return out;
    },
    apply(call, lines, job, dtype) {
      const [out, result] = resultFor(call, lines, dtype);
      applyInto(call, result, sortedBy(call, lines), job, stretchesFor(call));
      return out;
    },
  };
  const end =
    (side: 'first' | 'last') =>
    (options: SkipOptions = {}): View => {
      using call = new Call(`groupby.${side}`, options, ['skipna']);
      const lines = parts.open(call);
      const reduction = { fold: endFold(side, lines.dtype), skipsNaN: options.skipna ?? true };
      return call.keep(parts.fold(call, lines, reduction, lines.dtype));
    };
  return {
    ...summariesOf('groupby', parts),
    first: end('first'),
    last: end('last'),
    keys,
    sizes: [...sizes],
  } as never;
}
