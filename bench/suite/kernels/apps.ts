// Loops from applications, of the kinds in RAJAPerf's group Apps.

import { MDRangePolicy } from 'granum';
import { noise, random, tabulate, zeros, type ArraySpec } from '../arrays.js';
import { kernel } from '../kernel.js';

/** The first node of each zone, in a square or a cube with `n` nodes along each axis. */
function firstNodes(n: number, axes: 2 | 3): ArraySpec<'int32', 1> {
  const side = n - 1;
  const nodeOf = (zone: number): number =>
    (zone % side) + n * (Math.floor(zone / side) % side) + n * n * Math.floor(zone / side ** 2);
  return tabulate([side ** axes], nodeOf, 'int32');
}

export default [
  kernel({
    name: 'fir',
    sizes: [70_001, 8_000_000],
    args: (n) => ({
      n,
      taps: 15,
      weights: random([15], [-1, 1], 'float32'),
      signal: random([n + 14], [-1, 1], 'float32'),
      out: zeros([n], 'float32'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { taps, weights, signal, out }) => {
        let sum = 0;
        for (let k = 0; k < taps; k++) sum += weights[k] * signal[i + k];
        out[i] = sum;
      }),
  }),
  kernel({
    // The moments of an angular flux, for each zone and energy group.
    name: 'ltimes',
    sizes: [70, 6000],
    args: (zones) => ({
      zones,
      groups: 12,
      moments: 25,
      directions: 48,
      ell: random([25, 48]),
      psi: random([zones, 12, 48]),
      phi: zeros([zones, 12, 25]),
    }),
    launches: (launch, { zones, groups, moments }) =>
      launch.for(
        new MDRangePolicy([0, 0, 0], [zones, groups, moments]),
        (z, g, m, { directions, ell, psi, phi }) => {
          for (let d = 0; d < directions; d++) phi[z][g][m] += ell[m][d] * psi[z][g][d];
        },
      ),
  }),
  kernel({
    // An ideal gas with cut-offs: its pressure, and its energy after a change of volume.
    name: 'pressure-energy',
    sizes: [13_001, 2_500_000],
    args: (n) => ({
      n,
      gamma: 1.4,
      cutoff: 0.05,
      maxVolume: 1.9,
      volume: random([n], [0.5, 2]),
      change: random([n], [-0.1, 0.1]),
      energy: random([n]),
      pressure: zeros([n]),
      viscosity: zeros([n]),
      next: zeros([n]),
    }),
    launches(launch, { n }) {
      launch.for(n, (i, { gamma, cutoff, maxVolume, volume, energy, pressure }) => {
        let p = ((gamma - 1) * energy[i]) / volume[i];
        if (Math.abs(p) < cutoff) p = 0;
        if (volume[i] >= maxVolume) p = 0;
        pressure[i] = p;
      });
      launch.for(n, (i, { gamma, volume, change, pressure, viscosity }) => {
        if (change[i] > 0) viscosity[i] = 0;
        else {
          const squared = gamma * pressure[i] * volume[i];
          const sound = squared > 1e-12 ? Math.sqrt(squared) : 1e-6;
          viscosity[i] = change[i] * (2 * change[i] - 0.5 * sound);
        }
      });
      launch.for(n, (i, { cutoff, change, energy, pressure, viscosity, next }) => {
        const e = energy[i] - change[i] * (pressure[i] + viscosity[i]);
        next[i] = e < cutoff ? 0 : e;
      });
    },
  }),
  kernel({
    // The divergence of a velocity, in each quadrilateral of a list.
    name: 'del-dot-vec',
    sizes: [135, 1800],
    args: (n) => ({
      n,
      count: (n - 1) ** 2,
      zones: firstNodes(n, 2),
      x: tabulate([n * n], (at, seed) => (at % n) + 0.3 * noise(at, seed)),
      y: tabulate([n * n], (at, seed) => Math.floor(at / n) + 0.3 * noise(at, seed)),
      u: random([n * n]),
      v: random([n * n]),
      divergence: zeros([n * n]),
    }),
    launches: (launch, { count }) =>
      launch.for(count, (k, { n, zones, x, y, u, v, divergence }) => {
        const at = zones[k];
        const along = (f: typeof x): number =>
          0.5 * (f[at + 1] + f[at + n + 1] - f[at] - f[at + n]);
        const across = (f: typeof x): number =>
          0.5 * (f[at + n] + f[at + n + 1] - f[at] - f[at + 1]);
        const [xi, xj, yi, yj] = [along(x), across(x), along(y), across(y)];
        const flux = along(u) * yj - across(u) * yi + across(v) * xi - along(v) * xj;
        divergence[at] = flux / (xi * yj - xj * yi);
      }),
  }),
  kernel({
    // Each hexahedron gives an eighth of its volume to each of its nodes.
    name: 'nodal-accumulation',
    sizes: [31, 170],
    args: (n) => ({
      n,
      count: (n - 1) ** 3,
      zones: firstNodes(n, 3),
      volume: random([(n - 1) ** 3]),
      nodal: zeros([n ** 3]),
    }),
    launches: (launch, { count }) =>
      launch.for(count, (k, { n, zones, volume, nodal }) => {
        const share = 0.125 * volume[k];
        for (const corner of [0, n, n * n, n * n + n]) {
          nodal.atomicAdd(zones[k] + corner, share);
          nodal.atomicAdd(zones[k] + corner + 1, share);
        }
      }),
  }),
];
