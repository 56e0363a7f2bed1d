import { availableParallelism } from 'node:os';
import { describeSpace, finalize } from 'granum';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { bestGrid } from '../../packages/mpi/grid.js';
import { chooseAdapter, setSystemProvider } from '../../packages/webgpu/adapter.js';

afterEach(() => (vi.unstubAllEnvs(), finalize()));

describe('the ranks on a node', () => {
  const own = availableParallelism();

  it.each([
    [{ OMPI_COMM_WORLD_LOCAL_SIZE: 4096 }, 1],
    [{ MPI_LOCALNRANKS: 2, SLURM_CPUS_ON_NODE: 3 }, 1],
    [{ MPI_LOCALNRANKS: 2, SLURM_CPUS_ON_NODE: 4 * own }, own],
    [{ SLURM_STEP_TASKS_PER_NODE: '8(x2),1', SLURM_NODEID: 1, SLURM_CPUS_ON_NODE: 8 }, 1],
    [{ SLURM_STEP_TASKS_PER_NODE: '8(x2),1', SLURM_NODEID: 2, SLURM_CPUS_ON_NODE: 8 }, own],
    [{ MPI_LOCALNRANKS: 4096, GRANUM_NUM_THREADS: 3 }, 3],
  ])('share its cores under %j', (env, threads) => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, String(value));
    expect(describeSpace('threads').concurrency).toBe(threads);
  });

  it("take the GPUs of the preferred one's vendor in turn", async () => {
    const offers = [
      ['a', 'big'],
      ['b', 'integrated'],
      ['c', 'big'],
    ].map(([name, vendor]) => ({ name, adapter: { info: { vendor } } }));
    setSystemProvider(async () => ({ preferred: async () => offers[2], all: async () => offers }));
    const names = [];
    for (const rank of [0, 1, 2]) {
      vi.stubEnv('OMPI_COMM_WORLD_LOCAL_RANK', String(rank));
      names.push((await chooseAdapter()).name);
    }
    expect(names).toEqual(['c', 'a', 'c']);
  });
});

it('a grid has the least area between its blocks, and keeps what is fixed', () => {
  expect(bestGrid([100, 100], 2, [1, 1], [0, 0])).toEqual([2, 1]);
  expect(bestGrid([100, 100, 100], 8, [1, 1, 1], [0, 0, 0])).toEqual([2, 2, 2]);
  expect(bestGrid([10, 1000], 4, [1, 1], [0, 0])).toEqual([1, 4]);
  expect(bestGrid([10, 1000], 4, [1, 1], [2, 0])).toEqual([2, 2]);
  expect(bestGrid([4, 4], 5, [1, 1], [0, 0])).toBeUndefined();
});
