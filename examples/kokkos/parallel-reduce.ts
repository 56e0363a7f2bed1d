import { parallelReduce } from 'granum';
import { makeForm } from './form.js';

/** yᵀAx, with an iteration for each row. */
export function run(rows = 1024, columns = 256): Promise<number> {
  return parallelReduce(
    'yAx',
    rows,
    (j, sum, { y, A, x }) => {
      let row = 0;
      for (let i = 0; i < x.length; i++) row += A[j][i] * x[i];
      return sum + y[j] * row;
    },
    makeForm(rows, columns),
  );
}
