// Finds a table's delimiter, its header among any rows of title, and its columns of coordinates.

import { parse } from 'csv-parse/sync';
import { InputError, excerpt } from '../dataset.js';

/** How csv-parse reads every table. */
export const DIALECT = {
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
};

const DELIMITERS = [',', ';', '\t', '|'];

/** A header is looked for in so many lines. */
export const MAX_TITLE_LINES = 100;

type Pair = readonly [x: RegExp, y: RegExp];
const DEGREES: Pair = [/^(lon|long|lng|longitude|longitud)$/, /^(lat|latitude|latitud)$/];
const PLANE: Pair = [/^(x|easting|eastings|east|xcoord)$/, /^(y|northing|northings|north|ycoord)$/];
const WKT = /^(wkt|wkt geom|geometry|geom|the geom)$/;

export interface HeaderOptions {
  readonly isGeographic: boolean;
  /** The names, or the numbers from 1, of x, y and perhaps z; or that of a column of WKT. */
  readonly columns?: readonly string[];
}

/** The start of a table. */
export interface Header {
  readonly delimiter: string;
  readonly names: string[];
  readonly geometry: number[];
  /** The first row, as far as it could be read. */
  readonly sample: string[] | undefined;
  /** Where the table starts in the text, and whether it starts with the names. */
  readonly offset: number;
  readonly hasNames: boolean;
}

/** The words of a name, so that `decimalLatitude` and `LAT (deg)` have one that is known. */
const wordsOf = (name: string): string[] =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+|\d+/gu) ?? [];

/** For each coordinate, the columns that may hold it. */
function candidates(names: string[], { isGeographic, columns }: HeaderOptions): number[][] {
  const where = (test: (name: string, k: number) => boolean): number[] =>
    names.flatMap((name, k) => (test(name, k) ? [k] : []));
  if (columns) {
    return columns.map(
      (wanted) =>
        [
          where((name) => name === wanted),
          where((name) => name.toLowerCase() === wanted.toLowerCase()),
          where((_, k) => `${k + 1}` === wanted),
        ].find(({ length }) => length) ?? [],
    );
  }
  const wholly = (pattern: RegExp): number[] =>
    where((name) => pattern.test(wordsOf(name.replace(/[([].*/, '')).join(' ')));
  const partly = (pattern: RegExp): number[] =>
    where((name) => wordsOf(name).some((word) => pattern.test(word)));
  const [own, other] = isGeographic ? [DEGREES, PLANE] : [PLANE, DEGREES];
  const tries = [
    own.map(wholly),
    [wholly(WKT)],
    own.map(partly),
    other.map(wholly),
    other.map(partly),
  ];
  const found = tries.find(
    (sets) => sets.every(({ length }) => length) && sets[0][0] !== sets[1]?.[0],
  );
  const z = wholly(/^z$/);
  return found?.length === 2 && z.length === 1 ? [...found, z] : (found ?? [[]]);
}

/** The first two rows of a text that are not blank, or those before a fault. */
function firstRows(text: string, delimiter: string): string[][] {
  const rows: string[][] = [];
  const on_record = (row: string[]): string[] | null =>
    row.some(Boolean) ? (rows.push(row), row) : null;
  try {
    parse(text, { ...DIALECT, delimiter, on_record, to: 2, skip_records_with_empty_values: true });
  } catch {
    // A title may have stray quotes, and the text may stop inside a cell.
  }
  return rows;
}

/** The header in the first lines of a text. One that has data below it is preferred. */
export function findHeader(text: string, options: HeaderOptions): Header | undefined {
  const declared = /^"?sep=(.)"?(?:\r\n?|\n)/i.exec(text);
  const lines = text.matchAll(/[^\r\n]+/g);
  let fallback: Header | undefined;
  for (let count = 0; count < MAX_TITLE_LINES; count++) {
    const line = lines.next().value as RegExpExecArray | undefined;
    if (!line) break;
    if ((declared && !count) || !/[^\s,;|"]/.test(line[0])) continue;
    const readings = (declared ? [declared[1]] : DELIMITERS)
      .map((delimiter) => ({
        delimiter,
        rows: firstRows(text.slice(line.index, line.index + 2 ** 16), delimiter),
      }))
      .filter(({ rows }) => rows.length);
    const splits = ({ rows }: (typeof readings)[0]): number =>
      Math.min(...rows.map(({ length }) => length));
    // A delimiter that splits every row is likelier than one that is only inside the cells.
    const others = (delimiter: string): number => (delimiter === ',' ? 0 : 0.5);
    readings.sort((a, b) => splits(b) + others(b.delimiter) - splits(a) - others(a.delimiter));
    for (const { delimiter, rows } of readings) {
      const sets = candidates(rows[0], options);
      if (!sets.every(({ length }) => length)) continue;
      const geometry = sets.map(([column]) => column);
      const isData = (row: string[]): boolean =>
        geometry.slice(0, 2).every((k) => /\d/.test(row[k] ?? ''));
      const hasNames = !(options.columns?.every((name) => /^\d+$/.test(name)) && isData(rows[0]));
      const names = hasNames ? rows[0] : rows[0].map((_, k) => `field_${k + 1}`);
      const header = {
        delimiter,
        names,
        geometry,
        sample: rows[Number(hasNames)],
        offset: line.index,
        hasNames,
      };
      const rivals = sets.find(({ length }) => length > 1);
      const hasData = header.sample && isData(header.sample);
      if (rivals && hasData) {
        const listed = rivals.map((k) => excerpt(names[k])).join(' and ');
        throw new InputError(
          `the columns ${listed} could hold the same coordinate. Choose with --columns X,Y.`,
        );
      }
      if (hasData) return header;
      if (!rivals && (!fallback || names.length > fallback.names.length)) fallback = header;
    }
  }
  return fallback && { ...fallback, sample: undefined };
}

/** Why a text has no header. */
export function missingHeader(text: string, { columns }: HeaderOptions): InputError {
  const first = `Its first line is ${excerpt(/[^\r\n]*\S[^\r\n]*/.exec(text)?.[0] ?? '')}.`;
  return new InputError(
    columns
      ? `no row has the columns ${columns.map(excerpt).join(' and ')}. ${first}`
      : `it is not JSON, and no row names columns such as lon and lat, or x and y. ${first} ` +
          'Give the names with --columns X,Y, or the numbers if there is no header. Cells are ' +
          'parted by commas, semicolons, tabs or bars.',
  );
}
