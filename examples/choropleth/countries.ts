// Natural Earth's countries as a geometry column.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GeometryColumn, type Geometry } from 'granum/geometry';
import { convert } from '../../tools/granum/project/convert.js';

interface Atlas {
  type: 'FeatureCollection';
  features: { type: 'Feature'; properties: { name: string }; geometry: Geometry | null }[];
}

/**
 * The countries in degrees, with their names. The atlas lets rings cross the antimeridian, which no
 * ring on a plane can, so they are first cut there, as `granum project --to EPSG:4326` does.
 */
export async function readCountries(
  scale: '10m' | '50m' | '110m',
): Promise<{ countries: GeometryColumn; names: string[] }> {
  const input = createRequire(import.meta.url).resolve(`world-atlas/countries-${scale}.json`);
  const folder = mkdtempSync(join(tmpdir(), 'granum-'));
  try {
    const output = join(folder, 'countries.geojson');
    await convert({ input, layer: 'countries', to: 'EPSG:4326', output });
    const atlas = JSON.parse(readFileSync(output, 'utf8')) as Atlas;
    const features = atlas.features.filter(({ geometry }) => geometry);
    return {
      countries: GeometryColumn.fromGeoJSON(features, { crs: 'EPSG:4326' }),
      names: features.map(({ properties }) => properties.name),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
