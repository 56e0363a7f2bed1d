// Copying elements on the host, and reading them from users' data.

import { ARRAY_TYPES, DTYPES, isBig, type DType } from '../../compiler/dtype.js';
import type { TypedArray } from '../memory/heap.js';
import { invalid, show } from '../validation.js';
import { sizeOf, stridesFor, type Geometry } from './geometry.js';

/** Elements somewhere in a typed array. */
export interface Elements extends Geometry {
  readonly array: TypedArray;
  readonly dtype: DType;
}

const DTYPES_BY_TAG = new Map(DTYPES.toReversed().map((dtype) => [ARRAY_TYPES[dtype].name, dtype]));

/** The dtype of a typed array, from any realm. */
export function dtypeOfArray(value: unknown): DType | undefined {
  return ArrayBuffer.isView(value)
    ? DTYPES_BY_TAG.get((value as TypedArray)[Symbol.toStringTag])
    : undefined;
}

/** Whether a value is a Uint8ClampedArray, from any realm. Kernels take one, but no View does. */
export const isClamped = (value: unknown): boolean =>
  ArrayBuffer.isView(value) &&
  (value as TypedArray)[Symbol.toStringTag] === ('Uint8ClampedArray' as string);

/** A typed array, read as row-major elements of this shape. */
export function rowMajor(array: TypedArray, dtype: DType, shape: readonly number[]): Elements {
  return { array, dtype, shape, strides: stridesFor(shape, 'right'), offset: 0 };
}

/** A value as it is stored in an element of this dtype. */
export function toStored(dtype: DType, value: unknown): number | bigint {
  const type = typeof value;
  if (type !== 'number' && type !== 'boolean' && type !== 'bigint') {
    throw invalid(`An element of dtype ${dtype}`, value, 'a number, a boolean or a BigInt');
  }
  if (dtype === 'bool') return value ? 1 : 0;
  if (!isBig(dtype))
    return type === 'bigint' && !dtype.startsWith('float')
      ? Number(BigInt.asIntN(32, value as bigint))
      : Number(value);
  if (type === 'number' && !Number.isFinite(value))
    throw invalid(`An element of dtype ${dtype}`, value, 'finite');
  return type === 'number' ? BigInt(Math.trunc(value as number)) : BigInt(value as bigint);
}

/** Whether assigning between these dtypes' typed arrays converts as {@link toStored} does. */
export function convertsDirectly(to: DType, from: DType): boolean {
  return to === from || (to !== 'bool' && isBig(to) === isBig(from));
}

/** The axes of a copy, in the destination's order, with those merged that continue one another. */
export function mergedAxes(
  shape: readonly number[],
  to: readonly number[],
  from: readonly number[],
): { extent: number; to: number; from: number }[] {
  const axes: ReturnType<typeof mergedAxes> = [];
  for (const axis of [...shape.keys()].sort((a, b) => Math.abs(to[a]) - Math.abs(to[b]))) {
    const next = { extent: shape[axis], to: to[axis], from: from[axis] };
    const inner = axes.at(-1);
    const continues =
      inner && next.to === inner.to * inner.extent && next.from === inner.from * inner.extent;
    if (continues) inner.extent *= next.extent;
    else if (next.extent > 1) axes.push(next);
  }
  return axes;
}

/** Copies between equal shapes. The two must not overlap. A stride of 0 repeats a value. */
export function copyElements(to: Elements, from: Elements): void {
  if (to.shape.includes(0)) return;
  const axes = mergedAxes(to.shape, to.strides, from.strides);
  const direct = convertsDirectly(to.dtype, from.dtype);
  const [target, source] = [to.array as Float64Array, from.array as Float64Array];
  const visit = (depth: number, at: number, of: number): void => {
    const { extent = 1, to: step = 1, from: stride = 1 } = axes[depth] ?? {};
    if (depth > 0)
      for (let k = 0; k < extent; k++) visit(depth - 1, at + k * step, of + k * stride);
    else if (direct && step === 1 && stride === 0) target.fill(source[of], at, at + extent);
    else if (direct && step === 1 && stride === 1 && extent > 16)
      target.set(source.subarray(of, of + extent), at);
    else {
      for (let k = 0; k < extent; k++) {
        const value = source[of + k * stride];
        target[at + k * step] = direct ? value : (toStored(to.dtype, value) as number);
      }
    }
  };
  visit(axes.length - 1, to.offset, from.offset);
}

/** A row-major copy, in an array of its own. */
export function packed(from: Elements, dtype = from.dtype): Elements {
  const copy = rowMajor(new ARRAY_TYPES[dtype](sizeOf(from.shape)), dtype, from.shape);
  copyElements(copy, from);
  return copy;
}

/** A copy in nested arrays. */
export function nested({ array, dtype, shape, strides, offset }: Elements): unknown {
  const nest = (axis: number, at: number): unknown => {
    if (axis === shape.length) return dtype === 'bool' ? array[at] !== 0 : array[at];
    return Array.from({ length: shape[axis] }, (_, k) => nest(axis + 1, at + k * strides[axis]));
  };
  return nest(0, offset);
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

/** The elements of a typed array, of nested arrays or of one value. */
export function readData(data: unknown, wanted?: DType): Elements {
  const own = dtypeOfArray(data);
  if (own) return rowMajor(data as TypedArray, own, [(data as TypedArray).length]);
  const shape: number[] = [];
  let first = data;
  let inner: DType | undefined;
  for (; isList(first) && shape.length <= 8; first = first[0]) {
    shape.push(first.length);
    inner = dtypeOfArray(first);
  }
  const dtype =
    wanted ??
    inner ??
    (typeof first === 'boolean' ? 'bool' : typeof first === 'bigint' ? 'int64' : 'float64');
  const array = new ARRAY_TYPES[dtype](sizeOf(shape));
  const path: number[] = [];
  let count = 0;
  const visit = (value: unknown): void => {
    const extent = shape[path.length] as number | undefined;
    const isElement = ['number', 'boolean', 'bigint'].includes(typeof value);
    if (extent === undefined ? !isElement : !isList(value) || value.length !== extent) {
      const where = `data${path.map((index) => `[${index}]`).join('')}`;
      const expected =
        extent === undefined ? 'a number, a boolean or a BigInt' : `an array of length ${extent}`;
      throw new TypeError(
        `View.from needs rectangular data: ${where} must be ${expected}, but is ${show(value)}.`,
      );
    }
    if (extent === undefined && !wanted && !inner && typeof value !== typeof first) {
      throw new TypeError(
        `View.from has both ${show(first)} and ${show(value)} in its data. Use one type, or name a dtype.`,
      );
    }
    if (extent === undefined) return void (array[count++] = toStored(dtype, value));
    for (let k = 0; k < extent; k++) {
      path.push(k);
      visit((value as ArrayLike<unknown>)[k]);
      path.pop();
    }
  };
  visit(data);
  return rowMajor(array, dtype, shape);
}
