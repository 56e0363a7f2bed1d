// One call of a function: its name, its space, and the memory that ends with it.

import { View, type DType } from 'granum';
import { MAX_RANK, checkOptions, invalid, shapeFrom, show } from './checks.js';
import { dtypeOfScalar, elementOf, isScalar } from './dtypes.js';
import { reachOf, rowMajor, sizeOf } from './geometry.js';
import { currentScope } from './scope.js';
import type { Nested, Order, Scalar, Strided } from './types.js';

const ARRAY = 'a View, a typed array, nested arrays, a scalar or { data, shape, stride, offset }';

/** Everything that a call allocates is freed when it ends, unless it is kept. */
export class Call {
  /** That of the first input that has one. */
  space: string | undefined;
  /** The user's own Views. */
  readonly inputs: View[] = [];
  private readonly owned: View[] = [];
  private readonly scope = currentScope();

  constructor(
    readonly name: string,
    options?: object,
    known?: readonly string[],
  ) {
    if (known) checkOptions(name, options, known);
  }

  /** An input as a View. Plain values go straight to `dtype`, if there is one. */
  input(value: unknown, dtype?: DType): View {
    if (value instanceof View) {
      if (value.disposed) {
        throw new Error(
          `${this.name} got ${show(value)} that was disposed of. Keep it longer, or return it from its scope.`,
        );
      }
      this.space ??= value.space;
      this.inputs.push(value);
      return value;
    }
    if (isScalar(value)) {
      dtype ??= dtypeOfScalar(value);
      return this.own(View.from(elementOf(this.name, value, dtype), { dtype }));
    }
    if (Array.isArray(value)) return this.fromNested(value, dtype);
    if (ArrayBuffer.isView(value) && 'length' in value) return this.own(View.from(plain(value)));
    if (value && typeof value === 'object' && 'data' in value && 'shape' in value)
      return this.fromStrided(value as Strided);
    throw invalid(this.name, 'an array', value, ARRAY);
  }

  /** As `input`, but a scalar stays one. */
  operand(value: unknown): View | Scalar {
    return isScalar(value) ? value : this.input(value);
  }

  /** A View whose elements are yet to be written. */
  empty<D extends DType>(shape: readonly number[], dtype: D, order: Order = 'C'): View<D> {
    const layout = order === 'C' ? 'right' : 'left';
    return this.own(View.empty(shape, { dtype, layout, label: this.name, space: this.space }));
  }

  /** A part of this call, whose memory can be freed sooner. */
  inner(): Call {
    return Object.assign(new Call(this.name), { space: this.space });
  }

  own<V extends View>(view: V): V {
    this.owned.push(view);
    return view;
  }

  owns(view: View): boolean {
    return this.owned.includes(view);
  }

  /** Hands a result to the user. */
  keep<V extends View>(view: V): V {
    const at = this.owned.lastIndexOf(view);
    if (at < 0) return view;
    this.owned.splice(at, 1);
    this.scope?.adopt(view);
    return view;
  }

  [Symbol.dispose](): void {
    for (const view of this.owned) view.dispose();
  }

  private fromNested(data: unknown[], dtype?: DType): View {
    if (data[0] instanceof View || data[0] instanceof Promise)
      throw invalid(this.name, 'an array', data, 'one array; `stack` joins Views');
    dtype ??= bigTypeOf(data);
    if (dtype) this.checkRange(data, dtype);
    return this.own(View.from(data as Nested, { dtype })) as View;
  }

  private checkRange(data: unknown, dtype: DType): void {
    if (isScalar(data)) elementOf(this.name, data, dtype);
    else if (Array.isArray(data) && dtype.includes('int'))
      for (const inner of data) this.checkRange(inner, dtype);
  }

  private fromStrided(array: Strided): View {
    const { name } = this;
    const { data, offset = 0 } = array;
    const shape = shapeFrom(name, array.shape);
    if (array.stride === undefined && 'strides' in array)
      throw new TypeError(`${name} got \`strides\`. Name them \`stride\`, counted in elements.`);
    const strides = array.stride ?? rowMajor(shape);
    const isList = Array.isArray(strides) && strides.length === shape.length;
    if (!isList || ![offset, ...strides].every(Number.isSafeInteger))
      throw invalid(
        name,
        'the stride and offset',
        [strides, offset],
        'whole numbers, one stride an axis',
      );
    if (!Array.isArray(data) && !(ArrayBuffer.isView(data) && 'length' in data))
      throw invalid(name, 'the data', data, 'an array or a typed array');
    const [first, last] = sizeOf(shape) ? reachOf({ shape, strides }, offset) : [0, -1];
    if (first < 0 || last >= data.length) {
      throw new RangeError(
        `${name} got the shape ${show(shape)}, stride ${show(strides)} and offset ${offset}, which reach the elements ${first} to ${last} of data that has ${data.length}.`,
      );
    }
    const used = Array.isArray(data)
      ? data.slice(first, last + 1)
      : (data as unknown as Uint8Array).subarray(first, last + 1);
    const view = this.input(used);
    if (view.rank !== 1) throw invalid(name, 'the data', data, 'flat');
    return view.restride({ shape, strides, offset: last < 0 ? 0 : offset - first });
  }
}

/** For nested BigInts, `int64` unless one needs `uint64`. */
function bigTypeOf(data: unknown[]): DType | undefined {
  let first: unknown = data;
  for (let depth = 0; Array.isArray(first) && depth < MAX_RANK; depth++) first = first[0];
  if (typeof first !== 'bigint') return undefined;
  const leaves = data.flat(MAX_RANK as 1);
  if (leaves.some((leaf) => typeof leaf !== 'bigint')) return undefined;
  return (leaves as bigint[]).some((leaf) => dtypeOfScalar(leaf) === 'uint64') ? 'uint64' : 'int64';
}

/** A canvas's pixels are plain bytes. */
function plain(array: ArrayBufferView): Uint8Array {
  const { buffer, byteOffset, byteLength } = array;
  const isClamped = array instanceof Uint8ClampedArray;
  return isClamped ? new Uint8Array(buffer, byteOffset, byteLength) : (array as Uint8Array);
}
