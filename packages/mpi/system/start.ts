// The life of MPI in this process.

import { writeSync } from 'node:fs';
import { inspect } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { removeAllTools } from '../../core/hooks.js';
import { jobRank, numberIn } from '../../core/ranks.js';
import type { Transport } from '../transport.js';
import { THREAD_FUNNELED } from './abi.js';
import { Datatypes } from './datatypes.js';
import { Group, type Session } from './group.js';
import { Joins } from './joins.js';
import { Library } from './library.js';

/** How many ranks the launcher has started, if it tells. A batch script has no step, and is one process. */
const launchedSize = (): number | undefined =>
  numberIn('OMPI_COMM_WORLD_SIZE', 'PMI_SIZE', 'MV2_COMM_WORLD_SIZE', 'SLURM_STEP_NUM_TASKS');

/** Whether a launcher has started this process beside others. */
export const isOneOfMany = (): boolean =>
  (launchedSize() ?? (numberIn('PMIX_RANK', 'PMI_RANK') === undefined ? 1 : Infinity)) > 1;

const FORWARDING_MS = 200;

/** Undefined until MPI is started, and null if that has failed. */
let session: Session | null | undefined;

function openSession(): Session {
  session = null;
  const library = new Library();
  library.intFrom('Init_thread', 0, 0, THREAD_FUNNELED);
  return (session = { library, datatypes: new Datatypes(library), joins: new Joins(library) });
}

/** Ends MPI with the process. A rank that fails aborts the job, as the others would wait for ever. */
export function watchProcess(): void {
  let uncaught: [unknown] | undefined;
  process.on('uncaughtExceptionMonitor', (error) => {
    if (!process.listenerCount('uncaughtException')) uncaught = [error];
  });
  process.on('exit', (given) => {
    const code = given || Number(process.exitCode ?? 0);
    if (session === null || !isMainThread) return;
    removeAllTools();
    if (!code) {
      session?.datatypes.clear();
      return void session?.library.raw.Finalize();
    }
    // Node prints an uncaught error only after this handler, which does not return.
    const why = uncaught ? `an uncaught error:\n${inspect(uncaught[0])}` : `the exit code ${code}.`;
    writeSync(2, `Granum: rank ${jobRank()} aborts the job with ${why}\n`);
    // MPICH's launcher does not notice the end of a rank that has never joined.
    const { library } = session ?? openSession();
    // On an abort, that launcher may drop output that it has not yet passed on.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FORWARDING_MS);
    library.raw.Abort(library.abi.handles.world, code);
  });
}

/** Starts MPI, and gives the world. */
export function startMpi(): Transport {
  if (!isMainThread) throw new Error('it can be used on the main thread alone');
  const opened = openSession();
  const { file, abi } = opened.library;
  const world = new Group(opened, abi.handles.world);
  const expected = launchedSize() ?? world.size;
  if (world.size === expected) return world;
  throw new Error(
    `the launcher started ${expected} ranks, but ${file} sees ${world.size}; set GRANUM_MPI_LIBRARY to the library that belongs to the launcher`,
  );
}
