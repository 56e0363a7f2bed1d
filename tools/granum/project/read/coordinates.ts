// Coordinates as spreadsheets write them and people type them.

import { InputError, excerpt } from '../dataset.js';

export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MISSING = /^(|na|n\/a|#n\/a|nan|null|none|\\n|-)$/i;
/** A number whose one mark could start either its decimals or its thousands. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const PART = String.raw`(\d+(?:[.,]\d+)?)`;
const ANGLE = new RegExp(
  String.raw`^([NSEW+-])?\s*${PART}\s*(?:[°º˚d:]\s*(?:${PART}\s*['′’:]?\s*(?:${PART}\s*(?:["″”]|'')?)?)?)?\s*([NSEW])?$`,
  'i',
);

/** The decimal mark that a number shows, if it leaves no doubt. */
function markOf(text: string): DecimalMark | undefined {
  const marks = text.match(/[.,]/g) as DecimalMark[] | null;
  if (!marks || AMBIGUOUS.test(text)) return undefined;
  const last = marks[marks.length - 1];
  return marks.length > 1 && marks[0] === last ? (last === '.' ? ',' : '.') : last;
}

function withMark(text: string, mark: DecimalMark): number {
  const [whole, ...rest] = text.split(mark);
  const isGrouped = /^[+-]?[1-9]\d{0,2}([.,'’\s]\d{3})+$/.test(whole);
  const plain = [isGrouped ? whole.replace(/[^\d+-]/g, '') : whole, ...rest].join('.');
  return PLAIN.test(plain) && (isGrouped || !/[.,]/.test(whole)) ? Number(plain) : NaN;
}

/** Degrees, perhaps with minutes, seconds and a hemisphere, which must be one of `letters`. */
function angleOf(text: string, letters: string): number {
  const match = ANGLE.exec(text);
  if (!match || (match[1] && match[5])) return NaN;
  const [degrees, minutes, seconds] = match
    .slice(2, 5)
    .map((part = '0') => Number(part.replace(',', '.')));
  const sign = `${letters}+-`.indexOf((match[1] ?? match[5] ?? '+').toUpperCase());
  if (sign < 0 || minutes >= 60 || seconds > 60) return NaN;
  return (sign % 2 ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
}

/** Reads the cells of one table's coordinates. */
export class CoordinateReader {
  /** The mark that the table has shown so far. */
  private seen: DecimalMark | undefined;

  /** `usual` is the mark to assume when nothing shows one, if that is safe. */
  constructor(
    private readonly isGeographic: boolean,
    private readonly given: DecimalMark | undefined,
    private readonly usual: DecimalMark | undefined,
  ) {}

  /** Looks through rows for the decimal mark, before they are read. */
  study(rows: readonly { cells: string[] }[], columns: readonly number[]): void {
    for (let k = 0; k < rows.length && !this.seen; k++)
      for (const column of columns) this.seen ??= markOf(rows[k].cells[column] ?? '');
  }

  /** The number of a cell on an axis, or undefined if the cell says that there is none. */
  read(cell: string, axis: number, name: string, line: number): number | undefined {
    const text = cell
      .trim()
      .replace(/^'(?=[\d+-])/, '')
      .replace(/^[−–]/, '-');
    if (MISSING.test(text)) return undefined;
    const isAngle = this.isGeographic && axis < 2;
    let mark = this.given ?? markOf(text);
    if (!mark && AMBIGUOUS.test(text)) {
      const own = text.at(-4) as DecimalMark;
      // No angle reaches a thousand degrees.
      mark = isAngle ? own : (this.seen ?? (own === this.usual ? own : undefined));
      if (!mark) {
        throw new InputError(
          `${excerpt(cell)} in the column ${excerpt(name)} may have decimals or thousands. ` +
            'Give the decimal mark with --decimal point or --decimal comma.',
          line,
        );
      }
    }
    let value = mark !== ',' && PLAIN.test(text) ? Number(text) : withMark(text, mark ?? '.');
    if (Number.isNaN(value) && isAngle) value = angleOf(text, axis ? 'NS' : 'EW');
    if (Number.isFinite(value)) return value;
    const kind = isAngle ? ['a longitude', 'a latitude'][axis] : 'a number';
    throw new InputError(`${excerpt(cell)} in the column ${excerpt(name)} is not ${kind}.`, line);
  }
}
