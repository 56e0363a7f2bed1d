// Shapes and strides.

import { DTYPES, bytesOf, type DType } from '../../compiler/dtype.js';
import { spaceFactories } from '../space.js';
import { checkOptionNames, invalid, oneOf, show } from '../validation.js';
import { ALL, type Layout, type Slice, type ViewOptions } from './types.js';

const MAX_RANK = 8;
/** Kernels compute offsets in int32. */
export const MAX_ELEMENTS = 2 ** 31 - 1;

/** Where the elements of a View lie in its allocation. */
export interface Geometry {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly offset: number;
}

/** The number of elements. */
export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, extent) => size * extent, 1);
}

/** The distance from the lowest element to just after the highest. */
export function spanOf(shape: readonly number[], strides: readonly number[]): number {
  return shape.includes(0)
    ? 0
    : shape.reduce((span, extent, axis) => span + (extent - 1) * Math.abs(strides[axis]), 1);
}

/** The distance from the lowest element to the first, which negative strides put apart. */
export function leadOf(shape: readonly number[], strides: readonly number[]): number {
  let lead = 0;
  for (let axis = 0; axis < shape.length; axis++)
    if (strides[axis] < 0) lead -= (shape[axis] - 1) * strides[axis];
  return shape.includes(0) ? 0 : lead;
}

/** The strides of a contiguous layout. */
export function stridesFor(shape: readonly number[], layout: Layout): number[] {
  const strides = shape.map(() => 1);
  let stride = 1;
  for (let k = 0; k < shape.length; k++) {
    const axis = layout === 'left' ? k : shape.length - 1 - k;
    strides[axis] = stride;
    stride *= Math.max(1, shape[axis]);
  }
  return strides;
}

/** The layout that these strides have. `preferred` decides when both would do. */
export function layoutOf({ shape, strides }: Geometry, preferred: Layout): Layout {
  const has = (layout: Layout): boolean =>
    stridesFor(shape, layout).every((stride, axis) => shape[axis] < 2 || stride === strides[axis]);
  return (
    (preferred === 'left' ? (['left', 'right'] as const) : (['right', 'left'] as const)).find(
      has,
    ) ?? 'strided'
  );
}

const isCounts = (list: readonly number[], least: number): boolean =>
  Array.isArray(list) && [...list].every((count) => Number.isInteger(count) && count >= least);

/** Refuses what is no shape. */
export function checkShape(shape: readonly number[], subject = "A View's shape"): void {
  if (isCounts(shape, 0) && shape.length <= MAX_RANK) return;
  throw invalid(subject, shape, `an array of at most ${MAX_RANK} whole numbers, none negative`);
}

/** The names of the options of a new View. */
export const VIEW_OPTIONS = ['dtype', 'layout', 'strides', 'label', 'space'];

/** The geometry, dtype and label of a new View, checked. */
export function planView(
  shape: readonly number[],
  options: ViewOptions,
): Geometry & { dtype: DType; label: string; layout: Layout; space?: string } {
  checkOptionNames('A View', options, VIEW_OPTIONS);
  const { label = '', strides: given } = options;
  if (typeof label !== 'string') throw invalid("A View's label", label, 'a string');
  checkShape(shape);
  const space =
    options.space === undefined
      ? undefined
      : oneOf("A View's space", options.space, [...spaceFactories.keys()]);
  const dtype = oneOf('dtype', options.dtype ?? 'float64', DTYPES);
  const layout = oneOf('layout', options.layout ?? (given ? 'strided' : 'right'), [
    'right',
    'left',
    'strided',
  ] as const);
  if ((layout === 'strided') !== (given !== undefined)) {
    throw new TypeError(
      "The layout 'strided' and the option `strides` go together. Give both or neither.",
    );
  }
  if (
    given &&
    (!isCounts(given, 1) || given.length !== shape.length || overlapsItself(shape, given))
  ) {
    throw invalid(
      "A View's strides",
      given,
      'one positive whole number for each axis, each beyond the span of the smaller ones',
    );
  }
  const strides = given ? [...given] : stridesFor(shape, layout);
  const span = spanOf(shape, strides);
  if (Math.max(span, ...shape) > MAX_ELEMENTS) {
    throw new RangeError(
      `Cannot allocate ${span * bytesOf(dtype)} bytes for the View ${JSON.stringify(label)} of shape ${show(shape)}: ` +
        `a View holds at most ${MAX_ELEMENTS} elements. Split the data into several Views.`,
    );
  }
  return { shape: [...shape], strides, offset: 0, dtype, label, layout, space };
}

/** Whether two indices may name one element. */
export function overlapsItself(shape: readonly number[], strides: readonly number[]): boolean {
  const steps = strides.map(Math.abs);
  let span = 1;
  for (const axis of [...shape.keys()].sort((a, b) => steps[a] - steps[b])) {
    if (shape[axis] > 1 && steps[axis] < span) return true;
    span += Math.max(0, shape[axis] - 1) * steps[axis];
  }
  return false;
}

/** The error for an index out of range on the host. */
export function outOfRange(
  name: string,
  index: unknown,
  axis: number,
  shape: readonly number[],
): RangeError {
  const where = shape.length > 1 ? ` on axis ${axis}` : '';
  return new RangeError(
    `The index ${show(index)} is out of range for ${name}, whose extent${where} is ${shape[axis]}.`,
  );
}

/** Whether `index` is one of the `extent` indices of an axis. */
export function isIndex(index: number, extent: number): boolean {
  return Number.isInteger(index) && index >= 0 && index < extent;
}

/** The geometry of a subview. Axes without a slice are kept whole. */
export function sliceGeometry(
  from: Geometry,
  slices: readonly Slice[],
  name: () => string,
): Geometry {
  if (slices.length > from.shape.length) {
    throw new RangeError(
      `Cannot take ${slices.length} indices or slices of ${name()}, whose rank is ${from.shape.length}.`,
    );
  }
  const [shape, strides]: number[][] = [[], []];
  let { offset } = from;
  from.shape.forEach((extent, axis) => {
    const slice = slices[axis] ?? ALL;
    if (typeof slice === 'number') {
      if (!isIndex(slice, extent)) throw outOfRange(name(), slice, axis, from.shape);
      offset += slice * from.strides[axis];
      return;
    }
    const [begin, end, step = 1] =
      slice === ALL ? [0, extent] : Array.isArray(slice) ? (slice as number[]) : [];
    if (
      !isIndex(end, extent + 1) ||
      !isIndex(begin, end + 1) ||
      !Number.isInteger(step) ||
      step < 1
    ) {
      const wanted = `an index, ALL or [begin, end, step] with 0 <= begin <= end <= ${extent} and step >= 1`;
      throw invalid(`The slice of axis ${axis} of ${name()}`, slice, wanted);
    }
    offset += begin * from.strides[axis];
    shape.push(Math.ceil((end - begin) / step));
    strides.push(from.strides[axis] * Math.min(step, Math.max(1, end - begin)));
  });
  return { shape, strides, offset: shape.includes(0) ? 0 : offset };
}
