// Builds and runs `peers/geos.cpp`.

import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { GeometryColumn } from 'granum/geometry';
import type { Operation, Places } from './problems.js';

const PROGRAM = 'out/peers/geos';

/** GEOS with a problem's data. It gives its results, and the seconds that so many runs take. */
export type Geos = (
  operation: Operation,
  repeats: number,
) => { results: Float64Array; seconds: number };

/** Compiles the peer. */
export function buildGeos(): void {
  mkdirSync(dirname(PROGRAM), { recursive: true });
  const flags = ['-std=c++17', '-O3', '-march=native', 'bench/peers/geos.cpp', '-lgeos_c'];
  try {
    execFileSync('g++', [...flags, '-o', PROGRAM], { stdio: 'pipe' });
  } catch (cause) {
    const message = 'Cannot build the GEOS peer. On Debian: apt-get install g++ libgeos-dev';
    throw new Error(message, { cause });
  }
}

/** The peer for these shapes and points. */
export async function geosFor(shapes: GeometryColumn, points?: Places): Promise<Geos> {
  const { x, y } = points ?? { x: new Float64Array(), y: new Float64Array() };
  const bytesOf = ({ buffer }: Int32Array | Float64Array): Uint8Array => new Uint8Array(buffer);
  const count = (n: number): Uint8Array => bytesOf(Int32Array.of(n));
  const rows = (await shapes.toWKB()).flatMap((row) => [count(row!.length), row!]);
  const input = Buffer.concat([
    count(shapes.size),
    ...rows,
    count(x.length),
    bytesOf(x),
    bytesOf(y),
  ]);
  return (operation, repeats) => {
    const bytes = execFileSync(PROGRAM, [operation, `${repeats}`], { input, maxBuffer: 2 ** 30 });
    const output = new Float64Array(new Uint8Array(bytes).buffer);
    return { results: output.subarray(0, -1), seconds: output[output.length - 1] };
  };
}
