// granum/mpi against the same calls from C, on two ranks of one machine, with each of Debian's MPIs.

import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { figure, table } from '../markdown.js';
import type { Timing } from './rank.js';

const TARGET = 0.9;

const FAMILIES = [
  {
    title: 'Open MPI',
    suffix: 'openmpi',
    flags: '--allow-run-as-root --mca btl self,vader --mca pml ob1 --mca oob_tcp_if_include lo',
  },
  {
    title: 'MPICH',
    suffix: 'mpich',
    flags: '-launcher fork -localhost 127.0.0.1 -bind-to core -genv UCX_TLS self,sm',
  },
];

/** The table. It needs the packages libopenmpi-dev and libmpich-dev. */
export async function raceMpi(): Promise<string> {
  mkdirSync('out', { recursive: true });
  const rows = FAMILIES.flatMap(({ title, suffix, flags }) => {
    const library = resolve(`out/mpi-${suffix}.so`);
    execFileSync(`mpicc.${suffix}`, [
      '-O3',
      '-march=native',
      '-shared',
      '-fPIC',
      'bench/peers/mpi.c',
      '-o',
      library,
    ]);
    const program = [process.execPath, fileURLToPath(new URL('rank.js', import.meta.url)), library];
    const output = execFileSync(`mpirun.${suffix}`, [...flags.split(' '), '-n', '2', ...program], {
      encoding: 'utf8',
    });
    return (JSON.parse(/^timings (.*)/m.exec(output)![1]) as Timing[]).map(
      ({ name, isLarge, peer, ours }) => {
        const ratio = `${figure(peer / ours)}×`;
        return [
          title,
          name,
          figure(peer),
          figure(ours),
          isLarge ? `${TARGET}×` : '',
          isLarge && peer / ours < TARGET ? `*${ratio}*` : ratio,
        ];
      },
    );
  });
  return table(['library', 'work', 'C, µs', 'Granum, µs', 'target', 'speed'], rows);
}
