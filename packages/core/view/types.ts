import type { DType } from '../../compiler/dtype.js';

type ElementTypes = Record<Exclude<DType, 'bool' | 'int64' | 'uint64'>, number> &
  Record<'int64' | 'uint64', bigint> &
  Record<'bool', boolean>;

/** What an element of this dtype is in JavaScript. */
export type Element<D extends DType> = ElementTypes[D];

/** The typed array for each dtype. */
export interface TypedArrays {
  float64: Float64Array;
  float32: Float32Array;
  int8: Int8Array;
  uint8: Uint8Array;
  int16: Int16Array;
  uint16: Uint16Array;
  int32: Int32Array;
  uint32: Uint32Array;
  int64: BigInt64Array;
  uint64: BigUint64Array;
  bool: Uint8Array;
}

/** Which axis is contiguous: the last (`right`), the first (`left`), or neither. */
export type Layout = 'right' | 'left' | 'strided';

/** Options for a new View. */
export interface ViewOptions<D extends DType = DType> {
  readonly dtype?: D;
  /** `right` by default. `strided` needs `strides`. */
  readonly layout?: Layout;
  /** The distance between neighbours along each axis, in elements. */
  readonly strides?: readonly number[];
  /** The name in errors and profiles. */
  readonly label?: string;
  /** The execution space in which libraries work on it. */
  readonly space?: string;
}

/** Keeps a whole axis in a subview. */
export const ALL = 'all' as const;

/** What a subview takes of one axis: an index, a range whose end is excluded, or all of it. */
export type Slice = number | readonly [begin: number, end: number, step?: number] | typeof ALL;

/** A method takes its rank from `this`, so that a View of any rank is also a plain `View`. */
export interface Ranked<R extends number> {
  readonly rank: R;
}

/** The extents of a rank. What is made from them has that rank too. */
export type Shape<R extends number> = readonly number[] & { readonly length: R };

/** One less than a rank. */
export type Lower<R extends number> = number extends R
  ? number
  : [never, 0, 1, 2, 3, 4, 5, 6, 7][R];

type More<T extends number[]> = [...T, number];
type Four = [number, number, number, number];

/** One number for each axis. */
export type PerAxis<R extends number> = number extends R
  ? number[]
  : [
      [],
      [number],
      [number, number],
      [number, number, number],
      Four,
      More<Four>,
      More<More<Four>>,
      More<More<More<Four>>>,
      [...Four, ...Four],
    ][R];

/** The rank that is left after these slices. */
export type RankAfter<R extends number, S extends readonly Slice[]> = S extends readonly []
  ? R
  : S extends readonly [infer First, ...infer Rest extends Slice[]]
    ? RankAfter<First extends number ? Lower<R> : R, Rest>
    : number;

/** Numbers, booleans or BigInts in arrays of any depth. */
export type Nested = number | boolean | bigint | ArrayLike<Nested>;

/** The dtype that `View.from` gives this data. */
export type DTypeOf<T> = T extends number
  ? 'float64'
  : T extends boolean
    ? 'bool'
    : T extends bigint
      ? 'int64'
      : T extends readonly (infer Inner)[]
        ? DTypeOf<Inner>
        : { [D in Exclude<DType, 'bool'>]: T extends TypedArrays[D] ? D : never }[Exclude<
            DType,
            'bool'
          >];

/** How deeply this data is nested. */
export type DepthOf<T, Found extends 0[] = []> = Found['length'] extends 9
  ? number
  : [T] extends [ArrayLike<infer Inner>]
    ? DepthOf<Inner, [...Found, 0]>
    : Found['length'];

/** Elements in arrays that are nested as deeply as the rank. */
export type NestedOf<T, R extends number> = number extends R
  ? unknown
  : R extends 0
    ? T
    : NestedOf<T, Lower<R>>[];
