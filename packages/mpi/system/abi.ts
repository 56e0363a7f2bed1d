// MPI fixes its C source, not its binaries. These are the two families' constants, from their mpi.h.

import type { DType } from '../../compiler/dtype.js';
import type { NativeOperation } from '../transport.js';

type Predefined = DType | NativeOperation | 'world' | 'errorsReturn';

/** For each: the symbol that Open MPI's handle points to, and MPICH's handle. */
const PREDEFINED: Record<Predefined, readonly [string, number]> = {
  world: ['comm_world', 0x44000000],
  errorsReturn: ['errors_return', 0x54000001],
  float64: ['double', 0x4c00080b],
  float32: ['float', 0x4c00040a],
  int8: ['int8_t', 0x4c000137],
  int16: ['int16_t', 0x4c000238],
  int32: ['int32_t', 0x4c000439],
  int64: ['int64_t', 0x4c00083a],
  uint8: ['uint8_t', 0x4c00013b],
  bool: ['uint8_t', 0x4c00013b],
  uint16: ['uint16_t', 0x4c00023c],
  uint32: ['uint32_t', 0x4c00043d],
  uint64: ['uint64_t', 0x4c00083e],
  max: ['op_max', 0x58000001],
  min: ['op_min', 0x58000002],
  sum: ['op_sum', 0x58000003],
  prod: ['op_prod', 0x58000004],
  land: ['op_land', 0x58000005],
  band: ['op_band', 0x58000006],
  lor: ['op_lor', 0x58000007],
  bor: ['op_bor', 0x58000008],
  bxor: ['op_bxor', 0x5800000a],
};

/** The binary interface of a family of MPI libraries. */
export interface Abi {
  /** A handle is a pointer or an int. */
  readonly handleType: 'int64_t' | 'int32_t';
  readonly handles: Readonly<Record<Predefined, number>>;
  readonly inPlace: number;
  readonly anySource: number;
  readonly truncated: number;
  /** Which int of a status has the source. The tag follows it. */
  readonly sourceWord: number;
}

export const ANY_TAG = -1;
export const THREAD_FUNNELED = 1;

const handlesBy = (find: (entry: readonly [string, number]) => number): Abi['handles'] =>
  Object.fromEntries(
    Object.entries(PREDEFINED).map(([name, entry]) => [name, find(entry)]),
  ) as Abi['handles'];

/** That of MPICH, Intel MPI, MVAPICH and Cray MPICH. */
export const MPICH: Abi = {
  handleType: 'int32_t',
  handles: handlesBy(([, handle]) => handle),
  inPlace: -1,
  anySource: -2,
  truncated: 14,
  sourceWord: 2,
};

/** That of Open MPI, given the addresses of its symbols. */
export function openMpi(addressOf: (symbol: string) => number): Abi {
  return {
    handleType: 'int64_t',
    handles: handlesBy(([name]) => addressOf(`ompi_mpi_${name}`)),
    inPlace: 1,
    anySource: -1,
    truncated: 15,
    sourceWord: 0,
  };
}
