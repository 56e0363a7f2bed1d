// Tells the kinds of definition apart.

import { readEpsg } from './epsg.js';
import { ProjectionError } from './error.js';
import { parseProjString } from './proj-string.js';
import type { System } from './system.js';
import { readWkt } from './wkt.js';

/** A PROJ string, WKT, `EPSG:code` or the bare code, or the bytes of a file with one of these. */
export type Definition = string | number | Uint8Array;

/** A code, in each spelling, with a vertical system that is ignored, and then parameters. */
const CODE =
  /^(?:(?:\+?init=)?epsg\s*:{0,2}\s*|urn:(?:x-)?ogc:def:crs:epsg:(?:[\d.]*:)?|https?:\/\/www\.opengis\.net\/def\/crs\/epsg\/[\d.]+\/)?(\d+)(?:\+\d+)?(\s+\+.*)?$/is;
const LONGITUDE_LATITUDE = /^(wgs ?84|(.*[:/])?crs:?84)$/i;

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const isLittle = first === 0xff || second === 0;
  const encoding = isLittle ? 'utf-16le' : first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

function textOf(definition: Definition): string {
  if (!(definition instanceof Uint8Array) && !['string', 'number'].includes(typeof definition))
    throw new TypeError(
      `A definition is a string such as 'EPSG:4326', but this is ${typeof definition}.`,
    );
  const text = definition instanceof Uint8Array ? decode(definition) : String(definition);
  // Editors and word processors leave end marks, invisible characters and typographic signs.
  const plain = text
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[\u201c\u201d]/g, '"')
    .replaceAll('\x1a', '')
    .replace(/[\0\s]+$/, '')
    .trim();
  if (!plain.includes('\0')) return plain;
  throw new ProjectionError(
    'The definition is UTF-16 that was read as UTF-8. Pass the bytes of the file.',
  );
}

/** The system that a definition describes. */
export async function readDefinition(definition: Definition): Promise<System> {
  const text = textOf(definition);
  if (LONGITUDE_LATITUDE.test(text)) return readEpsg(4326);
  if (/^\w+\s*[[(]/.test(text)) return readWkt(text);

  const init = /(?:^|\s)(\+?init=\S+)/.exec(text);
  const ordered = init ? `${init[1]} ${text.replace(init[0], '')}`.trim() : text;
  const [, code, extra = ''] = CODE.exec(ordered) ?? [];
  if (code) {
    const system = await readEpsg(Number(code));
    const changes = parseProjString(extra);
    const values = new Map(system.values);
    if (changes.has('to_meter')) values.delete('units');
    const datum = changes.has('datum') ? undefined : system.datum;
    return { ...system, datum, values: new Map([...values, ...changes]) };
  }
  if (!init && /(^|[\s+])proj\s*=/.test(text)) return { values: parseProjString(text) };

  const shown = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  const cause = /^(\+?init=)?[a-z]\w+:\w+$/i.test(text) ? 'Only the codes of EPSG are known. ' : '';
  throw new ProjectionError(
    `Cannot read the definition "${shown}". ${cause}Give a code such as EPSG:4326, WKT, or a PROJ string with +proj=.`,
  );
}
