// Lennard-Jones atoms in a periodic cube, in reduced units, as in ExaMiniMD's standard input.

import { Random, View, parallelFor, parallelReduce } from 'granum';

const DENSITY = 0.8442;

/** A row of three for each atom. */
export type Vectors = View<'float64', 2>;

/** The state of a simulation. */
export interface Atoms {
  readonly x: Vectors;
  readonly v: Vectors;
  /** The side of the cube. */
  readonly box: number;
}

/** The shortest of the periodic images of a difference of less than one and a half boxes. */
export const nearest = (d: number, box: number): number =>
  d > 0.5 * box ? d - box : d < -0.5 * box ? d + box : d;

/** A face-centred cubic crystal of `side`³ cells, at rest. */
export function crystal(side: number): Atoms {
  const spacing = Math.cbrt(4 / DENSITY);
  const [x, v] = ['x', 'v'].map((label) => View.zeros([4 * side ** 3, 3], { label }));
  parallelFor(
    'crystal',
    x.length,
    (i, { x, side, spacing }) => {
      const [cell, site] = [i >> 2, i & 3];
      for (let d = 0; d < 3; d++) {
        const along = Math.floor(cell / [1, side, side * side][d]) % side;
        x[i][d] = spacing * (along + (site && site !== d + 1 ? 0.75 : 0.25));
      }
    },
    { x, side, spacing },
  );
  return { x, v, box: side * spacing };
}

/** The kinetic energy of all atoms. */
export function kineticEnergy({ v }: Atoms): Promise<number> {
  return parallelReduce(
    'kinetic',
    v.length,
    (i, sum, { v }) => sum + 0.5 * (v[i][0] ** 2 + v[i][1] ** 2 + v[i][2] ** 2),
    { v },
  );
}

/** Gives the atoms Maxwell's velocities at exactly this temperature, with no momentum. */
export async function heat(atoms: Atoms, temperature: number, seed: number): Promise<void> {
  const { v } = atoms;
  const n = v.length;
  parallelFor(
    'draw',
    n,
    (i, { v, random }) => {
      const stream = random.stream(i);
      for (let d = 0; d < 3; d++) v[i][d] = stream.normal();
    },
    { v, random: new Random(seed) },
  );
  for (let d = 0; d < 3; d++) {
    const mean =
      (await parallelReduce('momentum', n, (i, sum, { v, d }) => sum + v[i][d], { v, d })) / n;
    parallelFor('stop', n, (i, { v, d, mean }) => void (v[i][d] -= mean), { v, d, mean });
  }
  const scale = Math.sqrt((1.5 * (n - 1) * temperature) / (await kineticEnergy(atoms)));
  parallelFor('scale', n, (i, { v, scale }) => [0, 1, 2].forEach((d) => (v[i][d] *= scale)), {
    v,
    scale,
  });
}
