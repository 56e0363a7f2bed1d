import { MDRangePolicy, parallelReduce } from 'granum';
import { makeForm } from './form.js';

/** yᵀAx, with an iteration for each element. */
export function run(rows = 1024, columns = 256): Promise<number> {
  const policy = new MDRangePolicy([0, 0], [rows, columns]);
  return parallelReduce(
    'yAx',
    policy,
    (j, i, sum, { y, A, x }) => sum + y[j] * A[j][i] * x[i],
    makeForm(rows, columns),
  );
}
