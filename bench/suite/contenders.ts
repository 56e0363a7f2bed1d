// Who runs a kernel, and how each is made ready.

import { initialize, type Options } from 'granum';
import { stopwatch, type Contender } from '../measure.js';
import { FAST_C, KOKKOS, STRICT_C, type Build } from './builds.js';
import type { Instance } from './instance.js';
import { hasPeer, loadPeer, type Peer } from './peers.js';
import type { PolicyOptions } from './program.js';

/** The names that `--contenders` takes. */
export const CONTENDERS = ['native', 'native-fast', 'wasm', 'js', 'c', 'c-fast', 'kokkos'] as const;
export type ContenderName = (typeof CONTENDERS)[number];

/** A contender for one instance. Its name ends in its threads, as in `native@2` or `gcc-fast@1`. */
export interface Entrant extends Contender {
  /** Brings it to its lasting speed, before it is checked and timed. */
  warmUp?(): Promise<void>;
}

const GRANUM: Partial<Record<ContenderName, [Options['codegen'], PolicyOptions]>> = {
  native: ['native', {}],
  'native-fast': ['native', { fastMath: true }],
  wasm: ['wasm', {}],
};

/** The builds behind a contender. The fastest one that is right stands for it. */
export const BUILDS: Partial<Record<ContenderName, readonly Build[]>> = {
  c: STRICT_C,
  'c-fast': [...STRICT_C, ...FAST_C],
  kokkos: [KOKKOS],
};

const countsFor = (name: ContenderName, threads: readonly number[]): number[] =>
  threads.filter((count) => count === 1 || !['wasm', 'js', 'kokkos'].includes(name));

const WARM_UP_MS = 1000;
let isCold = true;

/** Runs an instance on the current space and generator until Granum has its final code for it. */
export async function warmUpGranum(instance: Instance, options: PolicyOptions): Promise<void> {
  await instance.run(3, options);
  // The engine optimizes the launch's own JavaScript only after some thousands of calls.
  const end = performance.now() + WARM_UP_MS;
  while (isCold && performance.now() < end) await instance.run(10, options);
  isCold = false;
}

/** Switches Granum to a generator and a number of threads. The workers outlast a serial turn. */
export function selectGranum(codegen: Options['codegen'], threads: number): Promise<unknown> {
  const space = threads > 1 ? { space: 'threads', threads } : { space: 'serial' };
  // A short program sees the cost model's first choice alone, so that is what is measured.
  return initialize({ codegen, tune: false, ...space });
}

/** One of Granum's contenders: `native`, `native-fast` or `wasm`. */
export function granumEntrant(instance: Instance, name: ContenderName, threads: number): Entrant {
  const [codegen, options] = GRANUM[name]!;
  return {
    name: `${name}@${threads}`,
    async warmUp() {
      await selectGranum(codegen, threads);
      await warmUpGranum(instance, options);
    },
    async time(repeats) {
      await selectGranum(codegen, threads);
      const program = instance.program(options);
      return stopwatch(() => program.run(repeats));
    },
  };
}

/** The kernel in C or on Kokkos. */
export async function peerEntrant(instance: Instance, peer: Peer): Promise<Entrant> {
  const run = await loadPeer(instance.kernel, instance.args, peer);
  return {
    name: `${peer.build.name}@${peer.threads}`,
    time: (repeats) => stopwatch(() => run(repeats)),
  };
}

/** The builds that these contenders need, at these numbers of threads. */
export function peersFor(names: readonly ContenderName[], threads: readonly number[]): Peer[] {
  const builds = new Map(
    names.flatMap((name) => BUILDS[name]?.map((build) => [build, name] as const) ?? []),
  );
  return [...builds].flatMap(([build, name]) =>
    countsFor(name, threads).map((count) => ({ build, threads: count })),
  );
}

/** The entrants behind these contenders. Kokkos takes part if the kernel is written for it. */
export async function entrantsFor(
  instance: Instance,
  names: readonly ContenderName[],
  threads: readonly number[],
): Promise<Entrant[]> {
  const entrants = names
    .filter((name) => name in GRANUM)
    .flatMap((name) =>
      countsFor(name, threads).map((count) => granumEntrant(instance, name, count)),
    );
  if (names.includes('js') && threads.includes(1))
    entrants.push({ name: 'js@1', time: (repeats) => stopwatch(() => instance.runPlain(repeats)) });
  for (const peer of peersFor(names, threads))
    if (peer.build !== KOKKOS || hasPeer(instance.kernel, KOKKOS))
      entrants.push(await peerEntrant(instance, peer));
  return entrants;
}
