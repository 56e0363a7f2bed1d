import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, node, scratchFolder } from '../support/programs.js';
import { EXHAUSTIVE } from '../support/system.js';

/** The positions per 1,000 km² at a latitude, of a million spread evenly along the orbit. */
function densityAt(degrees) {
  const [top, own] = [51.6, degrees].map((angle) => Math.sin((angle * Math.PI) / 180));
  return 1e9 / (2 * Math.PI ** 2 * 6371 ** 2 * Math.sqrt(top ** 2 - own ** 2));
}

it.runIf(EXHAUSTIVE)(
  'draws each country with the density that the orbit gives at its latitude',
  () => {
    const path = join(scratchFolder(), 'choropleth.svg');
    const { stdout } = node(['dist/examples/choropleth/main.js', path], ROOT, {});
    expect(stdout).toMatch(/joined +1,000,000 points to 241 countries/);
    const titles = readFileSync(path, 'utf8').matchAll(/<title>([^<]*): ([\d.]+)</g);
    const densities = new Map([...titles].map(([, name, value]) => [name, Number(value)]));
    const latitudes = { Kenya: 0.5, Egypt: 26.5, Turkey: 39, Romania: 45.8, Bolivia: -16.7 };
    for (const [name, latitude] of Object.entries(latitudes))
      expect(Math.abs(densities.get(name) / densityAt(latitude) - 1), name).toBeLessThan(0.05);
    for (const name of ['Sweden', 'Greenland', 'Antarctica']) expect(densities.get(name)).toBe(0);
  },
);
