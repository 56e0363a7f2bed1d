// Copies, and the ways of looking at an array that may need one.

import { View, type DType } from 'granum';
import type { Call } from '../basis/call.js';
import { same } from '../basis/casts.js';
import { axisOf, show, writable } from '../basis/checks.js';
import { BYTES, kindOf } from '../basis/dtypes.js';
import {
  isRowMajor,
  jointStride,
  permuted,
  pick,
  range,
  recut,
  reshapedStrides,
  sameShape,
  sizeOf,
} from '../basis/geometry.js';
import type { Order, Scalar } from '../basis/types.js';
import { map } from './map.js';

/** Broadcasts and casts a source that does not overlap `out`. */
export function assign<V extends View>(call: Call, out: V, source: View | Scalar): V {
  const isNarrow = out.dtype === 'float32' && source instanceof View && source.dtype === 'float32';
  return map(call, out, same, [source], {
    as: [out.dtype],
    precision: isNarrow ? 'float32' : 'float64',
  });
}

/** A new View with the same elements. */
export function copied(call: Call, view: View, dtype: DType = view.dtype, order?: Order): View {
  return assign(call, call.empty(view.shape, dtype, order), view);
}

/** The View itself, or a copy if it lacks this dtype or is not row-major. */
export function packed(call: Call, view: View, dtype: DType = view.dtype): View {
  return view.dtype === dtype && isRowMajor(view) ? view : copied(call, view, dtype);
}

/** The elements in another shape, in row-major order. */
export function reshaped(call: Call, view: View, shape: readonly number[]): View {
  if (sameShape(view.shape, shape)) return view;
  const strides = reshapedStrides(view, shape);
  return strides ? view.restride({ shape, strides }) : recut(copied(call, view), shape);
}

export const flattened = (call: Call, view: View): View => reshaped(call, view, [view.size]);

/** An array and its axis, or without one, the flattened array and 0. */
export function lineAlong(call: Call, view: View, axis?: number | null): [View, number] {
  if (axis === undefined || axis === null) return [flattened(call, view), 0];
  return [view, axisOf(call.name, axis, view.shape)];
}

/** An array as (outer, length, inner) around an axis. */
export function around(call: Call, view: View, axis: number): View {
  const axes = range(view.rank);
  return grouped(call, view, [axes.slice(0, axis), [axis], axes.slice(axis + 1)]);
}

/** A View with one axis for each group of axes. A group that only repeats is never copied out. */
export function grouped(call: Call, view: View, groups: readonly (readonly number[])[]): View {
  const shape = groups.map((axes) => sizeOf(pick(view.shape, axes)));
  if (!view.size) return view.restride({ shape, strides: shape.map(() => 1) });
  const joint = groups.map((axes) => jointStride(view, axes));
  if (!joint.includes(undefined)) return view.restride({ shape, strides: joint as number[] });
  const once = view.shape.map((extent, axis) =>
    joint[groups.findIndex((axes) => axes.includes(axis))] === 0 ? 1 : extent,
  );
  const copy = copied(
    call,
    permuted(view.restride({ shape: once, strides: view.strides }), groups.flat()),
  );
  const { strides } = recut(
    copy,
    shape.map((extent, k) => (joint[k] === 0 ? 1 : extent)),
  );
  return copy.restride({
    shape,
    strides: strides.map((stride, k) => (joint[k] === 0 ? 0 : stride)),
  });
}

/** Whether each element of one is the element of the other at the same indices. */
function coincide(a: View, b: View): boolean {
  if (a === b) return true;
  const first = (view: View): View => view.restride({ shape: [], strides: [] });
  const isAlike = sameShape(a.shape, b.shape) && sameShape(a.strides, b.strides);
  return isAlike && BYTES[a.dtype] === BYTES[b.dtype] && first(a).overlaps(first(b));
}

/** What a function is about to write. */
export interface Output {
  readonly shape: readonly number[];
  readonly dtype: DType;
  /** The user's `out`. */
  readonly out?: unknown;
  readonly order?: Order;
  /** Whether each element follows from the inputs' at its own indices, and cannot fail. */
  readonly isElementwise?: boolean;
}

/** The user's `out`, if it can take this result. */
export function checkOut(name: string, { shape, dtype, out: given }: Output): View {
  const out = writable(name, '`out`', given);
  if (!sameShape(out.shape, shape))
    throw new RangeError(
      `The result of ${name} has the shape ${show(shape)}, but \`out\` has ${show(out.shape)}.`,
    );
  if (kindOf(out.dtype) < kindOf(dtype))
    throw new TypeError(
      `The result of ${name} is ${dtype}, which an \`out\` of ${out.dtype} cannot take. Cast it with astype.`,
    );
  return out;
}

/**
 * Has `write` fill the result, and returns that or the user's `out`. Unless the work is elementwise,
 * `write` gets a contiguous View in the output's order, which no input overlaps.
 */
export function produce(call: Call, output: Output, write: (target: View) => unknown): View {
  const { shape, dtype, order, isElementwise } = output;
  const out = output.out === undefined ? undefined : checkOut(call.name, output);
  call.space ??= out?.space;
  const isDirect =
    out?.dtype === dtype &&
    (isElementwise || (order !== 'F' && isRowMajor(out))) &&
    call.inputs.every((input) => !input.overlaps(out) || (isElementwise && coincide(input, out)));
  const target = isDirect ? out : call.empty(shape, dtype, order);
  write(target);
  if (!out) return call.keep(target);
  return isDirect ? out : assign(call, out, target);
}

/** Hands over a View that the call has made, or copies it to the user's `out`. */
export function deliver(call: Call, result: View, out?: View): View {
  if (out === undefined) return call.keep(result);
  return assign(
    call,
    checkOut(call.name, { shape: result.shape, dtype: result.dtype, out }),
    result,
  );
}

/** The one element of a View. */
export async function valueOf(view: View): Promise<Scalar> {
  const [value] = await view.toTypedArray();
  return view.dtype === 'bool' ? value !== 0 : value;
}

/** The one element of a new View, which is then freed. */
export async function unwrap(view: View): Promise<Scalar> {
  using owned = view;
  return await valueOf(owned);
}
