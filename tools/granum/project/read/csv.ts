// Tables of points, or of geometries in WKT. Every other cell stays the text that it is.

import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { CsvError, Parser } from 'csv-parse';
import {
  InputError,
  excerpt,
  type Dataset,
  type Feature,
  type Geometry,
  type Table,
} from '../dataset.js';
import { CoordinateReader, type DecimalMark } from './coordinates.js';
import {
  DIALECT,
  MAX_TITLE_LINES,
  findHeader,
  missingHeader,
  type Header,
  type HeaderOptions,
} from './csv-header.js';
import { checkGeometry } from './geometry.js';
import { countLines, type Lookahead } from './text.js';
import { parseWkt } from './wkt.js';

export interface CsvOptions extends HeaderOptions {
  readonly decimal?: DecimalMark;
}

interface Row {
  readonly cells: string[];
  readonly line: number;
}

/** In characters. They bound what a file with no header, or a stray quote, can take. */
const [MAX_HEAD, MAX_ROW] = [2 ** 20, 2 ** 28];

async function readHeader(text: Lookahead, options: CsvOptions): Promise<Header> {
  for (;;) {
    const { head, isComplete } = text;
    const isEnough = isComplete || head.length > MAX_HEAD || countLines(head) > MAX_TITLE_LINES;
    const wholeLines = head.slice(0, Math.max(head.lastIndexOf('\n'), head.lastIndexOf('\r')) + 1);
    const header = findHeader(isEnough ? head : wholeLines, options);
    if (header && (header.sample || isEnough)) return header;
    if (isEnough) throw missingHeader(head, options);
    await text.extend();
  }
}

/** The rows that are not blank, as soon as they have come. */
async function* rowsOf(
  text: AsyncIterable<string>,
  delimiter: string,
  line: number,
): AsyncGenerator<Row[]> {
  const parser = new Parser({ ...DIALECT, delimiter, max_record_size: MAX_ROW });
  const rows: Row[] = [];
  parser.on('data', (cells: string[]) => {
    if (cells.some(Boolean)) rows.push({ cells, line });
    line++;
    for (const cell of cells) line += countLines(cell);
  });
  const ended = once(parser, 'end');
  ended.catch(() => {});
  try {
    for await (const chunk of text) {
      await Promise.race([ended, new Promise((resolve) => parser.write(chunk, resolve))]);
      await nextTurn();
      if (parser.errored) throw parser.errored;
      yield rows.splice(0);
    }
    parser.end();
    await ended;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const isOpen = /QUOTE_NOT_CLOSED|MAX_RECORD_SIZE/.test(error.code);
    const problem = isOpen
      ? 'a cell opens a quote and never closes it'
      : 'a cell goes on after its closing quote';
    throw new InputError(`${problem}. A quote inside a quoted cell is written twice.`, line);
  }
  yield rows;
}

/** Starts to read a table. */
export async function readCsv(text: Lookahead, options: CsvOptions): Promise<Dataset> {
  const { delimiter, names, geometry, offset, hasNames } = await readHeader(text, options);
  const firstLine = 1 + countLines(text.head.slice(0, offset));
  text.head = text.head.slice(offset);
  const stream = rowsOf(text, delimiter, firstLine);
  let opening: Row[] = [];
  for (let next; opening.length < 2 && !(next = await stream.next()).done;)
    opening = opening.concat(next.value);
  if (hasNames) opening.shift();
  // A spreadsheet may add columns that have neither a name nor a value.
  while (!names.at(-1) && !opening.some(({ cells }) => cells[names.length - 1])) names.pop();

  const table: Table = { names, geometry };
  const numbers = new CoordinateReader(
    options.isGeographic,
    options.decimal,
    delimiter === ';' ? undefined : '.',
  );
  const geometryOf = ({ cells, line }: Row): Geometry | null => {
    if (geometry.length === 1) return checkGeometry(parseWkt(cells[geometry[0]], line), line);
    const [x, y, z] = geometry.map((k, axis) => numbers.read(cells[k], axis, names[k], line));
    if (x === undefined && y === undefined) return null;
    if (x !== undefined && y !== undefined)
      return { type: 'Point', coordinates: z === undefined ? [x, y] : [x, y, z] };
    const [has, lacks] = (x === undefined ? [1, 0] : [0, 1]).map((axis) =>
      excerpt(names[geometry[axis]]),
    );
    throw new InputError(`the row has ${has} but no ${lacks}. Give both, or neither.`, line);
  };
  const featureOf = (row: Row): Feature => {
    const { cells, line } = row;
    if (cells.length > names.length && cells.slice(names.length).some(Boolean)) {
      throw new InputError(
        `the row has ${cells.length} cells, and the header ${names.length}. A cell with ` +
          `${excerpt(delimiter)} in it needs quotes${delimiter === ',' ? ', also for a decimal comma' : ''}.`,
        line,
      );
    }
    while (cells.length < names.length) cells.push('');
    cells.length = names.length;
    return { geometry: geometryOf(row), place: line, cells };
  };
  const read = (rows: Row[]): Feature[] => {
    // Files that were joined repeat their header.
    const data = rows.filter(
      ({ cells }) => !geometry.every((k) => cells[k]?.replace('\ufeff', '') === names[k]),
    );
    numbers.study(data, geometry);
    return data.map(featureOf);
  };
  async function* batches(): AsyncGenerator<Feature[]> {
    yield read(opening);
    for await (const rows of stream) yield read(rows);
  }
  return { format: 'csv', table, members: [], batches: batches() };
}
