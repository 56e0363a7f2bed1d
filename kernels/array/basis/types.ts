// What the functions take, and how the dtype and rank of a result follow from it.

import type { DType, View } from 'granum';

/** One value. */
export type Scalar = number | bigint | boolean;

/** Values in arrays or typed arrays of any depth. */
export type Nested = Scalar | (ArrayLike<Nested> & object);

/** An array of the `ndarray` package, or anything like it. Strides count elements. */
export interface Strided {
  readonly data: ArrayLike<Scalar>;
  readonly shape: readonly number[];
  /** Row-major by default. */
  readonly stride?: readonly number[];
  readonly offset?: number;
}

/** Anything that stands for an array. */
export type ArrayInput = View | Strided | Nested;

/** Row-major (`C`) or column-major (`F`). */
export type Order = 'C' | 'F';

/** One axis or several. Negative ones count from the last. */
export type Axes = number | readonly number[];

export type Float = 'float32' | 'float64';
export type Unsigned = 'uint8' | 'uint16' | 'uint32' | 'uint64';

interface Tags {
  Float64Array: 'float64';
  Float32Array: 'float32';
  Int8Array: 'int8';
  Uint8Array: 'uint8';
  Uint8ClampedArray: 'uint8';
  Int16Array: 'int16';
  Uint16Array: 'uint16';
  Int32Array: 'int32';
  Uint32Array: 'uint32';
  BigInt64Array: 'int64';
  BigUint64Array: 'uint64';
}

type DTypeIn<T> = T extends Scalar
  ? T extends number
    ? 'float64'
    : T extends bigint
      ? 'int64'
      : 'bool'
  : T extends { readonly dtype: infer D; readonly rank: unknown }
    ? D
    : T extends { readonly [Symbol.toStringTag]: infer Tag extends keyof Tags }
      ? Tags[Tag]
      : T extends { readonly data: infer Inner } | readonly (infer Inner)[]
        ? [Inner] extends [never]
          ? 'float64'
          : DTypeIn<Inner>
        : DType;

/** The dtype that `asarray` gives. */
export type DTypeOf<T> = Nested extends T ? DType : DTypeIn<T> & DType;

type DepthOf<T, Found extends number = 0> = [T] extends [Scalar]
  ? Found
  : Found extends 9
    ? number
    : [T] extends [ArrayLike<infer Inner>]
      ? DepthOf<Inner, Next[Found]>
      : number;

type RankIn<T> = T extends { readonly rank: infer R }
  ? R
  : T extends { readonly shape: { readonly length: infer R } }
    ? R
    : DepthOf<T>;

/** The rank that `asarray` gives. */
export type RankOf<T> = RankIn<T> & number;

type Next = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

/** A list of each length that a rank can have. */
type Lists = [
  [],
  [0],
  [0, 0],
  [0, 0, 0],
  Four,
  [...Four, 0],
  [...Four, 0, 0],
  [...Four, 0, 0, 0],
  [...Four, ...Four],
];
type Four = [0, 0, 0, 0];

/** The sum of two ranks. */
export type Plus<A extends number, B extends number> = number extends A | B
  ? number
  : [...Lists[A], ...Lists[B]]['length'] & number;

/** The difference of two ranks. */
export type Minus<A extends number, B extends number> = number extends A | B
  ? number
  : Lists[A] extends [...Lists[B], ...infer Rest]
    ? Rest['length']
    : never;

/** The larger of two ranks. */
export type Larger<A extends number, B extends number> = number extends A | B
  ? number
  : Lists[A] extends [...Lists[B], ...unknown[]]
    ? A
    : B;

/** The rank of a shape, or the number of some axes. */
export type CountOf<S> = S extends readonly unknown[] ? S['length'] : 1;

/** The View that `asarray` gives. */
export type ViewOf<T> = View<DTypeOf<T>, RankOf<T>>;

type Bytes = 'bool' | 'int8' | 'uint8';
export type Shorts = Bytes | 'int16' | 'uint16';

/** Each dtype, from the narrowest, with those whose values it holds. */
type Ladder = [
  ['bool', 'bool'],
  ['uint8', 'bool' | 'uint8'],
  ['int8', 'bool' | 'int8'],
  ['uint16', 'bool' | 'uint8' | 'uint16'],
  ['int16', Bytes | 'int16'],
  ['uint32', 'bool' | Exclude<Unsigned, 'uint64'>],
  ['int32', Shorts | 'int32'],
  ['uint64', 'bool' | Unsigned],
  ['int64', Exclude<DType, Float | 'uint64'>],
  ['float32', Shorts | 'float32'],
];

type Climb<Both, Rungs> = Rungs extends [[infer D extends DType, infer Held], ...infer Rest]
  ? [Both] extends [Held]
    ? D
    : Climb<Both, Rest>
  : 'float64';

/** NumPy's promotion of two dtypes. */
export type Promote<A extends DType, B extends DType> = DType extends A
  ? DType
  : DType extends B
    ? DType
    : A extends DType
      ? B extends DType
        ? Climb<A | B, Ladder>
        : never
      : never;

type WithWhole<D extends DType> = D extends 'bool' ? 'int64' : D;

/** The dtype of an array after it meets a scalar. */
type Weak<D extends DType, S> = D extends Float
  ? D
  : S extends boolean
    ? D
    : S extends number
      ? number extends S
        ? WithWhole<D> | 'float64'
        : `${S}` extends `${bigint}`
          ? WithWhole<D>
          : 'float64'
      : WithWhole<D>;

/** The dtype in which two inputs meet. */
export type Common<A, B> = [A] extends [Scalar]
  ? [B] extends [Scalar]
    ? Promote<DTypeOf<A>, DTypeOf<B>>
    : Weak<DTypeOf<B>, A>
  : [B] extends [Scalar]
    ? Weak<DTypeOf<A>, B>
    : Promote<DTypeOf<A>, DTypeOf<B>>;

/** The dtype in which a list of arrays meets. */
export type CommonOf<List extends readonly unknown[]> = List extends readonly [infer Only]
  ? DTypeOf<Only>
  : List extends readonly [infer First, ...infer Rest]
    ? Common<First, Rest extends readonly [infer Last] ? Last : View<CommonOf<Rest>>>
    : DTypeOf<List[number]>;

/** The rank to which a list of arrays broadcasts. */
export type RankOfAll<List extends readonly unknown[]> = List extends readonly []
  ? 0
  : List extends readonly [infer First, ...infer Rest]
    ? Larger<RankOf<First>, RankOfAll<Rest>>
    : RankOf<List[number]>;

/** The dtype of a result, by the function's rule and the dtype of its input. */
export type Ruled<Rule, D extends DType> = Rule extends DType
  ? Rule
  : D extends Float
    ? D
    : Rule extends 'float'
      ? D extends Shorts
        ? 'float32'
        : 'float64'
      : Rule extends 'mean' | 'median'
        ? 'float64'
        : Rule extends 'sum'
          ? D extends Unsigned
            ? 'uint64'
            : 'int64'
          : [Rule, D] extends ['number', 'bool']
            ? 'int8'
            : D;
