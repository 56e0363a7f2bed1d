// One step of an algorithm on a graph whose degrees follow a power law.

import { random, tabulate, zeros } from '../arrays.js';
import { compressedRows, raggedLength } from '../compressed-rows.js';
import { kernel } from '../kernel.js';

export default [
  kernel({
    name: 'pagerank',
    sizes: [12_001, 1_500_000],
    args: (n) => ({
      n,
      damping: 0.85,
      ...compressedRows(n, raggedLength),
      degrees: random([n], [1, 14], 'int32'),
      ranks: random([n], [0, 2 / n]),
      shares: zeros([n]),
      next: zeros([n]),
    }),
    launches(launch, { n }) {
      launch.for(n, (v, { degrees, ranks, shares }) => {
        shares[v] = ranks[v] / degrees[v];
      });
      launch.for(n, (v, { n, damping, starts, columns, shares, next }) => {
        let sum = 0;
        for (let e = starts[v]; e < starts[v + 1]; e++) sum += shares[columns[e]];
        next[v] = (1 - damping) / n + damping * sum;
      });
    },
  }),
  kernel({
    // Each vertex takes the least label around it, and the step counts those that changed.
    name: 'label-propagation',
    sizes: [16_000, 2_000_001],
    args: (n) => ({
      n,
      ...compressedRows(n, raggedLength),
      labels: tabulate([n], (v) => v, 'int32'),
      next: zeros([n], 'int32'),
      changed: zeros([1], 'int32'),
    }),
    launches: (launch, { n, changed }) =>
      launch.reduce(
        n,
        (v, count, { starts, columns, labels, next }) => {
          let least = labels[v];
          for (let e = starts[v]; e < starts[v + 1]; e++)
            least = Math.min(least, labels[columns[e]]);
          next[v] = least;
          return least < labels[v] ? count + 1 : count;
        },
        changed,
      ),
  }),
];
