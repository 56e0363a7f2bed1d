// Small loops that each try one feature, of the kinds in RAJAPerf's group Basic.

import { MDRangePolicy, Max, Min, Sum } from 'granum';
import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

export default [
  kernel({
    name: 'daxpy-if',
    sizes: [45_001, 9_000_000],
    args: (n) => ({ n, a: 0.3, x: random([n], [-1, 1]), y: random([n]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { a, x, y }) => {
        if (x[i] > 0) y[i] += a * x[i];
      }),
  }),
  kernel({
    name: 'if-quad',
    sizes: [18_500, 4_000_001],
    args: (n) => ({
      n,
      a: random([n], [0.5, 1.5]),
      b: random([n], [-3, 3]),
      c: random([n], [-0.5, 1.5]),
      x1: zeros([n]),
      x2: zeros([n]),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { a, b, c, x1, x2 }) => {
        const discriminant = b[i] * b[i] - 4 * a[i] * c[i];
        if (discriminant >= 0) {
          const root = Math.sqrt(discriminant);
          x1[i] = (-b[i] + root) / (2 * a[i]);
          x2[i] = (-b[i] - root) / (2 * a[i]);
        } else {
          x1[i] = 0;
          x2[i] = 0;
        }
      }),
  }),
  kernel({
    name: 'pi-reduce',
    sizes: [100_000, 15_000_001],
    args: (n) => ({ n, dx: 1 / n, pi: zeros([1]) }),
    launches: (launch, { n, pi }) =>
      launch.reduce(
        n,
        (i, sum, { dx }) => {
          const x = (i + 0.5) * dx;
          return sum + (4 * dx) / (1 + x * x);
        },
        pi,
      ),
  }),
  kernel({
    name: 'pi-atomic',
    sizes: [50_001, 3_000_000],
    args: (n) => ({ n, dx: 1 / n, pi: zeros([1]) }),
    launches(launch, { n, pi }) {
      launch.host(() => pi.fill(0));
      launch.for(n, (i, { dx, pi }) => {
        const x = (i + 0.5) * dx;
        pi.atomicAdd(0, (4 * dx) / (1 + x * x));
      });
    },
  }),
  kernel({
    name: 'reduce3-int',
    sizes: [210_003, 30_000_000],
    args: (n) => ({ n, values: random([n], [-1000, 1001], 'int32'), result: zeros([3], 'int32') }),
    launches: (launch, { n, result }) =>
      launch.reduce(
        n,
        (i, [sum, least, most], { values }) => [
          sum + values[i],
          Math.min(least, values[i]),
          Math.max(most, values[i]),
        ],
        result,
        [Sum, Min, Max],
      ),
  }),
  kernel({
    name: 'nested-init',
    sizes: [45, 250],
    args: (n) => ({ n, out: zeros([n, n, n]) }),
    launches: (launch, { n }) =>
      launch.for(new MDRangePolicy([0, 0, 0], [n, n, n]), (i, j, k, { out }) => {
        out[i][j][k] = 1e-8 * i * j * k;
      }),
  }),
  kernel({
    name: 'index-list',
    sizes: [60_001, 10_000_000],
    args: (n) => ({
      n,
      x: random([n], [-1, 1]),
      list: zeros([n], 'int32'),
      count: zeros([1], 'int32'),
    }),
    launches: (launch, { n, count }) =>
      launch.scan(
        n,
        (i, found, final, { x, list }) => {
          if (x[i] >= 0) return found;
          if (final) list[found] = i;
          return found + 1;
        },
        count,
      ),
  }),
];
