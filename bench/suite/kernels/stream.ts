// Loops that do little but move memory.

import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

const TWO_ARRAYS = [50_000, 9_000_001] as const;
const THREE_ARRAYS = [35_000, 8_000_000] as const;

export default [
  kernel({
    name: 'copy',
    sizes: TWO_ARRAYS,
    args: (n) => ({ n, a: random([n]), c: zeros([n]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { a, c }) => {
        c[i] = a[i];
      }),
  }),
  kernel({
    name: 'mul',
    sizes: TWO_ARRAYS,
    args: (n) => ({ n, s: 0.4, c: random([n]), b: zeros([n]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { b, c, s }) => {
        b[i] = s * c[i];
      }),
  }),
  kernel({
    name: 'add',
    sizes: THREE_ARRAYS,
    args: (n) => ({ n, a: random([n]), b: random([n]), c: zeros([n]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { a, b, c }) => {
        c[i] = a[i] + b[i];
      }),
  }),
  kernel({
    name: 'triad',
    sizes: THREE_ARRAYS,
    args: (n) => ({ n, s: 0.4, b: random([n]), c: random([n]), a: zeros([n]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { a, b, c, s }) => {
        a[i] = b[i] + s * c[i];
      }),
  }),
  kernel({
    name: 'dot',
    sizes: TWO_ARRAYS,
    args: (n) => ({ n, a: random([n]), b: random([n]), total: zeros([1]) }),
    launches: (launch, { n, total }) =>
      launch.reduce(n, (i, sum, { a, b }) => sum + a[i] * b[i], total),
  }),
  kernel({
    name: 'nstream',
    sizes: THREE_ARRAYS,
    args: (n) => ({ n, s: 0.4, b: random([n]), c: random([n]), a: random([n]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { a, b, c, s }) => {
        a[i] += b[i] + s * c[i];
      }),
  }),
  kernel({
    name: 'chain',
    sizes: [19_000, 5_000_003],
    graph: true,
    args: (n) => ({
      n,
      s: 0.4,
      a: random([n]),
      b: zeros([n]),
      c: zeros([n]),
      d: zeros([n]),
      e: zeros([n]),
    }),
    launches(launch, { n }) {
      launch.for(n, (i, { a, b, s }) => void (b[i] = s * a[i]));
      launch.for(n, (i, { a, b, c }) => void (c[i] = a[i] + b[i]));
      launch.for(n, (i, { b, c, d }) => void (d[i] = b[i] * c[i]));
      launch.for(n, (i, { c, d, e, s }) => void (e[i] = d[i] + s * c[i]));
    },
  }),
];
