// One geometry, in whichever format it comes.

import type { Arrays } from '../column/arrays.js';
import { codeOf } from '../column/crs-name.js';
import { GeometryError } from '../column/error.js';
import { show } from '../column/options.js';
import type { GeoJsonRow } from './geojson-types.js';
import { GeoJsonReader, namedCrs } from './read-geojson.js';
import { WkbReader } from './read-wkb.js';
import { WktReader } from './read-wkt.js';
import { readRows, type ReaderClass } from './rows.js';

/** One geometry: WKT, WKB, a GeoJSON geometry or Feature, or null for a missing one. */
export type GeometryInput = string | Uint8Array | GeoJsonRow | null;

function readerOf(method: string, value: unknown): ReaderClass {
  if (typeof value === 'string') return /^0[01]/.test(value) ? WkbReader : WktReader;
  if (value instanceof Uint8Array) return WkbReader;
  if (value === null || (typeof value === 'object' && 'type' in value)) return GeoJsonReader;
  throw new TypeError(
    `${method} takes a GeometryColumn or one geometry as WKT, WKB or GeoJSON, not ${show(value)}.`,
  );
}

/** The arrays of one row. Its SRID or member `crs`, if it has one, must not contradict `crs`. */
export function readGeometry(method: string, value: GeometryInput, crs?: string): Arrays {
  try {
    const parsed = readRows(method, readerOf(method, value), [value], {});
    const named = parsed.crs ?? namedCrs(value);
    if (!codeOf(named) || !codeOf(crs) || named === crs) return parsed.arrays;
    throw new RangeError(
      `${method} needs one CRS, but the column has ${crs} and the geometry has ${named}.`,
    );
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    const message = error.message.replace('of row 0', `given to ${method}`);
    throw new GeometryError(message, { position: error.position });
  }
}
