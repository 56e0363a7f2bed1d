import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import { cutAtAntimeridian, densify, type Ring } from './antimeridian.js';

/** One path of the picture. */
export interface Shape {
  readonly kind: 'sea' | 'graticule' | 'country';
  readonly name: string;
  readonly rings: readonly Ring[];
}

type World = Topology<{ countries: GeometryCollection<{ name: string }> }>;

const everyThirty = (limit: number): number[] =>
  Array.from({ length: limit / 15 - 1 }, (_, k) => 30 * (k + 1) - limit);

/** The globe's outline, a graticule, and Natural Earth's countries at 1:10 million. */
export function loadShapes(): Shape[] {
  const path = createRequire(import.meta.url).resolve('world-atlas/countries-10m.json');
  const world = JSON.parse(readFileSync(path, 'utf8')) as World;
  const countries = feature(world, world.objects.countries).features.map(
    ({ geometry, properties }): Shape => {
      const polygons =
        geometry.type === 'MultiPolygon'
          ? geometry.coordinates
          : geometry.type === 'Polygon'
            ? [geometry.coordinates]
            : [];
      return {
        kind: 'country',
        name: properties.name,
        rings: polygons.flat().flatMap(cutAtAntimeridian),
      };
    },
  );
  const outline = densify([
    [-180, -90],
    [180, -90],
    [180, 90],
    [-180, 90],
    [-180, -90],
  ]);
  const meridians = everyThirty(180).map((lon) =>
    densify([
      [lon, -90],
      [lon, 90],
    ]),
  );
  const parallels = everyThirty(90).map((lat) =>
    densify([
      [-180, lat],
      [180, lat],
    ]),
  );
  return [
    { kind: 'sea', name: '', rings: [outline] },
    { kind: 'graticule', name: '', rings: [...meridians, ...parallels] },
    ...countries,
  ];
}
