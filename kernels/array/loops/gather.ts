// Reading and writing elements at offsets that are only known from data.

import { describeSpace, parallelFor, sortByKey, type View } from 'granum';
import type { Call } from '../basis/call.js';
import { same, type Formula } from '../basis/casts.js';
import {
  broadcast,
  otherAxes,
  pick,
  range,
  reachOf,
  recut,
  sizeOf,
  type Geometry,
} from '../basis/geometry.js';
import { copied, flattened, grouped, produce } from './copies.js';
import { map } from './map.js';
import { asGrid, asLine, over, type Grid, type Line } from './terms.js';

/** Some elements of a View: those at each offset, along each of the axes that are kept whole. */
export interface Selection {
  readonly view: View;
  /** Checked int32 offsets from the View's first element. */
  readonly offsets: View;
  readonly kept: Geometry;
  /** How many of the kept axes come before those of the offsets. */
  readonly place: number;
}

/** Offsets into these axes, whose own axes go at `place`. */
export function select(
  view: View,
  axes: readonly number[],
  offsets: View,
  place = axes[0] ?? 0,
): Selection {
  const rest = otherAxes(view.rank, axes);
  return {
    view,
    offsets,
    place,
    kept: { shape: pick(view.shape, rest), strides: pick(view.strides, rest) },
  };
}

/** Checked places along one axis. */
export function selectAlong(call: Call, view: View, axis: number, places: View): Selection {
  const stride = view.strides[axis];
  const scale = (place: number, by: number): number => Math.imul(place, by);
  const offsets =
    stride === 1 ? places : map(call, call.empty(places.shape, 'int32'), scale, [places, stride]);
  return select(view, [axis], offsets);
}

export const shapeOf = ({ kept, offsets, place }: Selection): number[] =>
  kept.shape.toSpliced(place, 0, ...offsets.shape);

/** All memory from a View's lowest element to its highest, and where its first one is in that. */
export function memoryOf(view: View): [memory: View, origin: number] {
  const [low, high] = reachOf(view);
  return [view.restride({ shape: [high - low + 1], strides: [1], offset: low }), -low];
}

const fetch = (offset: number, base: number, memory: Line): number => memory[offset + base];

/** Copies the selected elements into a View of the selection's shape. */
export function gatherInto(call: Call, out: View, { view, offsets, kept, place }: Selection): View {
  if (!out.size) return out;
  const [memory, origin] = memoryOf(view);
  const after = kept.shape.slice(place);
  const spread = offsets.restride({
    shape: [...offsets.shape, ...after.map(() => 1)],
    strides: [...offsets.strides, ...after.map(() => 0)],
  });
  const base = {
    strides: kept.strides.toSpliced(place, 0, ...offsets.shape.map(() => 0)),
    offset: origin,
  };
  return map(call, out, fetch, [spread, base], {
    args: memory,
    precision: out.dtype === 'float32' ? 'float32' : undefined,
  });
}

/** The selected elements, as the call's result. */
export function gather(call: Call, selection: Selection, out?: View): View {
  const output = { shape: shapeOf(selection), dtype: selection.view.dtype, out };
  return produce(call, output, (target) => gatherInto(call, target, selection));
}

interface Scattering {
  readonly memory: Line;
  readonly offsets: Line;
  /** The offset of each element along the kept axes. */
  readonly bases: Line;
  /** A row for each offset. */
  readonly values: Grid;
  readonly combine: (old: number, value: number, args: unknown) => number;
  readonly args: unknown;
  /** With it the offsets are sorted, and this is the row of each. */
  readonly order?: Line;
}

/** One iteration applies all the values of an element, in their order, so none can race. */
function scatterRun(start: number, j: number, job: Scattering): void {
  const { memory, offsets, order } = job;
  if (order && start > 0 && offsets[start - 1] === offsets[start]) return;
  for (let k = start; k < offsets.length; k++) {
    if (order && offsets[k] !== offsets[start]) break;
    const at = offsets[k] + job.bases[j];
    memory[at] = job.combine(memory[at], job.values.get(order ? order[k] : k, j), job.args);
  }
}

const replace = (_: unknown, value: unknown): unknown => value;

/**
 * Replaces each selected element by `combine(element, value, args)`, by default by the value. The values
 * broadcast to the selection's shape. Repeated offsets take theirs in row-major order.
 */
export function scatter(
  call: Call,
  selection: Selection,
  given: View,
  combine: Formula = replace,
  args?: unknown,
): void {
  const { view, kept, place } = selection;
  const shape = shapeOf(selection);
  const isSafe = !given.overlaps(view) && (combine !== replace || given.dtype === view.dtype);
  const source = isSafe
    ? given
    : copied(call, given, combine === replace ? view.dtype : given.dtype);
  const spread = broadcast(call.name, source, shape);
  if (!sizeOf(shape)) return;
  const indexed = range(selection.offsets.rank).map((axis) => place + axis);
  const values = grouped(call, spread, [indexed, otherAxes(shape.length, indexed)]);
  const [memory, origin] = memoryOf(view);
  const bases = map(call, call.empty(kept.shape, 'int32'), same, [
    { strides: kept.strides, offset: origin },
  ]);

  // A core walks all the offsets faster than they can be sorted. A device needs more iterations.
  let offsets = flattened(call, selection.offsets);
  let order: View | undefined;
  if (describeSpace(call.space).isDevice) {
    offsets = copied(call, offsets);
    order = counting(call, offsets.size);
    sortByKey(offsets as View<'int32', 1>, order as View<'int32', 1>, { space: call.space });
  }
  parallelFor(call.name, over(call, [order ? offsets.size : 1, bases.size]), scatterRun, {
    memory: asLine(memory),
    offsets: asLine(offsets),
    bases: asLine(recut(bases, [bases.size])),
    values: asGrid(values),
    combine: combine as Scattering['combine'],
    args,
    order: order && asLine(order),
  });
}

/** 0, 1, 2 and so on. */
export function counting(call: Call, length: number): View {
  return map(call, call.empty([length], 'int32'), same, [{ strides: [1] }]);
}
