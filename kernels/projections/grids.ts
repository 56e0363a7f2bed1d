// The tiles of web maps, and the zones of UTM.

import { ProjectionError } from './definitions/error.js';
import { WGS84 } from './geodesy/ellipsoid.js';
import type { Point } from './point.js';
import { createProjection, type Projection } from './projection.js';

/** Web Mercator in tiles: x runs east and y south from the top left, each from 0 to 2 ** zoom. */
export async function createWebMercator(zoom: number): Promise<Projection> {
  if (!(typeof zoom === 'number' && zoom >= 0 && zoom <= 40))
    throw new RangeError(`The zoom is ${zoom}. Give a number from 0 to 40.`);
  const half = Math.PI * WGS84.semiMajorAxis;
  return createProjection(
    `+proj=webmerc +datum=WGS84 +x_0=${half} +y_0=${-half} +to_meter=${(2 * half) / 2 ** zoom} +axis=esu`,
  );
}

/** The UTM zone and hemisphere of a place, as in `06N`, with the wider zones of Norway and Svalbard. */
export function utmCodeAt(longitude: number, latitude: number): string {
  if (!(Math.abs(longitude) <= 180))
    throw new RangeError(`The longitude is ${longitude}. Give one from -180 to 180.`);
  if (!(latitude >= -80 && latitude <= 84))
    throw new RangeError(
      `UTM covers the latitudes -80 to 84, not ${latitude}. Near a pole use +proj=ups.`,
    );
  let zone = Math.min(60, Math.floor(longitude / 6) + 31);
  if (latitude >= 56 && latitude < 64 && longitude >= 3 && longitude < 6) zone = 32;
  if (latitude >= 72 && longitude >= 0 && longitude < 42)
    zone = 31 + 2 * Math.floor((longitude + 3) / 12);
  return `${String(zone).padStart(2, '0')}${latitude < 0 ? 'S' : 'N'}`;
}

/** The UTM projection on WGS 84 with a code such as `06N` or `56S`, or the one for a place. */
export async function createUtm(
  zone: string | Point,
): Promise<Projection & { readonly code: string }> {
  const given = typeof zone === 'object' ? utmCodeAt(zone.x, zone.y) : String(zone);
  const [, digits, hemisphere] =
    /^(0?[1-9]|[1-5]\d|60) ?([NS])$/.exec(given.trim().toUpperCase()) ?? [];
  if (!digits) {
    throw new ProjectionError(
      `"${given}" is not a UTM code. Give the zone from 01 to 60 and the hemisphere, N or S, as in 06N.`,
    );
  }
  const south = hemisphere === 'S' ? ' +south' : '';
  const projection = await createProjection(
    `+proj=utm +zone=${Number(digits)}${south} +datum=WGS84`,
  );
  return Object.assign(projection, { code: digits.padStart(2, '0') + hemisphere });
}
