// The entry point `granum/mpi`.

import './index.js';

export { decompose, type Block, type DecomposeOptions } from '../mpi/block.js';
export type { Communicator, OutOptions, RootOptions } from '../mpi/communicator.js';
export type { Transfer } from '../mpi/transfer.js';
export type { Status } from '../mpi/transport.js';
export { commWorld } from '../mpi/world.js';
