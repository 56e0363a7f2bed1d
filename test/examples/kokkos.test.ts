import { join } from 'node:path';
import { finalize, initialize } from 'granum';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { BACKENDS } from '../support/backends.js';
import { range } from '../support/oracle.js';
import { ROOT, node } from '../support/programs.js';
import { EXHAUSTIVE } from '../support/system.js';

const run = async (name, ...args) =>
  (await import(join(ROOT, `dist/examples/kokkos/${name}.js`))).run(...args);
const backends = BACKENDS.filter(
  ({ space, codegen }) => EXHAUSTIVE || (space === 'threads' && codegen === 'wasm'),
);

describe.each(backends)('the example on $space with $codegen', (backend) => {
  beforeAll(() => initialize(backend));
  afterAll(finalize);
  const form = 50 * 70 * (50 + 70 - 2);

  it.each(['parallel-reduce', 'cuda', 'team-policy', 'subview', 'mdrange'])(
    '%s finds yᵀAx',
    async (name) => {
      expect(await run(name, 50, 70, backend.space)).toBe(form);
    },
  );

  it('team-vector-loop finds it for each element', async () => {
    expect(await run('team-vector-loop', 50, 70, 9)).toBe(9 * form);
  });

  it('nstream, stencil and transpose pass the checks of the Parallel Research Kernels', async () => {
    expect(await run('nstream', 1001, 5)).toBe(40);
    expect(await run('stencil', 40, 5)).toBe(10);
    expect(await (await run('transpose', 45, 5)).toArray()).toEqual(
      range(45, (i) => range(45, (j) => 5 * (45 * j + i) + 10)),
    );
  });

  it("mini-md starts from the crystal's energy, and conserves it while it melts", async () => {
    const history = await run('mini-md', 6, backend.space === 'webgpu' ? 30 : 200);
    // The four shells of a face-centred cubic lattice that lie within the cutoff.
    const shells = [12, 6, 24, 12].map((count, k) => [
      count,
      ((k + 1) * (4 / 0.8442) ** (2 / 3)) / 2,
    ]);
    const lattice = shells.reduce(
      (sum, [count, square]) => sum + 2 * count * (square ** -6 - square ** -3),
      0,
    );
    const [first, last] = [history[0], history.at(-1)];
    expect(first.potential).toBeCloseTo(lattice, 10);
    expect(first.kinetic).toBeCloseTo((1.5 * 1.44 * 863) / 864, 10);
    expect(last.potential - first.potential).toBeGreaterThan(0.8);
    for (const { conserved } of history)
      expect(Math.abs(conserved / first.conserved - 1)).toBeLessThan(1e-3);
  });
});

it('runs an example by its name', () => {
  expect(node(['dist/examples/kokkos/main.js', 'nstream'], ROOT).stdout).toBe('nstream: 80\n');
});
