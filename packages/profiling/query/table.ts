import { invalid } from '../../core/validation.js';
import { Summary } from '../summary.js';
import { columns, shortNumber } from '../text.js';

/** A value in a table. It is null where a file does not have it. */
export type Cell = string | number | null;

/** A row, by column. */
export type Row = Readonly<Record<string, Cell>>;

/** A comparison. `~` tests whether a cell contains a text. */
export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=' | '~';

/** Null comes first. */
const compare = (a: Cell, b: Cell): number =>
  a === b ? 0 : a === null || (b !== null && a < b) ? -1 : 1;

const TESTS: Record<Comparison, (a: Cell, b: Cell) => boolean> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a !== null && compare(a, b) < 0,
  '<=': (a, b) => a !== null && compare(a, b) <= 0,
  '>': (a, b) => compare(a, b) > 0,
  '>=': (a, b) => compare(a, b) >= 0,
  '~': (a, b) => a !== null && String(a).includes(String(b)),
};

/** The parts of LDMS's index names, such as `time_job_comp`. */
const INDEX_PARTS: Partial<Record<string, string>> = {
  time: 'start_time',
  job: 'job_id',
  comp: 'component_id',
};

/** A text that a spreadsheet would take for a formula gets an apostrophe before it. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Rows with named columns. Each method returns a new table. */
export class Table {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];

  /** @internal */
  constructor(columns: readonly string[], rows: readonly Row[]) {
    this.columns = columns;
    this.rows = rows;
  }

  /** The cells of one column. */
  column(name: string): Cell[] {
    this.check([name]);
    return this.rows.map((row) => row[name]);
  }

  select(...names: string[]): Table {
    this.check(names);
    return new Table(
      names,
      this.rows.map((row) => Object.fromEntries(names.map((name) => [name, row[name]]))),
    );
  }

  /** The rows that pass a comparison. A text is read as a number where the column has numbers. */
  where(name: string, comparison: Comparison, value: string | number): Table {
    if (!Object.hasOwn(TESTS, comparison))
      throw invalid('A comparison', comparison, `one of ${Object.keys(TESTS).join(' ')}`);
    const isNumeric = this.isNumeric(name) && comparison !== '~';
    const wanted = isNumeric ? Number(value) : String(value);
    if (Number.isNaN(wanted) || (isNumeric && value === ''))
      throw invalid(`A value for ${name}`, value, 'a number');
    return new Table(
      this.columns,
      this.rows.filter((row) => TESTS[comparison](row[name], wanted)),
    );
  }

  /** Sorted by columns, each descending if `-` comes before it, or by an LDMS index such as `time_job_comp`. */
  orderBy(...keys: string[]): Table {
    const order = keys.flatMap((key) => {
      const name = key.replace(/^-/, '');
      const parts = name.split('_').map((part) => INDEX_PARTS[part]);
      const names = parts.length === 3 && parts.every(Boolean) ? (parts as string[]) : [name];
      return names.map((column) => [column, name === key ? 1 : -1] as const);
    });
    this.check(order.map(([name]) => name));
    const rows = this.rows.toSorted((a, b) =>
      order.reduce((found, [name, sign]) => found || sign * compare(a[name], b[name]), 0),
    );
    return new Table(this.columns, rows);
  }

  limit(count: number): Table {
    if (!Number.isInteger(count) || count < 0)
      throw invalid('A limit', count, 'a whole number, not negative');
    return new Table(this.columns, this.rows.slice(0, count));
  }

  /** The table with one more column, computed from each row. */
  derive(name: string, compute: (row: Row) => Cell): Table {
    return new Table(
      [...new Set([...this.columns, name])],
      this.rows.map((row) => ({ ...row, [name]: compute(row) })),
    );
  }

  /** The rows for each combination of these columns, in order of first appearance. */
  groups(...keys: string[]): Table[] {
    this.check(keys);
    const groups = new Map<string, Row[]>();
    for (const row of this.rows) {
      const key = JSON.stringify(keys.map((name) => row[name]));
      if (!groups.get(key)?.push(row)) groups.set(key, [row]);
    }
    return [...groups.values()].map((rows) => new Table(this.columns, rows));
  }

  /** A row for each group, with its `count` and the `_mean`, `_std`, `_min` and `_max` of each of `values`. */
  summarize(keys: readonly string[], values: readonly string[]): Table {
    const text = values.find((name) => this.column(name).some((cell) => typeof cell === 'string'));
    if (text)
      throw new TypeError(
        `The column ${text} has text, so it has no mean. Group by it, or leave it out.`,
      );
    const kinds = { mean: 'mean', std: 'deviation', min: 'min', max: 'max' } as const;
    const rows = this.groups(...keys).map((group) => {
      const row: Record<string, Cell> = {
        ...group.select(...keys).rows[0],
        count: group.rows.length,
      };
      for (const name of values) {
        const summary = Summary.of(group.column(name).filter((cell) => typeof cell === 'number'));
        for (const [suffix, kind] of Object.entries(kinds))
          row[`${name}_${suffix}`] = summary.count ? summary[kind] : null;
      }
      return row;
    });
    return new Table(
      [
        ...keys,
        'count',
        ...values.flatMap((name) => Object.keys(kinds).map((kind) => `${name}_${kind}`)),
      ],
      rows,
    );
  }

  /** Aligned columns, with rounded numbers. */
  toString(): string {
    const shown = (cell: Cell): string =>
      typeof cell === 'number' ? shortNumber(cell) : (cell ?? '');
    const isText = this.columns.map((name) => !this.isNumeric(name));
    return columns(
      [this.columns, ...this.rows.map((row) => this.columns.map((name) => shown(row[name])))],
      (k) => isText[k],
    );
  }

  toCSV(): string {
    const lines = [this.columns, ...this.rows.map((row) => this.columns.map((name) => row[name]))];
    return lines.map((cells) => `${cells.map(csvCell).join()}\n`).join('');
  }

  toJSON(): readonly Row[] {
    return this.select(...this.columns).rows;
  }

  private isNumeric(name: string): boolean {
    return this.column(name).some((cell) => typeof cell === 'number');
  }

  private check(names: readonly string[]): void {
    const unknown = names.find((name) => !this.columns.includes(name));
    if (unknown === undefined) return;
    throw new RangeError(
      `There is no column ${JSON.stringify(unknown)}. Valid values: ${this.columns.join(', ')}.`,
    );
  }
}
