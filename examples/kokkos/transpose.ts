import { MDRangePolicy, View, parallelFor } from 'granum';

/** The Parallel Research Kernels' transpose: each step adds Aᵀ to B, and 1 to A. Returns B. */
export function run(n = 1000, steps = 10): View<'float64', 2> {
  const args = { A: View.zeros([n, n], { label: 'A' }), B: View.zeros([n, n], { label: 'B' }), n };
  const tiled = new MDRangePolicy([0, 0], [n, n], { tile: [32, 32] });
  parallelFor('start', tiled, (i, j, { A, n }) => void (A[i][j] = i * n + j), args);
  for (let step = 0; step < steps; step++) {
    parallelFor(
      'transpose',
      tiled,
      (i, j, { A, B }) => {
        B[i][j] += A[j][i];
        A[j][i] += 1;
      },
      args,
    );
  }
  return args.B;
}
