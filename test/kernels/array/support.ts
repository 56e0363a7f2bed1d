import { finalize, initialize } from 'granum';
import { afterAll, beforeAll, describe } from 'vitest';
import { BACKENDS, GPU } from '../../support/backends.js';
import { EXHAUSTIVE, HAS_GPU } from '../../support/system.js';

export const WASM = { space: 'threads', codegen: 'wasm', threads: 3 };
export const DEBUG = { space: 'serial', codegen: 'js', debug: true };
export const GPUS = HAS_GPU ? [GPU] : [];

/** The usual back ends, or in an exhaustive run each generator, the GPU and debug mode. */
export const backends = (...usual) =>
  EXHAUSTIVE ? [...BACKENDS.filter(({ space }) => space !== 'serial'), DEBUG] : usual;

/** Declares the same tests once for each of these back ends. */
export function on(list, title, declare) {
  for (const backend of list) {
    describe(`${title} on ${backend.debug ? 'debug mode' : `${backend.space} with ${backend.codegen}`}`, () => {
      beforeAll(() => initialize({ debug: false, ...backend }));
      afterAll(finalize);
      declare(backend);
    });
  }
}

export const range = (length) => Array.from({ length }, (_, k) => k);

/** A result's elements in row-major order, as numbers. */
export async function numbersOf(result) {
  const value = await result;
  return typeof value === 'object'
    ? Array.from(await value.toTypedArray(), Number)
    : [Number(value)];
}

/** The first place where two lists differ by more than a tolerance, or -1. */
export function firstGap(actual, expected, tolerance = 0) {
  if (actual.length !== expected.length) return Math.min(actual.length, expected.length);
  return expected.findIndex(
    (want, k) =>
      actual[k] !== want &&
      !Object.is(actual[k], want) &&
      !(
        Number.isFinite(want) &&
        Math.abs(actual[k] - want) <= tolerance * Math.max(1, Math.abs(want))
      ),
  );
}
