// Elements of Views, typed arrays and local buffers.

import { isBig, type DType } from '../dtype.js';
import { MAX_PRIVATE_ELEMENTS } from '../ir/kernel.js';
import type { Site, Value } from '../ir/nodes.js';
import { extentSlot, f64, flatBuffer, i32, isConstant, label, strideSlot } from '../ir/nodes.js';
import { makeArray } from './aggregates.js';
import { requireObject } from './branching.js';
import { toBigInt, toBoolean, toInt32, toNumber } from './coerce.js';
import type { Context } from './context.js';
import {
  UNDEFINED,
  describe,
  isLocalArray,
  number,
  optionsOf,
  scalar,
  type Axis,
  type Item,
  type Memory,
} from './items.js';

/** Emits a check that `index` is below `extent`. */
export function checkIndex(cx: Context, index: Value, extent: Value, site: Partial<Site>): void {
  cx.check(cx.b.op('inRange', index, extent), index, site);
}

/** The extent of an axis, counted from the first that has no index yet. */
export function extentOf(cx: Context, { buffer, indices, axes }: Memory, axis = 0): Value {
  if (axes) return axes[axis].extent;
  if (buffer.space === 'private') return f64(buffer.length);
  return cx.b.parameter(extentSlot(buffer, indices.length + axis));
}

/** How many more indices lead to an element. */
export function rankOf({ buffer, indices, axes }: Memory): number {
  return axes?.length ?? buffer.rank - indices.length;
}

/** `memory` with one more index, checked. */
export function withIndex(cx: Context, memory: Memory, key: Item): Memory {
  const { buffer, indices, axes, name } = memory;
  if (!rankOf(memory)) {
    cx.fail(
      `gives \`${name}\` more indices than its rank${axes ? '' : ` of ${buffer.rank}`}`,
      'Give it one index for each axis; a View of rank 0 has get() and set(value).',
    );
  }
  const index = toNumber(cx, key);
  if (!axes) {
    checkIndex(cx, index, extentOf(cx, memory), { name, target: buffer, axis: indices.length });
    return { ...memory, indices: [...indices, index] };
  }
  const [first, ...rest] = axes;
  checkIndex(cx, index, first.extent, siteOn(memory, first));
  return { ...memory, indices: moved(cx, indices, first, index), axes: rest };
}

/** How a failed check on an axis of a subview is worded. */
export function siteOn({ buffer, name }: Memory, { extent, along }: Axis): Partial<Site> {
  if (extent.kind === 'constant') return { name, target: extent.value as number };
  const isWhole = extent.kind === 'parameter' && extent.slot === extentSlot(buffer, along);
  return isWhole ? { name, target: buffer, axis: along } : { name: `a subview of \`${name}\`` };
}

/** The indices of the element that is `steps` further along an axis. */
export function moved(
  { b }: Context,
  indices: readonly Value[],
  { along, step }: Axis,
  steps: Value,
): Value[] {
  const distance = b.op('mul', steps, step);
  return indices.with(
    along,
    isConstant(indices[along], 0) ? distance : b.op('add', indices[along], distance),
  );
}

/** The address of the element that a full set of indices names. */
export function addressOf(cx: Context, memory: Memory): Value[] {
  if (rankOf(memory)) {
    cx.fail(
      `gives \`${memory.name}\` ${memory.axes ? 'too few' : `${memory.indices.length} of its ${memory.buffer.rank}`} indices`,
      'Give it one index for each axis. A kernel cannot assign a whole row.',
    );
  }
  return memory.indices.map((index) => cx.b.convert('i32', index));
}

/** The element that a full set of indices names. */
export function loadElement(cx: Context, memory: Memory): Item {
  const { b } = cx;
  const { dtype } = memory.buffer;
  const raw = b.load(memory.buffer, addressOf(cx, memory));
  if (memory.present) {
    const condition = b.op('ne', b.load(memory.present, addressOf(cx, memory)), i32(0));
    return { kind: 'choice', condition, yes: scalar(raw), no: UNDEFINED };
  }
  return elementItem(cx, dtype, raw);
}

/** What a loaded element is in JavaScript. */
export function elementItem({ b }: Context, dtype: DType, raw: Value): Item {
  if (dtype === 'bool') return scalar(b.op('ne', raw, i32(0)));
  if (isBig(dtype)) return scalar(b.op(dtype === 'int64' ? 'asInt' : 'asUint', raw));
  return scalar(b.typed(dtype === 'uint32' ? 'convertU' : 'convert', 'f64', [raw]));
}

/** Stores `item`, converted as the typed array would convert it. */
export function storeElement(cx: Context, memory: Memory, item: Item): void {
  const address = addressOf(cx, memory);
  cx.b.store(memory.buffer, [toElement(cx, memory, item), ...address]);
  if (memory.present) cx.b.store(memory.present, [i32(1), ...address]);
}

/** An item in the form in which memory holds it. */
export function toElement(
  cx: Context,
  { buffer: { dtype, isClamped }, isPlain }: Memory,
  given: Item,
): Value {
  const item = isPlain ? requireObject(cx, given) : given;
  if (isPlain && optionsOf(item).some((option) => describe(option) !== 'a number')) {
    cx.fail(
      `puts ${describe(item)} in a long \`new Array\`, which holds only numbers`,
      'Store 0 and 1, or use a local typed array.',
    );
  }
  if (dtype === 'bool') return cx.b.convert('i32', toBoolean(cx, item));
  if (isBig(dtype)) return toBigInt(cx, item);
  if (isClamped) {
    const { b } = cx;
    const clamped = b.op('min', b.op('max', toNumber(cx, item), f64(0)), f64(255));
    return toInt32(cx, scalar(b.op('rint', clamped)));
  }
  if (dtype === 'float32') return cx.b.convert('f32', toNumber(cx, item));
  return dtype === 'float64' ? toNumber(cx, item) : toInt32(cx, item);
}

/** A property that describes the geometry, such as `length` or `shape`. */
export function geometry(cx: Context, memory: Memory, key: string): Item | undefined {
  const { buffer, indices } = memory;
  const axes = Array.from({ length: rankOf(memory) }, (_, axis) => axis);
  const extents = (): Value[] => axes.map((axis) => extentOf(cx, memory, axis));
  if (key === 'length') return axes.length ? scalar(extentOf(cx, memory)) : number(1);
  if (isLocalArray(memory)) return undefined;
  switch (key) {
    case 'rank':
      return number(axes.length);
    case 'dtype':
      return { kind: 'static', value: buffer.dtype };
    case 'size':
      return scalar(extents().reduce((size, extent) => cx.b.op('mul', size, extent), f64(1)));
    case 'shape':
      return makeArray(cx, extents().map(scalar));
    case 'strides': {
      const strideOf = (along: number): Value =>
        buffer.space === 'argument' ? cx.b.parameter(strideSlot(buffer, along)) : f64(1);
      const strides =
        memory.axes?.map(({ along, step }) => cx.b.op('mul', strideOf(along), step)) ??
        axes.map((axis) => strideOf(indices.length + axis));
      return makeArray(cx, strides.map(scalar));
    }
    default:
      return undefined;
  }
}

/** A new local buffer, whose elements are yet to be set. */
export function localBuffer(
  cx: Context,
  dtype: DType,
  length: number,
  isClamped?: boolean,
): Memory {
  cx.privateElements += length;
  if (cx.privateElements > MAX_PRIVATE_ELEMENTS) {
    cx.fail(
      `has local arrays of more than ${MAX_PRIVATE_ELEMENTS} elements in all`,
      'Keep large work arrays in a View, with one row for each iteration.',
    );
  }
  const buffer = { ...flatBuffer('private', dtype, { length }), isClamped };
  return { kind: 'memory', buffer, indices: [], name: 'a local array' };
}

// Up to this length each element has its own store, so that the buffer can become variables.
const MAX_UNROLLED_FILL = 64;

/** Sets every element of a local buffer. */
export function fillBuffer(cx: Context, memory: Memory, item: Item): void {
  const { b } = cx;
  const { buffer, present, indices, name } = memory;
  const value = toElement(cx, memory, item);
  if (present) fillBuffer(cx, { kind: 'memory', buffer: present, indices, name }, number(1));
  if (buffer.length <= MAX_UNROLLED_FILL) {
    for (let k = 0; k < buffer.length; k++) b.store(buffer, [value, i32(k)]);
    return;
  }
  const done = label();
  b.block(done, () => {
    const counter = b.declare(i32(0));
    b.loop(() => {
      const k = b.get(counter);
      b.if(b.op('eq', k, i32(buffer.length)), () => b.break(done));
      b.store(buffer, [value, k]);
      b.set(counter, b.op('add', k, i32(1)));
    });
  });
}
