// Expressions that branch, and operations on items that are one of several things.

import { FALSE, f64, type Value } from '../ir/nodes.js';
import { Cell } from './cell.js';
import type { Context } from './context.js';
import { UNDEFINED, isNullish, optionsOf, type Definite, type Item } from './items.js';

/** The value of `condition ? yes() : no()`. */
export function conditional(cx: Context, condition: Value, yes: () => Item, no: () => Item): Item {
  if (condition.kind === 'constant') return condition.value ? yes() : no();
  const result = new Cell(cx, true);
  const arm = (evaluate: () => Item) => (): void => {
    const since = cx.now();
    const item = evaluate();
    if (cx.b.reachable) result.assign(item, since);
  };
  cx.b.if(condition, arm(yes), arm(no));
  return result.read();
}

/** Applies `action` to whichever item `item` turns out to be. */
export function distribute(cx: Context, item: Item, action: (item: Definite) => Item): Item {
  if (item.kind === 'unusable') return cx.fail(item.problem, item.fix);
  if (item.kind !== 'choice') return action(item);
  return conditional(
    cx,
    item.condition,
    () => distribute(cx, item.yes, action),
    () => distribute(cx, item.no, action),
  );
}

/** `item` without the null and undefined that it may be. Meeting one at run time is an error. */
export function requireObject(cx: Context, item: Item): Item {
  if (item.kind !== 'choice' || optionsOf(item).every(isNullish)) return item;
  const message = ['uses null or undefined as an object', 'Test for it first.'] as const;
  cx.check(cx.b.op('not', mayBeNullish(cx, item)), f64(0), { message });
  return withoutNullish(item) ?? UNDEFINED;
}

/** Whether an item is null or undefined when the kernel runs. */
export function mayBeNullish(cx: Context, item: Item): Value {
  if (item.kind !== 'choice') return isNullish(item) ? cx.b.op('not', FALSE) : FALSE;
  return cx.b.op('select', item.condition, mayBeNullish(cx, item.yes), mayBeNullish(cx, item.no));
}

/** What an item is when it is neither null nor undefined. */
export function withoutNullish(item: Item): Item | undefined {
  if (item.kind !== 'choice') return isNullish(item) ? undefined : item;
  const [yes, no] = [withoutNullish(item.yes), withoutNullish(item.no)];
  return yes && no ? { ...item, yes, no } : (yes ?? no);
}
