// Relabelling, as in the fastremap package.

import { Min, capture, parallelReduce, type DType, type Element, type View } from 'granum';
import { Call } from '../basis/call.js';
import { invalid, whole, writable } from '../basis/checks.js';
import {
  BYTES,
  DTYPES,
  elementOf,
  fits,
  isBig,
  isFloat,
  isScalar,
  promote,
} from '../basis/dtypes.js';
import { part, recut } from '../basis/geometry.js';
import type { ArrayInput, DTypeOf, RankOf, Scalar } from '../basis/types.js';
import { assign, copied, flattened, valueOf } from '../loops/copies.js';
import { search, type Haystack } from '../loops/search.js';
import { sortRows } from '../loops/sort-lines.js';
import { along, asLine, type Line } from '../loops/terms.js';
import { arrayEqual, max, min } from '../reductions/whole.js';
import { runsOf, spread, taken } from './unique.js';

const INTEGERS = DTYPES.filter((dtype) => dtype.includes('int'));

/** The narrowest integer dtype for these values, unsigned if none is negative. */
function narrowest(name: string, values: readonly Scalar[]): DType {
  const dtype = INTEGERS.find((dtype) => values.every((value) => fits(value, dtype)));
  if (dtype) return dtype;
  throw new RangeError(`${name} has no integer dtype for all of ${values.join(', ')}.`);
}

const isWhole = (value: Scalar): boolean => typeof value !== 'number' || Number.isInteger(value);

async function extremesOf(view: View): Promise<Scalar[]> {
  return view.size ? Promise.all([min(view), max(view)]) : [];
}

/** Options of `refit`. */
export interface RefitOptions {
  /** A value that the dtype must hold, besides the elements. */
  readonly value?: number | bigint;
  /** Whether to keep the dtype if it holds the value. */
  readonly increaseOnly?: boolean;
}

/** A copy in the narrowest dtype that loses nothing. Integers stay integers, and floats floats. */
export async function refit<A extends ArrayInput>(
  a: A,
  options: RefitOptions = {},
): Promise<View<DType, RankOf<A>>> {
  using call = new Call('refit', options, ['value', 'increaseOnly']);
  const view = call.input(a);
  const { value = 0, increaseOnly } = options;
  if (!isScalar(value) || !(isFloat(view.dtype) || isWhole(value)))
    throw invalid('refit', 'the value', value, isFloat(view.dtype) ? 'a number' : 'a whole number');
  let { dtype } = view;
  if (isFloat(dtype)) {
    const isWide = Math.fround(Number(value)) !== Number(value) && !Number.isNaN(value);
    const mayShrink = dtype === 'float64' && !increaseOnly && !isWide;
    if (mayShrink && (await arrayEqual(view, copied(call, view, 'float32'), { equalNan: true })))
      dtype = 'float32';
    else if (isWide) dtype = 'float64';
  } else if (!(increaseOnly || dtype === 'bool') || !fits(value, dtype)) {
    const needed = [value, ...(await extremesOf(view))];
    const wide = INTEGERS.find(
      (other) => BYTES[other] >= BYTES[dtype] && needed.every((x) => fits(x, other)),
    );
    dtype = (increaseOnly && wide) || narrowest('refit', needed);
  }
  return call.keep(copied(call, view, dtype)) as never;
}

/** Old labels and their new values. An object's keys are read as numbers. */
export type LabelTable = ReadonlyMap<Scalar, Scalar> | Readonly<Record<string | number, Scalar>>;

/** Options of `remap`. */
export interface RemapOptions {
  /** Whether a label that is not in the table stays as it is. By default it is an error. */
  readonly preserveMissingLabels?: boolean;
  /** Whether to change the View itself. */
  readonly inPlace?: boolean;
}

/** The table's entries for labels that this dtype can hold, in ascending order. */
function entriesOf(table: LabelTable, dtype: DType): [Scalar, Scalar][] {
  const isMap = table instanceof Map;
  if (
    !isMap &&
    (typeof table !== 'object' || !table || Symbol.iterator in table || table instanceof Promise)
  )
    throw invalid('remap', 'the table', table, 'a Map or a plain object');
  const entries = new Map<Scalar, Scalar>();
  for (const [given, value] of isMap ? table : Object.entries(table)) {
    let key: unknown = given;
    if (typeof given === 'string' && /^-?\d+$/.test(given)) key = BigInt(given);
    else if (typeof given === 'string' && String(Number(given)) === given) key = Number(given);
    if (!isScalar(key) || !isScalar(value))
      throw invalid('remap', 'an entry of the table', [given, value], 'two numbers');
    if (isFloat(dtype) || (isWhole(key) && fits(key, dtype)))
      entries.set(elementOf('remap', key, dtype), value);
  }
  return [...entries].sort(([a], [b]) => (a < b || b !== b ? -1 : 1));
}

/** The dtype itself if it holds these values, and otherwise a wider one. */
function widened(dtype: DType, values: readonly Scalar[]): DType {
  if (isFloat(dtype)) return dtype;
  if (!values.every(isWhole)) return 'float64';
  const outside = values.filter((value) => !fits(value, dtype));
  if (!outside.length) return dtype;
  const wider = INTEGERS.find(
    (other) => promote(dtype, other) === other && outside.every((value) => fits(value, other)),
  );
  if (wider) return wider;
  throw new RangeError(
    `remap has no dtype for both ${dtype} and ${outside[0]}. Cast the array with astype.`,
  );
}

interface Lookup extends Haystack {
  readonly labels: Line;
  readonly values: Line;
  readonly out: Line;
  /** For each whole number from the first key to the last, its entry, or 0. */
  readonly slots?: Line;
  readonly distance: (label: never, first: never) => number;
}

const lookUp = capture(
  () => [search],
  (i: number, firstMissing: number, job: Lookup): number => {
    const { sorted, slots } = job;
    const label = job.labels[i];
    let at = 0;
    if (!slots) at = search(label, job);
    else if (label >= sorted[0] && label <= sorted[sorted.length - 1])
      at = slots[job.distance(label as never, sorted[0] as never)];
    const isFound =
      at < sorted.length &&
      (sorted[at] === label || (label !== label && sorted[at] !== sorted[at]));
    if (!isFound) return Math.min(firstMissing, i);
    job.out[i] = job.values[at];
    return firstMissing;
  },
);

/** A table of slots spares the search, if the keys are whole and leave few gaps. */
function slotsFor(call: Call, keys: readonly Scalar[], dtype: DType): Line | undefined {
  if (isFloat(dtype) || !keys.length) return undefined;
  const places = keys.map((key) => Number(BigInt(key) - BigInt(keys[0])));
  const span = places.at(-1)! + 1;
  if (span > 16 * keys.length + 1024) return undefined;
  const slots = new Int32Array(span);
  places.forEach((place, entry) => (slots[place] = entry));
  return asLine(call.input(slots));
}

/** Each label replaced by its value in a table. The dtype widens if a value needs it. */
export async function remap<A extends ArrayInput>(
  a: A,
  table: LabelTable,
  options: RemapOptions = {},
): Promise<View<DType, RankOf<A>>> {
  using call = new Call('remap', options, ['preserveMissingLabels', 'inPlace']);
  const view = call.input(options.inPlace ? writable('remap', 'the array', a) : a);
  const keyType = view.dtype === 'bool' ? 'uint8' : view.dtype;
  const entries = entriesOf(table, keyType);
  const dtype = widened(
    view.dtype,
    entries.map(([, value]) => value),
  );
  if (options.inPlace && dtype !== view.dtype)
    throw new RangeError(
      `remap needs ${dtype} for the table's values, so it cannot work in place on ${view.dtype}.`,
    );
  const labels = flattened(call, keyType === view.dtype ? view : copied(call, view, keyType));
  const out = call.empty(view.shape, dtype);
  if (options.preserveMissingLabels) assign(call, out, view);
  const keys = entries.map(([key]) => key);
  const job: Lookup = {
    labels: asLine(labels),
    sorted: asLine(call.input(keys, keyType)),
    slots: slotsFor(call, keys, keyType),
    distance: isBig(keyType)
      ? (a: bigint, b: bigint) => Number((a - b) & 0x7fffffffn)
      : (a: number, b: number) => a - b,
    side: 'left',
    values: asLine(
      call.input(
        entries.map(([, value]) => value),
        dtype,
      ),
    ),
    out: asLine(recut(out, labels.shape)),
  };
  const missing = await parallelReduce('remap', along(call, labels.size), lookUp, job, Min);
  if (missing < Infinity && !options.preserveMissingLabels) {
    const label = await valueOf(part(labels, 0, missing, missing + 1));
    throw new RangeError(
      `remap has no entry for the label ${label}. Add one, or set preserveMissingLabels.`,
    );
  }
  return (options.inPlace ? assign(call, view, out) : call.keep(out)) as never;
}

/** Options of `renumber`. */
export interface RenumberOptions {
  /** The first new label; 1 by default. */
  readonly start?: number;
  /** Whether 0 stays 0, as by default. */
  readonly preserveZero?: boolean;
  /** Whether to change the View itself, which keeps its dtype. */
  readonly inPlace?: boolean;
}

/**
 * Numbers the labels in the order in which they first appear, row by row, in the narrowest dtype.
 * The mapping leads from each old label to its new one.
 */
export async function renumber<A extends ArrayInput>(
  a: A,
  options: RenumberOptions = {},
): Promise<{ labels: View<DType, RankOf<A>>; mapping: Map<Element<DTypeOf<A>>, number> }> {
  using call = new Call('renumber', options, ['start', 'preserveZero', 'inPlace']);
  const view = call.input(options.inPlace ? writable('renumber', 'the array', a) : a);
  const { start = 1, preserveZero = true, inPlace } = options;
  whole('renumber', 'the start', start);
  const runs = await runsOf(call, view, true);
  const count = runs.starts.size;
  const firsts = recut(taken(call, runs.order!, runs.starts), [1, count]);
  const [byAppearance, old] = await Promise.all([
    sortRows(call, firsts, true).order!.toTypedArray() as Promise<Int32Array>,
    taken(call, runs.sorted, runs.starts).toArray() as Promise<Scalar[]>,
  ]);
  const mapping = new Map<Scalar, number>();
  const numbers = new Float64Array(count);
  let next = start;
  for (const run of byAppearance) {
    if (preserveZero && next === 0) next++;
    numbers[run] = preserveZero && Number(old[run]) === 0 ? 0 : next++;
    mapping.set(old[run], numbers[run]);
  }
  const dtype = narrowest('renumber', [start, Math.max(start, next - 1)]);
  if (
    inPlace &&
    !isFloat(view.dtype) &&
    next > start &&
    ![start, next - 1].every((value) => fits(value, view.dtype))
  )
    throw new RangeError(
      `renumber needs labels from ${start} to ${next - 1}, so it cannot work in place on ${view.dtype}.`,
    );
  const labels = spread(
    call,
    call.empty(view.shape, dtype),
    runs,
    copied(call, call.input(numbers), dtype),
  );
  return { labels: inPlace ? assign(call, view, labels) : call.keep(labels), mapping } as never;
}
