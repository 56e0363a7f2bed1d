// Checks and conversions of what a caller passes.

import { View } from 'granum';

/** Numbers in a View, a typed array, or arrays of any depth. */
export type Numbers = View | ArrayLike<number> | readonly Numbers[];

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (typeof value === 'string') return `'${value}'`;
  return typeof value === 'object' && value ? `a ${value.constructor?.name}` : String(value);
}

/** The product of extents. */
export const sizeOf = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1);

/** The numbers from 0 to `count - 1`. */
export const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k);

/** `value`, if it is among the valid ones. */
export function oneOf<T extends string>(what: string, value: T, valid: readonly T[]): T {
  if (valid.includes(value)) return value;
  throw new RangeError(`${what} is ${show(value)}. Valid values: ${valid.join(', ')}.`);
}

/** `value`, if it is a whole number from `least` to `most`. */
export function whole(what: string, value: number, least: number, most = Infinity): number {
  if (Number.isSafeInteger(value) && value >= least && value <= most) return value;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new RangeError(`${what} must be a whole number ${range}, but is ${show(value)}.`);
}

/** Refuses an option that `subject` does not have. */
export function checkOptions(subject: string, options: object, valid: readonly string[]): void {
  if (typeof options !== 'object' || !options) {
    throw new TypeError(`${subject} takes its options in an object, but got ${show(options)}.`);
  }
  for (const name of Object.keys(options)) oneOf(`An option of ${subject}`, name, valid);
}

/** Refuses a value of another class. */
export function checkClass(
  what: string,
  value: unknown,
  type: { readonly prototype: object },
  wanted: string,
): void {
  if (Object.prototype.isPrototypeOf.call(type.prototype, value as object)) return;
  throw new TypeError(`${what} must be ${wanted}, but is ${show(value)}.`);
}

/** Refuses a shape that differs from `wanted`, in which a string stands for any extent. */
export function checkShape(
  what: string,
  shape: readonly number[],
  wanted: readonly (number | string)[],
): void {
  const fits = (extent: number | string, axis: number): boolean =>
    typeof extent === 'string' || extent === shape[axis];
  if (shape.length === wanted.length && wanted.every(fits)) return;
  throw new RangeError(
    `${what} must have the shape [${wanted.join(', ')}], but has ${show(shape)}.`,
  );
}

/** A float64 View of `numbers`: itself if it is one, or a copy. A flat list is cut into `row`s. */
export function toView(what: string, numbers: Numbers, row?: readonly number[]): View<'float64'> {
  if (typeof numbers !== 'object' || !numbers || !('length' in numbers)) {
    throw new TypeError(`${what} must be a View or an array, but is ${show(numbers)}.`);
  }
  const view = (
    numbers instanceof View && numbers.dtype === 'float64'
      ? numbers
      : View.from(numbers as number[], { dtype: 'float64' })
  ) as View<'float64'>;
  if (!row || view.rank !== 1) return view;
  if (view.size % sizeOf(row)) {
    throw new RangeError(
      `${what} has ${view.size} numbers, which is no multiple of ${sizeOf(row)}.`,
    );
  }
  return View.from(view as View<'float64', 1>, {
    shape: [view.size / sizeOf(row), ...row],
    dtype: 'float64',
  });
}
