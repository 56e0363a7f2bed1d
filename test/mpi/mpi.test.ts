import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { node, project, scratchFolder, ROOT } from '../support/programs.js';
import { EXHAUSTIVE, HAS_GPU } from '../support/system.js';
import { LAUNCHERS, mpirun } from './launchers.js';

const CHECKS = ['test/mpi/checks.js'];
const HEAT = 'dist/examples/heat/main.js';

function script(launcher, ranks, source, env = {}) {
  const head = "import * as G from 'granum'; import { commWorld } from 'granum/mpi';";
  return mpirun(launcher, ranks, ['main.mjs'], env, project({ 'main.mjs': head + source }));
}

function heat(launcher, ranks, env = {}) {
  const file = join(scratchFolder(), 'u');
  const { stdout, stderr, status } = mpirun(launcher, ranks, [HEAT, '41', '50', file], env);
  expect(status, stderr).toBe(0);
  return {
    line: stdout.split('\n')[0],
    u: new Float64Array(new Uint8Array(readFileSync(file)).buffer),
  };
}

describe('without a launcher', () => {
  it('is a world of one rank, which loads no library', () => {
    const { stdout, stderr } = mpirun(undefined, 1, CHECKS, {
      GRANUM_MPI_LIBRARY: 'none',
      SLURM_NTASKS: '4',
      SLURM_PROCID: '0',
    });
    expect(stdout + stderr).toBe('7 passed on 1\n');
  });

  it.runIf(EXHAUSTIVE)('keeps its memory over reductions whose results are dropped', () => {
    const source = `const [world, x] = [await commWorld(), G.View.zeros([10_000])];
      for (let k = 0; k < 8000; k++) await world.allReduce(x);
      console.log(process.memoryUsage.rss() / 1e6);`;
    expect(parseFloat(script(undefined, 1, source).stdout)).toBeLessThan(300);
  });

  it('ends a receive that nothing answers', () => {
    const { stderr } = script(
      undefined,
      1,
      'await (await commWorld()).receive(G.View.zeros([1]), 0);',
    );
    expect(stderr).toContain('this is a world of one. Start the program with mpirun');
  });

  it.each([
    ['none', /MPI cannot start: no MPI library can be loaded .*set GRANUM_MPI_LIBRARY/],
    ...(process.platform === 'linux' ? [['libm.so.6', /libm.so.6 is no MPI 3 library/]] : []),
  ])('names the fix when a job has the library %s', (GRANUM_MPI_LIBRARY, message) => {
    const env = { PMI_SIZE: '2', GRANUM_MPI_LIBRARY };
    expect(script(undefined, 1, 'await commWorld();', env).stderr).toMatch(message);
  });

  it("solves the heat equation: each mode decays by the scheme's own factor", () => {
    const h = Math.PI / 42;
    const mode = (p, q, i, j) =>
      (1 - 0.8 * (Math.sin((p * h) / 2) ** 2 + Math.sin((q * h) / 2) ** 2)) ** 50 *
      Math.sin(p * i * h) *
      Math.sin(q * j * h);
    const errors = heat().u.map((value, k) => {
      const [i, j] = [Math.floor(k / 41) + 1, (k % 41) + 1];
      return Math.abs(value - mode(1, 1, i, j) - 0.5 * mode(2, 3, i, j));
    });
    expect(errors.length).toBe(41 * 41);
    expect(Math.max(...errors)).toBeLessThan(1e-13);
  });
});

for (const { name, isMissing } of EXHAUSTIVE ? LAUNCHERS : LAUNCHERS.slice(0, 1)) {
  describe.skipIf(isMissing)(name, () => {
    it.each(EXHAUSTIVE ? [1, 2, 3, 4] : [2])('passes the checks on %i ranks', (ranks) => {
      const { stdout, stderr } = mpirun(name, ranks, CHECKS);
      expect(stdout + stderr).toBe(`${7 * ranks} passed on ${ranks}\n`);
    });

    it.runIf(HAS_GPU && EXHAUSTIVE)('passes them with Views on a GPU', () => {
      const { stdout, stderr } = mpirun(name, 2, CHECKS, { GRANUM_SPACE: 'webgpu' });
      expect(stdout, stderr).toBe('14 passed on 2\n');
    });

    it("gives the heat equation one rank's bits, and `granum profile` merges the ranks", () => {
      const folder = scratchFolder();
      expect(heat(name, 2, { GRANUM_TOOLS: 'timer', GRANUM_TOOLS_OUTPUT: folder })).toEqual(heat());
      const { stdout } = node(['dist/tools/granum/main.js', 'profile', folder], ROOT);
      expect(stdout).toMatch(/kernel_name +ranks +calls/);
      expect(stdout.match(/ step +2 +50 /g)).toHaveLength(1);
    });

    it.each([
      [
        'throws',
        'throw new Error("boom")',
        /rank 1 aborts the job with an uncaught error:\nError: boom/,
      ],
      ...(EXHAUSTIVE
        ? [
            ['rejects', 'Promise.reject(new Error("boom"))', /Error: boom/],
            ['exits', 'process.exit(3)', /rank 1 aborts the job with the exit code 3/],
            ['awaits for ever', 'await new Promise(() => {})', /the exit code 13/],
          ]
        : []),
    ])('ends the job when one rank %s', (_, action, message) => {
      const source = `const world = await commWorld(); if (world.rank) { ${action} } else await world.barrier();`;
      const { stderr, status, error } = script(name, 2, source);
      expect(stderr).toMatch(message);
      expect([error, status > 0]).toEqual([undefined, true]);
    });

    it.runIf(EXHAUSTIVE)('ends the job when one rank throws before it has joined', () => {
      const source = `if (+(process.env.PMI_RANK ?? process.env.PMIX_RANK)) throw new Error('boom'); await commWorld();`;
      const { stderr, status, error } = script(name, 2, source);
      expect([stderr.includes('Error: boom'), error, status > 0]).toEqual([true, undefined, true]);
    });
  });
}

it.skipIf(!EXHAUSTIVE || LAUNCHERS.some(({ isMissing }) => isMissing))(
  "refuses a library that is not the launcher's",
  () => {
    const { stderr } = script('Open MPI', 2, 'await commWorld();', {
      GRANUM_MPI_LIBRARY: 'libmpich.so.12',
      UCX_TLS: 'self,sm',
    });
    expect(stderr).toMatch(/the launcher started 2 ranks, but libmpich.so.12 sees 1/);
  },
);
