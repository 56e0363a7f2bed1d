import { join } from 'node:path';
import { full, save, set } from 'granum/array';
import { expect, it } from 'vitest';
import { ROOT, node, scratchFolder } from '../support/programs.js';
import { EXHAUSTIVE, HAS_GPU } from '../support/system.js';

const run = (args = [], env = {}) =>
  node(['dist/examples/climate/main.js', ...args], ROOT, { GRANUM_CODEGEN: 'wasm', ...env });
const numbersAfter = (text, label) =>
  text
    .match(new RegExp(`^${label} +(.*)`, 'm'))[1]
    .split(/ +/)
    .map(Number);

it.each(['threads', ...(EXHAUSTIVE && HAS_GPU ? ['webgpu'] : [])])(
  'finds the closed-form means of its synthetic climate on %s',
  (space) => {
    const { stdout, status } = run([], {
      GRANUM_SPACE: space,
      GRANUM_CODEGEN: EXHAUSTIVE ? 'auto' : 'wasm',
      GRANUM_ADAPTER: process.env.GRANUM_ADAPTER,
    });
    expect(status).toBe(0);
    // By area, sin² of the latitude has the mean 1/3, and |sin| the mean 1/2.
    const globe = (month) => 28 - 42 / 3 + (0.02 * month) / 12;
    const winter = (6 * (1 + Math.sqrt(3))) / 3;
    const expected = {
      DJF: [globe(178) - winter, globe(178) + winter],
      JJA: [globe(180) + winter, globe(180) - winter],
      'month 12': [globe(5.5)],
      'month 360': [globe(353.5)],
      'mean by area': [globe(179.5)],
      'mean by cell': [globe(179.5) + 42 / 3 - 42 / 2],
    };
    for (const [label, values] of Object.entries(expected))
      values.forEach((value, k) =>
        expect(Math.abs(numbersAfter(stdout, label)[k] - value), label).toBeLessThan(0.008),
      );
  },
);

it('reads a cube with gaps from a file, and refuses another shape', async () => {
  const path = join(scratchFolder(), 'cube.npy');
  const cube = full([12, 2, 3], 10);
  await set(cube, ':', 1, 20);
  await set(cube, 0, ':', 0, NaN);
  await save(path, cube);
  const { stdout } = run([path]);
  expect([numbersAfter(stdout, 'DJF'), numbersAfter(stdout, 'month 12')]).toEqual([[20, 10], [15]]);
  await save(path, [1, 2]);
  expect(run([path])).toMatchObject({ status: 1, stderr: expect.stringContaining('shape [2]') });
});
