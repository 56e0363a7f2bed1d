// What every kind of definition is reduced to.

import type { Region } from '../method.js';
import type { Values } from './proj-string.js';

/** What a definition says of its datum. */
export interface Datum {
  /** Its EPSG code. */
  readonly code?: number;
  readonly name?: string;
  /** Metres, arc seconds of a position vector's rotation, and parts per million. */
  readonly toWgs84?: readonly number[];
}

/** A coordinate system. */
export interface System {
  readonly values: Values;
  /** What is known of the datum beyond the values. */
  readonly datum?: Datum;
  /** Where it is meant to be used. `east` is over 180 if that crosses the antimeridian. */
  readonly area?: Region;
}

/** The EPSG code of the datum WGS 84. */
export const WGS84_DATUM = 6326;

/** A name without the case, spaces and punctuation in which dialects differ. */
export function keyOf(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

/** The area in "west south east north". */
export function parseArea(text: string): Region {
  const [west, south, east, north] = text.split(' ').map(Number);
  return { west, south, east: east < west ? east + 360 : east, north };
}
