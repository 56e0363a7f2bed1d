// A sparse matrix times a vector.

import { random, tabulate, zeros } from '../arrays.js';
import { compressedRows, nearbyColumn, raggedLength } from '../compressed-rows.js';
import { kernel, type Definition } from '../kernel.js';

function csr(
  name: string,
  sizes: Definition['sizes'],
  lengthOf: (row: number) => number,
): Definition {
  return kernel({
    name,
    sizes,
    args(n) {
      const { starts, columns } = compressedRows(n, lengthOf);
      return {
        n,
        starts,
        columns,
        values: random(columns.shape, [-1, 1]),
        x: random([n]),
        y: zeros([n]),
      };
    },
    launches: (launch, { n }) =>
      launch.for(n, (row, { starts, columns, values, x, y }) => {
        let sum = 0;
        for (let k = starts[row]; k < starts[row + 1]; k++) sum += values[k] * x[columns[k]];
        y[row] = sum;
      }),
  });
}

export default [
  csr('csr-even', [2500, 400_001], () => 27),
  csr('csr-ragged', [7501, 1_200_000], raggedLength),
  kernel({
    // Rows of one length, stored slot by slot.
    name: 'ell',
    sizes: [7500, 1_300_001],
    args: (n) => ({
      n,
      slots: 7,
      columns: tabulate([7, n], (k) => nearbyColumn(k % n, k, n), 'int32'),
      values: random([7, n], [-1, 1]),
      x: random([n]),
      y: zeros([n]),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (row, { slots, columns, values, x, y }) => {
        let sum = 0;
        for (let k = 0; k < slots; k++) sum += values[k][row] * x[columns[k][row]];
        y[row] = sum;
      }),
  }),
];
