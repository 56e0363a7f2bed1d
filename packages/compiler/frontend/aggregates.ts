import { Cell, markCopied } from './cell.js';
import type { Context } from './context.js';
import { optionsOf, type Aggregate, type Item } from './items.js';

/** A new record, or an array when the keys are its indices. */
export function makeAggregate(
  cx: Context,
  isArray: boolean,
  entries: Iterable<readonly [string, Item]>,
): Aggregate {
  const born = cx.now();
  const fields = new Map([...entries].map(([key, item]) => [key, Cell.holding(cx, item)]));
  return { kind: 'aggregate', isArray, fields, born, region: cx.b.region };
}

/** A new array. */
export function makeArray(cx: Context, elements: readonly Item[]): Aggregate {
  return makeAggregate(
    cx,
    true,
    elements.map((element, k) => [String(k), element]),
  );
}

/**
 * `item` in a form that may be kept. The storage of a variable is overwritten by the variable's
 * next assignment, so it is copied, unless the variable was made after `since` and is gone.
 */
export function keep(cx: Context, item: Item, since: number): Item {
  if (item.kind === 'choice') {
    return { ...item, yes: keep(cx, item.yes, since), no: keep(cx, item.no, since) };
  }
  if (item.kind !== 'aggregate' || item.ownerBorn === undefined) return item;
  if (item.ownerBorn > since) {
    item.ownerBorn = undefined;
    return item;
  }
  const entries = [...item.fields].map(([key, at]) => [key, keep(cx, at.read(), since)] as const);
  const copy = makeAggregate(cx, item.isArray, entries);
  copy.prototype = item.prototype;
  markCopied(cx, item);
  markCopied(cx, copy);
  return copy;
}

/** Notes that something holds these items, or with -1 that it no longer does. */
export function lend(items: readonly Item[], change: 1 | -1 = 1): void {
  for (const option of items.flatMap(optionsOf)) {
    if (option.kind === 'aggregate') option.loans = (option.loans ?? 0) + change;
  }
}

/** Runs `action`, during which no variable may overwrite these items. */
export function holding<T>(items: readonly Item[], action: () => T): T {
  lend(items);
  const result = action();
  lend(items, -1);
  return result;
}
