import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert } from '../../../tools/granum/project/convert.js';
import { ROOT, scratchFolder } from '../../support/programs.js';

export const COMMAND = join(ROOT, 'dist/tools/granum/main.js');
export const COUNTRIES = join(ROOT, 'node_modules/world-atlas/countries-110m.json');

/** Converts text, bytes or a value as JSON, and gives the result's text and notes. */
export async function run(content, job = {}) {
  const folder = scratchFolder();
  const [input, output] = [join(folder, 'in'), join(folder, 'out')];
  const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
  writeFileSync(input, isRaw ? content : JSON.stringify(content));
  const { notes } = await convert({ input, output, to: 'EPSG:4326', ...job });
  return { text: readFileSync(output, 'utf8'), notes };
}

export const textOf = async (content, job) => (await run(content, job)).text;

export const featuresOf = async (content, job) =>
  JSON.parse(await textOf(content, { format: 'geojson', ...job })).features;

export const geometryOf = async (type, coordinates, job) =>
  (await featuresOf({ type, coordinates }, job))[0].geometry;

export const collection = (geometries) => ({
  type: 'FeatureCollection',
  features: geometries.map((geometry) => ({ type: 'Feature', properties: {}, geometry })),
});

export const polygonsOf = (geometry) =>
  !geometry ? [] : geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;

/** Positive for a ring that runs counterclockwise. */
export const areaOf = (ring) =>
  ring.reduce((sum, [x, y], k) => sum + (ring.at(k - 1)[0] * y - x * ring.at(k - 1)[1]) / 2, 0);

export const totalArea = (geometry) =>
  polygonsOf(geometry)
    .flat()
    .reduce((sum, ring) => sum + areaOf(ring), 0);

/** How often a ring winds counterclockwise around a point. */
export function windingOf(ring, x, y) {
  let turns = 0;
  for (let k = 1; k < ring.length; k++) {
    const [a, b] = [ring[k - 1], ring[k]];
    if (a[1] <= y === b[1] <= y) continue;
    const side = (b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1]);
    if (side * (b[1] - a[1]) > 0) turns += Math.sign(side);
  }
  return turns;
}

/** The paths of a picture that the command drew, with their parts in pixels. */
export function pathsOf(svg) {
  const [, units, pixels] = /viewBox="0 0 (\d+) \d+" width="([\d.]+)"/.exec(svg);
  return [...svg.matchAll(/<path(?: class="(\w+)")?.*? d="(.*?)"\/?>(?:<title>(.*?)<)?/g)].map(
    ([, role, data, title]) => ({
      name: role ?? title,
      parts: data
        .split('M')
        .slice(1)
        .map((part) => {
          const numbers = part.match(/-?\d+/g).map((text) => (text * pixels) / units);
          const points = [numbers.slice(0, 2)];
          for (let k = 3; k < numbers.length; k += 2)
            points.push([points.at(-1)[0] + numbers[k - 1], points.at(-1)[1] + numbers[k]]);
          return points;
        }),
    }),
  );
}
