// One geometry, in whichever format it comes.

import type { Arrays } from '../column/arrays.js';
import { GeometryError } from '../column/error.js';
import { show } from '../column/options.js';
import type { GeoJsonRow } from './geojson-types.js';
import { GeoJsonReader } from './read-geojson.js';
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

/** The arrays of one row. */
export function readGeometry(method: string, value: GeometryInput): Arrays {
  try {
    return readRows(method, readerOf(method, value), [value], {}).arrays;
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    const message = error.message.replace('of row 0', `given to ${method}`);
    throw new GeometryError(message, { position: error.position });
  }
}
