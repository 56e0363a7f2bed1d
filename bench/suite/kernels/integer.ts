// Arithmetic on integers of 32 and 64 bits, and searches.

import { noise, random, tabulate, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

export default [
  kernel({
    // MurmurHash3's finalizer.
    name: 'hash',
    sizes: [100_001, 16_000_000],
    args: (n) => ({
      n,
      seed: 12345,
      keys: random([n], [0, 2 ** 32], 'uint32'),
      hashes: zeros([n], 'uint32'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { seed, keys, hashes }) => {
        let h = keys[i] ^ seed;
        h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
        h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
        hashes[i] = h ^ (h >>> 16);
      }),
  }),
  kernel({
    name: 'int32-arithmetic',
    sizes: [65_000, 11_000_001],
    args: (n) => ({
      n,
      offset: 17,
      a: random([n], [-30_000, 30_000], 'int32'),
      b: random([n], [-30_000, 30_000], 'int32'),
      out: zeros([n], 'int32'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { offset, a, b, out }) => {
        const product = a[i] * b[i] + offset;
        out[i] = (product >> 4) + 3 * Math.max(a[i], b[i]) - (a[i] % 10) + Math.trunc(b[i] / 7);
      }),
  }),
  kernel({
    // A step of SplitMix64.
    name: 'int64-arithmetic',
    sizes: [45_001, 6_000_000],
    args: (n) => ({ n, states: random([n], [0, 2 ** 53], 'uint64'), out: zeros([n], 'uint64') }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { states, out }) => {
        states[i] += 0x9e3779b97f4a7c15n;
        let z = states[i];
        z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
        z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
        out[i] = z ^ (z >> 31n);
      }),
  }),
  kernel({
    // The CRC-32 of each record, a bit at a time.
    name: 'crc32',
    sizes: [5001, 250_000],
    args: (n) => ({
      n,
      length: 20,
      records: random([n, 20], [0, 256], 'uint8'),
      sums: zeros([n], 'uint32'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { length, records, sums }) => {
        let crc = 0xffffffff;
        for (let k = 0; k < length; k++) {
          crc ^= records[i][k];
          for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
        }
        sums[i] = ~crc;
      }),
  }),
  kernel({
    name: 'gcd',
    sizes: [15_000, 800_001],
    args: (n) => ({
      n,
      a: random([n], [1, 1_000_000], 'int32'),
      b: random([n], [1, 1_000_000], 'int32'),
      out: zeros([n], 'int32'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { a, b, out }) => {
        let x = a[i];
        let y = b[i];
        while (y !== 0) [x, y] = [y, x % y];
        out[i] = x;
      }),
  }),
  kernel({
    name: 'binary-search',
    sizes: [12_001, 300_000],
    args: (n) => ({
      n,
      length: 4 * n,
      sorted: tabulate([4 * n], (k) => 10 * k + Math.floor(10 * noise(k)), 'int32'),
      keys: random([n], [0, 40 * n], 'int32'),
      places: zeros([n], 'int32'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { length, sorted, keys, places }) => {
        let low = 0;
        let high = length;
        while (low < high) {
          const middle = (low + high) >> 1;
          if (sorted[middle] < keys[i]) low = middle + 1;
          else high = middle;
        }
        places[i] = low;
      }),
  }),
];
