// Which job, rank and host a process is, as schedulers, MPI and LDMS tell it.

import { hostname } from 'node:os';
import { basename } from 'node:path';

function textOf(...names: string[]): string | undefined {
  return names.map((name) => process.env[name]?.trim()).find(Boolean);
}

/** PBS follows its number with the server's name. */
function numberOf(...names: string[]): number | undefined {
  return names
    .map((name) => parseInt(process.env[name] ?? '', 10))
    .find((value) => Number.isSafeInteger(value) && value >= 0);
}

/** The fields of Kokkos Tools' JSON that name this process. */
export function describeJob(): Record<'job-name' | 'job-tag' | 'hostname', string> &
  Record<'job-id' | 'app-id' | 'mpi-rank' | 'component-id' | 'user-id', number> {
  const rank = numberOf(
    'OMPI_COMM_WORLD_RANK',
    'PMIX_RANK',
    'PMI_RANK',
    'MV2_COMM_WORLD_RANK',
    'SLURM_PROCID',
  );
  const name =
    textOf('SLURM_JOB_NAME', 'PBS_JOBNAME', 'LSB_JOBNAME') ?? basename(process.argv[1] ?? 'node');
  // LDMS drops a job whose id is 0. The ranks of one mpirun share its id, or at least their parent.
  const scheduled = numberOf(
    'SLURM_JOB_ID',
    'SLURM_JOBID',
    'PBS_JOBID',
    'LSB_JOBID',
    'OMPI_MCA_ess_base_jobid',
  );
  return {
    'job-id': scheduled || (rank === undefined ? 0 : process.ppid) || process.pid,
    'job-name': name,
    'job-tag': textOf('LDMS_INSTANCE_DATA') ?? name,
    'app-id': numberOf('LDMS_APP_ID') ?? 0,
    'mpi-rank': rank ?? 0,
    'component-id': numberOf('LDMS_COMPONENT_ID') ?? 0,
    hostname: hostname(),
    'user-id': numberOf('SLURM_JOB_UID') ?? process.getuid?.() ?? 0,
  };
}
