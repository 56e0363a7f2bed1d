// node dist/examples/path-tracer/main.js [file] [width] [rays for each pixel]

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { encode } from 'fast-png';
import { fence, initialize, parallelFor } from 'granum';
import { paint } from './scene.js';

const [file = 'out/path-tracer.png', ...numbers] = process.argv.slice(2);
const [width = 640, samples = 64] = numbers.map(Number);
if (![width, samples].every((count) => Number.isInteger(count) && count > 0))
  throw new RangeError('The width and the number of rays must be whole numbers above 0.');
const height = Math.ceil((width * 9) / 16);
const picture = { width, height, pixels: new Uint8ClampedArray(4 * width * height) };
const { space } = await initialize();

const start = performance.now();
parallelFor('paint', width * height, (at) => paint(picture, at, samples));
await fence();
const seconds = (performance.now() - start) / 1000;

mkdirSync(dirname(file), { recursive: true });
writeFileSync(file, encode({ width, height, data: picture.pixels }));
console.log(`${file}: ${width * height * samples} paths in ${seconds.toFixed(2)} s on ${space}`);
