// Where this process stands in a job, as MPI's launchers and the schedulers tell it.

/** The first of these variables that starts with a whole number. PBS follows its with a name. */
export function numberIn(...names: string[]): number | undefined {
  return names
    .map((name) => parseInt(globalThis.process?.env?.[name] ?? '', 10))
    .find((value) => Number.isSafeInteger(value) && value >= 0);
}

/** Its rank in the job. */
export const jobRank = (): number | undefined =>
  numberIn('OMPI_COMM_WORLD_RANK', 'PMIX_RANK', 'PMI_RANK', 'MV2_COMM_WORLD_RANK', 'SLURM_PROCID');

/** Its place among the ranks of its node. */
export const localRank = (): number | undefined =>
  numberIn(
    'OMPI_COMM_WORLD_LOCAL_RANK',
    'MPI_LOCALRANKID',
    'MV2_COMM_WORLD_LOCAL_RANK',
    'PALS_LOCAL_RANKID',
    'SLURM_LOCALID',
  );

/** Slurm lists the tasks of each node, in a form such as `4(x2),3`. */
function tasksOnSlurmNode(): number | undefined {
  let node = numberIn('SLURM_NODEID') ?? 0;
  const list = globalThis.process?.env?.SLURM_STEP_TASKS_PER_NODE ?? '';
  for (const [, tasks, nodes = 1] of list.matchAll(/(\d+)(?:\(x(\d+)\))?/g))
    if ((node -= Number(nodes)) < 0) return Number(tasks);
  return undefined;
}

/** How many ranks its node has. */
export const localSize = (): number =>
  (numberIn(
    'OMPI_COMM_WORLD_LOCAL_SIZE',
    'MPI_LOCALNRANKS',
    'MV2_COMM_WORLD_LOCAL_SIZE',
    'PALS_LOCAL_SIZE',
  ) ??
    tasksOnSlurmNode()) ||
  1;
