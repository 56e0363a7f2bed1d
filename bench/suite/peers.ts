// Calls a kernel's C or C++ function in this process, on the memory of its Views.

import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { View } from 'granum';
import { addressOf, koffi, type SharedLibrary } from '../../packages/native/load.js';
import { buildLibrary, type Build } from './builds.js';

/** A build, for so many threads. One thread means no OpenMP, and thus no atomics. */
export interface Peer {
  readonly build: Build;
  readonly threads: number;
}

/** The doubles that describe an argument: its value or address, and its extents. As in kokkos.h. */
const SLOTS = 9;

/**
 * Both runtimes spin for some milliseconds after a loop: through their own turn, and not much longer.
 * libomp's default is 200 ms.
 */
const SPINNING = {
  GOMP_SPINCOUNT: '300000',
  KMP_BLOCKTIME: '5',
  OMP_WAIT_POLICY: undefined,
  OMP_PROC_BIND: undefined,
};

/** Environment variables. Undefined means unset. */
export type Variables = Readonly<Record<string, string | undefined>>;

/** Sets variables for a library that reads them when it starts, and hides them from later ones. */
export function withEnvironment<T>(variables: Variables, action: () => T): T {
  const assign = (values: Variables): void => {
    for (const [name, value] of Object.entries(values)) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  };
  const before = Object.keys(variables).map((name) => [name, process.env[name]]);
  assign(variables);
  try {
    return action();
  } finally {
    assign(Object.fromEntries(before));
  }
}

/** The address of a View's first element. The caller keeps the View in its place. */
export function addressOfView(view: View): number {
  const { buffer, byteOffset } = view.allocation.elements;
  return addressOf(buffer) + byteOffset;
}

interface Parameter {
  readonly name: string;
  readonly isArray: boolean;
}

/** The functions whose definitions start a line with `void`. */
function functionsIn(source: string): Map<string, Parameter[]> {
  const definitions = readFileSync(source, 'utf8').matchAll(/^void\s+(\w+)\(([^)]*)\)\s*\{/gm);
  const parameter = (declaration: string): Parameter => ({
    name: /(\w+)\s*(\[[^]*)?$/.exec(declaration)![1],
    isArray: /[*[]/.test(declaration),
  });
  return new Map([...definitions].map(([, name, list]) => [name, list.split(',').map(parameter)]));
}

/** For each function, one that repeats it. The volatile pointer keeps the runs from being merged. */
function entryPoints(source: string, { extension }: Build): string {
  const entries = [...functionsIn(source)].map(([name, parameters]) => {
    const values = parameters.map(
      ({ isArray }, k) => `${isArray ? '(void *)(__UINTPTR_TYPE__)' : ''}given[${SLOTS * k}]`,
    );
    const call = extension === '.c' ? `called(${values.join(', ')})` : 'callWith(called, given)';
    return `${extension === '.c' ? '' : 'extern "C"'} __attribute__((visibility("default")))
      void repeat_${name}(const double *given, int threads, int repeats) {
        __typeof__(&${name}) volatile called = ${name};
        SET_THREADS(threads);
        while (repeats--) ${call};
      }`;
  });
  const openMp = ['#include <omp.h>', '#define SET_THREADS omp_set_num_threads'];
  return [
    '#ifdef _OPENMP',
    ...openMp,
    '#else',
    '#define SET_THREADS(n)',
    '#endif',
    ...entries,
    '',
  ].join('\n');
}

function libraryFor(sources: string, { build, threads }: Peer): Promise<string> {
  const source = sources + build.extension;
  return buildLibrary(source, entryPoints(source, build), build, threads > 1);
}

const functionName = (kernel: string): string => kernel.replaceAll('-', '_');

/** Whether a kernel is written in the language of this build. */
export function hasPeer(kernel: { name: string; sources: string }, { extension }: Build): boolean {
  const source = kernel.sources + extension;
  return existsSync(source) && functionsIn(source).has(functionName(kernel.name));
}

/** Builds, on all cores, what {@link loadPeer} would otherwise build one at a time. */
export async function buildPeers(
  kernels: readonly { sources: string }[],
  peers: readonly Peer[],
): Promise<void> {
  const waiting = [...new Set(kernels.map(({ sources }) => sources))].flatMap((sources) =>
    peers
      .filter(({ build }) => existsSync(sources + build.extension))
      .map((peer) => () => libraryFor(sources, peer)),
  );
  const work = async (): Promise<void> => {
    while (waiting.length) await waiting.shift()!();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

/** The collector would unload a library, and the OpenMP runtime under its own threads. */
const loaded = new Map<string, SharedLibrary>();

/** What runs a kernel's function so many times. Each parameter gets the argument of its name. */
export async function loadPeer(
  { name, sources }: { name: string; sources: string },
  args: Readonly<Record<string, View | number>>,
  peer: Peer,
): Promise<(repeats: number) => void> {
  const source = sources + peer.build.extension;
  const parameters = functionsIn(source).get(functionName(name));
  if (!parameters) throw new Error(`${source} does not define void ${functionName(name)}(…).`);
  const given = new Float64Array(SLOTS * parameters.length);
  parameters.forEach((parameter, k) => {
    const value = args[parameter.name];
    if (typeof value !== (parameter.isArray ? 'object' : 'number')) {
      const kind = parameter.isArray ? 'array' : 'number';
      throw new Error(`${name} has no ${kind} called ${parameter.name}, which ${source} takes.`);
    }
    given.set(
      typeof value === 'number' ? [value] : [addressOfView(value), ...value.shape],
      SLOTS * k,
    );
  });
  const path = await libraryFor(sources, peer);
  return withEnvironment(SPINNING, () => {
    if (!loaded.has(path)) loaded.set(path, koffi().load(path));
    const repeat = loaded
      .get(path)!
      .func(`repeat_${functionName(name)}`, 'void', ['double *', 'int', 'int']);
    repeat(given, peer.threads, 0); // libomp reads the environment at its first call.
    return (repeats) => void repeat(given, peer.threads, repeats);
  });
}
