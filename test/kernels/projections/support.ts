import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { finalize, initialize } from 'granum';
import { afterAll, beforeAll, describe } from 'vitest';
import { EXHAUSTIVE, available } from '../../support/system.js';
import { BACKENDS } from '../../support/backends.js';

const PYTHON = '/usr/bin/python3';
const ORACLE = fileURLToPath(new URL('oracle.py', import.meta.url));
const RADIANS = Math.PI / 180;

export const HAS_PROJ = available(
  'python3-pyproj',
  spawnSync(PYTHON, ['-c', 'import importlib.util as u; assert u.find_spec("pyproj")']).status ===
    0,
);

/** PROJ's answers to the requests of oracle.py. A failed point is NaN. */
export function askProj(requests) {
  const input = JSON.stringify(requests);
  const env = { ...process.env, PROJ_NETWORK: 'OFF' };
  const output = execFileSync(PYTHON, [ORACLE], {
    input,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  return JSON.parse(output, (_, value) => value ?? NaN);
}

/** Where every method is compiled: one generator, or in the long form all of them. */
export const SWEPT_BACKENDS = BACKENDS.filter(
  ({ space, codegen }) => EXHAUSTIVE || (space === 'serial' && codegen === 'wasm'),
);

/** Declares the same tests once for each of those back ends. */
export function onSweptBackends(title, declare) {
  describe.each(SWEPT_BACKENDS)(`${title} on $space with $codegen`, (backend) => {
    beforeAll(() => initialize(backend));
    afterAll(finalize);
    declare();
  });
}

/** So many points spread evenly over an area, from a start that `seed` picks. */
export function scatter(count, [west, south, east, north] = [-180, -90, 180, 90], seed = 0) {
  const along = (step, from, to) =>
    Array.from(
      { length: count },
      (_, i) => from + (to - from) * (((i + 1 + 997 * seed) * step) % 1),
    );
  return [along(0.7548776662466927, west, east), along(0.5698402909980532, south, north)];
}

/** The distance on a plane. */
export const planar = (x1, y1, x2, y2) => Math.hypot(x1 - x2, y1 - y2);

/** The metres between two points in degrees, on a sphere. */
export function angular(x1, y1, x2, y2, radius = 6378137) {
  const haversine = (degrees) => Math.sin((degrees * RADIANS) / 2) ** 2;
  const across = Math.cos(y1 * RADIANS) * Math.cos(y2 * RADIANS) * haversine(x1 - x2);
  return 2 * radius * Math.asin(Math.sqrt(haversine(y1 - y2) + across));
}

/** The greatest distance between two lists of points. It is infinite if only one of a pair failed. */
export function worst(distance, [x1, y1], [x2, y2]) {
  return Array.from(x1).reduce((most, x, i) => {
    if ([x, y1[i], x2[i], y2[i]].every(Number.isNaN)) return most;
    const error = distance(x, y1[i], x2[i], y2[i]);
    return Math.max(most, Number.isNaN(error) ? Infinity : error);
  }, 0);
}

/** Maps `[x, y]` with a batch. */
export async function inBatch(batch, [x, y]) {
  const result = await batch(x, y);
  return [await result.x.toArray(), await result.y.toArray()];
}

/** Maps `[x, y]` one point at a time. */
export function onHost(map, [x, y]) {
  const points = x.map((value, i) => map(value, y[i]));
  return [points.map((point) => point.x), points.map((point) => point.y)];
}
