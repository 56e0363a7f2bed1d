import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, it } from 'vitest';
import { paint } from '../../examples/path-tracer/scene.js';
import { ROOT, node, scratchFolder } from '../support/programs.js';

it('paints on threads what a plain loop paints', () => {
  const file = join(scratchFolder(), 'picture.png');
  const args = ['dist/examples/path-tracer/main.js', file, '48', '4'];
  const { stderr, status } = node(args, ROOT, { GRANUM_SPACE: 'threads' });
  expect(status, stderr).toBe(0);
  const { width, height, data } = decode(readFileSync(file));
  const pixels = new Uint8ClampedArray(data.length);
  for (let at = 0; at < width * height; at++) paint({ width, height, pixels }, at, 4);
  expect(new Set(pixels).size).toBeGreaterThan(100);
  expect(pixels.filter((value, k) => Math.abs(value - data[k]) > 1)).toHaveLength(0);
});
