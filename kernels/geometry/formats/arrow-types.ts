// What is used of Apache Arrow's objects. Reading needs no import, so any copy or version will do.

import { LINE, MULTI_LINE, MULTI_POINT, MULTI_POLYGON, POINT, POLYGON } from '../column/arrays.js';

/** An Arrow `Table`, `RecordBatch` or `Vector`. */
export type ArrowInput =
  | { readonly schema: object; readonly numRows: number }
  | { readonly type: object; readonly data: readonly object[] };

// Only this form of the directive stays in the declarations, where users may lack the package.
// eslint-disable-next-line @typescript-eslint/ban-ts-comment
/** A `Table` of the package `apache-arrow`.
 * @ts-ignore */
export type ArrowTable = import('apache-arrow').Table;

export interface ArrowType {
  readonly typeId: number;
  readonly children?: readonly ArrowField[] | null;
  readonly listSize?: number;
  readonly precision?: number;
  readonly dictionary?: ArrowType;
  readonly typeIdToChildIndex?: Readonly<Record<number, number>>;
}

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
  readonly metadata: ReadonlyMap<string, string>;
}

/** A chunk. Its buffers begin at its own first item, but a list's child is never cut. */
export interface ArrowData {
  readonly type: ArrowType;
  readonly length: number;
  readonly nullCount: number;
  readonly children: readonly ArrowData[];
  readonly values: ArrayLike<number>;
  readonly valueOffsets?: ArrayLike<number | bigint>;
  readonly typeIds: ArrayLike<number>;
  getValid(index: number): boolean;
}

export interface ArrowVector extends Iterable<unknown> {
  readonly type: ArrowType;
  readonly data: readonly ArrowData[];
}

/** Arrow's numbers for its types. */
export const TYPE_IDS = {
  float: 3,
  struct: 13,
  union: 14,
  fixedSizeList: 16,
  lists: [12, 21],
  binaries: [4, 19, 23],
  strings: [5, 20, 24],
};

export const EXTENSION_NAME = 'ARROW:extension:name';
export const EXTENSION_METADATA = 'ARROW:extension:metadata';

/** By type, the names that GeoArrow gives the lists around the coordinates, outermost first. */
export const LIST_NAMES: Readonly<Record<number, readonly string[]>> = {
  [POINT]: [],
  [LINE]: ['vertices'],
  [POLYGON]: ['rings', 'vertices'],
  [MULTI_POINT]: ['points'],
  [MULTI_LINE]: ['linestrings', 'vertices'],
  [MULTI_POLYGON]: ['polygons', 'rings', 'vertices'],
};
