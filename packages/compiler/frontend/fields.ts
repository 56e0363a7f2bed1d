// The fields of local arrays and records: adding one, and asking which are there.

import { FALSE, constant, f64, type Value } from '../ir/nodes.js';
import { keep } from './aggregates.js';
import { Cell, markChanged } from './cell.js';
import type { Context } from './context.js';
import { ABSENT, HOLE, UNDEFINED, type Aggregate, type Item } from './items.js';

/** A longer array would make more code than a typed array's loop. */
export const MAX_ELEMENTS = 1024;

/** Whether an item is one of these marks when the kernel runs. */
export function isMark(cx: Context, item: Item, ...marks: Item[]): Value {
  if (item.kind !== 'choice') return constant('bool', marks.includes(item));
  const [yes, no] = [item.yes, item.no].map((option) => isMark(cx, option, ...marks));
  return cx.b.op('select', item.condition, yes, no);
}

/** What a program sees of a field that may not be there. */
export function withoutMarks(item: Item): Item {
  if (item.kind !== 'choice') return item === HOLE || item === ABSENT ? UNDEFINED : item;
  return { ...item, yes: withoutMarks(item.yes), no: withoutMarks(item.no) };
}

/** Whether an array or record has a field of its own when the kernel runs. */
export function hasField(cx: Context, { fields }: Aggregate, name: string): Value {
  const field = fields.get(name);
  return field ? cx.b.op('not', isMark(cx, field.read(), HOLE, ABSENT)) : FALSE;
}

/** The length of an array, which depends on the branches in which it has grown. */
export function lengthOf(cx: Context, { fields }: Aggregate): Value {
  const from = (length: number): Value => {
    const isShorter = length ? isMark(cx, fields.get(String(length - 1))!.read(), ABSENT) : FALSE;
    const isFull = isShorter.kind === 'constant' && !isShorter.value;
    return isFull ? f64(length) : cx.b.op('select', isShorter, from(length - 1), f64(length));
  };
  return from(fields.size);
}

/** Emits a check that an array or record has each field that it has got in any branch. */
export function requireAllFields(cx: Context, { fields, isArray }: Aggregate): void {
  const message = [
    'needs all of an array or record whose size depends on a branch or a filter',
    'Index it, or give it the same elements on every path.',
  ] as const;
  for (const field of [...fields.values()].slice(isArray ? -1 : 0)) {
    const isAbsent = isMark(cx, field.read(), ABSENT);
    if (isAbsent.kind !== 'constant' || isAbsent.value)
      cx.check(cx.b.op('not', isAbsent), f64(0), { message });
  }
}

/** Gives an array or record a new field. Without an `item`, that only makes room for one. */
export function addField(
  cx: Context,
  target: Aggregate,
  name: string,
  item?: Item,
  since = 0,
): void {
  const { fields, isArray, born, region } = target;
  const loop = cx.loopBetween(born, Infinity);
  // Each step of a loop would add another element, so the steps must be known.
  if (loop && isArray) cx.unrollLoopsSince(born);
  if (loop) loop.stale = true;
  if (isArray && !(/^\d+$/.test(name) && Number(name) < MAX_ELEMENTS))
    cx.fail(
      `assigns \`${name}\` of an array`,
      `Only its first ${MAX_ELEMENTS} elements can be assigned; use a new array, a record or a typed array.`,
    );
  while (isArray && fields.size < Number(name)) addField(cx, target, String(fields.size), HOLE);
  markChanged(cx, target);
  if (item && cx.b.isCertainIn(region)) {
    // The first value gets storage of its own, which a later assignment leaves alone.
    const first = new Cell(cx, true, born, region);
    first.assign(keep(cx, item, since), since);
    return void fields.set(name, Cell.holding(cx, first.read(), born, region));
  }
  fields.set(name, Cell.holding(cx, ABSENT, born, region));
  if (item) fields.get(name)!.assign(keep(cx, item, since), since);
}
