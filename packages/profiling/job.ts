// Which job, rank and host a process is, as schedulers, MPI and LDMS tell it.

import { hostname } from 'node:os';
import { basename } from 'node:path';
import { jobRank, numberIn } from '../core/ranks.js';
import type { Job } from './tools/output.js';

function textOf(...names: string[]): string | undefined {
  return names.map((name) => process.env[name]?.trim()).find(Boolean);
}

/** The fields of Kokkos Tools' JSON that name this process. */
export function describeJob(): Job {
  const rank = jobRank();
  const name =
    textOf('SLURM_JOB_NAME', 'PBS_JOBNAME', 'LSB_JOBNAME') ?? basename(process.argv[1] ?? 'node');
  // LDMS drops a job whose id is 0. The ranks of one mpirun share its id, or at least their parent.
  const scheduled = numberIn(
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
    'app-id': numberIn('LDMS_APP_ID') ?? 0,
    'mpi-rank': rank ?? 0,
    'component-id': numberIn('LDMS_COMPONENT_ID') ?? 0,
    hostname: hostname(),
    'user-id': numberIn('SLURM_JOB_UID') ?? process.getuid?.() ?? 0,
  };
}
