// OpenBLAS's dgemm, in this process.

import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { koffi } from '../../packages/native/load.js';
import { withEnvironment, type Variables } from '../suite/peers.js';

/** A loaded OpenBLAS. */
export interface OpenBlas {
  /** The name of the kernels that it runs, such as `SkylakeX`. */
  readonly core: string;
  /** C = A B, for the addresses of row-major matrices of n × n. */
  multiply(n: number, A: number, B: number, C: number, threads: number): void;
}

const [ROW_MAJOR, NO_TRANSPOSE] = [101, 111];

/** Loads OpenBLAS, which reads its variables once for each process. */
export function loadOpenBlas(variables: Variables = {}): OpenBlas {
  const library = withEnvironment(variables, () => koffi().load('libopenblas.so.0'));
  const matrix = ['uintptr_t', 'int'];
  const parameters = [
    ...Array<string>(6).fill('int'),
    'double',
    ...matrix,
    ...matrix,
    'double',
    ...matrix,
  ];
  const dgemm = library.func('cblas_dgemm', 'void', parameters);
  const setThreads = library.func('openblas_set_num_threads', 'void', ['int']);
  return {
    core: String(library.func('openblas_get_corename', 'str', [])()),
    multiply(n, A, B, C, threads) {
      setThreads(threads);
      dgemm(ROW_MAJOR, NO_TRANSPOSE, NO_TRANSPOSE, n, n, n, 1, A, n, B, n, 0, C, n);
    },
  };
}

/** The environment as it is, OpenBLAS's own choice, and its kernels for AVX2 and AVX-512. */
const CHOICES: readonly Variables[] = [
  {},
  ...[undefined, 'Haswell', 'Zen', 'SkylakeX', 'Cooperlake'].map((core) => ({
    OPENBLAS_CORETYPE: core,
    OPENBLAS_L2_SIZE: undefined,
  })),
];

/**
 * The variables with which OpenBLAS is right and fastest. It may not know a new CPU, and the
 * environment may hold it back. Each choice gets a process, since one may crash on this CPU.
 */
export function fastestChoice(n: number): Variables {
  const probe = fileURLToPath(new URL('../probes/openblas.js', import.meta.url));
  const trials = CHOICES.map((variables) => {
    const env = { ...process.env, ...variables };
    return {
      variables,
      ...spawnSync(process.execPath, [probe, String(n)], { env, encoding: 'utf8' }),
    };
  });
  const [best] = trials
    .filter(({ status }) => status === 0)
    .sort((a, b) => Number(a.stdout) - Number(b.stdout));
  if (best) return best.variables;
  throw new Error(
    `OpenBLAS does not work. On Debian it takes libopenblas-dev.\n${trials[0].stderr}`,
  );
}
