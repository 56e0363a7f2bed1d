import { describe, expect, it } from 'vitest';
import { MATH_LIBRARY } from '../../../packages/compiler/math/index.js';
import { samplesFor } from './samples.js';

const {
  acos,
  asin,
  atan,
  atan2,
  cbrt,
  cos,
  exp,
  hypot,
  hypot3,
  log,
  log10,
  log2,
  pow,
  remainder,
  sin,
} = MATH_LIBRARY;

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

describe('results that are exact', () => {
  it('include every power of a small integer that fits in 53 bits', () => {
    const wrong = [];
    for (const base of range(-3000, 3000).filter((n) => Math.abs(n) > 1)) {
      for (let k = 0, power = 1; Number.isSafeInteger(power); k++, power *= base) {
        if (pow(base, k) !== power) wrong.push([base, k]);
      }
    }
    expect(wrong).toEqual([]);
  });

  it('include the powers of two, and their logarithms', () => {
    for (let k = -1074, power = Number.MIN_VALUE; k <= 1023; k++, power *= 2) {
      expect([pow(2, k), pow(0.5, -k), log2(power)]).toEqual([power, power, k]);
    }
  });

  it('include the powers of ten that are doubles', () => {
    expect(range(0, 22).filter((k) => pow(10, k) !== Number(`1e${k}`))).toEqual([]);
  });

  it('include log10 of every normal power of ten', () => {
    expect(range(-307, 308).filter((k) => log10(Number(`1e${k}`)) !== k)).toEqual([]);
  });

  it('include pow(x, 1)', () => {
    expect(samplesFor('cbrt', 100_000).filter(([x]) => !Object.is(pow(x, 1), x))).toEqual([]);
  });

  it('include squares and their roots by pow', () => {
    const roots = range(1, 50_000).flatMap((n) => [n, n * 1897]);
    expect(roots.filter((n) => pow(n, 2) !== n * n || pow(n * n, 0.5) !== n)).toEqual([]);
  });

  it('include the root of every cube below 2^53', () => {
    expect(range(-208_063, 208_063).filter((n) => cbrt(n * n * n) !== n)).toEqual([]);
  });

  it('include Pythagorean lengths at every scale', () => {
    for (let unit = Number.MIN_VALUE; 7 * unit < Infinity; unit *= 2) {
      expect(hypot(3 * unit, -4 * unit)).toBe(5 * unit);
      expect(hypot3(2 * unit, 3 * unit, 6 * unit)).toBe(7 * unit);
    }
  });

  it('include the landmarks of each function', () => {
    const { PI } = Math;
    expect([exp(0), log(1), log(Math.E), cos(0)]).toEqual([1, 0, 1, 1]);
    expect([sin(PI / 2), cos(PI), sin(-PI / 2), cos(2 * PI)]).toEqual([1, -1, -1, 1]);
    expect([asin(1), asin(-1), atan(1)]).toEqual([PI / 2, -PI / 2, PI / 4]);
    expect([acos(1), acos(0), acos(-1)]).toEqual([0, PI / 2, PI]);
    expect([atan2(0, 3), atan2(3, 0), atan2(0, -3), atan2(-3, 0)]).toEqual([
      0,
      PI / 2,
      PI,
      -PI / 2,
    ]);
    expect([atan2(3, 3), atan2(-3, -3)]).toEqual([PI / 4, -0.75 * PI]);
  });

  it('include every remainder, with the sign of the dividend', () => {
    const samples = samplesFor('remainder', 100_000);
    expect(samples.filter(([x, y]) => !Object.is(remainder(x, y), x % y))).toEqual([]);
  });
});
