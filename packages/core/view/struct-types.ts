import type { DType } from '../../compiler/dtype.js';
import type { Element, NestedOf, PerAxis, ViewOptions } from './types.js';
import type { View } from './view.js';

/** A field's dtype, or for an array its dtype and extents, as in `['float64', 3]`. */
export type FieldSpec = DType | readonly [dtype: DType, ...extents: number[]];

/** The fields of a StructView, by name. */
export type FieldSpecs = Readonly<Record<string, FieldSpec>>;

/** Options for a new StructView, which each of its fields gets. */
export interface StructOptions extends Pick<ViewOptions, 'label' | 'space'> {
  /** `right` by default. With `left`, each component of an array field is contiguous. */
  readonly layout?: 'right' | 'left';
}

type DTypeIn<S> = Extract<S extends readonly [infer D, ...unknown[]] ? D : S, DType>;
type ExtentsIn<S> = S extends readonly [DType, ...infer Extents] ? Extents : [];

/** An array field of one record. Arrays and typed arrays fit this type, and so can be assigned. */
export interface FieldArray<T> extends Iterable<T> {
  [index: number]: T;
  readonly length: number;
}

/** What a field with these extents holds. */
export type FieldValue<T, Extents> = Extents extends readonly [unknown, ...infer Rest]
  ? FieldArray<FieldValue<T, Rest>>
  : T;

/** One element of a StructView. */
export type StructRecord<F extends FieldSpecs> = {
  -readonly [Name in keyof F]: FieldValue<Element<DTypeIn<F[Name]>>, ExtentsIn<F[Name]>>;
};

/** A copy of one element, in plain arrays. */
export type PlainRecord<F extends FieldSpecs> = {
  -readonly [Name in keyof F]: NestedOf<Element<DTypeIn<F[Name]>>, ExtentsIn<F[Name]>['length']>;
};

/** The View of each field, whose rank is the StructView's and the field's together. */
export type FieldViews<F extends FieldSpecs, R extends number> = {
  readonly [Name in keyof F]: View<
    DTypeIn<F[Name]>,
    Extract<[...PerAxis<R>, ...ExtentsIn<F[Name]>]['length'], number>
  >;
};
