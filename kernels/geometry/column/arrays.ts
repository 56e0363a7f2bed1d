// The layout of a column, in plain typed arrays. Workers load this file, so it imports nothing.

/** The codes of geometry types, as in WKB. A null row has 0. */
export const NULL = 0;
export const POINT = 1;
export const LINE = 2;
export const POLYGON = 3;
export const MULTI_POINT = 4;
export const MULTI_LINE = 5;
export const MULTI_POLYGON = 6;
export const COLLECTION = 7;
/** What a multi type's code exceeds that of its members by. */
export const MULTI = 3;

/** The name of each code. */
export const TYPE_NAMES = [
  null,
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
] as const;

/** The name of a geometry's type, as GeoJSON spells it. */
export type GeometryType = NonNullable<(typeof TYPE_NAMES)[number]>;

/** A geometry's structure. One of a single type has no members, and stands for the next part. */
export interface Shape {
  readonly type: number;
  readonly members?: readonly Shape[];
}

/** What kernels never need. An operation that keeps each row's parts passes it on unchanged. */
export interface SideTables {
  /** 1 for each row that has heights. Absent if all have, or there is no `z`. Others have NaN. */
  readonly zRows?: Uint8Array;
  /** By row, the structure of each collection that holds a multi geometry or a collection. */
  readonly nesting?: ReadonlyMap<number, Shape>;
}

/** A column on the host. See `Storage` for the meaning of each array. */
export interface Arrays extends SideTables {
  readonly types: Uint8Array;
  readonly geometryOffsets: Int32Array;
  readonly partTypes: Uint8Array;
  readonly partOffsets: Int32Array;
  readonly ringOffsets: Int32Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z?: Float64Array;
  /** For each row, the grid that `setPrecision` put it on, or 0. Absent if all are 0. */
  readonly gridSizes?: Float64Array;
}

/** A geometry within a row: a single one has a part, or -1 if it is empty, and others have members. */
export interface Node {
  readonly type: number;
  readonly part: number;
  readonly members: readonly Node[];
}

const NO_MEMBERS: readonly Node[] = [];

/** Whether a row has heights. */
export function rowHasZ({ z, zRows, types }: Arrays, row: number): boolean {
  return !!z && types[row] !== NULL && zRows?.[row] !== 0;
}

/** The tree of a row that is not null. */
export function nodeOf(arrays: Arrays, row: number): Node {
  const { geometryOffsets, partOffsets, partTypes } = arrays;
  const type = arrays.types[row];
  const end = geometryOffsets[row + 1];
  let next = geometryOffsets[row];
  const leaf = (): Node => {
    const part = next++;
    const isEmpty = partOffsets[part] === partOffsets[part + 1];
    return { type: partTypes[part], part: isEmpty ? -1 : part, members: NO_MEMBERS };
  };
  if (type <= POLYGON) return next < end ? leaf() : { type, part: -1, members: NO_MEMBERS };
  const expand = ({ type, members }: Shape): Node =>
    members ? { type, part: -1, members: members.map(expand) } : leaf();
  const shape = type === COLLECTION ? arrays.nesting?.get(row) : undefined;
  if (shape) return expand(shape);
  const members: Node[] = [];
  while (next < end) members.push(leaf());
  return { type, part: -1, members };
}

/** The first coordinate of a row. That of row + 1 is its end. */
export function firstCoordinate(arrays: Arrays, row: number): number {
  return arrays.ringOffsets[arrays.partOffsets[arrays.geometryOffsets[row]]];
}

/** The number of a row's coordinates. */
export function countOf(arrays: Arrays, row: number): number {
  return firstCoordinate(arrays, row + 1) - firstCoordinate(arrays, row);
}
