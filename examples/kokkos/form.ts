// The data of the Kokkos tutorial's exercises, which all compute yᵀAx.

import { MDRangePolicy, View, parallelFor } from 'granum';

/** A matrix between two vectors. */
export interface Form {
  readonly y: View<'float64', 1>;
  readonly A: View<'float64', 2>;
  readonly x: View<'float64', 1>;
}

/** With y = 1, A[j][i] = j + i and x = 2, the form is rows × columns × (rows + columns - 2). */
export function makeForm(rows: number, columns: number): Form {
  const A = View.zeros([rows, columns], { label: 'A' });
  parallelFor(
    'fill A',
    new MDRangePolicy([0, 0], [rows, columns]),
    (j, i, { A }) => void (A[j][i] = j + i),
    { A },
  );
  return {
    y: View.zeros([rows], { label: 'y' }).fill(1),
    A,
    x: View.zeros([columns], { label: 'x' }).fill(2),
  };
}
