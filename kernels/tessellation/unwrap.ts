// Lets lines run on past the side of a map that repeats.

import { parallelFor, parallelScan } from 'granum';
import { turnsIn } from './geometry.js';
import type { Workspace } from './level.js';
import type { Indices, Vector } from './types.js';

/** In place of a step's turns: the vertex starts a line or follows a break, so the count restarts. */
const RESTART = -(2 ** 31);

interface Winding {
  turns: number;
  restarts: boolean;
}

/** A sum that starts anew at each restart. */
const Turns = {
  init: (): Winding => ({ turns: 0, restarts: false }),
  join: (a: Winding, b: Winding): Winding => ({
    turns: b.restarts ? b.turns : a.turns + b.turns,
    restarts: a.restarts || b.restarts,
  }),
};

/** Moves each vertex by whole periods, to be as near as it can to the one before it. */
export async function unwrap(
  values: Vector,
  offsets: Indices,
  period: number,
  space: Workspace,
): Promise<void> {
  if (values.length < 2) return;
  const steps = space.indices('steps', values.length);
  parallelFor(
    'tessellate: find turns',
    values.length - 1,
    (i, { values, steps, period, turnsIn, RESTART }) => {
      const step = values[i + 1] - values[i];
      steps[i + 1] = Number.isNaN(step) ? RESTART : turnsIn(step, period);
    },
    { values, steps, period, turnsIn, RESTART },
  );
  parallelFor(
    'tessellate: mark starts',
    offsets.length - 1,
    (k, { steps, offsets, RESTART }) => {
      if (offsets[k] < offsets[k + 1]) steps[offsets[k]] = RESTART;
    },
    { steps, offsets, RESTART },
  );
  await parallelScan(
    'tessellate: unwrap',
    values.length,
    (i, before, final, { values, steps, period, RESTART }) => {
      if (steps[i] === RESTART) return { turns: 0, restarts: true };
      const turns = before.turns + steps[i];
      if (final && turns !== 0) values[i] -= turns * period;
      return { turns, restarts: before.restarts };
    },
    { values, steps, period, RESTART },
    Turns,
  );
}
