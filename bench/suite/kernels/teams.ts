// Nested parallelism, as Kokkos programs ask for it.

import { TeamPolicy } from 'granum';
import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

export default [
  kernel({
    // An update of rank one.
    name: 'vector-for',
    sizes: [300, 4000],
    args: (n) => ({ n, x: random([n]), y: random([n]), A: random([n, n]) }),
    launches: (launch, { n }) =>
      launch.for(new TeamPolicy(n, 1, 'auto'), (team, { n, x, y, A }) => {
        const i = team.leagueRank;
        team.vectorFor(n, (j) => {
          A[i][j] += x[i] * y[j];
        });
      }),
  }),
  kernel({
    // A matrix times a vector, for each element of a mesh.
    name: 'vector-reduce',
    sizes: [36, 6000],
    args: (n) => ({
      n,
      rows: 40,
      columns: 60,
      A: random([n, 40, 60]),
      x: random([n, 60]),
      y: zeros([n, 40]),
    }),
    launches: (launch, { n }) =>
      launch.for(new TeamPolicy(n, 'auto', 'auto'), (team, { rows, columns, A, x, y }) => {
        const e = team.leagueRank;
        team.parallelFor(rows, (i) => {
          const dot = team.vectorReduce(columns, (j, sum) => sum + A[e][i][j] * x[e][j]);
          team.threadSingle(() => {
            y[e][i] = dot;
          });
        });
      }),
  }),
  kernel({
    name: 'vector-scan',
    sizes: [90, 16_000],
    args: (n) => ({ n, m: 500, A: random([n, 500]), out: zeros([n, 500]) }),
    launches: (launch, { n }) =>
      launch.for(new TeamPolicy(n, 1, 'auto'), (team, { m, A, out }) => {
        const i = team.leagueRank;
        team.vectorScan(m, (j, partial, final) => {
          if (final) out[i][j] = partial;
          return partial + A[i][j];
        });
      }),
  }),
  kernel({
    // Four long signals, each scaled to a norm of one.
    name: 'small-league',
    sizes: [11_001, 2_000_000],
    args: (n) => ({ n, channels: 4, signals: random([4, n], [-1, 1]), out: zeros([4, n]) }),
    launches: (launch, { channels }) =>
      launch.for(new TeamPolicy(channels, 'auto'), (team, { n, signals, out }) => {
        const c = team.leagueRank;
        const energy = team.parallelReduce(n, (j, sum) => sum + signals[c][j] * signals[c][j]);
        const scale = 1 / Math.sqrt(energy);
        team.parallelFor(n, (j) => {
          out[c][j] = scale * signals[c][j];
        });
      }),
  }),
];
