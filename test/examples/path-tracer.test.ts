import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, it } from 'vitest';
import { paint } from '../../examples/path-tracer/scene.js';
import { ROOT, node, scratchFolder } from '../support/programs.js';
import { EXHAUSTIVE, HAS_GPU } from '../support/system.js';

it.each(['threads', ...(EXHAUSTIVE && HAS_GPU ? ['webgpu'] : [])])(
  'paints on %s what a plain loop paints',
  (space) => {
    const file = join(scratchFolder(), 'picture.png');
    const env = { GRANUM_SPACE: space, GRANUM_ADAPTER: process.env.GRANUM_ADAPTER };
    const { stderr, status } = node(
      ['dist/examples/path-tracer/main.js', file, '48', '4'],
      ROOT,
      env,
    );
    expect(status, stderr).toBe(0);
    const { width, height, data } = decode(readFileSync(file));
    const pixels = new Uint8ClampedArray(data.length);
    for (let at = 0; at < width * height; at++) paint({ width, height, pixels }, at, 4);
    expect(new Set(pixels).size).toBeGreaterThan(100);
    expect(pixels.filter((value, k) => Math.abs(value - data[k]) > 1)).toHaveLength(0);
  },
);
