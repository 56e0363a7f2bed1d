// The points of PROJ's own test suite, which are not part of this repository.

import { existsSync, readFileSync } from 'node:fs';
import { finalize, initialize } from 'granum';
import { createProjection } from 'granum/projections';
import { afterAll, describe, expect, it } from 'vitest';
import { EXHAUSTIVE, available } from '../../support/system.js';
import { SWEPT_BACKENDS, angular, inBatch, onHost, planar, worst } from './support.js';

const FILE = new URL('../../../../shared/cases/proj.json', import.meta.url);
const HAS_CASES = available('../shared/cases/proj.json', existsSync(FILE));

/** The cases that miss their tolerance, or `floor` radii if that is more. */
async function failures(run, floor = 0) {
  const found = [];
  for (const { definition, radius, cases } of JSON.parse(readFileSync(FILE, 'utf8'))) {
    const projection = await createProjection(definition);
    for (const direction of ['forward', 'inverse']) {
      const own = cases.filter((each) => each.direction === direction);
      if (own.length === 0) continue;
      const input = [0, 1].map((axis) => own.map((each) => each.input[axis]));
      const [x, y] = await run(projection, direction, input);
      const distance = direction === 'forward' ? planar : (...points) => angular(...points, radius);
      own.forEach(({ input, expected, toleranceMeters }, i) => {
        const [u, v] = expected ?? [NaN, NaN];
        const error = worst(distance, [[x[i]], [y[i]]], [[u], [v]]);
        if (error > Math.max(toleranceMeters, floor * radius))
          found.push(`${definition} ${direction} ${input}: ${x[i]},${y[i]} is off by ${error}`);
      });
    }
  }
  return found;
}

describe.skipIf(!HAS_CASES)("PROJ's test points", () => {
  afterAll(finalize);

  it('pass on the host', async () => {
    expect(
      await failures(({ kernel }, direction, input) => onHost(kernel[direction], input)),
    ).toEqual([]);
  });

  it.runIf(EXHAUSTIVE).each(SWEPT_BACKENDS)(
    'pass on $space with $codegen',
    { timeout: 900_000 },
    async (backend) => {
      await initialize(backend);
      // Some tolerances are nanometres, which is less than the last of the GPU's 44 bits.
      const floor = backend.space === 'webgpu' ? 2 ** -43 : 0;
      const run = (projection, direction, input) => inBatch(projection[direction], input);
      expect(await failures(run, floor)).toEqual([]);
    },
  );
});
