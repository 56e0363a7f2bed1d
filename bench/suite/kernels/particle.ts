// Points with their coordinates side by side, in rows.

import { MDRangePolicy } from 'granum';
import { indexList, noise, random, tabulate, zeros, type ArraySpec } from '../arrays.js';
import { kernel } from '../kernel.js';

interface Lattice {
  x: ArraySpec<'float64', 2>;
  counts: ArraySpec<'int32', 1>;
  neighbours: ArraySpec<'int32', 2>;
}

/** Atoms near the sites of a cube with this side, each with a list of the up to 26 around it. */
function lattice(side: number): Lattice {
  const n = side ** 3;
  const siteOf = (atom: number, axis: number): number => Math.floor(atom / side ** axis) % side;
  const [counts, lists] = [new Int32Array(n), new Int32Array(26 * n)];
  const around = (at: number): number[] => [at - 1, at, at + 1].filter((k) => k >= 0 && k < side);
  for (let i = 0; i < n; i++) {
    const [as, bs, cs] = [0, 1, 2].map((axis) => around(siteOf(i, axis)));
    for (const c of cs)
      for (const b of bs)
        for (const a of as) {
          const j = (c * side + b) * side + a;
          if (j !== i) lists[26 * i + counts[i]++] = j;
        }
  }
  return {
    x: tabulate([n, 3], (k) => siteOf(Math.floor(k / 3), k % 3) + 0.2 * noise(k)),
    counts: indexList(counts),
    neighbours: tabulate([n, 26], (k) => lists[k], 'int32'),
  };
}

export default [
  kernel({
    // A leapfrog step in a harmonic well.
    name: 'push',
    sizes: [15_001, 2_000_000],
    args: (n) => ({
      n,
      dt: 0.01,
      stiffness: 2,
      x: random([n, 3], [-1, 1]),
      v: random([n, 3], [-1, 1]),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { dt, stiffness, x, v }) => {
        for (let d = 0; d < 3; d++) {
          v[i][d] -= dt * stiffness * x[i][d];
          x[i][d] += dt * v[i][d];
        }
      }),
  }),
  kernel({
    name: 'normalize',
    sizes: [30_000, 3_500_001],
    args: (n) => ({ n, v: random([n, 3], [-1, 1], 'float32'), unit: zeros([n, 3], 'float32') }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { v, unit }) => {
        const [x, y, z] = [v[i][0], v[i][1], v[i][2]];
        const length = Math.sqrt(x * x + y * y + z * z);
        unit[i][0] = x / length;
        unit[i][1] = y / length;
        unit[i][2] = z / length;
      }),
  }),
  kernel({
    // Lennard-Jones forces.
    name: 'neighbour-forces',
    sizes: [17, 75],
    args: (side) => ({ n: side ** 3, cutoff: 1.6, ...lattice(side), force: zeros([side ** 3, 3]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { cutoff, x, counts, neighbours, force }) => {
        let [fx, fy, fz] = [0, 0, 0];
        for (let k = 0; k < counts[i]; k++) {
          const j = neighbours[i][k];
          const dx = x[i][0] - x[j][0];
          const dy = x[i][1] - x[j][1];
          const dz = x[i][2] - x[j][2];
          const squared = dx * dx + dy * dy + dz * dz;
          if (squared < cutoff * cutoff) {
            const inverse = 1 / squared;
            const sixth = inverse * inverse * inverse;
            const strength = 48 * sixth * (sixth - 0.5) * inverse;
            fx += strength * dx;
            fy += strength * dy;
            fz += strength * dz;
          }
        }
        force[i][0] = fx;
        force[i][1] = fy;
        force[i][2] = fz;
      }),
  }),
  kernel({
    name: 'k-means',
    sizes: [9001, 700_000],
    args: (n) => ({
      n,
      clusters: 10,
      features: 6,
      points: random([n, 6]),
      centres: random([10, 6]),
      labels: zeros([n], 'int32'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { clusters, features, points, centres, labels }) => {
        let best = 0;
        let least = Infinity;
        for (let c = 0; c < clusters; c++) {
          let distance = 0;
          for (let d = 0; d < features; d++) distance += (points[i][d] - centres[c][d]) ** 2;
          if (distance < least) {
            least = distance;
            best = c;
          }
        }
        labels[i] = best;
      }),
  }),
  kernel({
    name: 'pairwise-distances',
    sizes: [150, 1000],
    args: (n) => ({
      n,
      features: 100,
      a: random([n, 100], [0, 1], 'float32'),
      b: random([n, 100], [0, 1], 'float32'),
      distances: zeros([n, n], 'float32'),
    }),
    launches: (launch, { n }) =>
      launch.for(new MDRangePolicy([0, 0], [n, n]), (i, j, { features, a, b, distances }) => {
        let sum = 0;
        for (let d = 0; d < features; d++) {
          const difference = a[i][d] - b[j][d];
          sum += difference * difference;
        }
        distances[i][j] = Math.sqrt(sum);
      }),
  }),
  kernel({
    name: 'cloud-in-cell',
    sizes: [25_000, 4_000_001],
    args: (n) => ({
      n,
      side: 65,
      x: random([n], [0, 64]),
      y: random([n], [0, 64]),
      charge: random([n]),
      density: zeros([65, 65]),
    }),
    launches(launch, { n, density }) {
      launch.host(() => density.fill(0));
      launch.for(n, (p, { x, y, charge, density }) => {
        const [i, j] = [Math.floor(y[p]), Math.floor(x[p])];
        const [t, s] = [y[p] - i, x[p] - j];
        density.atomicAdd(i, j, charge[p] * (1 - t) * (1 - s));
        density.atomicAdd(i, j + 1, charge[p] * (1 - t) * s);
        density.atomicAdd(i + 1, j, charge[p] * t * (1 - s));
        density.atomicAdd(i + 1, j + 1, charge[p] * t * s);
      });
    },
  }),
];
