import { existsSync } from 'node:fs';
import { finalize, initialize } from 'granum';
import { createProjection } from 'granum/projections';
import { tessellateProjected } from 'granum/tessellation';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { countryRings } from '../../../bench/tessellation/natural-earth.js';
import { runS2 } from '../../../bench/tessellation/s2.js';
import { BACKENDS } from '../../support/backends.js';
import { EXHAUSTIVE, available, isInstalled } from '../../support/system.js';
import fixture from './fixtures/s2.json';
import { tessellate } from './sampling.js';

const isQuick = ({ space, codegen }) => `${space} ${codegen}` === 'threads wasm';

describe.each(BACKENDS.filter((backend) => EXHAUSTIVE || isQuick(backend)))(
  'on $space with $codegen',
  (backend) => {
    beforeAll(() => initialize(backend));
    afterAll(finalize);

    it.each(fixture)("$method, $direction, has S2's vertices", async (problem) => {
      const { method, direction, x, y, offsets, results } = problem;
      const projection = await createProjection(`+proj=${method} +R=1`);
      const lines = offsets
        .slice(1)
        .map((end, k) =>
          x.slice(offsets[k], end).map((_, j) => [x[offsets[k] + j], y[offsets[k] + j]]),
        );
      for (const { toleranceRadians, offsets, samples } of results.slice(0, EXHAUSTIVE ? 3 : 2)) {
        const chains = await tessellate(direction, projection, lines, { toleranceRadians });
        expect(chains.map(({ length }) => length)).toEqual(
          offsets.slice(1).map((end, k) => end - offsets[k]),
        );
        const vertices = chains.flat();
        for (const [k, x, y] of samples)
          expect(Math.hypot(vertices[k][0] - x, vertices[k][1] - y)).toBeLessThan(1e-9);
      }
    });
  },
);

const hasS2 = () =>
  available(
    'S2 (g++ and libs2-dev)',
    isInstalled('g++') && existsSync('/usr/include/s2/s2edge_tessellator.h'),
  );

it.skipIf(!EXHAUSTIVE || !hasS2())(
  "gives each ring of Natural Earth S2's number of vertices",
  async () => {
    await initialize({ space: 'serial', codegen: 'wasm' });
    const lines = countryRings('10m');
    const toleranceRadians = 10 / 6371008.8;
    for (const method of ['merc', 'eqc']) {
      const { offsets } = await tessellateProjected(
        await createProjection(`+proj=${method} +R=1`),
        { lon: lines.x, lat: lines.y, offsets: lines.offsets },
        { toleranceRadians },
      );
      const expected = runS2({ method, direction: 'projected', toleranceRadians, lines });
      expect(expected.x.length).toBeGreaterThan(lines.x.length);
      expect(await offsets.toTypedArray()).toEqual(expected.offsets);
    }
  },
);
