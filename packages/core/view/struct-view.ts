import { DTYPES } from '../../compiler/dtype.js';
import { checkOptionNames, invalid, oneOf } from '../validation.js';
import { BRACKETS } from './brackets.js';
import { checkShape, sizeOf } from './geometry.js';
import type {
  FieldSpecs,
  FieldViews,
  PlainRecord,
  StructOptions,
  StructRecord,
} from './struct-types.js';
import type { Lower, NestedOf, RankAfter, Ranked, Shape, Slice } from './types.js';
import { View } from './view.js';

type Views = Readonly<Record<string, View>>;

/** What one index gives: a record, or a StructView of one rank less. */
type Indexed<F extends FieldSpecs, R extends number> = number extends R
  ? unknown
  : R extends 0
    ? never
    : R extends 1
      ? StructRecord<F>
      : StructView<F, Lower<R>>;

const mapFields = <T, U>(
  fields: Readonly<Record<string, T>>,
  change: (field: T, name: string) => U,
): Record<string, U> =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, change(field, name)]));

/** Assigns these fields of one record. All is read first, as the values may be its own fields. */
function assign(fields: Views, record: Readonly<Record<string, unknown>>): void {
  const writes: [View, number][] = [];
  const read = (view: View, value: unknown, path: string): void => {
    const { rank, length } = view;
    if (
      rank
        ? (value as unknown[])?.length !== length
        : !['number', 'boolean', 'bigint'].includes(typeof value)
    )
      throw invalid(
        `The field ${path}`,
        value,
        rank ? `an array of length ${length}` : 'a number, a boolean or a BigInt',
      );
    if (!rank) writes.push([view, value as number]);
    else
      for (let k = 0; k < length; k++)
        read(view.part([k]), (value as unknown[])[k], `${path}[${k}]`);
  };
  for (const name in fields) read(fields[name], record?.[name], name);
  for (const [view, value] of writes) view.set(value);
}

/**
 * An array of records that kernels can use on every space. Each field is stored as a View of its own.
 *
 * @example const particles = StructView.zeros([n], { position: ['float64', 3], mass: 'float32' });
 */
export class StructView<F extends FieldSpecs = FieldSpecs, R extends number = number> {
  [index: number]: Indexed<F, R>;

  /** Each field's View. Its shape is the StructView's, followed by the field's extents. */
  readonly fields: FieldViews<F, R>;
  /** The extent of each axis. */
  readonly shape: Shape<R>;
  readonly rank: R;
  /** The extent of the first axis. */
  readonly length: number;
  /** The number of records. */
  readonly size: number;
  /** @internal The rank and each field's extents as JSON, by which the compiler knows a StructView. */
  readonly structLayout: string;

  private constructor(fields: Views, rank: number) {
    this.fields = Object.freeze(fields) as FieldViews<F, R>;
    this.shape = Object.freeze(Object.values(fields)[0].shape.slice(0, rank)) as Shape<R>;
    this.rank = rank as R;
    this.length = this.shape[0] ?? 1;
    this.size = sizeOf(this.shape);
    const extents = mapFields(fields, ({ shape }) => shape.slice(rank));
    this.structLayout = JSON.stringify({ rank, fields: extents });
  }

  /** A new StructView of zeros. */
  static zeros<const S extends readonly number[], const F extends FieldSpecs>(
    shape: S,
    fields: F,
    options: StructOptions = {},
  ): StructView<F, S['length']> {
    checkOptionNames('A StructView', options, ['layout', 'label', 'space']);
    checkShape(shape, "A StructView's shape");
    if (typeof fields !== 'object' || Array.isArray(fields) || !Object.keys(fields ?? {}).length)
      throw invalid(
        "A StructView's fields",
        fields,
        "like { mass: 'float32', at: ['float64', 3] }",
      );
    const views = mapFields(fields, (spec, name) => {
      const [type, ...extents] = [spec].flat() as [unknown, ...number[]];
      const dtype = oneOf(`The dtype of the field ${name}`, type, DTYPES);
      const whole = [...shape, ...extents];
      checkShape(whole, `With the field ${name}, the shape`);
      const label = options.label ? `${options.label}.${name}` : name;
      return View.zeros(whole, { ...options, dtype, label });
    });
    return new StructView(views, shape.length);
  }

  /** A new StructView of rank 1, with a copy of these fields of each record. */
  static from<const F extends FieldSpecs>(
    records: Iterable<NoInfer<StructRecord<F>>>,
    fields: F,
    options?: StructOptions,
  ): StructView<F, 1> {
    const list = [...records];
    const result = StructView.zeros([list.length], fields, options);
    list.forEach((record, k) => result.set(k, record));
    return result;
  }

  /** @internal For brackets: the record at this index, whose properties read and write the Views. */
  get(index: number): object {
    const properties = mapFields(this.parts([index]), (view, name) => ({
      enumerable: true,
      get: () => (view.rank ? view : view.get()),
      set: (value: unknown) => assign({ [name]: view }, { [name]: value }),
    }));
    const record = Object.defineProperties({}, properties);
    const value = (): object => ({ ...record });
    return Object.seal(
      Object.defineProperty(record, Symbol.for('nodejs.util.inspect.custom'), { value }),
    );
  }

  /** @internal For brackets. */
  set(index: number, record: unknown): void {
    if (this.rank > 1)
      throw new RangeError(`A record of this StructView needs ${this.rank} indices.`);
    assign(this.parts([index]), record as Record<string, unknown>);
  }

  /** A StructView of part of this one, with no copy. An index drops its axis. */
  subview<const S extends readonly Slice[]>(...slices: S): StructView<F, RankAfter<R, S>> {
    const dropped = slices.filter((slice) => typeof slice === 'number');
    return new StructView(this.parts(slices), this.rank - dropped.length);
  }

  /** Resolves when the host can read and write the records. */
  async sync(): Promise<void> {
    await Promise.all(Object.values(this.fields as Views).map((view) => view.sync()));
  }

  /** A copy of the records in nested arrays, once the kernels that write them are done. */
  toArray<Rank extends number>(this: Ranked<Rank>): Promise<NestedOf<PlainRecord<F>, Rank>>;
  async toArray(): Promise<unknown> {
    const names = Object.keys(this.fields);
    const zip = (columns: unknown[], axis: number): unknown =>
      axis < this.rank
        ? (columns[0] as unknown[]).map((_, k) =>
            zip(
              columns.map((column) => (column as unknown[])[k]),
              axis + 1,
            ),
          )
        : Object.fromEntries(names.map((name, k) => [name, columns[k]]));
    return zip(
      await Promise.all(Object.values(this.fields as Views).map((view) => view.toArray())),
      0,
    );
  }

  /** Frees the memory of every field at once. A subview only gives up its own access. */
  dispose(): void {
    for (const view of Object.values(this.fields as Views)) view.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  *[Symbol.iterator](): Iterator<Indexed<F, R>> {
    for (let k = 0; k < this.length; k++) yield this[k];
  }

  private parts(slices: readonly Slice[]): Views {
    if (slices.length > this.rank)
      throw new RangeError(
        `Cannot take ${slices.length} indices or slices of a StructView, whose rank is ${this.rank}.`,
      );
    return mapFields(this.fields as Views, (view) => view.subview(...slices));
  }
}

Object.setPrototypeOf(StructView.prototype, BRACKETS);
