import { finalize, initialize } from 'granum';
import { afterAll, describe, expect, it } from 'vitest';
import { GPU } from '../support/backends.js';
import { Random } from '../support/random.js';
import { EXHAUSTIVE, HAS_GPU } from '../support/system.js';
import { asPlainJavaScript, compiled, randomCase } from './random-case.js';
import { randomKernel } from './random-kernel.js';

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
// A software adapter takes about a second to compile one.
const KERNELS = Number(process.env.KERNELS ?? (EXHAUSTIVE ? 80 : 6));
const seeds = Array.from({ length: KERNELS }, (_, k) => FIRST_SEED + k);

const coarsen = (value) =>
  Math.abs(value) < 2 ** 33 ? Math.round(value * 4) / 4 : value % 2 ** 33 || value * 0;

/** Notes the iterations in which a step needs more than 44 bits. */
function watcher() {
  const self = { row: 0, fine: new Set() };
  const watch = (isCoarse) => (value) => {
    if (Number.isFinite(value) && !isCoarse(Math.abs(value))) self.fine.add(self.row);
    return value;
  };
  self.exact = watch((size) =>
    size < 2 ** 32 ? Number.isInteger(size * 4096) : size < 2 ** 44 && Number.isInteger(size),
  );
  self.inexact = watch((size) => size < 2 ** 24);
  return self;
}

describe.skipIf(!HAS_GPU)('a random kernel on the GPU', () => {
  const rows = { all: 0, compared: 0 };
  afterAll(finalize);

  it.each(seeds)(
    'gives the numbers of plain JavaScript wherever 44 bits hold them (seed %i)',
    async (seed) => {
      await initialize(GPU);
      const random = new Random(-seed);
      const reduces = seed % 3 === 0;
      const marked = randomKernel(seed, reduces, true);
      const text = marked.replaceAll(/\$+\(/g, '(');
      const sample = randomCase(random, (value) =>
        Number.isFinite(value) ? coarsen(value) : value,
      );
      const seen = watcher();
      const expected = asPlainJavaScript(marked, reduces, sample, seen);
      const kept = ({ sum, outputs }) => ({
        sum: seen.fine.size ? 0 : sum,
        outputs: outputs.map((matrix) => matrix.filter((_, row) => !seen.fine.has(row))),
      });
      rows.all += sample.n;
      const actual = await compiled(text, reduces, sample, {
        layout: random.pick(['left', 'right']),
      }).catch((error) => {
        if (!seen.fine.size || !/beyond the range/.test(error.message)) throw error;
      });
      if (!actual) return;
      expect(kept(actual), text).toEqual(kept(expected));
      rows.compared += sample.n - seen.fine.size;
    },
  );

  it('has had most of its iterations compared', () => {
    expect(rows.compared / rows.all).toBeGreaterThan(0.6);
  });
});
