// Finds the system's MPI and calls it.

import { addressOf, koffi, type SharedLibrary } from '../../native/load.js';
import { MPICH, openMpi, type Abi } from './abi.js';

/** The parameters of each function: an int, a handle, or a pointer or other 64-bit number. */
const SIGNATURES = {
  Init_thread: 'ppip',
  Finalize: '',
  Abort: 'hi',
  Error_class: 'ip',
  Error_string: 'ipp',
  Comm_rank: 'hp',
  Comm_size: 'hp',
  Comm_split: 'hiip',
  Comm_set_errhandler: 'hh',
  Barrier: 'h',
  Bcast: 'pihih',
  Reduce: 'ppihhih',
  Allreduce: 'ppihhh',
  Scan: 'ppihhh',
  Exscan: 'ppihhh',
  Gatherv: 'pihppphih',
  Allgatherv: 'pihppphh',
  Scatterv: 'ppphpihih',
  Isend: 'pihiihp',
  Irecv: 'pihiihp',
  Test: 'ppp',
  Get_elements: 'php',
  Type_create_hvector: 'iiphp',
  Type_commit: 'p',
  Type_free: 'p',
  Op_create: 'pip',
} as const;

/** The name of a function, without `MPI_`. */
export type Call = keyof typeof SIGNATURES;

const OPEN_MPI_FILES = ['libmpi.so.40', 'libmpi.40.dylib'];
const MPICH_FILES = ['libmpich.so.12', 'libmpi.so.12', 'libmpi_cray.so.12', 'libmpi.12.dylib'];

/** A library must be its launcher's own. Slurm starts either family. */
function candidates(): string[] {
  const { GRANUM_MPI_LIBRARY: named, OMPI_COMM_WORLD_SIZE, PMI_RANK } = process.env;
  if (named?.trim()) return [named.trim()];
  if (OMPI_COMM_WORLD_SIZE) return OPEN_MPI_FILES;
  return PMI_RANK ? [...MPICH_FILES, ...OPEN_MPI_FILES] : [...OPEN_MPI_FILES, ...MPICH_FILES];
}

function open(): [file: string, library: SharedLibrary] {
  const { load } = koffi();
  const reasons: string[] = [];
  for (const file of candidates()) {
    try {
      // Open MPI's plugins look for its symbols.
      return [file, load(file, { global: true })];
    } catch (error) {
      reasons.push((error as Error).message.replace('Failed to load shared library: ', ''));
    }
  }
  throw new Error(
    `no MPI library can be loaded (${reasons.join('; ')}); load your MPI's module, or set GRANUM_MPI_LIBRARY to the path of its libmpi`,
  );
}

function abiOf(file: string, library: SharedLibrary): Abi {
  const version = Buffer.alloc(8192);
  try {
    library.func('MPI_Get_library_version', 'int32_t', ['void *', 'void *'])(
      version,
      new Int32Array(1),
    );
  } catch (cause) {
    throw new Error(`${file} is no MPI 3 library; set GRANUM_MPI_LIBRARY to the path of one`, {
      cause,
    });
  }
  const text = version.toString('latin1').split(/[\0\n]/)[0];
  if (/Open MPI/.test(text)) return openMpi((name) => Number(library.symbol(name)));
  if (/MPICH|MVAPICH|Intel/.test(text)) return MPICH;
  throw new Error(
    `${file} is ${JSON.stringify(text)}, which has neither Open MPI's nor MPICH's interface`,
  );
}

/** A loaded MPI. */
export class Library {
  readonly file: string;
  readonly abi: Abi;
  /** The functions, which return MPI's error codes. */
  readonly raw: Readonly<Record<Call, (...args: number[]) => number>>;
  /** Room for results: a handle, an int at the word 2, and a status or a text from the word 4. */
  readonly words = new Int32Array(new ArrayBuffer(1024));
  readonly handleAt = addressOf(this.words.buffer);
  readonly intAt = this.handleAt + 8;
  readonly statusAt = this.handleAt + 16;

  constructor() {
    const [file, library] = open();
    this.file = file;
    this.abi = abiOf(file, library);
    const types: Record<string, string> = { i: 'int32_t', h: this.abi.handleType, p: 'int64_t' };
    this.raw = Object.fromEntries(
      Object.entries(SIGNATURES).map(([name, letters]) => [
        name,
        library.func(
          `MPI_${name}`,
          'int32_t',
          [...letters].map((letter) => types[letter]),
        ),
      ]),
    ) as Library['raw'];
  }

  /** The handle at `handleAt`. */
  get handle(): number {
    const { words } = this;
    return this.abi.handleType === 'int32_t' ? words[0] : (words[0] >>> 0) + words[1] * 2 ** 32;
  }

  set handle(value: number) {
    this.words[0] = value;
    this.words[1] = Math.floor(value / 2 ** 32);
  }

  /** Calls a function, and throws its error. */
  call(name: Call, ...args: number[]): void {
    const code = this.raw[name](...args);
    if (code) throw this.failure(name, code);
  }

  /** Calls a function whose last parameter takes an int. */
  intFrom(name: Call, ...args: number[]): number {
    this.call(name, ...args, this.intAt);
    return this.words[2];
  }

  /** Calls a function whose last parameter takes a handle. */
  handleFrom(name: Call, ...args: number[]): number {
    this.call(name, ...args, this.handleAt);
    return this.handle;
  }

  failure(name: Call, code: number): Error {
    this.raw.Error_string(code, this.statusAt, this.intAt);
    const text = Buffer.from(this.words.buffer, 16, this.words[2]).toString();
    return new Error(`MPI_${name} failed: ${text}`);
  }
}
