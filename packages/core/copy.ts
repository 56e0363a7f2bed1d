import { bytesOf, type DType } from '../compiler/dtype.js';
import { copyOnDevice } from './device-copy.js';
import { backlog } from './device/backlog.js';
import { locate, mirrorIn } from './device/residence.js';
import { emit, tools } from './hooks.js';
import { launch } from './launch/launch.js';
import { Request } from './launch/request.js';
import { isShared, type TypedArray } from './memory/heap.js';
import { MDRangePolicy } from './policy.js';
import { settings } from './runtime.js';
import { invalid, show } from './validation.js';
import {
  convertsDirectly,
  copyElements,
  dtypeOfArray,
  packed,
  rowMajor,
  type Elements,
} from './view/elements.js';
import type { Element, PerAxis, Shape, TypedArrays } from './view/types.js';
import { View } from './view/view.js';
import { recording } from './recording.js';

/** A copy between layouts is a kernel from this many elements on. */
const MIN_PARALLEL_COPY = 1 << 16;

type Matrix = View<'float64', 2>;
type Cube = View<'float64', 3>;

const COPY_KERNELS = [
  (i: number, j: number, { to, from }: { to: Matrix; from: Matrix }): void => {
    to[i][j] = from[i][j];
  },
  (i: number, j: number, k: number, { to, from }: { to: Cube; from: Cube }): void => {
    to[i][j][k] = from[i][j][k];
  },
];

/**
 * Copies elements between equal shapes, in any layouts, converting the dtype as a typed array
 * would. A typed array stands for the elements in row-major order, and one value fills the View.
 */
export function deepCopy<D extends DType>(
  destination: View<D>,
  source: View | TypedArrays[DType] | Element<D>,
): void;
export function deepCopy(destination: TypedArrays[DType], source: View): void;
export function deepCopy(destination: View | TypedArray, source: unknown): void {
  if (recording.current)
    return recording.current.action(() => deepCopy(destination as View, source as View));
  settings();
  const view = destination instanceof View ? destination : source;
  if (!(view instanceof View)) throw invalid("deepCopy's destination", destination, 'a View');
  const to = sideOf(destination, view, 'destination');
  const from = Object(source) === source ? sideOf(source, view, 'source') : undefined;
  if (from && show(from.shape) !== show(to.shape)) {
    throw new RangeError(
      `deepCopy needs equal shapes, but the destination has ${show(to.shape)} and the source ${show(from.shape)}. Copy a subview.`,
    );
  }
  if (from && destination instanceof View && destination.repeats)
    throw new RangeError(
      `Cannot copy into ${destination.name}, whose strides repeat elements. Copy into another View.`,
    );
  const onDevice = isBusy(destination) || (from && isBehind(source as View | TypedArray));
  const nameOf = (side: unknown): string => (side instanceof View ? side.label : '');
  const space = (onDevice && backlog.device?.space) || 'host';
  const event = {
    destination: nameOf(destination),
    source: nameOf(source),
    destinationSpace: space,
    sourceSpace: space,
    bytes: view.size * bytesOf(to.dtype),
  };
  if (tools.length) emit('beginDeepCopy', event);
  try {
    if (!from) view.fill(source as number);
    else if (onDevice) copyOnDevice(destination, source as View | TypedArray);
    else copyOnHost(to, from);
  } finally {
    if (tools.length) emit('endDeepCopy', event);
  }
}

function sideOf(side: unknown, view: View, role: string): View | Elements {
  if (side instanceof View) {
    side.checkAlive();
    return side;
  }
  const dtype = dtypeOfArray(side);
  if (!dtype) throw invalid(`deepCopy's ${role}`, side, 'a View or a typed array');
  const array = side as TypedArray;
  return rowMajor(array, dtype, array.length === view.size ? view.shape : [array.length]);
}

/** A typed array has no count of the launches that wait for it, so any may. */
function isBehind(side: View | TypedArray): boolean {
  if (side instanceof View) return side.isBehind;
  return backlog.isWaiting || !!mirrorIn(locate(side).memory)?.isStale;
}

const isBusy = (side: View | TypedArray): boolean =>
  side instanceof View ? side.isBusy : isBehind(side);

function copyOnHost(destination: View | Elements, source: View | Elements): void {
  const [to, from] = [destination, source].map((side) =>
    side instanceof View ? side.elements : side,
  );
  const isDirect = convertsDirectly(to.dtype, from.dtype) && !mayOverlap(to, from);
  if (!(destination instanceof View))
    return copyElements(to, isDirect ? from : packed(from, to.dtype));
  if (!isDirect || !(source instanceof View) || !suitsKernel(destination, source))
    return destination.write(isDirect ? from : packed(from, to.dtype));
  const { shape, layout, rank } = destination;
  const options = { order: layout === 'left' ? 'left' : 'right', precision: 'float64' } as const;
  const policy = new MDRangePolicy(
    shape.map(() => 0),
    shape,
    options,
  );
  launch(
    new Request('for', [
      'deepCopy',
      policy,
      COPY_KERNELS[rank - 2],
      { to: destination, from: source },
    ]),
  );
}

// Several buffer objects can stand for the heap, so any two shared ones are compared by address.
function mayOverlap(a: Elements, b: Elements): boolean {
  const [x, y] = [a.array, b.array];
  const shared = isShared(x.buffer) && isShared(y.buffer);
  const meet =
    x.byteOffset < y.byteOffset + y.byteLength && y.byteOffset < x.byteOffset + x.byteLength;
  return (shared || x.buffer === y.buffer) && meet;
}

function suitsKernel(to: View, from: View): boolean {
  const isLarge = to.size >= MIN_PARALLEL_COPY && to.rank - 2 in COPY_KERNELS;
  return isLarge && to.unitAxis !== from.unitAxis && !settings().debug && !backlog.device;
}

/** A View that the host can access, for `deepCopy`. As in Kokkos, a host View is its own mirror. */
export function createMirrorView<D extends DType, R extends number>(view: View<D, R>): View<D, R> {
  if (!(view instanceof View)) throw invalid("createMirrorView's argument", view, 'a View');
  view.checkAlive();
  return view;
}

/**
 * Gives a View a new shape of the same rank, and returns it. The elements that both shapes have
 * are kept and the others are zero. Earlier subviews and `data` keep the old memory.
 */
export function resize<D extends DType, R extends number>(
  view: View<D, R>,
  shape: Readonly<PerAxis<R>> | Shape<NoInfer<R>>,
): View<D, R>;
export function resize(view: View, shape: readonly number[]): View {
  if (!(view instanceof View)) throw invalid("resize's first argument", view, 'a View');
  if (!Array.isArray(shape) || shape.length !== view.rank) {
    throw invalid(`The new shape of ${view.name}`, shape, `an array of ${view.rank} extents`);
  }
  view.checkAlive();
  const layout = view.layout === 'left' ? 'left' : 'right';
  const { dtype, label, allocation } = view;
  const fresh = View.zeros(shape, { dtype, label, layout, space: allocation.space });
  const common = view.shape.map(
    (extent, axis) => [0, Math.min(extent, fresh.shape[axis])] as const,
  );
  fresh.part(common).assign(view.part(common));
  if (view.isOwner && !view.allocation.shared) view.allocation.free();
  view.rebind(fresh.allocation, fresh, layout);
  view.isOwner = true;
  return view;
}
