// Arguments that are numbers: one for the whole column, or one for each row.

import { View } from 'granum';
import { show } from './options.js';
import { checkNumbers, type Numbers } from './points.js';

/** What a number has to be. */
export interface Rule {
  readonly words: string;
  readonly test: (value: number) => boolean;
}

export const FINITE: Rule = { words: 'a finite number', test: Number.isFinite };
export const WHOLE: Rule = { words: 'a whole number', test: Number.isInteger };
export const NOT_NEGATIVE: Rule = {
  words: 'a finite number of 0 or more',
  test: (value) => value >= 0 && value < Infinity,
};

/** A number that keeps the rule. */
export function numberOf(name: string, value: unknown, { words, test }: Rule): number {
  if (typeof value === 'number' && test(value)) return value;
  throw new RangeError(`\`${name}\` is ${show(value)}, but must be ${words}.`);
}

/** A copy of the numbers on the host. */
export async function readNumbers(name: string, given: Numbers): Promise<Float64Array> {
  checkNumbers(name, given);
  return new Float64Array(given instanceof View ? await given.toTypedArray() : given);
}

/** One number, or one for each of `size` rows. Among those, `mayMiss` lets NaN pass. */
export async function perRow(
  name: string,
  given: number | Numbers,
  size: number,
  rule: Rule,
  mayMiss = false,
): Promise<number | Float64Array> {
  if (typeof given !== 'object' || given === null) return numberOf(name, given, rule);
  const values = await readNumbers(name, given);
  if (values.length !== size) {
    throw new RangeError(
      `\`${name}\` has ${values.length} elements and the column has ${size} rows. ` +
        'Give one number, or one for each row.',
    );
  }
  const odd = values.findIndex((value) => !rule.test(value) && !(mayMiss && Number.isNaN(value)));
  if (odd >= 0) numberOf(`${name}[${odd}]`, values[odd], rule);
  return values;
}

/** A row's value of what `perRow` gave. */
export function valueAt(values: number | Float64Array, row: number): number {
  return typeof values === 'number' ? values : values[row];
}
