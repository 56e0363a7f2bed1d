import { readFileSync } from 'node:fs';
import { finalize, initialize } from 'granum';
import { afterAll, beforeAll, describe, expect } from 'vitest';
import { onEveryBackend } from '../../support/backends.js';
import { EXHAUSTIVE } from '../../support/system.js';

/** What tools/fixtures/intrepid2.sh printed. */
export const INTREPID2 = JSON.parse(
  readFileSync(new URL('fixtures/intrepid2.json', import.meta.url), 'utf8'),
);

/** The fixture's cases of a kind, as [the rest of the name, the case]. */
export const casesOf = (kind) =>
  Object.entries(INTREPID2)
    .filter(([name]) => name.startsWith(`${kind} `))
    .map(([name, found]) => [name.slice(kind.length + 1), found]);

/** Declares tests once, on the generator that compiles fastest. */
export function onHost(title, declare) {
  describe(title, () => {
    beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));
    afterAll(finalize);
    declare();
  });
}

/** Declares tests on one back end, or in the long form on all. */
export const onBackends = EXHAUSTIVE ? onEveryBackend : onHost;

/** The entries of a View or a container, in nested arrays. */
export const entries = (container) => (container.toView?.() ?? container).toArray();

/** Expects an error of at most 1e-12 of the largest entry or of 1. */
export async function expectClose(actual, expected, what = '') {
  const found = await actual;
  const nested = found?.shape ? await entries(found) : found;
  const shapeOf = (x) => (Array.isArray(x) ? [x.length, ...(x.length ? shapeOf(x[0]) : [])] : []);
  expect(shapeOf(nested), what).toEqual(shapeOf(expected));
  const [a, b] = [nested, expected].map((numbers) => [numbers].flat(Infinity));
  expect(a.length, what).toBe(b.length);
  const scale = b.reduce((most, x) => Math.max(most, Math.abs(x)), 1);
  const error = b.reduce((most, x, k) => Math.max(most, Math.abs(a[k] - x)), 0) / scale;
  expect(error, what).toBeLessThanOrEqual(1e-12);
}

export const upTo = (count) => Array.from({ length: count }, (_, k) => k);
export const sum = (numbers) => numbers.flat(Infinity).reduce((a, b) => a + b, 0);
export const dot = (a, b) => sum(a.map((x, k) => x * b[k]));
export const times = (matrix, vector) => matrix.map((row) => dot(row, vector));

/** Nested arrays of a shape, from a function of the indices. */
export const tabulated = ([extent, ...rest], entry) =>
  extent === undefined
    ? entry()
    : upTo(extent).map((k) => tabulated(rest, (...indices) => entry(k, ...indices)));

export const TOPOLOGIES = casesOf('reference').map(([name]) => name);
