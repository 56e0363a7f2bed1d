import { finalize, initialize } from 'granum';
import { afterAll, beforeAll, describe } from 'vitest';
import { HAS_COMPILER } from './system.js';

/** Every space with every generator. Three threads divide few ranges evenly. */
export const BACKENDS = [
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

/** Declares the same tests once for each back end. */
export function onEveryBackend(title, declare) {
  describe.each(BACKENDS)(`${title} on $space with $codegen`, (backend) => {
    beforeAll(() => initialize(backend));
    afterAll(finalize);
    declare(backend);
  });
}

/** The results of `compute` on each back end. */
export async function fromEveryBackend(compute, backends = BACKENDS) {
  const results = [];
  for (const backend of backends) {
    await initialize({ ...backend, threads: 3 });
    results.push(await compute(backend));
  }
  return results;
}
