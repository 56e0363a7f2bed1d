// Velocity Verlet steps under the Lennard-Jones force.

import { RangePolicy, Sum, View, parallelFor, parallelReduce } from 'granum';
import { kineticEnergy, nearest, type Atoms, type Vectors } from './atoms.js';
import { Neighbours } from './neighbours.js';

const CUTOFF = 2.5;
const SKIN = 0.3;

/** Energies for each atom. */
export interface Energies {
  readonly kinetic: number;
  readonly potential: number;
  /** Their sum, with the potential shifted to 0 at the cutoff. The steps conserve it. */
  readonly conserved: number;
}

/** Atoms in motion. */
export class Simulation {
  readonly timeStep = 0.005;
  private readonly force: Vectors;
  private readonly neighbours: Neighbours;

  constructor(private readonly atoms: Atoms) {
    this.force = View.zeros([atoms.x.length, 3], { label: 'force' });
    this.neighbours = new Neighbours(atoms, CUTOFF + SKIN);
  }

  /** Makes a neighbour list, and takes steps on it. In 20, few atoms cross the skin. */
  advance(steps: number): void {
    const each = (tag: 'push' | 'kick' | 'drift'): void =>
      parallelFor(new RangePolicy(0, this.force.length, { tag }), this as Simulation);
    this.neighbours.update();
    each('push');
    for (let step = 0; step < steps; step++)
      for (const tag of ['kick', 'drift', 'push', 'kick'] as const) each(tag);
  }

  async energies(): Promise<Energies> {
    const n = this.force.length;
    this.neighbours.update();
    const policy = new RangePolicy(0, n, { tag: 'addPairs' });
    const [energy, pairs] = await parallelReduce(policy, this as Simulation, [Sum, Sum]);
    const [kinetic, potential] = [(await kineticEnergy(this.atoms)) / n, energy / n];
    return {
      kinetic,
      potential,
      conserved: kinetic + potential - (4 * (CUTOFF ** -12 - CUTOFF ** -6) * pairs) / n,
    };
  }

  kick(i: number): void {
    for (let d = 0; d < 3; d++) this.atoms.v[i][d] += 0.5 * this.timeStep * this.force[i][d];
  }

  drift(i: number): void {
    for (let d = 0; d < 3; d++) this.atoms.x[i][d] += this.timeStep * this.atoms.v[i][d];
  }

  push(i: number): void {
    const sum = [0, 0, 0];
    this.eachPair(i, (apart, inverse) => {
      const sixth = inverse * inverse * inverse;
      const strength = 48 * sixth * (sixth - 0.5) * inverse;
      for (let d = 0; d < 3; d++) sum[d] += strength * apart[d];
    });
    for (let d = 0; d < 3; d++) this.force[i][d] = sum[d];
  }

  /** Each pair is met from both sides. */
  addPairs(i: number, [energy, pairs]: [number, number]): [number, number] {
    this.eachPair(i, (_, inverse) => {
      const sixth = inverse * inverse * inverse;
      energy += 2 * sixth * (sixth - 1);
      pairs += 0.5;
    });
    return [energy, pairs];
  }

  /** `visit` gets the vector from each atom within the cutoff, and the inverse of its square. */
  private eachPair(i: number, visit: (apart: number[], inverse: number) => void): void {
    const [{ x, box }, { counts, lists }] = [this.atoms, this.neighbours];
    const [own, count] = [[x[i][0], x[i][1], x[i][2]], counts[i]];
    for (let k = 0; k < count; k++) {
      const j = lists[i][k];
      const apart = own.map((mine, d) => nearest(mine - x[j][d], box));
      const square = apart[0] * apart[0] + apart[1] * apart[1] + apart[2] * apart[2];
      if (square < CUTOFF * CUTOFF) visit(apart, 1 / square);
    }
  }
}
