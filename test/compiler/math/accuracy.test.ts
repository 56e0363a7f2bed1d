import { describe, expect, it } from 'vitest';
import { MATH_LIBRARY } from '../../../packages/compiler/math/index.js';
import { errorInUlp, exact, REFERENCE } from './reference.js';
import { neighbour, samplesFor, specialValuesFor } from './samples.js';

type Table = Record<string, (...args: number[]) => number>;

const BOUND_ULP = 2;
const WIDE_BOUND_ULP = 4;
const WIDE = ['pow', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh'];
const SAMPLES = 3000;

const LIBRARY: Table = MATH_LIBRARY;
const NAMES = Object.keys(LIBRARY);
const BUILT_IN: Table = { hypot3: Math.hypot, remainder: (x, y) => x % y };
for (const name of NAMES) BUILT_IN[name] ??= (Math as unknown as Table)[name];

const isOrdinary = (x: number): boolean => Number.isFinite(x) && x !== 0;

/** Whether ECMAScript fixes the result: a special argument, a pole, or outside the domain. */
function isSpecified(name: string, args: number[]): boolean {
  const expected = BUILT_IN[name](...args);
  if (name.startsWith('hypot')) return !args.every(Number.isFinite) || expected === 0;
  const isPole = Math.abs(args[0]) === 1 && !isOrdinary(expected);
  return !args.every(isOrdinary) || Number.isNaN(expected) || isPole;
}

describe.each(NAMES)('%s', (name) => {
  const bound = name === 'remainder' ? 0 : WIDE.includes(name) ? WIDE_BOUND_ULP : BOUND_ULP;
  const samples = samplesFor(name, SAMPLES);

  it(`is within ${bound} ULP over the whole range`, () => {
    const measured = samples.filter((args) => !isSpecified(name, args));
    let worst = { error: 0, args: measured[0] };
    for (const args of measured) {
      const result = LIBRARY[name](...args);
      const error = Number.isNaN(result)
        ? Infinity
        : errorInUlp(exact(result), REFERENCE[name](...args));
      if (error > worst.error) worst = { error, args };
    }
    expect(measured.length).toBeGreaterThan(SAMPLES / 2);
    expect(worst.error, `${name}(${worst.args.join(', ')})`).toBeLessThanOrEqual(bound);
  });

  it('gives the results that ECMAScript specifies', () => {
    const specified = samples.filter((args) => isSpecified(name, args));
    expect(specified.length).toBeGreaterThanOrEqual(5);
    expect(
      specified.filter((args) => !Object.is(LIBRARY[name](...args), BUILT_IN[name](...args))),
    ).toEqual([]);
  });

  it('overflows and underflows as Math does, with the same sign', () => {
    const differs = (args: number[]): boolean => {
      const expected = BUILT_IN[name](...args);
      return !isOrdinary(expected) && !Object.is(LIBRARY[name](...args), expected);
    };
    expect(specialValuesFor(name).filter(differs)).toEqual([]);
  });
});

describe('the range of results', () => {
  it.each(['sin', 'cos', 'tanh'])('keeps |%s| at most 1', (name) => {
    expect(samplesFor(name, 50_000).filter(([x]) => Math.abs(LIBRARY[name](x)) > 1)).toEqual([]);
  });

  it('keeps cosh at least 1', () => {
    expect(samplesFor('cosh', 50_000).filter(([x]) => LIBRARY.cosh(x) < 1)).toEqual([]);
  });

  it.each([
    ['exp', 709.782712893384],
    ['expm1', 709.782712893384],
    ['sinh', 710.4758600739439],
    ['cosh', 710.4758600739439],
  ])('keeps %s finite up to %d and no further', (name, last) => {
    expect(LIBRARY[name](last)).toBeLessThan(Infinity);
    expect(LIBRARY[name](neighbour(last, 1))).toBe(Infinity);
  });
});
