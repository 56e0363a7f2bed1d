// The ways to compile a peer, and the cache of the libraries that they give.

import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { cpus } from 'node:os';
import { dirname, join, parse } from 'node:path';
import { promisify } from 'node:util';

/** The package's folder. */
export const ROOT = dirname(createRequire(import.meta.url).resolve('granum/package.json'));

/** One way to compile a source file. */
export interface Build {
  readonly name: string;
  readonly compiler: string;
  readonly extension: '.c' | '.cpp';
  readonly flags: readonly string[];
  readonly libraries: readonly string[];
}

const HEADERS = join(ROOT, 'bench/suite');
const CACHE = join(ROOT, 'out/peers');
const OPTIMIZED = ['-O3', '-march=native', '-mprefer-vector-width=512'];
const PACKAGES = 'gcc g++ clang-22 libomp-22-dev libtrilinos-kokkos-dev';

function cBuild(name: string, compiler: string, ...flags: string[]): Build {
  return { name, compiler, extension: '.c', flags, libraries: ['-lm'] };
}

/** C with the compiler's default arithmetic. */
export const STRICT_C = [cBuild('gcc', 'gcc'), cBuild('clang', 'clang-22')];

/** C with fast math and glibc's vector math, which gcc finds unaided. */
export const FAST_C = [
  cBuild('gcc-fast', 'gcc', '-ffast-math'),
  cBuild('clang-fast', 'clang-22', '-ffast-math', '-fveclib=libmvec'),
];

/** Debian's Kokkos, which has the serial back end alone. */
export const KOKKOS: Build = {
  name: 'kokkos',
  compiler: 'g++',
  extension: '.cpp',
  flags: ['-std=c++17', '-DNDEBUG', '-I/usr/include/trilinos'],
  libraries: ['-ltrilinos_kokkoscore', '-ldl'],
};

async function execute(command: string, args: readonly string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { maxBuffer: 2 ** 26 })).stdout;
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new Error(`Cannot build a peer. On Debian it takes ${PACKAGES}.\n${reason}`, { cause });
  }
}

const versions = new Map<string, Promise<string>>();

function headersIn(folder: string): string[] {
  const names = fs.readdirSync(folder).filter((name) => name.endsWith('.h'));
  return names.map((name) => fs.readFileSync(join(folder, name), 'utf8'));
}

/** The path of the library made of a source file and the code that follows it. */
export async function buildLibrary(
  source: string,
  appendix: string,
  { name, compiler, extension, flags, libraries }: Build,
  hasOpenMp: boolean,
): Promise<string> {
  if (!versions.has(compiler)) versions.set(compiler, execute(compiler, ['--version']));
  const openMp = hasOpenMp ? ['-fopenmp'] : [];
  // Hidden, so that a kernel's name cannot resolve to one of Node's or the C library's.
  const options = [...OPTIMIZED, ...flags, ...openMp, '-fPIC', '-fvisibility=hidden'];
  const content = [
    [await versions.get(compiler), cpus()[0].model, options, libraries],
    [fs.readFileSync(source, 'utf8'), appendix, headersIn(HEADERS), headersIn(dirname(source))],
  ];
  const digest = createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 12);
  const stem = `${parse(source).name}-${name}${hasOpenMp ? '-openmp' : ''}-${digest}`;
  const library = join(CACHE, `${stem}.so`);
  if (fs.existsSync(library)) return library;

  fs.mkdirSync(CACHE, { recursive: true });
  const scratch = fs.mkdtempSync(join(CACHE, 'build-'));
  const [unit, object, linked] = [extension, '.o', '.so'].map((end) => join(scratch, stem + end));
  try {
    fs.writeFileSync(unit, `#include ${JSON.stringify(source)}\n${appendix}`);
    await execute(compiler, [...options, `-I${HEADERS}`, '-c', unit, '-o', object]);
    // Linking with -ffast-math would add crtfastmath.o, which flushes this process's subnormals.
    await execute(compiler, ['-shared', ...openMp, object, '-o', linked, ...libraries]);
    fs.renameSync(linked, library);
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
  return library;
}
