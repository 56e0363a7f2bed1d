import { execFileSync, spawn, type ChildProcessByStdio } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';

const SOURCE = 'bench/peers/intrepid2.cpp';
const FOLDER = 'out/peers';
const FLAGS = ['-std=c++17', '-O3', '-march=native', '-DNDEBUG', '-w', '-I/usr/include/trilinos'];
const LIBRARIES =
  'intrepid2 kokkoscore shards teuchoscore teuchoscomm teuchosnumerics teuchosparameterlist sacado';

/** The build takes over a minute, so it is kept under the digest of its source and flags. */
function build(): string {
  const digest = createHash('sha256').update(readFileSync(SOURCE)).update(FLAGS.join());
  const path = `${FOLDER}/intrepid2-${digest.digest('hex').slice(0, 12)}`;
  if (existsSync(path)) return path;
  mkdirSync(FOLDER, { recursive: true });
  const libraries = LIBRARIES.split(' ').map((name) => `-ltrilinos_${name}`);
  try {
    execFileSync('mpicxx', [...FLAGS, SOURCE, '-o', path, ...libraries, '-ldl']);
  } catch (cause) {
    throw new Error(
      'Cannot build the Intrepid2 peer. On Debian: apt-get install g++ libopenmpi-dev ' +
        'libtrilinos-{intrepid2,kokkos,shards,teuchos,sacado}-dev',
      { cause },
    );
  }
  return path;
}

/** `peers/intrepid2.cpp`, built and running. */
export class Intrepid2 {
  private readonly process: ChildProcessByStdio<Writable, Readable, null> = spawn(build(), {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  private readonly replies = createInterface(this.process.stdout)[Symbol.asyncIterator]();

  /** Sends a command, and resolves to the number that it answers with. */
  async ask(...words: (string | number)[]): Promise<number> {
    this.process.stdin.write(`${words.join(' ')}\n`);
    const { done, value } = await this.replies.next();
    if (done) throw new Error(`The Intrepid2 peer ended at "${words.join(' ')}".`);
    return Number(value);
  }

  [Symbol.dispose](): void {
    this.process.stdin.end();
  }
}
