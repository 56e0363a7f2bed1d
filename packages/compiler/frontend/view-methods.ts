// What a kernel can call on a View.

import { updateElement } from '../ir/atomics.js';
import { f64, zero, type Value } from '../ir/nodes.js';
import { toNumber } from './coerce.js';
import type { Context } from './context.js';
import { ATOMIC_METHODS, atomicDtypes } from './globals.js';
import { UNDEFINED, scalar, type Axis, type Item, type Memory } from './items.js';
import { elementsOf, getMember } from './members.js';
import {
  addressOf,
  checkIndex,
  elementItem,
  extentOf,
  geometry,
  loadElement,
  moved,
  rankOf,
  siteOn,
  storeElement,
  toElement,
  withIndex,
} from './memory.js';

const elementAt = (cx: Context, view: Memory, indices: readonly Item[]): Memory =>
  indices.reduce((row: Memory, index) => withIndex(cx, row, index), view);

/** The result of `view[name](...args)`. */
export function viewMethod(cx: Context, name: string, view: Memory, args: readonly Item[]): Item {
  if (name === 'extent') return getMember(cx, geometry(cx, view, 'shape')!, args[0] ?? UNDEFINED);
  if (name === 'get') return loadElement(cx, elementAt(cx, view, args));
  if (name === 'subview') return subview(cx, view, args);
  if (name !== 'set') return atomic(cx, name as keyof typeof ATOMIC_METHODS, view, args);
  storeElement(cx, elementAt(cx, view, args.slice(0, -1)), args.at(-1) ?? UNDEFINED);
  return UNDEFINED;
}

function atomic(
  cx: Context,
  name: keyof typeof ATOMIC_METHODS,
  view: Memory,
  args: readonly Item[],
): Item {
  const { b } = cx;
  const { buffer } = view;
  const op = ATOMIC_METHODS[name];
  const dtypes = atomicDtypes(op);
  if (!dtypes.includes(buffer.dtype))
    cx.fail(
      `calls ${name} on \`${view.name}\`, whose dtype is ${buffer.dtype}`,
      `It takes ${dtypes.join(', ')}.`,
    );
  const rank = rankOf(view);
  const operands = op === 'compareExchange' ? ['expected', 'value'] : ['value'];
  if (args.length !== rank + operands.length) {
    const names = [...'ijklmnop'.slice(0, rank), ...operands];
    cx.fail(
      `calls ${name} with ${args.length} argument${args.length === 1 ? '' : 's'}`,
      `On \`${view.name}\` it takes (${names.join(', ')}).`,
    );
  }
  const element = elementAt(cx, view, args.slice(0, rank));
  const given = toNumber(cx, args[args.length - 1]);
  const operand = toElement(cx, element, scalar(name === 'atomicSub' ? b.op('neg', given) : given));
  const expected = operands.length > 1 ? toElement(cx, element, args[rank]) : zero(operand.type);
  const all = [operand, expected, ...addressOf(cx, element)];
  const old =
    buffer.space === 'private' ? updateElement(b, op, buffer, all) : b.atomic(op, buffer, all);
  return elementItem(cx, buffer.dtype, old);
}

function subview(cx: Context, view: Memory, slices: readonly Item[]): Memory {
  const { b } = cx;
  const rank = rankOf(view);
  if (slices.length > rank)
    cx.fail(
      `takes ${slices.length} slices of \`${view.name}\`, whose rank is ${rank}`,
      'Give at most one for each axis.',
    );
  const own = (axis: number): Axis => ({
    along: view.indices.length + axis,
    step: f64(1),
    extent: extentOf(cx, view, axis),
  });
  const before = view.axes ?? Array.from({ length: rank }, (_, axis) => own(axis));
  let indices: readonly Value[] = view.axes
    ? view.indices
    : [...view.indices, ...before.map(() => f64(0))];
  const axes = before.flatMap((axis, k): Axis[] => {
    const slice = slices[k] as Item | undefined;
    if (!slice || (slice.kind === 'static' && slice.value === 'all')) return [axis];
    if (slice.kind !== 'aggregate' && slice.kind !== 'host') {
      const index = toNumber(cx, slice);
      checkIndex(cx, index, axis.extent, siteOn(view, axis));
      indices = moved(cx, indices, axis, index);
      return [];
    }
    const [begin, end, step = f64(1), ...more] = elementsOf(cx, slice).map((item) =>
      toNumber(cx, item),
    );
    if (!end || more.length)
      cx.fail(
        'has a slice that is not [begin, end] or [begin, end, step]',
        'Give two or three numbers.',
      );
    const message = [
      `takes a slice of \`${view.name}\` that is out of range`,
      'Use whole numbers with 0 <= begin <= end <= extent and step >= 1.',
    ] as const;
    const after = (value: Value): Value => b.op('add', value, f64(1));
    cx.check(b.op('inRange', end, after(axis.extent)), end, { message });
    cx.check(b.op('inRange', begin, after(end)), begin, { message });
    cx.check(b.op('inRange', b.op('sub', step, f64(1)), f64(2 ** 31 - 1)), step, { message });
    indices = moved(cx, indices, axis, begin);
    const length = b.op('sub', end, begin);
    const extent =
      step.kind === 'constant' && step.value === 1
        ? length
        : b.op('ceil', b.op('div', length, step));
    return [{ along: axis.along, step: b.op('mul', axis.step, step), extent }];
  });
  return { ...view, indices, axes };
}
