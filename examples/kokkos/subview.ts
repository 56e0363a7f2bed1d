import { ALL, parallelReduce } from 'granum';
import { makeForm, type Form } from './form.js';

const addRow = (j: number, sum: number, { y, A, x }: Form): number => {
  const row = A.subview(j, ALL);
  let product = 0;
  for (let i = 0; i < row.length; i++) product += row[i] * x[i];
  return sum + y[j] * product;
};

/** yᵀAx, with each row as a subview. */
export function run(rows = 1024, columns = 256): Promise<number> {
  return parallelReduce('yAx', rows, addRow, makeForm(rows, columns));
}
