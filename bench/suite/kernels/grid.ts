// One pass over a square grid.

import { MDRangePolicy } from 'granum';
import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

export default [
  kernel({
    name: 'stencil',
    sizes: [220, 3000],
    args: (n) => ({ n, u: random([n, n]), out: zeros([n, n]) }),
    launches: (launch, { n }) =>
      launch.for(new MDRangePolicy([1, 1], [n - 1, n - 1]), (i, j, { u, out }) => {
        out[i][j] = 0.25 * (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]);
      }),
  }),
  kernel({
    name: 'periodic-stencil',
    sizes: [210, 3072],
    args: (n) => ({ n, rate: 0.2, u: random([n, n]), out: zeros([n, n]) }),
    launches: (launch, { n }) =>
      launch.for(new MDRangePolicy([0, 0], [n, n]), (i, j, { n, rate, u, out }) => {
        const vertical = u[(i + n - 1) % n][j] + u[(i + 1) % n][j];
        const horizontal = u[i][(j + n - 1) % n] + u[i][(j + 1) % n];
        out[i][j] = u[i][j] + rate * (vertical + horizontal - 4 * u[i][j]);
      }),
  }),
  kernel({
    name: 'transpose',
    sizes: [220, 3000],
    args: (n) => ({ n, u: random([n, n]), out: zeros([n, n]) }),
    launches: (launch, { n }) =>
      launch.for(new MDRangePolicy([0, 0], [n, n]), (i, j, { u, out }) => {
        out[i][j] = u[j][i];
      }),
  }),
];
