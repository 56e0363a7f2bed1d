import { RangePolicy, View, createMirrorView, deepCopy, parallelReduce } from 'granum';

/** yᵀAx on a space that the policy names, in the layout that suits a GPU, with data from the host. */
export function run(rows = 1024, columns = 256, space = 'webgpu'): Promise<number> {
  const A = View.zeros([rows, columns], { label: 'A', layout: 'left' });
  const [y, x] = [View.zeros([rows]).fill(1), View.zeros([columns]).fill(2)];
  // A View follows its kernels, so the mirror and the copy are only there to match Kokkos.
  const onHost = createMirrorView(A);
  for (let j = 0; j < rows; j++) for (let i = 0; i < columns; i++) onHost.set(j, i, j + i);
  deepCopy(A, onHost);
  return parallelReduce(
    'yAx',
    new RangePolicy(0, rows, { space }),
    (j, sum, { y, A, x }) => {
      let row = 0;
      for (let i = 0; i < x.length; i++) row += A[j][i] * x[i];
      return sum + y[j] * row;
    },
    { y, A, x },
  );
}
