// Other shapes for the same elements. Given a View, these copy only if they must.

import { View, type DType } from 'granum';
import { Call } from './basis/call.js';
import { axesOf, axisOf, dtypeNamed, needRank, shapeFrom, show, whole } from './basis/checks.js';
import {
  broadcastShape,
  otherAxes,
  permuted,
  pick,
  range,
  recut,
  reshapedStrides,
  sizeOf,
  stridesIn,
} from './basis/geometry.js';
import type {
  ArrayInput,
  Axes,
  CountOf,
  DTypeOf,
  Minus,
  Order,
  Plus,
  RankOf,
  ViewOf,
} from './basis/types.js';
import { orderOf, type Shape } from './creation.js';
import { assign, copied } from './loops/copies.js';

/** What `look` makes of an array. Anything but a View gives a copy, which owns its memory. */
export function alias(call: Call, a: unknown, look: (view: View) => View): never {
  try {
    const result = look(call.input(a));
    return (a instanceof View ? result : call.keep(copied(call, result))) as never;
  } finally {
    call[Symbol.dispose]();
  }
}

const reversed = (view: View): View => permuted(view, range(view.rank).reverse());

function inShape(
  name: string,
  a: ArrayInput,
  wanted: Shape,
  options: { order?: Order },
  mustCopy = false,
): never {
  using call = new Call(name, options, ['order']);
  const view = call.input(a);
  const order = orderOf(name, options.order);
  const shape = shapeFrom(name, wanted, -1);
  const free = shape.indexOf(-1);
  if (free >= 0) shape[free] = view.size / -sizeOf(shape);
  if (
    sizeOf(shape) !== view.size ||
    !shape.every((extent) => Number.isInteger(extent) && 1 / extent > 0)
  )
    throw new RangeError(`${name} cannot turn the shape ${show(view.shape)} into ${show(wanted)}.`);
  const [source, extents] = order === 'C' ? [view, shape] : [reversed(view), shape.toReversed()];
  const strides = reshapedStrides(source, extents);
  if (strides && view === a && !mustCopy)
    return view.restride({ shape, strides: order === 'C' ? strides : strides.reverse() }) as never;
  const out = call.empty(shape, view.dtype, order);
  assign(call, recut(order === 'C' ? out : reversed(out), source.shape), source);
  return call.keep(out) as never;
}

/** The elements in another shape, in which one extent may be -1. */
export function reshape<A extends ArrayInput, const S extends Shape>(
  a: A,
  shape: S,
  options: { readonly order?: Order } = {},
): View<DTypeOf<A>, CountOf<S>> {
  return inShape('reshape', a, shape, options);
}

/** The elements along one axis. */
export function ravel<A extends ArrayInput>(
  a: A,
  options: { readonly order?: Order } = {},
): View<DTypeOf<A>, 1> {
  return inShape('ravel', a, -1, options);
}

/** A copy of the elements along one axis. */
export function flatten<A extends ArrayInput>(
  a: A,
  options: { readonly order?: Order } = {},
): View<DTypeOf<A>, 1> {
  return inShape('flatten', a, -1, options, true);
}

/** The axes in this order, or reversed. */
export function transpose<A extends ArrayInput>(a: A, axes?: readonly number[]): ViewOf<A> {
  return alias(new Call('transpose'), a, (view) => {
    if (axes === undefined) return reversed(view);
    const order = axesOf('transpose', axes, view.shape);
    if (order.length === view.rank) return permuted(view, order);
    throw new RangeError(
      `transpose needs every axis of the shape ${show(view.shape)}, not ${show(axes)}.`,
    );
  });
}

/** Two axes exchanged. */
export function swapaxes<A extends ArrayInput>(a: A, first: number, second: number): ViewOf<A> {
  return alias(new Call('swapaxes'), a, (view) => {
    const [i, j] = [first, second].map((axis) => axisOf('swapaxes', axis, view.shape));
    return permuted(view, range(view.rank).with(i, j).with(j, i));
  });
}

/** Some axes in new places, and the others in their order. */
export function moveaxis<A extends ArrayInput>(a: A, source: Axes, destination: Axes): ViewOf<A> {
  return alias(new Call('moveaxis'), a, (view) => {
    const [from, to] = [source, destination].map((axes) =>
      axesOf('moveaxis', axes ?? NaN, view.shape),
    );
    if (from.length !== to.length)
      throw new RangeError(
        `moveaxis cannot move the axes ${show(source)} to ${show(destination)}.`,
      );
    const rest = otherAxes(view.rank, from);
    return permuted(
      view,
      range(view.rank).map((axis) => from[to.indexOf(axis)] ?? rest.shift()),
    );
  });
}

/** Without these axes of extent 1, or without all such. */
export function squeeze<A extends ArrayInput, const X extends Axes | undefined = undefined>(
  a: A,
  options: { readonly axis?: X } = {},
): View<DTypeOf<A>, X extends Axes ? Minus<RankOf<A>, CountOf<X>> : number> {
  return alias(new Call('squeeze', options, ['axis']), a, (view) => {
    const axes = axesOf('squeeze', options.axis, view.shape);
    const ones = axes.filter((axis) => view.shape[axis] === 1);
    if (options.axis === undefined || ones.length === axes.length)
      return permuted(view, otherAxes(view.rank, ones));
    throw new RangeError(
      `squeeze drops axes of extent 1, and not ${show(options.axis)} of the shape ${show(view.shape)}.`,
    );
  });
}

/** With axes of extent 1 in these places of the result. */
export function expandDims<A extends ArrayInput, const X extends Axes>(
  a: A,
  axis: X,
): View<DTypeOf<A>, Plus<RankOf<A>, CountOf<X>>> {
  return alias(new Call('expandDims'), a, (view) => {
    const axes = axesOf('expandDims', axis ?? NaN, view.shape, [axis].flat().length);
    const [shape, strides] = [[...view.shape], [...view.strides]];
    for (const at of axes.sort((i, j) => i - j)) {
      shape.splice(at, 0, 1);
      strides.splice(at, 0, 0);
    }
    return view.restride({ shape, strides });
  });
}

/** These axes, or all, backwards. */
export function flip<A extends ArrayInput>(
  a: A,
  options: { readonly axis?: Axes } = {},
): ViewOf<A> {
  return alias(new Call('flip', options, ['axis']), a, (view) => {
    const strides = [...view.strides];
    let offset = 0;
    for (const axis of axesOf('flip', options.axis, view.shape)) {
      offset += (view.shape[axis] - 1) * strides[axis];
      strides[axis] = 0 - strides[axis];
    }
    return view.restride({ shape: view.shape, strides, offset: view.size ? offset : 0 });
  });
}

/** An array repeated to fill a shape. Its elements are shared, so it cannot be written. */
export function broadcastTo<A extends ArrayInput, const S extends Shape>(
  a: A,
  shape: S,
): View<DTypeOf<A>, CountOf<S>> {
  return alias(new Call('broadcastTo'), a, (view) => {
    const extents = shapeFrom('broadcastTo', shape);
    if (view.rank > extents.length)
      throw new RangeError(
        `broadcastTo cannot broadcast the shape ${show(view.shape)} to ${show(extents)}.`,
      );
    return view.restride({ shape: extents, strides: stridesIn('broadcastTo', view, extents) });
  });
}

/** The shape to which all of these broadcast. */
export function broadcastShapes(...shapes: Shape[]): number[] {
  return [
    ...broadcastShape(
      'broadcastShapes',
      shapes.map((shape) => shapeFrom('broadcastShapes', shape)),
    ),
  ];
}

/** Which diagonal of which two axes. */
export interface DiagonalOptions {
  /** How far above the main one. */
  readonly offset?: number;
  readonly axis1?: number;
  readonly axis2?: number;
}

/** A diagonal in place of two axes, as the last axis. */
export function diagonalOf(name: string, view: View, options: DiagonalOptions): View {
  needRank(name, 'an array', view, 2, 8);
  const [i, j] = axesOf(name, [options.axis1 ?? 0, options.axis2 ?? 1], view.shape);
  const k = whole(name, 'the offset', options.offset ?? 0);
  const [row, column] = [Math.max(0, -k), Math.max(0, k)];
  const rest = otherAxes(view.rank, [i, j]);
  const length = Math.max(0, Math.min(view.shape[i] - row, view.shape[j] - column));
  const shape = [...pick(view.shape, rest), length];
  return view.restride({
    shape,
    strides: [...pick(view.strides, rest), view.strides[i] + view.strides[j]],
    offset: sizeOf(shape) ? row * view.strides[i] + column * view.strides[j] : 0,
  });
}

/** The diagonal of two axes, by default the first two, as the last axis. It can be written. */
export function diagonal<A extends ArrayInput>(
  a: A,
  options: DiagonalOptions = {},
): View<DTypeOf<A>, Minus<RankOf<A>, 1>> {
  const call = new Call('diagonal', options, ['offset', 'axis1', 'axis2']);
  return alias(call, a, (view) => diagonalOf('diagonal', view, options));
}

/** The same bytes as another dtype. If the sizes differ, the last axis must be contiguous. */
export function view<A extends ArrayInput, D extends DType = DTypeOf<A>>(
  a: A,
  dtype?: D,
): View<NoInfer<D>, RankOf<A>> {
  return alias(new Call('view'), a, (source) =>
    source.reinterpret(dtypeNamed('view', dtype ?? source.dtype)),
  );
}

/** The same elements in the same order, on as few axes as their strides allow. */
export function reducedView<A extends ArrayInput>(a: A): View<DTypeOf<A>> {
  return alias(new Call('reducedView'), a, (view) => {
    if (view.size <= 1)
      return view.restride(
        view.rank ? { shape: [view.size], strides: [1] } : { shape: [], strides: [] },
      );
    const [shape, strides]: number[][] = [[], []];
    view.shape.forEach((extent, axis) => {
      if (extent === 1) return;
      const continues = strides.at(-1) === extent * view.strides[axis];
      shape.push(extent * (continues ? shape.pop()! : 1));
      strides[shape.length - 1] = view.strides[axis];
    });
    return view.restride({ shape, strides });
  });
}
