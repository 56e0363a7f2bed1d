import { crystal, heat } from './mini-md/atoms.js';
import { Simulation, type Energies } from './mini-md/simulation.js';

/** Melts a crystal of 4 × side³ atoms. Returns the energies at the start and after every 10 steps. */
export async function run(side = 10, steps = 100): Promise<Energies[]> {
  const atoms = crystal(side);
  await heat(atoms, 1.44, 87287);
  const simulation = new Simulation(atoms);
  const history = [await simulation.energies()];
  for (let done = 0; done < steps; done += 10) {
    simulation.advance(10);
    history.push(await simulation.energies());
  }
  return history;
}
