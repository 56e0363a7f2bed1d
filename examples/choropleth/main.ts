// Joins a million positions of a satellite to the countries below them, and draws how densely each
// country is passed over. The one argument is the file to write.

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { View, histogram, parallelFor } from 'granum';
import { GeometryColumn } from 'granum/geometry';
import { readCountries } from './countries.js';
import { drawChoropleth } from './draw.js';

const POSITIONS = 1_000_000;
/** A circular orbit like that of the International Space Station. Times are in minutes. */
const ORBIT = { inclination: (51.6 * Math.PI) / 180, period: 92.9137, day: 1436.0682 };
const EQUAL_EARTH = '+proj=eqearth +datum=WGS84';

/** The point below the satellite, in degrees, at each minute. */
function groundTrack(): GeometryColumn {
  using lon = View.zeros([POSITIONS]);
  using lat = View.zeros([POSITIONS]);
  parallelFor('orbit', POSITIONS, (minute) => {
    const angle = (2 * Math.PI * minute) / ORBIT.period;
    const east = Math.atan2(Math.cos(ORBIT.inclination) * Math.sin(angle), Math.cos(angle));
    const turns = east / (2 * Math.PI) - minute / ORBIT.day;
    lon[minute] = 360 * (turns - Math.round(turns));
    lat[minute] = (Math.asin(Math.sin(ORBIT.inclination) * Math.sin(angle)) * 180) / Math.PI;
  });
  return GeometryColumn.fromXY(lon, lat, { crs: 'EPSG:4326' });
}

async function main(output: string): Promise<void> {
  const { countries, names } = await readCountries('50m');
  const positions = groundTrack();

  const start = performance.now();
  const pairs = await positions.sjoin(countries, { predicate: 'within' });
  const milliseconds = performance.now() - start;
  const bins = countries.size;
  const counts = await (await histogram(pairs.right, { bins, range: [0, bins] })).counts.toArray();

  // The map keeps areas, so they can be measured on it.
  const map = await countries.toCrs(EQUAL_EARTH, { toleranceMeters: 5000 });
  const areas = await (await map.area()).toArray();
  const outlines = await (await map.simplify(3000, { preserveTopology: false })).toGeoJSON();
  const globe = GeometryColumn.fromWKT(
    ['POLYGON ((-180 -90, 180 -90, 180 90, -180 90, -180 -90))'],
    {
      crs: 'EPSG:4326',
    },
  );
  const frame = await globe.toCrs(EQUAL_EARTH, { toleranceMeters: 5000 });
  const svg = drawChoropleth({
    title: 'Where a space station passes over',
    unit: 'Positions per 1,000 km², of a million taken a minute apart on an orbit inclined by 51.6°',
    credit: 'Countries: Natural Earth',
    bounds: await frame.totalBounds(),
    frame: (await frame.toGeoJSON())[0]!,
    regions: names.map((name, row) => ({
      name,
      outline: outlines[row]!,
      value: counts[row] / (areas[row] / 1e9),
    })),
  });
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, svg);

  const most = counts.indexOf(Math.max(...counts));
  const count = (n: number): string => n.toLocaleString('en-US');
  console.log(`joined     ${count(POSITIONS)} points to ${bins} countries`);
  console.log(`time       ${milliseconds.toFixed(0)} ms, with the indexes and the compilation`);
  console.log(
    `over land  ${count(pairs.left.length)}, most over ${names[most]}: ${count(counts[most])}`,
  );
  console.log(`wrote      ${output}`);
}

await main(process.argv[2] ?? 'out/choropleth.svg').catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
