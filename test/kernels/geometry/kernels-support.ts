import { finalize, initialize } from 'granum';
import { GeometryColumn } from 'granum/geometry';
import { afterAll, beforeAll, describe, expect } from 'vitest';
import { BACKENDS, GPU } from '../../support/backends.js';
import { EXHAUSTIVE, HAS_GPU } from '../../support/system.js';
import { countryFeatures } from './support.js';

const USUAL = { space: 'threads', codegen: 'wasm', threads: 3 };
const DEBUG = { space: 'serial', codegen: 'js', debug: true };

/** Declares tests for one host back end and perhaps the GPU, or in the exhaustive run for all. */
export function onBackends(title, declare, { gpu = false } = {}) {
  const all = EXHAUSTIVE
    ? [...BACKENDS.filter(({ space }) => space !== 'serial'), DEBUG]
    : [USUAL, ...(gpu && HAS_GPU ? [GPU] : [])];
  const named = all.map((backend) => [
    backend.debug ? 'debug mode' : `${backend.space} with ${backend.codegen}`,
    backend,
  ]);
  describe.each(named)(`${title} on %s`, (_, backend) => {
    beforeAll(() => initialize({ debug: false, ...backend }));
    afterAll(finalize);
    const isGpu = backend.space === 'webgpu';
    // SwiftShader takes minutes over the shaders of some tests, so those need EXHAUSTIVE=all.
    const isSlow = isGpu && process.env.EXHAUSTIVE !== 'all';
    declare({ isGpu, isSlow, isDebug: !!backend.debug, epsilon: isGpu ? 2 ** -44 : 2 ** -53 });
  });
}

/** A function that is worked out once, so that the back ends share an oracle's answer. */
export function once(compute) {
  let value;
  return () => (value ??= compute());
}

export const wkt = (...texts) => GeometryColumn.fromWKT(texts);

/** Natural Earth's countries as texts, but for those whose rings jump across the antimeridian. */
export const plainCountries = (scale = '110m') =>
  GeometryColumn.fromGeoJSON(
    countryFeatures(scale).features.filter(
      ({ properties }) => !['Fiji', 'Russia', 'Antarctica'].includes(properties.name),
    ),
  ).toWKT();

/** The elements of the View that an operation gives. */
export const values = async (promise) => (await promise).toArray();

/** The texts of the column that an operation gives. */
export const texts = async (promise) => (await promise).toWKT();

/** The pairs that a join gives, as `[left, right]`. */
export async function pairs(promise) {
  using result = await promise;
  const [left, right] = [await result.left.toArray(), await result.right.toArray()];
  return left.map((row, k) => [row, right[k]]);
}

/** Numbers from 0 up to 1. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let z = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
    return ((z ^ (z >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** Requires one structure, with numbers that differ by no more than `absolute + relative × size`. */
export function expectClose(actual, expected, absolute, relative = 0) {
  const settle = (a, e) => {
    if (typeof a === 'number' && typeof e === 'number')
      return a === e || Math.abs(a - e) <= absolute + relative * Math.abs(e) ? e : a;
    if (typeof a !== 'object' || !a || !e) return a;
    if (Array.isArray(a)) return a.map((item, k) => settle(item, e[k]));
    return Object.fromEntries(Object.entries(a).map(([key, item]) => [key, settle(item, e[key])]));
  };
  expect(settle(actual, expected)).toEqual(expected);
}

/** The same for a column and the texts that it should have. */
export async function expectShapes(promise, expected, absolute = 0) {
  expectClose(await (await promise).toGeoJSON(), await wkt(...expected).toGeoJSON(), absolute);
}

export const pathOf = (points) => `(${points.map((point) => point.join(' ')).join(', ')})`;

/** A closed, simple ring round a centre, at the distances that `radius` gives. */
export function star([x, y], count, radius) {
  const ring = Array.from({ length: count }, (_, k) => {
    const [angle, r] = [(2 * Math.PI * k) / count, radius(k)];
    return [x + r * Math.cos(angle), y + r * Math.sin(angle)];
  });
  return [...ring, ring[0]];
}

/** Valid shapes of every type on a small grid, so that they touch, overlap and line up often. */
export function gridShapes(count, seed, size = 12) {
  const random = seeded(seed);
  const below = (n) => Math.floor(n * random());
  const point = () => [below(size), below(size)];
  const line = () => {
    const points = [point()];
    for (let k = 1 + below(random() < 0.2 ? 20 : 3); k > 0; k--) {
      const [x, y] = points.at(-1);
      points.push([x + (below(2) ? 1 : -2), y + below(5) - 2]);
      if (!below(6)) points.push(points.at(-1));
    }
    return pathOf(points);
  };
  const polygon = (shift = 0) => {
    const [[x, y], w, h] = [point(), 1 + below(6), 1 + below(6)];
    const ring = (corners) => {
      const closed = [...corners, corners[0]].map(([u, v]) => [x + shift + u, y + v]);
      return pathOf(below(2) ? closed : closed.reverse());
    };
    const frame = (d) =>
      ring([
        [d, d],
        [w - d, d],
        [w - d, h - d],
        [d, h - d],
      ]);
    if (w > 2 && h > 2 && below(2)) return `(${frame(0)}, ${frame(1)})`;
    return `(${
      below(2)
        ? frame(0)
        : ring([
            [0, 0],
            [w, below(2) ? 0 : -1],
            [below(w + 1), h],
          ])
    })`;
  };
  const makers = [
    () => `POINT (${point().join(' ')})`,
    () => `LINESTRING ${line()}`,
    () => `POLYGON ${polygon()}`,
    () =>
      `MULTIPOINT (${Array.from({ length: 1 + below(24) }, () => pathOf([point()])).join(', ')})`,
    () => `MULTILINESTRING (${line()}, ${line()})`,
    () => `MULTIPOLYGON (${polygon()}, ${polygon(-size - 7)})`,
  ];
  return Array.from({ length: count }, () => makers[below(makers.length)]());
}
