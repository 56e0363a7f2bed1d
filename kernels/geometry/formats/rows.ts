// What the readers of all formats share: options, null rows, SRIDs and the form of errors.

import type { Arrays } from '../column/arrays.js';
import { Builder, Flaw } from '../column/builder.js';
import { codeOf, crsOf, type CrsInput } from '../column/crs-name.js';
import { GeometryError } from '../column/error.js';
import { checkOptions, choiceOf, flagOf, show } from '../column/options.js';

/** The options of every reader. */
export interface ReadOptions {
  /** The coordinate system. By default the one that the data names, or none. */
  readonly crs?: CrsInput;
  /** What a malformed row gives: an error, which is the default, or a null. */
  readonly onInvalid?: 'raise' | 'ignore';
  /** Columns have no measures, so M values are an error unless this allows dropping them. */
  readonly dropM?: boolean;
}

/** What reading gives. */
export interface Parsed {
  readonly arrays: Arrays;
  readonly crs: string | undefined;
}

/** Reads the rows of one format into a builder, and throws a `Flaw` at the first mistake. */
export abstract class RowReader {
  abstract readonly format: string;
  /** The last row's spatial reference, or 0. */
  srid = 0;

  constructor(
    protected readonly builder: Builder,
    private readonly dropM: boolean,
  ) {}

  abstract read(value: unknown): void;
  /** Where the last `Flaw` is, in words and as a number. */
  abstract locate(): { words: string; position?: number };

  /** To be called for a geometry with M values. */
  protected allowM(): void {
    if (this.dropM) return;
    throw new Refusal(
      'it has M values, which a column cannot hold. Pass { dropM: true } to read it without them',
    );
  }
}

/** A geometry that is well formed, so that `onInvalid` must not turn it into a null. */
export class Refusal extends Flaw {}

/** The class of a reader. */
export type ReaderClass = new (builder: Builder, dropM: boolean) => RowReader;

/** Refuses what is not a list of rows. */
export function checkRows(method: string, rows: unknown): asserts rows is Iterable<unknown> {
  if (typeof rows === 'object' && rows && Symbol.iterator in rows && !ArrayBuffer.isView(rows))
    return;
  throw new TypeError(
    `${method} takes an array with one geometry a row, not ${show(rows)}. ` +
      'Put a single geometry in brackets.',
  );
}

/** The CRS that the options give, which must not contradict the one that the data names. */
export function agreedCrs(method: string, given?: CrsInput, named?: string): string | undefined {
  const crs = crsOf(given);
  if (!codeOf(crs) || !codeOf(named) || crs === named) return crs ?? named;
  throw new RangeError(
    `${method} was given the CRS ${crs}, but the data names ${named}. ` +
      'Leave the option out, and then call toCrs() to transform or setCrs() to relabel.',
  );
}

/** Checks the options, and gives them with their defaults. */
export function readOptions(
  method: string,
  options: ReadOptions,
): { dropM: boolean; isLenient: boolean } {
  checkOptions(method, options, ['crs', 'onInvalid', 'dropM']);
  crsOf(options.crs);
  return {
    dropM: flagOf('dropM', options.dropM),
    isLenient: choiceOf('onInvalid', options.onInvalid ?? 'raise', ['raise', 'ignore']) === 1,
  };
}

/** Reads every row. `null` and `undefined` are null rows. */
export function readRows(
  method: string,
  Reader: ReaderClass,
  rows: unknown,
  options: ReadOptions,
): Parsed {
  const { dropM, isLenient } = readOptions(method, options);
  checkRows(method, rows);
  const builder = new Builder();
  const reader = new Reader(builder, dropM);
  let srid = 0;
  for (const value of rows) {
    const row = builder.rows;
    reader.srid = 0;
    try {
      if (value === null || value === undefined) builder.addNull();
      else reader.read(value);
    } catch (error) {
      if (!(error instanceof Flaw)) throw error;
      if (isLenient && !(error instanceof Refusal)) {
        builder.addNull(row);
        continue;
      }
      const { words, position } = reader.locate();
      const message = `Cannot read the ${reader.format} of row ${row}${words}: ${error.message}.`;
      throw new GeometryError(message, { row, position });
    }
    srid ||= reader.srid;
    if (reader.srid && reader.srid !== srid) {
      throw new GeometryError(
        `Row ${row} has the SRID ${reader.srid}, and an earlier one has ${srid}. ` +
          'A column has one CRS, so read them separately.',
        { row },
      );
    }
  }
  return {
    arrays: builder.finish(),
    crs: agreedCrs(method, options.crs, srid ? crsOf(srid) : undefined),
  };
}
