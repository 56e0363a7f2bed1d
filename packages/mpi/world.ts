import { Alone } from './alone.js';
import { Communicator } from './communicator.js';
import { isOneOfMany, startMpi, watchProcess } from './system/start.js';

if (isOneOfMany()) watchProcess();

let world: Promise<Communicator> | undefined;

async function start(): Promise<Communicator> {
  try {
    return new Communicator(isOneOfMany() ? startMpi() : new Alone());
  } catch (cause) {
    throw new Error(`MPI cannot start: ${(cause as Error).message}.`, { cause });
  }
}

/** All ranks of the job. Without a launcher such as mpirun it is one rank, and loads no library. */
export function commWorld(): Promise<Communicator> {
  return (world ??= start());
}
