// The heat equation on the unit square with cold edges, by explicit finite differences.

import { MDRangePolicy, Max, Sum, View, parallelFor, parallelReduce } from 'granum';
import type { Block, Communicator } from 'granum/mpi';

type Field = View<'float64', 2>;

/** dt / dx², which must not exceed 1/4. */
export const COURANT = 0.2;

/** Without the halo, which is the cold edge where there is no neighbour. */
const inside = ({ localShape: [rows, columns] }: Block): MDRangePolicy<[number, number]> =>
  new MDRangePolicy<[number, number]>([1, 1], [rows - 1, columns - 1]);

/** This rank's block after some steps, from a sum of two modes. */
export async function solve(block: Block, steps: number): Promise<Field> {
  const [rows, columns] = block.localShape;
  let [u, next] = ['u', 'next'].map((label) => View.zeros([rows, columns], { label }));
  const dx = 1 / (block.shape[0] + 1);
  parallelFor(
    'start',
    inside(block),
    (i, j, { u, begin, dx }) => {
      const [x, y] = [Math.PI * (begin[0] + i) * dx, Math.PI * (begin[1] + j) * dx];
      u[i][j] = Math.sin(x) * Math.sin(y) + 0.5 * Math.sin(2 * x) * Math.sin(3 * y);
    },
    { u, begin: block.begin, dx },
  );

  for (let step = 0; step < steps; step++) {
    await block.exchangeHalo(u, { corners: false });
    parallelFor(
      'step',
      inside(block),
      (i, j, { u, next, c }) => {
        next[i][j] =
          u[i][j] + c * (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1] - 4 * u[i][j]);
      },
      { u, next, c: COURANT },
    );
    [u, next] = [next, u];
  }
  next.dispose();
  return u;
}

/** The mean and the highest temperature of the whole square. */
export async function measure(
  world: Communicator,
  block: Block,
  u: Field,
): Promise<{ mean: number; peak: number }> {
  const reducers = { sum: Sum, peak: Max };
  const own = await parallelReduce(
    'measure',
    inside(block),
    (i, j, { sum, peak }, { u }) => ({ sum: sum + u[i][j], peak: Math.max(peak, u[i][j]) }),
    { u },
    reducers,
  );
  const { sum, peak } = await world.allReduce(own, reducers);
  return { mean: sum / (block.shape[0] * block.shape[1]), peak };
}
