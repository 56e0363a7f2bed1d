import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, node, scratchFolder } from '../support/programs.js';
import { EXHAUSTIVE, HAS_GPU } from '../support/system.js';
import { areaOf, pathsOf } from '../tools/project/support.js';

function draw(env) {
  const path = join(scratchFolder(), 'world.svg');
  const { stdout, stderr } = node(['dist/examples/world-map/main.js', path], ROOT, env);
  expect(stderr).toBe('');
  return { stdout, svg: readFileSync(path, 'utf8') };
}

let drawn;
const usual = () => (drawn ??= draw({}));

it('draws countries with their real areas, and reports the run', () => {
  const { stdout, svg } = usual();
  expect(stdout).toMatch(/space +threads[^]*generator +(wasm|native), SIMD[^]*speed-up +\d/);
  const areas = new Map(
    pathsOf(svg).map(({ name, parts }) => [
      name,
      parts.reduce((sum, ring) => sum + areaOf(ring), 0),
    ]),
  );
  // In million km². Russia crosses the antimeridian, and Antarctica, here without ice shelves,
  // surrounds a pole.
  const expected = { Russia: 17.1, Antarctica: 12.3, Brazil: 8.51, Australia: 7.69 };
  for (const [name, area] of Object.entries(expected)) {
    const part = areas.get(name) / areas.get('outline');
    expect(Math.abs((510.07 * part) / area - 1), name).toBeLessThan(0.02);
  }
});

it.runIf(EXHAUSTIVE)('writes the same file on every host space', () => {
  expect(draw({ GRANUM_SPACE: 'serial' }).svg === usual().svg).toBe(true);
  expect(draw({ GRANUM_CODEGEN: 'js', GRANUM_NUM_THREADS: '3' }).svg === usual().svg).toBe(true);
});

it.skipIf(!HAS_GPU || !EXHAUSTIVE)(
  'draws the same map on the GPU, to a hundredth of a pixel',
  () => {
    const { stdout, svg } = draw({
      GRANUM_SPACE: 'webgpu',
      GRANUM_ADAPTER: process.env.GRANUM_ADAPTER,
    });
    expect(stdout).toMatch(/space +webgpu, [^]*generator +wgsl/);
    const [own, expected] = [svg, usual().svg].map((text) =>
      pathsOf(text).flatMap(({ parts }) => parts.flat(2)),
    );
    expect(own.length).toBe(expected.length);
    expect(
      own.reduce((worst, value, k) => Math.max(worst, Math.abs(value - expected[k])), 0),
    ).toBeLessThan(0.0101);
  },
);
