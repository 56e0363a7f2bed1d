import { finalize, initialize } from 'granum';
import { afterAll, beforeAll, describe } from 'vitest';
import { HAS_COMPILER, HAS_GPU } from './system.js';

/** Every host space with every generator. Three threads divide few ranges evenly. */
export const HOST_BACKENDS = [
  { space: 'serial', codegen: 'js' },
  { space: 'serial', codegen: 'wasm' },
  { space: 'threads', codegen: 'js', threads: 3 },
  { space: 'threads', codegen: 'wasm', threads: 3 },
  ...(HAS_COMPILER
    ? [
        { space: 'serial', codegen: 'native' },
        { space: 'threads', codegen: 'native', threads: 3 },
      ]
    : []),
];

export const GPU = { space: 'webgpu', codegen: 'auto' };

export const BACKENDS = [...HOST_BACKENDS, ...(HAS_GPU ? [GPU] : [])];

/** What the float64 of the back end under test promises. */
export const float64 = { bits: 53, min: Number.MIN_VALUE, max: Number.MAX_VALUE };
const DOUBLES = { ...float64 };
const PAIRS = { bits: 44, min: 2 ** -126, max: 3.4e38 };

/** Declares tests for the GPU alone. */
export function onGpu(title, declare, options = {}) {
  describe.skipIf(!HAS_GPU)(title, () => {
    beforeAll(() => start({ ...GPU, ...options }));
    afterAll(finalize);
    declare();
  });
}

function start(backend) {
  Object.assign(float64, backend.space === 'webgpu' ? PAIRS : DOUBLES);
  return initialize(backend);
}

/** Declares the same tests once for each back end. */
export function onEveryBackend(title, declare) {
  describe.each(BACKENDS)(`${title} on $space with $codegen`, (backend) => {
    beforeAll(() => start(backend));
    afterAll(finalize);
    declare(backend);
  });
}

/** The results of `compute` on each back end. */
export async function fromEveryBackend(compute, backends = HOST_BACKENDS) {
  const results = [];
  for (const backend of backends) {
    await initialize({ ...backend, threads: 3 });
    results.push(await compute(backend));
  }
  return results;
}
