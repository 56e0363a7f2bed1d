// The text by which a column names its coordinate system.

import { show } from './options.js';

/** An EPSG code in any spelling, a PROJ string or WKT, as `granum/projections` takes them. */
export type CrsInput = string | number;

const CODE =
  /^(?:(?:\+?init=)?epsg\s*:{0,2}\s*|urn:(?:x-)?ogc:def:crs:epsg:(?:[\d.]*:)?|https?:\/\/www\.opengis\.net\/def\/crs\/epsg\/[\d.]+\/)?(\d+)$/i;
/** These differ from EPSG:4326 in the order of the axes alone, and x is always the longitude. */
const LONGITUDE_LATITUDE = /^(wgs ?84|(.*[:/])?crs:?84)$/i;

/** The text that a column keeps: `EPSG:code` for any spelling of a code, else what was given. */
export function crsOf(given: CrsInput | null | undefined): string | undefined {
  if (given === undefined || given === null) return undefined;
  const isValid = typeof given === 'string' ? given.trim() : Number.isInteger(given) && given > 0;
  if (!isValid) {
    throw new TypeError(
      `A CRS is a code such as 'EPSG:4326', a PROJ string or WKT, not ${show(given)}.`,
    );
  }
  const text = String(given).trim();
  const code = LONGITUDE_LATITUDE.test(text) ? 4326 : CODE.exec(text)?.[1];
  return code ? `EPSG:${Number(code)}` : text;
}

/** The EPSG code of a column's CRS, if it is one. */
export function codeOf(crs: string | undefined): number | undefined {
  const code = /^EPSG:(\d+)$/.exec(crs ?? '')?.[1];
  return code ? Number(code) : undefined;
}
