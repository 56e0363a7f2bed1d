// Fragments of physics codes, of the kinds in the Livermore loops and RAJAPerf's group Lcals.

import { MDRangePolicy, MinLoc, RangePolicy } from 'granum';
import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

export default [
  kernel({
    name: 'hydro-1d',
    sizes: [33_000, 7_000_001],
    args: (n) => ({
      n,
      q: 0.5,
      r: 0.3,
      t: 0.2,
      y: random([n]),
      z: random([n + 11]),
      x: zeros([n]),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { q, r, t, x, y, z }) => {
        x[i] = q + y[i] * (r * z[i + 10] + t * z[i + 11]);
      }),
  }),
  kernel({
    name: 'hydro-2d',
    sizes: [102, 1400],
    args: (n) => ({
      n,
      dt: 0.004,
      p: random([n, n]),
      q: random([n, n]),
      mass: random([n, n], [1, 2]),
      r: random([n, n]),
      z: random([n, n]),
      a: zeros([n, n]),
      b: zeros([n, n]),
      u: zeros([n, n]),
      v: zeros([n, n]),
      rNext: zeros([n, n]),
      zNext: zeros([n, n]),
    }),
    launches(launch, { n }) {
      const interior = new MDRangePolicy([1, 1], [n - 1, n - 1]);
      launch.for(interior, (k, j, { p, q, mass, r, a, b }) => {
        const west = p[k][j - 1] + q[k][j - 1];
        const up = p[k + 1][j - 1] + q[k + 1][j - 1] - west;
        const across = west - p[k][j] - q[k][j];
        a[k][j] = (up * (r[k][j] + r[k][j - 1])) / (mass[k][j - 1] + mass[k + 1][j - 1]);
        b[k][j] = (across * (r[k][j] + r[k - 1][j])) / (mass[k][j] + mass[k][j - 1]);
      });
      launch.for(interior, (k, j, { dt, r, z, a, b, u, v }) => {
        const force = (f: typeof r): number =>
          a[k][j] * (f[k][j] - f[k][j + 1]) -
          a[k][j - 1] * (f[k][j] - f[k][j - 1]) -
          b[k][j] * (f[k][j] - f[k - 1][j]) +
          b[k + 1][j] * (f[k][j] - f[k + 1][j]);
        u[k][j] += dt * force(z);
        v[k][j] += dt * force(r);
      });
      launch.for(interior, (k, j, { dt, r, z, u, v, rNext, zNext }) => {
        rNext[k][j] = r[k][j] + dt * u[k][j];
        zNext[k][j] = z[k][j] + dt * v[k][j];
      });
    },
  }),
  kernel({
    name: 'eos',
    sizes: [25_000, 5_000_000],
    args: (n) => ({
      n,
      q: 0.5,
      r: 0.3,
      t: 0.2,
      u: random([n + 6]),
      y: random([n]),
      z: random([n]),
      x: zeros([n]),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { q, r, t, u, x, y, z }) => {
        const near = u[i + 3] + r * (u[i + 2] + r * u[i + 1]);
        const far = u[i + 6] + q * (u[i + 5] + q * u[i + 4]);
        x[i] = u[i] + r * (z[i] + r * y[i]) + t * (near + t * far);
      }),
  }),
  kernel({
    name: 'diff-predict',
    sizes: [9001, 1_500_001],
    args: (n) => ({ n, latest: random([n]), table: random([10, n]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { latest, table }) => {
        let value = latest[i];
        for (let order = 0; order < 10; order++) {
          const difference = value - table[order][i];
          table[order][i] = value;
          value = difference;
        }
      }),
  }),
  kernel({
    name: 'first-min',
    sizes: [90_001, 16_000_000],
    tolerance: 0,
    args: (n) => ({ n, x: random([n]), result: zeros([2]) }),
    launches: (launch, { n, result }) =>
      launch.reduce(
        n,
        (i, least, { x }) => (x[i] < least.value ? { value: x[i], index: i } : least),
        result,
        MinLoc,
      ),
  }),
  kernel({
    name: 'planckian',
    sizes: [15_000, 4_000_001],
    args: (n) => ({
      n,
      u: random([n], [0.1, 5]),
      v: random([n], [0.5, 2]),
      x: random([n]),
      y: zeros([n]),
      w: zeros([n]),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { u, v, w, x, y }) => {
        y[i] = u[i] / v[i];
        w[i] = x[i] / (Math.exp(y[i]) - 1);
      }),
  }),
  kernel({
    name: 'tridiag-elim',
    sizes: [26_000, 5_000_001],
    args: (n) => ({ n, x: random([n]), y: random([n]), z: random([n]), out: zeros([n]) }),
    launches: (launch, { n }) =>
      launch.for(new RangePolicy(1, n), (i, { x, y, z, out }) => {
        out[i] = z[i] * (y[i] - x[i - 1]);
      }),
  }),
];
