import { MDRangePolicy, View, parallelFor, parallelReduce } from 'granum';

/** The Parallel Research Kernels' star stencil, the divergence of i + j. Each step adds 2 to the mean. */
export async function run(n = 1000, steps = 10, radius = 2): Promise<number> {
  const args = {
    input: View.zeros([n, n], { label: 'input' }),
    output: View.zeros([n, n], { label: 'output' }),
    weights: Array.from({ length: radius }, (_, k) => 1 / (2 * (k + 1) * radius)),
  };
  const all = new MDRangePolicy([0, 0], [n, n]);
  const inner = new MDRangePolicy([radius, radius], [n - radius, n - radius]);
  parallelFor('start', all, (i, j, { input }) => void (input[i][j] = i + j), args);
  for (let step = 0; step < steps; step++) {
    parallelFor(
      'star',
      inner,
      (i, j, { input, output, weights }) => {
        for (let k = 1; k <= weights.length; k++)
          output[i][j] +=
            weights[k - 1] *
            (input[i + k][j] - input[i - k][j] + input[i][j + k] - input[i][j - k]);
      },
      args,
    );
    parallelFor('raise', all, (i, j, { input }) => void (input[i][j] += 1), args);
  }
  const norm = await parallelReduce(
    'norm',
    inner,
    (i, j, sum, { output }) => sum + Math.abs(output[i][j]),
    args,
  );
  return norm / (n - 2 * radius) ** 2;
}
