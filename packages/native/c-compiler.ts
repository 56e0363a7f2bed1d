// Finding the system's C compiler, and building with it.

import { rmSync } from 'node:fs';
import { cpus } from 'node:os';
import type { Machine } from '../compiler/ir/machine.js';
import { digest, lookUp, publish, unfinishedPath } from './cache-folder.js';
import type { Steps } from './commands.js';

/** A compiler that works. */
export interface Compiler {
  /** Its command, with all flags. */
  readonly words: readonly string[];
  readonly version: string;
  readonly target: Machine;
  /** A digest of the compiler, its flags and the CPU. */
  readonly identity: string;
}

const FLAGS = [
  process.arch === 'x64' ? '-march=native' : '-mcpu=native',
  // Those are calls into a library, which is not linked.
  ...(process.arch === 'arm64' && process.platform === 'linux' ? ['-mno-outline-atomics'] : []),
  '-O2',
  '-fPIC',
  '-pipe',
  '-w',
  // JavaScript's arithmetic: no operations fused by the compiler, and integers that wrap.
  '-ffp-contract=off',
  '-fwrapv',
  '-fno-math-errno',
  '-fno-trapping-math',
  '-fno-strict-aliasing',
  '-fno-stack-protector',
];

/**
 * gcc would finish one vector before it starts the next, put unrolled scalar code together again,
 * and leave short loops across cache lines. clang would split wide vectors.
 */
const GCC_FLAGS = [
  '-fno-tree-ter',
  '-fno-tree-slp-vectorize',
  '-fno-store-merging',
  '-funswitch-loops',
  '-falign-loops=32',
  '-falign-jumps=32',
];
const WIDE_FLAGS = ['-mprefer-vector-width=512'];

const LINK_FLAGS = ['-shared', ...(process.platform === 'linux' ? ['-nostdlib'] : [])];

function* inspect([program, ...own]: readonly string[]): Steps<Compiler> {
  // The flags in CC come last, so that they win. What comes before them is a wrapper's operand.
  const split = own.findIndex((word) => word.startsWith('-'));
  const [operands, flags] = split < 0 ? [own, []] : [own.slice(0, split), own.slice(split)];
  const words = [program, ...operands, ...FLAGS, ...flags];
  const macros = yield { words: [...words, '-dM', '-E', '-x', 'c', '-'], input: '' };
  const has = (name: string): boolean => macros.includes(`#define __${name}__ `);
  if (!has('GNUC')) throw new Error(`\`${program}\` is neither gcc nor clang; set CC to one`);
  const isWide = has('AVX512DQ') && has('AVX512VL') && has('AVX512BW');
  words.push(...(has('clang') ? [] : GCC_FLAGS), ...(isWide ? WIDE_FLAGS : []));
  return {
    words,
    version: `${has('clang') ? '' : 'gcc '}${/__VERSION__ "(.*)"/.exec(macros)?.[1] ?? ''}`.trim(),
    target: {
      vectorBytes: isWide ? 64 : has('AVX2') ? 32 : 16,
      isNative: true,
      avx: has('AVX2'),
      hasMasks: isWide,
      fma: has('FMA') || has('aarch64'),
    },
    identity: digest(JSON.stringify([words, macros.split('\n').sort(), cpus()[0]?.model])),
  };
}

/** The compiler that `named`, the value of CC, stands for, or else the first of the usual ones. */
export function* findCompiler(named = ''): Steps<Compiler> {
  if (process.platform === 'win32') throw new Error('native code needs Linux or macOS');
  let failure: unknown;
  for (const candidate of named.trim() ? [named] : ['cc', 'gcc', 'clang']) {
    try {
      return yield* inspect(candidate.trim().split(/\s+/));
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}

/** The path of a shared library with this source, from the cache or newly built. */
export function* build(
  { words, identity }: Compiler,
  folder: string,
  source: string,
): Steps<string> {
  const key = digest(identity + source);
  const cached = lookUp(folder, key);
  if (cached) return cached;
  const output = unfinishedPath(folder);
  try {
    yield { words: [...words, ...LINK_FLAGS, '-x', 'c', '-', '-o', output], input: source };
    return publish(folder, key, output);
  } finally {
    rmSync(output, { force: true });
  }
}
