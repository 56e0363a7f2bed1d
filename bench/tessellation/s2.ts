// Builds and runs `peers/tessellate.cpp`.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

const SOURCE = 'bench/peers/tessellate.cpp';
const PROGRAM = 'out/peers/tessellate';

/** Polylines, in degrees or on a map of the unit sphere. */
export interface Lines {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly offsets: Int32Array;
}

/** What S2 can tessellate. */
export interface Problem {
  readonly method: 'merc' | 'eqc';
  readonly direction: 'projected' | 'unprojected';
  readonly toleranceRadians: number;
  readonly lines: Lines;
}

function build(): void {
  if (existsSync(PROGRAM) && statSync(PROGRAM).mtimeMs > statSync(SOURCE).mtimeMs) return;
  mkdirSync(dirname(PROGRAM), { recursive: true });
  const flags = ['-std=c++17', '-O3', '-march=native', '-DNDEBUG'];
  try {
    execFileSync('g++', [...flags, SOURCE, '-o', `${PROGRAM}.part`, '-ls2'], { stdio: 'pipe' });
  } catch (cause) {
    throw new Error('Cannot build the S2 peer. On Debian: apt-get install g++ libs2-dev', {
      cause,
    });
  }
  renameSync(`${PROGRAM}.part`, PROGRAM);
}

/** S2's result, and the seconds that so many more runs take. */
export function runS2(
  { method, direction, toleranceRadians, lines }: Problem,
  repeats = 0,
): Lines & { seconds: number } {
  build();
  const count = lines.offsets.length;
  const input = new Float64Array(1 + count + 2 * lines.x.length);
  input.set([count - 1, ...lines.offsets]);
  lines.x.forEach((x, k) => input.set([x, lines.y[k]], 1 + count + 2 * k));
  const args = [method, direction, `${toleranceRadians}`, `${repeats}`];
  const bytes = execFileSync(PROGRAM, args, { input, maxBuffer: 2 ** 30 });
  const output = new Float64Array(new Uint8Array(bytes).buffer);
  const offsets = Int32Array.from(output.subarray(1, 1 + count));
  const [x, y] = [0, 1].map((axis) =>
    new Float64Array(offsets[count - 1]).map((_, k) => output[1 + count + 2 * k + axis]),
  );
  return { x, y, offsets, seconds: output[output.length - 1] };
}
