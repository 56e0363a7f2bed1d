import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, node, scratchFolder } from '../support/programs.js';
import { HAS_GPU } from '../support/system.js';

function draw(env) {
  const path = join(scratchFolder(), 'world.svg');
  const { stdout, stderr } = node(['dist/examples/world-map/main.js', path], ROOT, env);
  expect(stderr).toBe('');
  return { stdout, svg: readFileSync(path, 'utf8') };
}

/** The area that a path's rings enclose, with holes wound the other way. */
function areaOf(data) {
  let twice = 0;
  for (const ring of data.split('M').slice(1)) {
    const [x0, y0, ...steps] = ring.match(/-?\d+/g).map(Number);
    for (let k = 0, x = x0, y = y0; k < steps.length; x += steps[k], y += steps[k + 1], k += 2) {
      twice += (x - x0) * steps[k + 1] - (y - y0) * steps[k];
    }
  }
  return Math.abs(twice) / 2;
}

it('draws one map on every space, on which countries have their real areas', () => {
  const { stdout, svg } = draw({});
  expect(stdout).toMatch(/space +threads[^]*generator +wasm, SIMD[^]*speed-up +\d/);
  expect(draw({ GRANUM_SPACE: 'serial' }).svg === svg).toBe(true);
  expect(draw({ GRANUM_CODEGEN: 'js', GRANUM_NUM_THREADS: '3' }).svg === svg).toBe(true);

  const paths = [...svg.matchAll(/ d="(.*?)">(?:<title>(.*?)<)?/g)];
  const millionSquareKilometres = 510.07 / areaOf(paths[0][1]);
  // Russia crosses the antimeridian, and Antarctica, here without ice shelves, surrounds a pole.
  for (const [name, area] of Object.entries({
    Russia: 17.1,
    Antarctica: 12.3,
    Brazil: 8.51,
    Australia: 7.69,
  })) {
    const drawn = areaOf(paths.find((path) => path[2] === name)[1]) * millionSquareKilometres;
    expect(Math.abs(drawn / area - 1), name).toBeLessThan(0.02);
  }
});

it.skipIf(!HAS_GPU)('draws the same map on the GPU', () => {
  const { stdout, svg } = draw({
    GRANUM_SPACE: 'webgpu',
    GRANUM_ADAPTER: process.env.GRANUM_ADAPTER,
  });
  expect(stdout).toMatch(/space +webgpu, [^]*generator +wgsl/);
  expect(svg === draw({}).svg).toBe(true);
});
