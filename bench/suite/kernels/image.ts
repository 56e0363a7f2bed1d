// Images, mostly of bytes. A size is a number of pixels, or the width of an image of 4 : 3.

import { MDRangePolicy } from 'granum';
import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

const BYTE = [0, 256] as const;
const UNIT = [0, 1] as const;

const heightOf = (width: number): number => Math.round(0.75 * width);

export default [
  kernel({
    name: 'life',
    sizes: [700, 8000],
    args: (width, height: number = heightOf(width)) => ({
      width,
      height,
      cells: random([height, width], [0, 2], 'uint8'),
      next: zeros([height, width], 'uint8'),
    }),
    launches: (launch, { width, height }) =>
      launch.for(new MDRangePolicy([1, 1], [height - 1, width - 1]), (y, x, { cells, next }) => {
        const above = cells[y - 1][x - 1] + cells[y - 1][x] + cells[y - 1][x + 1];
        const below = cells[y + 1][x - 1] + cells[y + 1][x] + cells[y + 1][x + 1];
        const neighbours = above + cells[y][x - 1] + cells[y][x + 1] + below;
        next[y][x] = neighbours === 3 || (neighbours === 2 && cells[y][x] === 1) ? 1 : 0;
      }),
  }),
  kernel({
    name: 'threshold',
    sizes: [450_001, 60_000_000],
    args: (n) => ({ n, level: 100, image: random([n], BYTE, 'uint8'), out: zeros([n], 'uint8') }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { level, image, out }) => {
        out[i] = image[i] > level ? 255 : 0;
      }),
  }),
  kernel({
    name: 'rgb-to-grey',
    sizes: [200_000, 30_000_001],
    args: (n) => ({ n, rgb: random([3 * n], BYTE, 'uint8'), grey: zeros([n], 'uint8') }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { rgb, grey }) => {
        grey[i] = (77 * rgb[3 * i] + 150 * rgb[3 * i + 1] + 29 * rgb[3 * i + 2]) >> 8;
      }),
  }),
  kernel({
    name: 'rgba-blend',
    sizes: [67_500, 10_000_000],
    args: (n) => ({
      n,
      front: random([4 * n], BYTE, 'uint8'),
      back: random([4 * n], BYTE, 'uint8'),
      out: zeros([4 * n], 'uint8'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { front, back, out }) => {
        const alpha = front[4 * i + 3];
        for (let c = 0; c < 3; c++) {
          const mixed = front[4 * i + c] * alpha + back[4 * i + c] * (255 - alpha);
          out[4 * i + c] = Math.round(mixed / 255);
        }
        out[4 * i + 3] = 255;
      }),
  }),
  kernel({
    name: 'sobel',
    sizes: [500, 5000],
    args: (width, height: number = heightOf(width)) => ({
      width,
      height,
      image: random([height, width], BYTE, 'uint8'),
      edges: zeros([height, width], 'uint8'),
    }),
    launches: (launch, { width, height }) =>
      launch.for(
        new MDRangePolicy([0, 0], [height, width]),
        (y, x, { width, height, image, edges }) => {
          const up = image[Math.max(y - 1, 0)];
          const row = image[y];
          const down = image[Math.min(y + 1, height - 1)];
          const left = Math.max(x - 1, 0);
          const right = Math.min(x + 1, width - 1);
          const gx = up[right] - up[left] + 2 * (row[right] - row[left]) + down[right] - down[left];
          const gy = down[left] - up[left] + 2 * (down[x] - up[x]) + down[right] - up[right];
          edges[y][x] = Math.min(255, Math.abs(gx) + Math.abs(gy));
        },
      ),
  }),
  kernel({
    name: 'convolution',
    sizes: [250, 1900],
    args: (width, height: number = heightOf(width)) => ({
      width,
      height,
      radius: 2,
      weights: random([5, 5], UNIT, 'float32'),
      image: random([height, width], UNIT, 'float32'),
      out: zeros([height, width], 'float32'),
    }),
    launches: (launch, { width, height, radius }) =>
      launch.for(
        new MDRangePolicy([radius, radius], [height - radius, width - radius]),
        (y, x, { radius, weights, image, out }) => {
          let sum = 0;
          for (let dy = -radius; dy <= radius; dy++)
            for (let dx = -radius; dx <= radius; dx++)
              sum += weights[dy + radius][dx + radius] * image[y + dy][x + dx];
          out[y][x] = sum;
        },
      ),
  }),
  kernel({
    name: 'vignette',
    sizes: [360, 4600],
    args: (width, height: number = heightOf(width)) => ({
      width,
      height,
      image: random([height * width], UNIT, 'float32'),
      out: zeros([height * width], 'float32'),
    }),
    launches: (launch, { width, height }) =>
      launch.for(width * height, (i, { width, height, image, out }) => {
        const x = i % width;
        const y = Math.floor(i / width);
        const dx = x / width - 0.5;
        const dy = y / height - 0.5;
        out[i] = image[i] * (1 - 1.5 * (dx * dx + dy * dy));
      }),
  }),
  kernel({
    name: 'look-up-table',
    sizes: [307_200, 50_000_001],
    args: (n) => ({
      n,
      table: random([256], BYTE, 'uint8'),
      image: random([n], BYTE, 'uint8'),
      out: zeros([n], 'uint8'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { table, image, out }) => {
        out[i] = table[image[i]];
      }),
  }),
  kernel({
    name: 'bilinear-resize',
    sizes: [330, 4200],
    // In float32, a coordinate of some thousands has only a dozen bits of fraction.
    tolerance: 2e-3,
    args(width, height: number = heightOf(width)) {
      const [columns, rows] = [Math.round(0.7 * width), Math.round(0.7 * height)];
      const image = random([rows, columns], UNIT, 'float32');
      return { width, height, columns, rows, image, out: zeros([height, width], 'float32') };
    },
    launches: (launch, { width, height }) =>
      launch.for(
        new MDRangePolicy([0, 0], [height, width]),
        (y, x, { width, height, columns, rows, image, out }) => {
          const u = x * ((columns - 1) / (width - 1));
          const v = y * ((rows - 1) / (height - 1));
          const left = Math.min(Math.floor(u), columns - 2);
          const top = Math.min(Math.floor(v), rows - 2);
          const [s, t] = [u - left, v - top];
          const upper = (1 - s) * image[top][left] + s * image[top][left + 1];
          const lower = (1 - s) * image[top + 1][left] + s * image[top + 1][left + 1];
          out[y][x] = (1 - t) * upper + t * lower;
        },
      ),
  }),
];
