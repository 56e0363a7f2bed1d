// What readers give and writers take.

import type { Geometry, Position } from 'geojson';

export type { Geometry, Position };

/** A member of a JSON object. Its value stays text, so that no digit of a number is lost. */
export type Member = readonly [name: string, json: string];

/** A feature, or a row of a table. */
export interface Feature {
  geometry: Geometry | null;
  /** Where it is in the input, for messages: a line's number, or a phrase. */
  readonly place: number | string;
  /** From JSON: `id`, `properties` and any foreign members. */
  readonly members?: readonly Member[];
  /** From a table: one for each column. */
  readonly cells?: readonly string[];
}

/** The columns of a table, and which of them hold the geometry. */
export interface Table {
  readonly names: readonly string[];
  /** Those of x, y and perhaps z; or the one of a geometry in WKT. */
  readonly geometry: readonly number[];
}

export const FORMATS = ['geojson', 'geojsonl', 'csv', 'tsv', 'svg'] as const;
export type Format = (typeof FORMATS)[number];

/** An input, of which only the start has been read. */
export interface Dataset {
  /** The output format that is most like it. */
  readonly format: Format;
  /** The coordinate system that it declares. */
  readonly crs?: string;
  readonly table?: Table;
  /** The foreign members of the collection. They are complete after the last batch. */
  readonly members: readonly Member[];
  /** How many features it has, if it has been read whole. */
  readonly size?: number;
  readonly batches: AsyncIterable<Feature[]> | Iterable<Feature[]>;
}

/** Turns features into text, as they come. */
export interface Writer {
  write(features: readonly Feature[]): string | Promise<string>;
  /** The rest of the text. */
  finish(): AsyncIterable<string> | Iterable<string>;
}

/** A fault in the input. The command puts the file's name before the message. */
export class InputError extends Error {
  constructor(problem: string, place?: number | string) {
    const where = typeof place === 'number' ? `line ${place}` : place;
    super(where ? `${where}: ${problem}` : problem);
  }
}

/** A piece of the input, short and safe enough for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}…` : text);
}

/** Calls `visit` with each position of a geometry. */
export function eachPosition(geometry: Geometry | null, visit: (position: Position) => void): void {
  if (geometry?.type === 'GeometryCollection')
    return geometry.geometries.forEach((part) => eachPosition(part, visit));
  const descend = (nested: unknown[]): void => {
    if (typeof nested[0] === 'number') visit(nested as Position);
    else for (const inner of nested) descend(inner as unknown[]);
  };
  if (geometry) descend(geometry.coordinates);
}

/** The names, with a number after each that is empty, repeated or already `taken`. */
export function distinctNames(names: readonly string[], taken: readonly string[] = []): string[] {
  const used = new Set(taken);
  const given = new Set(names);
  return names.map((name, column) => {
    const stem = name || `field_${column + 1}`;
    let unique = stem;
    for (let k = 2; used.has(unique) || (unique !== name && given.has(unique)); k++)
      unique = `${stem}_${k}`;
    used.add(unique);
    return unique;
  });
}
