import { execFileSync, spawn, type ChildProcessByStdio } from 'node:child_process';
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';

const SOURCE = 'bench/peers/loops.cpp';
const HEADER = 'bench/peers/model.h';
const FOLDER = 'out/peers';
const KOKKOS = ['-DUSE_KOKKOS', '-I/usr/include/trilinos', '-ltrilinos_kokkoscore', '-ldl'];

/** `peers/loops.cpp`, built and running: on Kokkos for one thread, and on OpenMP for more. */
export class CppPeer {
  private readonly process: ChildProcessByStdio<Writable, Readable, null>;
  private readonly lines: AsyncIterator<string>;

  constructor(threads: number, fastMath = false) {
    const path = `${FOLDER}/${threads > 1 ? 'openmp' : 'kokkos'}${fastMath ? '-fast-math' : ''}`;
    if (
      !existsSync(path) ||
      [SOURCE, HEADER].some((file) => statSync(path).mtimeMs < statSync(file).mtimeMs)
    ) {
      const flags = ['-std=c++17', '-O3', '-march=native', ...(fastMath ? ['-ffast-math'] : [])];
      mkdirSync(FOLDER, { recursive: true });
      try {
        execFileSync('g++', [
          ...flags,
          SOURCE,
          '-o',
          path,
          ...(threads > 1 ? ['-fopenmp'] : KOKKOS),
        ]);
      } catch (cause) {
        throw new Error(
          'Cannot build the C++ peer. On Debian: apt-get install g++ libtrilinos-kokkos-dev',
          { cause },
        );
      }
    }
    const env = { ...process.env, OMP_NUM_THREADS: String(threads) };
    this.process = spawn(path, { env, stdio: ['pipe', 'pipe', 'inherit'] });
    this.lines = createInterface({ input: this.process.stdout })[Symbol.asyncIterator]();
  }

  /** Makes a problem current, runs it once and returns its checksum. */
  setUp(name: string, n: number): Promise<number> {
    return this.ask(`setup ${name} ${n}`);
  }

  time(repeats: number): Promise<number> {
    return this.ask(`time ${repeats}`);
  }

  close(): void {
    this.process.stdin.end();
  }

  private async ask(command: string): Promise<number> {
    this.process.stdin.write(`${command}\n`);
    const answer = await this.lines.next();
    if (answer.done) throw new Error(`The C++ peer ended at "${command}".`);
    return Number(answer.value);
  }
}
