import { randomBytes } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import {
  distinctNames,
  eachPosition,
  type Feature,
  type Geometry,
  type Position,
  type Table,
  type Writer,
} from '../dataset.js';
import { membersOf, plainText } from '../read/json-text.js';
import { fileError } from './output.js';

/** What a spreadsheet would run: not -1.5, +44 20 7946 or @name, but -SUM(A1) or +cmd|x!A1. */
const FORMULA = /^\s*(=|[+@-][^]*([A-Za-z]\s*\(|\||![$A-Za-z'])|[+-]\$?[A-Za-z]{1,3}\$?\d)/;

/** Makes lines of cells. */
export class CsvFormat {
  /** How many cells have got an apostrophe, so that a spreadsheet takes them for text. */
  guarded = 0;
  private readonly needsQuotes: RegExp;

  constructor(private readonly delimiter: ',' | '\t') {
    this.needsQuotes = new RegExp(`["\r\n;${delimiter}\t]|^\\s|\\s$`);
  }

  line(cells: readonly string[]): string {
    return `${cells.map((cell) => this.cell(cell)).join(this.delimiter)}\n`;
  }

  private cell(text: string): string {
    if (FORMULA.test(text)) {
      text = `'${text}`;
      this.guarded++;
    }
    return this.needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
}

function wktOf(geometry: Geometry | null): string {
  if (!geometry) return '';
  let size = 0;
  eachPosition(geometry, ({ length }) => (size = Math.max(size, Math.min(length, 4))));
  const list = (items: string[]): string => (items.length ? `(${items.join(', ')})` : 'EMPTY');
  const nested = (items: unknown[]): string =>
    typeof items[0] === 'number'
      ? Array.from({ length: size }, (_, k) => items[k] ?? 0).join(' ')
      : list((items as unknown[][]).map(nested));
  const point = (position: Position): string => list(position.length ? [nested(position)] : []);
  const body =
    geometry.type === 'GeometryCollection'
      ? list(geometry.geometries.map(wktOf))
      : geometry.type === 'Point'
        ? point(geometry.coordinates)
        : geometry.type === 'MultiPoint'
          ? list(geometry.coordinates.map(point))
          : nested(geometry.coordinates);
  return `${geometry.type.toUpperCase()} ${size > 3 ? 'ZM ' : size > 2 ? 'Z ' : ''}${body}`;
}

/** Writes a table's rows again, with the new coordinates in the old ones' columns. */
export function tableWriter(table: Table, axes: readonly string[], format: CsvFormat): Writer {
  const [x, y, z] = table.geometry;
  const names = [...table.names];
  if (y !== undefined) {
    // The coordinates take the plain names, so that the file can be read again.
    const isRival = (name: string, k: number): boolean =>
      k !== x && k !== y && axes.includes(name.toLowerCase());
    const taken = [...names, ...axes];
    names.forEach((name, k) => isRival(name, k) && ([names[k]] = distinctNames([name], taken)));
    [names[x], names[y]] = axes;
  }
  const lineOf = ({ geometry, cells }: Feature): string => {
    const row = [...cells!];
    if (y === undefined) row[x] = wktOf(geometry);
    else {
      const position = geometry?.type === 'Point' ? geometry.coordinates : [];
      [row[x], row[y]] = [`${position[0] ?? ''}`, `${position[1] ?? ''}`];
      if (position.length > 2) row[z] = `${position[2]}`;
    }
    return format.line(row);
  };
  const header = [format.line(names)];
  return {
    write: (features) => [...header.splice(0), ...features.map(lineOf)].join(''),
    finish: () => header,
  };
}

/** A file that has no name, and so goes when the process does. */
async function scratchFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `granum-${randomBytes(6).toString('hex')}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path);
  return file;
}

/** What is kept of a feature: its cells by column, its WKT, and its position if it is a point. */
type Spooled = [cells: (string | null)[], wkt: string, position: Position];

/**
 * Writes features as rows. The header depends on all of them, so the rows wait in a temporary file.
 * Points get a column for each coordinate. If there is any other geometry, all are written as WKT.
 */
export function featureWriter(axes: readonly string[], format: CsvFormat): Writer {
  const columns = new Map<string, { name: string; index: number; isProperty: boolean }>();
  let spool: FileHandle | undefined;
  let [size, needsWkt] = [2, false];
  const spooled = ({ geometry, members = [] }: Feature): string => {
    const cells: string[] = [];
    const add = (name: string, json: string, isProperty: boolean): void => {
      const key = `${isProperty} ${name}`;
      if (!columns.has(key)) columns.set(key, { name, index: columns.size, isProperty });
      cells[columns.get(key)!.index] = plainText(json);
    };
    for (const [name, json] of members) {
      if (name !== 'properties') add(name, json, false);
      else for (const [property, value] of membersOf(json)) add(property, value, true);
    }
    const position = geometry?.type === 'Point' ? geometry.coordinates : [];
    size = Math.max(size, position.length);
    needsWkt ||= !!geometry && geometry.type !== 'Point';
    return `${JSON.stringify([cells, wktOf(geometry), position] satisfies Spooled)}\n`;
  };
  return {
    async write(features) {
      const text = features.map(spooled).join('');
      try {
        await (spool ??= await scratchFile()).writeFile(text);
      } catch (error) {
        throw fileError('write', `a temporary file in ${tmpdir()}`, error);
      }
      return '';
    },
    async *finish() {
      const order = [...columns.values()].sort(
        (a, b) => Number(a.isProperty) - Number(b.isProperty),
      );
      const own = needsWkt ? ['wkt'] : [...axes, 'z', 'm'].slice(0, size);
      let text = format.line([
        ...distinctNames(
          order.map(({ name }) => name),
          own,
        ),
        ...own,
      ]);
      const lines = spool ? createInterface({ input: spool.createReadStream({ start: 0 }) }) : [];
      for await (const line of lines) {
        const [cells, wkt, position] = JSON.parse(line) as Spooled;
        const geometry = needsWkt ? [wkt] : own.map((_, k) => `${position[k] ?? ''}`);
        text += format.line([...order.map(({ index }) => cells[index] ?? ''), ...geometry]);
        if (text.length < 2 ** 16) continue;
        yield text;
        text = '';
      }
      yield text;
    },
  };
}
