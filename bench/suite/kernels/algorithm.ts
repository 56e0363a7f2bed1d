// Scans, sums and histograms, of the kinds in RAJAPerf's group Algorithm.

import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

export default [
  kernel({
    name: 'scan',
    sizes: [45_000, 8_000_001],
    args: (n) => ({ n, a: random([n]), b: zeros([n]) }),
    launches: (launch, { n }) =>
      launch.scan(n, (i, partial, final, { a, b }) => {
        if (final) b[i] = partial;
        return partial + a[i];
      }),
  }),
  kernel({
    name: 'int-scan',
    sizes: [100_003, 16_000_000],
    args: (n) => ({ n, counts: random([n], [0, 20], 'int32'), offsets: zeros([n], 'int32') }),
    launches: (launch, { n }) =>
      launch.scan(n, (i, partial, final, { counts, offsets }) => {
        if (final) offsets[i] = partial;
        return partial + counts[i];
      }),
  }),
  kernel({
    name: 'int-sum',
    sizes: [200_000, 32_000_001],
    tolerance: 0,
    args: (n) => ({ n, values: random([n], [0, 1_000_000], 'int32'), total: zeros([1]) }),
    launches: (launch, { n, total }) =>
      launch.reduce(n, (i, sum, { values }) => sum + values[i], total),
  }),
  kernel({
    name: 'histogram-atomic',
    sizes: [120_001, 24_000_000],
    args: (n) => ({
      n,
      bins: 1000,
      keys: random([n], [0, 1000], 'int32'),
      counts: zeros([1000], 'int32'),
    }),
    launches(launch, { n, counts }) {
      launch.host(() => counts.fill(0));
      launch.for(n, (i, { keys, counts }) => {
        counts.atomicAdd(keys[i], 1);
      });
    },
  }),
  kernel({
    name: 'histogram-scatter',
    sizes: [45_000, 8_000_001],
    args: (n) => ({ n, bins: 100, x: random([n]), weights: random([n]), sums: zeros([100]) }),
    launches(launch, { n, bins, x, weights, sums }) {
      const scatter = launch.scatterView(sums);
      launch.host(() => sums.fill(0));
      launch.for(
        n,
        (i, { bins, x, weights, scatter }) => scatter.add(Math.floor(x[i] * bins), weights[i]),
        { bins, x, weights, scatter },
      );
      launch.host(() => scatter.contribute());
    },
  }),
];
