// The suite, written as a user would write it.

import { capture } from 'granum';
import type { ArraySpec, Matrix, Problem, Vector, Workload } from './workload.js';

type Streams = { a: Vector; b: Vector; c: Vector; s: number };
type Vectors<Names extends string> = Record<Names, Vector>;

const STREAM_SIZES = [2 ** 14, 2 ** 23, 10 * 2 ** 23] as const;
const MATH_SIZES = [2 ** 13, 2 ** 22, 10 * 2 ** 22] as const;
const SIDES = [160, 3000, 9500] as const;
const UNIT = [0, 1] as const;
const ZERO = [0, 0] as const;
const LATITUDE = [-1.4, 1.4] as const;
const LONGITUDE = [-3.1, 3.1] as const;

function elementwise(
  name: string,
  kind: Workload['kind'],
  intervals: Record<string, ArraySpec['between']>,
  workunit: Problem['workunit'],
  pattern: Problem['pattern'] = 'for',
): Workload {
  const arrays = (n: number): Problem['arrays'] =>
    Object.fromEntries(
      Object.entries(intervals).map(([key, between]) => [key, { shape: [n], between }]),
    );
  const sizes = kind === 'memory' ? STREAM_SIZES : MATH_SIZES;
  return {
    name,
    kind,
    sizes,
    problem: (n) => ({
      pattern,
      begin: [0],
      end: [n],
      workunit,
      arrays: arrays(n),
      numbers: { s: 0.4 },
    }),
  };
}

function grid(
  name: string,
  margin: number,
  workunit: (i: number, j: number, args: { u: Matrix; out: Matrix }) => void,
): Workload {
  const problem = (n: number): Problem => ({
    pattern: 'for',
    begin: [margin, margin],
    end: [n - margin, n - margin],
    workunit,
    arrays: { u: { shape: [n, n], between: UNIT }, out: { shape: [n, n], between: ZERO } },
  });
  return { name, kind: 'memory', sizes: SIDES, problem };
}

/** The normal distribution, by formula 26.2.17 of Abramowitz and Stegun. */
function normal(d: number): number {
  const k = 1 / (1 + 0.2316419 * Math.abs(d));
  const series =
    k *
    (0.31938153 + k * (-0.356563782 + k * (1.781477937 + k * (-1.821255978 + k * 1.330274429))));
  const tail = 0.3989422804014327 * Math.exp(-0.5 * d * d) * series;
  return d > 0 ? 1 - tail : tail;
}

const blackScholes = capture(
  () => [normal],
  (
    i: number,
    { spot, strike, years, call }: Vectors<'spot' | 'strike' | 'years' | 'call'>,
  ): void => {
    const [rate, volatility] = [0.02, 0.3];
    const spread = volatility * Math.sqrt(years[i]);
    const d =
      (Math.log(spot[i] / strike[i]) + (rate + 0.5 * volatility * volatility) * years[i]) / spread;
    call[i] = spot[i] * normal(d) - strike[i] * Math.exp(-rate * years[i]) * normal(d - spread);
  },
);

type Route = Vectors<'lat1' | 'lon1' | 'lat2' | 'lon2' | 'out'>;
const ROUTE = { lat1: LATITUDE, lon1: LONGITUDE, lat2: LATITUDE, lon2: LONGITUDE, out: ZERO };

function haversine(i: number, { lat1, lon1, lat2, lon2, out }: Route): void {
  const north = Math.sin((lat2[i] - lat1[i]) / 2);
  const east = Math.sin((lon2[i] - lon1[i]) / 2);
  const h = north * north + Math.cos(lat1[i]) * Math.cos(lat2[i]) * east * east;
  out[i] = 2 * 6371 * Math.atan2(Math.sqrt(h), Math.sqrt(1 - h));
}

function mandelbrot(row: number, column: number, { out, n }: { out: Matrix; n: number }): void {
  const cx = -2 + (2.5 * column) / n;
  const cy = -1.25 + (2.5 * row) / n;
  let x = 0;
  let y = 0;
  let steps = 0;
  while (steps < 100 && x * x + y * y <= 4) {
    const next = x * x - y * y + cx;
    y = 2 * x * y + cy;
    x = next;
    steps++;
  }
  out[row][column] = steps;
}

function gravity(
  i: number,
  { x, y, z, mass, force, n }: Vectors<'x' | 'y' | 'z' | 'mass'> & { force: Matrix; n: number },
): void {
  let fx = 0;
  let fy = 0;
  let fz = 0;
  for (let j = 0; j < n; j++) {
    const dx = x[j] - x[i];
    const dy = y[j] - y[i];
    const dz = z[j] - z[i];
    const squared = dx * dx + dy * dy + dz * dz + 1e-4;
    const pull = mass[j] / (squared * Math.sqrt(squared));
    fx += pull * dx;
    fy += pull * dy;
    fz += pull * dz;
  }
  force[i][0] = fx;
  force[i][1] = fy;
  force[i][2] = fz;
}

function matrixVector(
  i: number,
  { A, x, y, n }: { A: Matrix; x: Vector; y: Vector; n: number },
): void {
  let sum = 0;
  for (let j = 0; j < n; j++) sum += A[i][j] * x[j];
  y[i] = sum;
}

type Chain = Vectors<'a' | 'b' | 'c' | 'd' | 'e'> & { s: number };

/** Four elementwise launches, each of which reads what the one before wrote. */
const chain: Workload = {
  name: 'chain',
  kind: 'fusion',
  sizes: STREAM_SIZES,
  problem: (n) => ({
    pattern: 'for',
    begin: [0],
    end: [n],
    numbers: { s: 0.4 },
    arrays: Object.fromEntries(
      [...'abcde'].map((key, k) => [key, { shape: [n], between: k ? ZERO : UNIT }]),
    ),
    earlier: [
      (i: number, { a, b, s }: Chain) => void (b[i] = s * a[i]),
      (i: number, { a, b, c }: Chain) => void (c[i] = a[i] + b[i]),
      (i: number, { b, c, d }: Chain) => void (d[i] = b[i] * c[i]),
    ],
    workunit: (i: number, { c, d, e, s }: Chain) => void (e[i] = d[i] + s * c[i]),
  }),
};

/** Every kernel of the suite. */
export const WORKLOADS: readonly Workload[] = [
  elementwise('copy', 'memory', { a: UNIT, c: ZERO }, (i: number, { a, c }: Streams) => {
    c[i] = a[i];
  }),
  elementwise('mul', 'memory', { c: UNIT, b: ZERO }, (i: number, { b, c, s }: Streams) => {
    b[i] = s * c[i];
  }),
  elementwise('add', 'memory', { a: UNIT, b: UNIT, c: ZERO }, (i: number, { a, b, c }: Streams) => {
    c[i] = a[i] + b[i];
  }),
  elementwise(
    'triad',
    'memory',
    { b: UNIT, c: UNIT, a: ZERO },
    (i: number, { a, b, c, s }: Streams) => {
      a[i] = b[i] + s * c[i];
    },
  ),
  elementwise(
    'dot',
    'memory',
    { a: UNIT, b: UNIT },
    (i: number, sum: number, { a, b }: Streams) => sum + a[i] * b[i],
    'reduce',
  ),
  elementwise(
    'nstream',
    'memory',
    { b: UNIT, c: UNIT, a: UNIT },
    (i: number, { a, b, c, s }: Streams) => {
      a[i] += b[i] + s * c[i];
    },
  ),
  grid('stencil', 1, (i, j, { u, out }) => {
    out[i][j] = 0.25 * (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]);
  }),
  grid('transpose', 0, (i, j, { u, out }) => {
    out[i][j] = u[j][i];
  }),
  elementwise(
    'scan',
    'memory',
    { a: UNIT, b: ZERO },
    (i: number, partial: number, final: boolean, { a, b }: Streams) => {
      if (final) b[i] = partial;
      return partial + a[i];
    },
    'scan',
  ),
  {
    name: 'matvec',
    kind: 'memory',
    sizes: SIDES,
    problem: (n) => ({
      pattern: 'for',
      begin: [0],
      end: [n],
      items: n * n,
      workunit: matrixVector,
      numbers: { n },
      arrays: {
        A: { shape: [n, n], between: UNIT },
        x: { shape: [n], between: UNIT },
        y: { shape: [n], between: ZERO },
      },
    }),
  },
  {
    name: 'nbody',
    kind: 'compute',
    sizes: [512, 4096, 12960],
    problem(n) {
      const line = { shape: [n], between: UNIT };
      const arrays = {
        x: line,
        y: line,
        z: line,
        mass: line,
        force: { shape: [n, 3], between: ZERO },
      };
      return {
        pattern: 'for',
        begin: [0],
        end: [n],
        items: n * n,
        workunit: gravity,
        numbers: { n },
        arrays,
      };
    },
  },
  {
    name: 'mandelbrot',
    kind: 'branchy',
    sizes: [160, 1024, 3240],
    problem: (n) => ({
      pattern: 'for',
      begin: [0, 0],
      end: [n, n],
      workunit: mandelbrot,
      numbers: { n },
      schedule: 'dynamic',
      arrays: { out: { shape: [n, n], between: ZERO } },
    }),
  },
  elementwise(
    'black-scholes',
    'math',
    { spot: [5, 30], strike: [1, 100], years: [0.25, 10], call: ZERO },
    blackScholes,
  ),
  elementwise('haversine', 'math', ROUTE, haversine),
  elementwise(
    'mercator',
    'math',
    { lat: LATITUDE, y: ZERO },
    (i: number, { lat, y }: Vectors<'lat' | 'y'>) => {
      const sine = Math.sin(lat[i]);
      y[i] = 0.5 * Math.log((1 + sine) / (1 - sine));
    },
  ),
  chain,
];
