// Making local arrays, and the methods of arrays.

import { ARRAY_TYPES, isBig } from '../dtype.js';
import { constant, f64, zero, type Value } from '../ir/nodes.js';
import { keep, makeArray } from './aggregates.js';
import { conditional } from './branching.js';
import { toNumber } from './coerce.js';
import type { Context } from './context.js';
import { MAX_ELEMENTS, isMark, lengthOf, requireAllFields } from './fields.js';
import { LOCAL_ARRAYS } from './globals.js';
import {
  ABSENT,
  HOLE,
  UNDEFINED,
  describe,
  isLocalArray,
  isNullish,
  knownNumber,
  number,
  scalar,
  type Item,
  type Memory,
} from './items.js';
import { elementsOf, fixedLength, getMember, keyItem, push, setMember } from './members.js';
import { fillBuffer, localBuffer } from './memory.js';
import { parseFunction } from './parse.js';
import { ARRAY_METHODS, LOOPING_METHODS } from './prelude.js';

// A longer `new Array(n)` is a buffer of numbers, because a run-time index costs a step for each
// element of an array that is kept in variables.
const MAX_IN_VARIABLES = 16;

function fixedCount(cx: Context, item: Item): number {
  const count = item.kind === 'scalar' ? Number(cx.host.pin(item.value)) : NaN;
  if (Number.isInteger(count) && count >= 0) return count;
  return cx.fail(
    'needs a length or position that is known when the kernel is compiled',
    'Write it as a literal or a captured number, or pass it as constant(n); other number arguments may change.',
  );
}

/** `new Array(…)` or a new typed array. */
export function construct(cx: Context, callee: Item, args: readonly Item[]): Item {
  const name = callee.kind === 'builtin' ? callee.name : '';
  const dtype = LOCAL_ARRAYS.get(name);
  const [first = number(0)] = args;
  if (name === 'Array' && args.length !== 1) return makeArray(cx, args);
  if (name !== 'Array' && !dtype) {
    cx.fail(
      `makes an instance of ${describe(callee)}`,
      'Use an array or record literal, or make it before the launch.',
    );
  }
  if (!dtype && describe(first) !== 'a number') return makeArray(cx, args);
  const elements = first.kind === 'scalar' ? undefined : elementsOf(cx, first);
  const length = elements?.length ?? fixedCount(cx, first);
  if (!dtype && length <= MAX_IN_VARIABLES) return makeArray(cx, Array<Item>(length).fill(HOLE));
  const memory = localBuffer(cx, dtype ?? 'float64', length, name.includes('Clamped'));
  if (elements) elements.forEach((element, k) => setMember(cx, memory, number(k), element, 0));
  else fillBuffer(cx, memory, scalar(zero(dtype && isBig(dtype) ? 'i64' : 'f64')));
  if (dtype) return memory;
  const present = localBuffer(cx, 'int32', length);
  fillBuffer(cx, present, number(0));
  return { ...memory, isPlain: true, present: present.buffer };
}

/** `Array.from({ length }, f)` or `Array.from(array, f)`. */
export function arrayFrom(cx: Context, [source = UNDEFINED, transform]: readonly Item[]): Item {
  const length = fixedCount(cx, getMember(cx, source, keyItem('length')));
  if (length > MAX_ELEMENTS)
    cx.fail(`makes an array of ${length} elements`, 'Use a local typed array.');
  const elements =
    fixedLength(cx, source) === undefined
      ? Array<Item>(length).fill(UNDEFINED)
      : elementsOf(cx, source);
  const since = cx.now();
  const map = (element: Item, k: number): Item =>
    transform ? cx.call(transform, UNDEFINED, [element, number(k)], 'Array.from') : element;
  return makeArray(
    cx,
    elements.map((element, k) => keep(cx, map(element, k), since)),
  );
}

/** Calls a built-in that is written in the kernel language. */
export function callPrelude(
  cx: Context,
  name: string,
  text: string,
  self: Item,
  args: readonly Item[],
): Item {
  const parsed = parseFunction(`function ${text}`);
  return cx.inline(parsed.node, { parsed }, self, args, name);
}

/** A method of an array, a typed array or a row. */
export function arrayMethod(cx: Context, name: string, array: Item, args: readonly Item[]): Item {
  const [first = UNDEFINED, second = number(0)] = args;
  const since = cx.now();
  const isTyped = array.kind === 'memory' && !array.isPlain;
  if (name === 'sort' && !isTyped && first.kind === 'static')
    cx.fail('sorts an array as text', 'Give it a comparison, such as (a, b) => a - b.');
  if (Object.hasOwn(ARRAY_METHODS, name))
    return callPrelude(cx, name, ARRAY_METHODS[name], array, args);
  if (name === 'push' && array.kind === 'aggregate') {
    for (const item of args) push(cx, array, item, since);
    return scalar(lengthOf(cx, array));
  }
  if (name === 'set' && (fixedLength(cx, first) ?? Infinity) <= MAX_ELEMENTS) {
    const place = (k: number): Item => scalar(cx.b.op('add', toNumber(cx, second), f64(k)));
    elementsOf(cx, first).forEach((element, k) => setMember(cx, array, place(k), element, since));
    return UNDEFINED;
  }
  if (name === 'set' && first.kind === 'memory' && first.buffer === (array as Memory).buffer)
    cx.fail(
      'copies within one array, a number of elements that is not known',
      'Write a loop, in the direction that is right.',
    );
  const loops = name === 'set' || (array.kind === 'memory' && !isLocalArray(array));
  if (loops && Object.hasOwn(LOOPING_METHODS, name))
    return callPrelude(cx, name, LOOPING_METHODS[name], array, args);
  if (
    fixedLength(cx, array) === undefined ||
    !['fill', 'slice', 'map', 'reduce', 'forEach'].includes(name)
  )
    cx.fail(`calls \`${name}\` on ${describe(array)}`, 'Use a loop, or a local array.');
  if (array.kind === 'aggregate' && (name === 'fill' || name === 'slice'))
    requireAllFields(cx, array);
  const like = (elements: readonly Item[]): Item => {
    const made = makeArray(cx, elements);
    if (!isTyped) return made;
    const { dtype, isClamped } = array.buffer;
    return construct(
      cx,
      { kind: 'builtin', name: (isClamped ? Uint8ClampedArray : ARRAY_TYPES[dtype]).name },
      [made],
    );
  };
  const indices = Array.from({ length: fixedLength(cx, array) ?? 0 }, (_, k) => k);
  const at = (k: number): Item => getMember(cx, array, number(k));
  const raw = (k: number): Item =>
    array.kind === 'aggregate' ? array.fields.get(String(k))!.read() : at(k);
  const isHole = (item: Item): Value =>
    item.kind === 'choice'
      ? cx.b.op('select', item.condition, isHole(item.yes), isHole(item.no))
      : constant(
          'bool',
          item === HOLE || item === ABSENT || (array.kind === 'memory' && isNullish(item)),
        );
  const visit = (k: number, ...before: Item[]): Item =>
    conditional(
      cx,
      isHole(raw(k)),
      () =>
        before[0] ??
        conditional(
          cx,
          isMark(cx, raw(k), ABSENT),
          () => ABSENT,
          () => HOLE,
        ),
      () => keep(cx, cx.call(first, UNDEFINED, [...before, at(k), number(k), array], name), since),
    );
  const range = (bounds: readonly Item[]): number[] =>
    indices.slice(...bounds.map((bound) => knownNumber(bound) ?? fixedCount(cx, bound)));
  switch (name) {
    case 'fill':
      if (array.kind === 'memory' && args.length < 2) {
        fillBuffer(cx, array, first);
        return { ...array, present: undefined };
      }
      for (const k of range(args.slice(1))) setMember(cx, array, number(k), first, since);
      return array;
    case 'slice':
      return like(range(args).map((k) => keep(cx, raw(k), since)));
    case 'map':
      return like(indices.map((k) => visit(k)));
    case 'reduce': {
      const seeded = args.length > 1;
      const message = [
        'reduces an array that starts with an empty slot',
        'Fill it first.',
      ] as const;
      if (!seeded) cx.check(cx.b.op('not', isHole(raw(0))), f64(0), { message });
      return indices
        .slice(seeded ? 0 : 1)
        .reduce((sum, k) => visit(k, sum), seeded ? args[1] : at(0));
    }
    default:
      for (const k of indices) visit(k);
      return UNDEFINED;
  }
}
