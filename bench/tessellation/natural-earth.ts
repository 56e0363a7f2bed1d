import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import type { Lines } from './s2.js';

/** The rings of Natural Earth's countries in degrees, but for those that touch a pole. */
export function countryRings(scale: '10m' | '50m' | '110m'): Lines {
  const path = createRequire(import.meta.url).resolve(`world-atlas/countries-${scale}.json`);
  const world = JSON.parse(readFileSync(path, 'utf8')) as Topology<{
    countries: GeometryCollection;
  }>;
  const rings = feature(world, world.objects.countries)
    .features.flatMap(({ geometry }) =>
      geometry.type === 'MultiPolygon'
        ? geometry.coordinates.flat()
        : geometry.type === 'Polygon'
          ? geometry.coordinates
          : [],
    )
    // S2 does not end on an edge to a pole of Mercator's map.
    .filter((ring) => ring.every(([, lat]) => Math.abs(lat) < 89.9));
  const vertices = rings.flat();
  const [x, y] = [0, 1].map((axis) => Float64Array.from(vertices, (vertex) => vertex[axis]));
  let total = 0;
  return { x, y, offsets: Int32Array.from([0, ...rings.map(({ length }) => (total += length))]) };
}
