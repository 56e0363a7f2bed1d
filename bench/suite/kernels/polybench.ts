// Dense linear algebra and time steps, of the kinds in PolyBench.

import { MDRangePolicy, RangePolicy, type View } from 'granum';
import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

type Flat = View<'float32', 1>;
type Cube = View<'float64', 3>;

function relaxRow(i: number, { n, from, to }: { n: number; from: Flat; to: Flat }): void {
  for (let j = 1; j < n - 1; j++) {
    const at = i * n + j;
    to[at] = 0.2 * (from[at] + from[at - 1] + from[at + 1] + from[at - n] + from[at + n]);
  }
}

function diffuse(i: number, j: number, k: number, { u, next }: { u: Cube; next: Cube }): void {
  const centre = u[i][j][k];
  next[i][j][k] =
    centre +
    0.125 * (u[i + 1][j][k] - 2 * centre + u[i - 1][j][k]) +
    0.125 * (u[i][j + 1][k] - 2 * centre + u[i][j - 1][k]) +
    0.125 * (u[i][j][k + 1] - 2 * centre + u[i][j][k - 1]);
}

export default [
  kernel({
    name: 'matvec',
    sizes: [320, 4100],
    args: (n) => ({ n, A: random([n, n]), x: random([n]), y: zeros([n]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { n, A, x, y }) => {
        let sum = 0;
        for (let j = 0; j < n; j++) sum += A[i][j] * x[j];
        y[i] = sum;
      }),
  }),
  kernel({
    name: 'gemm',
    sizes: [140, 600],
    args: (n) => ({
      n,
      alpha: 1.5,
      beta: 0.5,
      A: random([n, n]),
      B: random([n, n]),
      C: random([n, n]),
    }),
    launches: (launch, { n }) =>
      launch.for(new MDRangePolicy([0, 0], [n, n]), (i, j, { n, alpha, beta, A, B, C }) => {
        let sum = 0;
        for (let k = 0; k < n; k++) sum += A[i][k] * B[k][j];
        C[i][j] = alpha * sum + beta * C[i][j];
      }),
  }),
  kernel({
    name: 'atax',
    sizes: [310, 3900],
    args: (n) => ({ n, A: random([n * n]), x: random([n]), Ax: zeros([n]), y: zeros([n]) }),
    launches(launch, { n }) {
      launch.for(n, (i, { n, A, x, Ax }) => {
        let sum = 0;
        for (let j = 0; j < n; j++) sum += A[i * n + j] * x[j];
        Ax[i] = sum;
      });
      launch.for(n, (j, { n, A, Ax, y }) => {
        let sum = 0;
        for (let i = 0; i < n; i++) sum += A[i * n + j] * Ax[i];
        y[j] = sum;
      });
    },
  }),
  kernel({
    name: 'gesummv',
    sizes: [225, 2900],
    args: (n) => ({
      n,
      alpha: 1.5,
      beta: 1.2,
      A: random([n, n]),
      B: random([n, n]),
      x: random([n]),
      y: zeros([n]),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { n, alpha, beta, A, B, x, y }) => {
        let first = 0;
        let second = 0;
        for (let j = 0; j < n; j++) {
          first += A[i][j] * x[j];
          second += B[i][j] * x[j];
        }
        y[i] = alpha * first + beta * second;
      }),
  }),
  kernel({
    name: 'jacobi-2d',
    sizes: [300, 4000],
    args: (n) => ({
      n,
      A: random([n * n], [0, 1], 'float32'),
      B: random([n * n], [0, 1], 'float32'),
    }),
    launches(launch, { n, A, B }) {
      launch.for(new RangePolicy(1, n - 1), relaxRow, { n, from: A, to: B });
      launch.for(new RangePolicy(1, n - 1), relaxRow, { n, from: B, to: A });
    },
  }),
  kernel({
    name: 'heat-3d',
    sizes: [36, 200],
    args: (n) => ({ n, A: random([n, n, n]), B: random([n, n, n]) }),
    launches(launch, { n, A, B }) {
      const interior = new MDRangePolicy([1, 1, 1], [n - 1, n - 1, n - 1]);
      launch.for(interior, diffuse, { u: A, next: B });
      launch.for(interior, diffuse, { u: B, next: A });
    },
  }),
  kernel({
    name: 'fdtd-2d',
    sizes: [180, 2400],
    args: (n) => ({
      n,
      ex: random([n, n], [-1, 1]),
      ey: random([n, n], [-1, 1]),
      hz: random([n, n], [-1, 1]),
    }),
    launches(launch, { n }) {
      launch.for(new MDRangePolicy([1, 0], [n, n]), (i, j, { ey, hz }) => {
        ey[i][j] -= 0.5 * (hz[i][j] - hz[i - 1][j]);
      });
      launch.for(new MDRangePolicy([0, 1], [n, n]), (i, j, { ex, hz }) => {
        ex[i][j] -= 0.5 * (hz[i][j] - hz[i][j - 1]);
      });
      launch.for(new MDRangePolicy([0, 0], [n - 1, n - 1]), (i, j, { ex, ey, hz }) => {
        hz[i][j] -= 0.7 * (ex[i][j + 1] - ex[i][j] + ey[i + 1][j] - ey[i][j]);
      });
    },
  }),
  kernel({
    name: 'floyd-warshall',
    sizes: [230, 3000],
    args: (n) => ({ n, k: Math.floor(n / 3), path: random([n, n], [1, 100]), next: zeros([n, n]) }),
    launches: (launch, { n }) =>
      launch.for(new MDRangePolicy([0, 0], [n, n]), (i, j, { k, path, next }) => {
        next[i][j] = Math.min(path[i][j], path[i][k] + path[k][j]);
      }),
  }),
  kernel({
    // Half a step of ADI: explicit across the rows, and a tridiagonal solve along each.
    name: 'adi',
    sizes: [150, 2100],
    args: (n) => ({
      n,
      r: 0.4,
      u: random([n, n]),
      p: zeros([n, n]),
      q: zeros([n, n]),
      v: zeros([n, n]),
    }),
    launches: (launch, { n }) =>
      launch.for(new RangePolicy(1, n - 1), (i, { n, r, u, p, q, v }) => {
        p[i][0] = 0;
        q[i][0] = u[i][0];
        for (let j = 1; j < n - 1; j++) {
          const source = r * (u[i - 1][j] + u[i + 1][j]) + (1 - 2 * r) * u[i][j];
          const pivot = 1 + 2 * r - r * p[i][j - 1];
          p[i][j] = r / pivot;
          q[i][j] = (source + r * q[i][j - 1]) / pivot;
        }
        v[i][n - 1] = u[i][n - 1];
        for (let j = n - 2; j >= 0; j--) v[i][j] = p[i][j] * v[i][j + 1] + q[i][j];
      }),
  }),
];
