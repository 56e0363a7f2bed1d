// PROJ's C API and proj4js, as contenders.

import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { stopwatch, type Contender } from '../measure.js';
import { requirePeer } from '../npm-peers.js';

const FOLDER = 'out/peers';
const PROGRAM = `${FOLDER}/proj`;

/** Points to map one way between two systems. `input` has all x and then all y. */
export interface Problem {
  readonly source: string;
  readonly target: string;
  readonly direction: 'forward' | 'inverse';
  readonly input: Float64Array;
}

/** A contender that has run once, and what it gave. */
export interface Peer extends Contender {
  readonly output: Float64Array;
  close(): void;
}

/** Compiles `peers/proj.c`. */
export function buildProj(): void {
  mkdirSync(FOLDER, { recursive: true });
  try {
    execFileSync('cc', ['-O2', 'bench/peers/proj.c', '-o', PROGRAM, '-lproj']);
  } catch (cause) {
    throw new Error('Cannot build the PROJ peer. On Debian: apt-get install gcc libproj-dev', {
      cause,
    });
  }
}

/** `proj_trans_generic`, in a process of its own. */
export async function startProj({ source, target, direction, input }: Problem): Promise<Peer> {
  const files = [`${FOLDER}/proj-input`, `${FOLDER}/proj-output`];
  writeFileSync(files[0], input);
  const child = spawn(PROGRAM, [source, target, direction, ...files], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async (): Promise<number> => {
    const line = await lines.next();
    if (line.done) throw new Error(`The PROJ peer ended on ${target}.`);
    return Number(line.value);
  };
  await answer();
  const output = new Float64Array(new Uint8Array(readFileSync(files[1])).buffer);
  for (const file of files) rmSync(file);
  return {
    name: 'PROJ',
    output,
    time: (repeats) => (child.stdin.write(`${repeats}\n`), answer()),
    close: () => void child.stdin.end(),
  };
}

type Converter = Record<
  'forward' | 'inverse',
  (point: { x: number; y: number }) => { x: number; y: number }
>;

/** proj4js on `{ x, y }`, which is faster there than on arrays. */
export function startProj4js({ source, target, direction, input }: Problem): Peer {
  const convert = requirePeer<(from: string, to: string) => Converter>('proj4')(source, target)[
    direction
  ];
  const [count, output] = [input.length / 2, new Float64Array(input.length)];
  const run = (repeats: number): void => {
    for (let k = 0; k < repeats; k++) {
      for (let i = 0; i < count; i++) {
        const { x, y } = convert({ x: input[i], y: input[count + i] });
        output[i] = x;
        output[count + i] = y;
      }
    }
  };
  run(1);
  return { name: 'proj4js', output, time: (repeats) => stopwatch(() => run(repeats)), close() {} };
}
