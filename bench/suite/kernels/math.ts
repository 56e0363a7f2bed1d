// Loops that arithmetic and the math library bound.

import { MDRangePolicy, capture, type View } from 'granum';
import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

const LATITUDE = [-1.4, 1.4] as const;
const LONGITUDE = [-3.1, 3.1] as const;

type Options = Record<'spot' | 'strike' | 'years' | 'call', View<'float64', 1>>;

/** The normal distribution, by formula 26.2.17 of Abramowitz and Stegun. */
function normal(d: number): number {
  const k = 1 / (1 + 0.2316419 * Math.abs(d));
  const series =
    k *
    (0.31938153 + k * (-0.356563782 + k * (1.781477937 + k * (-1.821255978 + k * 1.330274429))));
  const tail = 0.3989422804014327 * Math.exp(-0.5 * d * d) * series;
  return d > 0 ? 1 - tail : tail;
}

export default [
  kernel({
    name: 'nbody',
    sizes: [500, 3500],
    args: (n) => ({
      n,
      x: random([n]),
      y: random([n]),
      z: random([n]),
      mass: random([n]),
      force: zeros([n, 3]),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { n, x, y, z, mass, force }) => {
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
      }),
  }),
  kernel({
    name: 'mandelbrot',
    sizes: [110, 750],
    // Fused multiply-add moves a few of the chaotic orbits.
    outliers: 1e-3,
    args: (n) => ({ n, out: zeros([n, n]) }),
    launches: (launch, { n }) =>
      launch.for(
        new MDRangePolicy([0, 0], [n, n], { schedule: 'dynamic' }),
        (row, column, { n, out }) => {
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
        },
      ),
  }),
  kernel({
    name: 'black-scholes',
    sizes: [10_001, 1_500_000],
    args: (n) => ({
      n,
      spot: random([n], [5, 30]),
      strike: random([n], [1, 100]),
      years: random([n], [0.25, 10]),
      call: zeros([n]),
    }),
    launches: (launch, { n }) =>
      launch.for(
        n,
        capture(
          () => [normal],
          (i: number, { spot, strike, years, call }: Options) => {
            const [rate, volatility] = [0.02, 0.3];
            const spread = volatility * Math.sqrt(years[i]);
            const drift = (rate + 0.5 * volatility * volatility) * years[i];
            const d = (Math.log(spot[i] / strike[i]) + drift) / spread;
            const discounted = strike[i] * Math.exp(-rate * years[i]);
            call[i] = spot[i] * normal(d) - discounted * normal(d - spread);
          },
        ),
      ),
  }),
  kernel({
    name: 'haversine',
    sizes: [8192, 900_001],
    args: (n) => ({
      n,
      lat1: random([n], LATITUDE),
      lon1: random([n], LONGITUDE),
      lat2: random([n], LATITUDE),
      lon2: random([n], LONGITUDE),
      out: zeros([n]),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { lat1, lon1, lat2, lon2, out }) => {
        const north = Math.sin((lat2[i] - lat1[i]) / 2);
        const east = Math.sin((lon2[i] - lon1[i]) / 2);
        const h = north * north + Math.cos(lat1[i]) * Math.cos(lat2[i]) * east * east;
        out[i] = 2 * 6371 * Math.atan2(Math.sqrt(h), Math.sqrt(1 - h));
      }),
  }),
  kernel({
    name: 'mercator',
    sizes: [15_000, 3_000_000],
    args: (n) => ({ n, lat: random([n], LATITUDE), y: zeros([n]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { lat, y }) => {
        const sine = Math.sin(lat[i]);
        y[i] = 0.5 * Math.log((1 + sine) / (1 - sine));
      }),
  }),
];
