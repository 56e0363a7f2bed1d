// Shapes and strides. Nothing here touches an element.

import type { DType, View } from 'granum';
import { show } from './checks.js';

type Numbers = readonly number[];

/** Where elements lie, relative to the first. */
export interface Geometry {
  readonly shape: Numbers;
  readonly strides: Numbers;
}

export function sizeOf(shape: Numbers): number {
  let size = 1;
  for (let axis = 0; axis < shape.length; axis++) size *= shape[axis];
  return size;
}

export function sameShape(a: Numbers, b: Numbers): boolean {
  if (a.length !== b.length) return false;
  for (let axis = 0; axis < a.length; axis++) if (a[axis] !== b[axis]) return false;
  return true;
}

export const range = (length: number): number[] => Array.from({ length }, (_, k) => k);

export const pick = (list: Numbers, axes: Numbers): number[] => axes.map((axis) => list[axis]);

export const otherAxes = (rank: number, axes: Numbers): number[] =>
  range(rank).filter((axis) => !axes.includes(axis));

export function rowMajor(shape: Numbers): number[] {
  const strides = new Array<number>(shape.length);
  for (let axis = shape.length - 1, stride = 1; axis >= 0; axis--) {
    strides[axis] = stride;
    stride *= shape[axis] || 1;
  }
  return strides;
}

/** The lowest and the highest offset of an element. */
export function reachOf({ shape, strides }: Geometry, offset = 0): [number, number] {
  const reach: [number, number] = [offset, offset];
  shape.forEach((extent, axis) => (reach[+(strides[axis] > 0)] += (extent - 1) * strides[axis]));
  return reach;
}

/** The shape to which all of these broadcast. */
export function broadcastShape(name: string, shapes: readonly Numbers[]): Numbers {
  if (shapes.every((shape) => sameShape(shape, shapes[0]))) return shapes[0] ?? [];
  const result = new Array<number>(Math.max(...shapes.map(({ length }) => length))).fill(1);
  for (const shape of shapes) {
    shape.forEach((extent, k) => {
      const axis = k + result.length - shape.length;
      if (result[axis] === 1) result[axis] = extent;
      else if (extent !== 1 && extent !== result[axis])
        throw new RangeError(
          `${name} cannot broadcast the shapes ${shapes.map(show).join(' and ')}.`,
        );
    });
  }
  return result;
}

/** The strides with which an array repeats to fill a shape. Leading axes of extent 1 may go. */
export function stridesIn(name: string, from: Geometry, shape: Numbers): number[] {
  const strides = new Array<number>(shape.length).fill(0);
  for (let k = 0; k < from.shape.length; k++) {
    const axis = k + shape.length - from.shape.length;
    if (from.shape[k] === 1) continue;
    if (from.shape[k] !== shape[axis])
      throw new RangeError(
        `${name} cannot broadcast the shape ${show(from.shape)} to ${show(shape)}.`,
      );
    strides[axis] = from.strides[k];
  }
  return strides;
}

export function broadcast<D extends DType>(name: string, view: View<D>, shape: Numbers): View<D> {
  if (sameShape(view.shape, shape)) return view;
  return view.restride({ shape, strides: stridesIn(name, view, shape) });
}

export function permuted<D extends DType>(view: View<D>, axes: Numbers): View<D> {
  return view.restride({ shape: pick(view.shape, axes), strides: pick(view.strides, axes) });
}

/** The elements from `begin` to before `end` along one axis. */
export function part<D extends DType>(
  view: View<D>,
  axis: number,
  begin: number,
  end: number,
): View<D> {
  const shape = view.shape.with(axis, end - begin);
  const offset = sizeOf(shape) ? begin * view.strides[axis] : 0;
  return view.restride({ shape, strides: view.strides, offset });
}

/** The stride with which these axes, in this order, run as one, if they do. */
export function jointStride({ shape, strides }: Geometry, axes: Numbers): number | undefined {
  let [stride, extent] = [0, 1];
  for (let k = axes.length - 1; k >= 0; k--) {
    const axis = axes[k];
    if (shape[axis] === 1) continue;
    if (extent === 1) stride = strides[axis];
    else if (strides[axis] !== stride * extent) return undefined;
    extent *= shape[axis];
  }
  return stride;
}

/** The strides that give the same elements in row-major order another shape, if any do. */
export function reshapedStrides(from: Geometry, shape: Numbers): number[] | undefined {
  const strides = rowMajor(shape);
  if (sizeOf(shape) <= 1) return strides;
  const old = range(from.shape.length).filter((axis) => from.shape[axis] !== 1);
  // Each turn takes the fewest last axes of both shapes that have the same size.
  for (let end = old.length, axis = shape.length - 1; end > 0;) {
    let [begin, oldSize, newSize] = [end - 1, from.shape[old[end - 1]], 1];
    while (newSize !== oldSize) {
      if (newSize > oldSize) oldSize *= from.shape[old[--begin]];
      else {
        strides[axis] = newSize * from.strides[old[end - 1]];
        newSize *= shape[axis--];
      }
    }
    if (jointStride(from, old.slice(begin, end)) === undefined) return undefined;
    end = begin;
  }
  return strides;
}

/** Whether the elements follow one another in row-major order. */
export function isRowMajor(view: Geometry): boolean {
  return sizeOf(view.shape) <= 1 || jointStride(view, range(view.shape.length)) === 1;
}

/** Whether the elements follow one another in column-major order. */
export function isColumnMajor(view: Geometry): boolean {
  return sizeOf(view.shape) <= 1 || jointStride(view, range(view.shape.length).reverse()) === 1;
}

/** A row-major View in another shape of its size. */
export function recut<D extends DType>(view: View<D>, shape: Numbers): View<D> {
  return sameShape(view.shape, shape) ? view : view.restride({ shape, strides: rowMajor(shape) });
}
