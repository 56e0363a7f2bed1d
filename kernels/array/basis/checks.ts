// Checks of arguments, and the words of their errors.

import { View, type DType } from 'granum';
import { DTYPES } from './dtypes.js';
import type { Axes } from './types.js';

export const MAX_RANK = 8;

/** A value as an error shows it. */
export function show(value: unknown): string {
  if (value instanceof View) return `a View of shape ${show(value.shape)}`;
  if (value instanceof Promise) return 'a promise, which lacks its `await`';
  if (Array.isArray(value))
    return `[${value.slice(0, 9).map(show).join(', ')}${value.length > 9 ? ', …' : ''}]`;
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 80));
  if (Object(value) !== value) return String(value);
  const type = (value as object).constructor?.name ?? 'Object';
  return `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type}`;
}

export function invalid(name: string, what: string, value: unknown, wanted: string): TypeError {
  return new TypeError(`In ${name}, ${what} must be ${wanted}, but is ${show(value)}.`);
}

/** The options that are on or off. */
const FLAGS = new Set(
  `keepdims copy endpoint retstep sparse wrap center skipna equalNan inPlace increaseOnly
  preserveZero preserveMissingLabels returnIndex returnInverse returnCounts`.split(/\s+/),
);

export function checkOptions(name: string, options: unknown, known: readonly string[]): void {
  const prototype: unknown = options && typeof options === 'object' && options.constructor?.name;
  if (prototype !== 'Object' && prototype !== undefined)
    throw invalid(name, 'the options', options, `an object with any of ${known.join(', ')}`);
  if (options === undefined) throw invalid(name, 'the options', options, 'an object');
  for (const key in options as object) {
    const value = (options as Record<string, unknown>)[key];
    if (!known.includes(key))
      throw new TypeError(`${name} has no option \`${key}\`. It has: ${known.join(', ')}.`);
    if (value === undefined) continue;
    if (FLAGS.has(key) && typeof value !== 'boolean') throw invalid(name, key, value, 'a boolean');
    if (key === 'dtype') dtypeNamed(name, value);
  }
}

/** The options, with one of them that was given in NumPy's way, as an argument before them. */
export function withLeading<O extends object>(
  key: keyof O,
  [first, second]: readonly [unknown?, unknown?],
): O {
  return (typeof first === 'number' ? { [key]: first, ...(second as O) } : (first ?? {})) as O;
}

/** Options, alone or after a number that stands for one of them. */
export type Leading<O> = [options?: O] | [count: number, options?: O];

export function oneOf<T>(name: string, what: string, value: unknown, valid: readonly T[]): T {
  if (valid.includes(value as T)) return value as T;
  throw invalid(name, what, value, `one of ${valid.join(', ')}`);
}

export const dtypeNamed = (name: string, dtype: unknown): DType =>
  oneOf(name, 'the dtype', dtype, DTYPES);

export function whole(name: string, what: string, value: unknown, least = -Infinity): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw invalid(name, what, value, `a whole number${least > -Infinity ? ` from ${least}` : ''}`);
}

export function shapeFrom(name: string, shape: unknown, least = 0): number[] {
  const extents: unknown[] = Array.isArray(shape) ? [...shape] : [shape];
  const isExtent = (extent: unknown): boolean =>
    Number.isSafeInteger(extent) && (extent as number) >= least;
  if (extents.length <= MAX_RANK && extents.every(isExtent)) return extents as number[];
  throw invalid(name, 'the shape', shape, `at most ${MAX_RANK} whole numbers from ${least}`);
}

/** An axis of a shape, counted from the first. `added` is how many axes the result has more. */
export function axisOf(name: string, axis: unknown, shape: readonly number[], added = 0): number {
  const [index, rank] = [whole(name, 'an axis', axis), shape.length + added];
  if (index >= -rank && index < rank) return index < 0 ? index + rank : index;
  throw new RangeError(`${name} has no axis ${index} in an array of shape ${show(shape)}.`);
}

/** Distinct axes in the order given, or all of them. */
export function axesOf(
  name: string,
  axes: Axes | null | undefined,
  shape: readonly number[],
  added = 0,
): number[] {
  if (axes === undefined || axes === null) return shape.map((_, axis) => axis);
  const list = (Array.isArray(axes) ? axes : [axes]).map((axis) =>
    axisOf(name, axis, shape, added),
  );
  if (new Set(list).size === list.length) return list;
  throw new RangeError(`${name} has an axis twice in ${show(axes)}.`);
}

export function needRank(
  name: string,
  what: string,
  view: View,
  least: number,
  most = least,
): void {
  if (view.rank >= least && view.rank <= most) return;
  const wanted = most === least ? least : `${least} ${most < MAX_RANK ? `or ${most}` : 'or more'}`;
  throw new RangeError(
    `${name} needs ${what} of rank ${wanted}, not of shape ${show(view.shape)}.`,
  );
}

export function needList(name: string, what: string, list: unknown): void {
  if (!Array.isArray(list) || !list.length)
    throw invalid(name, what, list, 'a list of one or more');
}

export function needFunction(name: string, kernel: unknown): void {
  if (typeof kernel !== 'function') throw invalid(name, 'the kernel', kernel, 'a function');
}

/** A View that a function may change. */
export function writable(name: string, what: string, view: unknown): View {
  if (!(view instanceof View))
    throw invalid(name, what, view, 'a View, which `asarray` makes, to be written');
  if (view.size && view.strides.some((stride, axis) => stride === 0 && view.shape[axis] > 1))
    throw new RangeError(`${name} cannot write to a broadcast View. Write to a copy of it.`);
  return view;
}
