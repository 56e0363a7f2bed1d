// a[keys], a[keys] = values, and a[keys] += values.

import { View, type DType } from 'granum';
import { Call } from '../basis/call.js';
import { castFor, type Cast } from '../basis/casts.js';
import { invalid, writable } from '../basis/checks.js';
import { commonType, isScalar } from '../basis/dtypes.js';
import type { ArrayInput, DTypeOf, Larger, Minus, Plus, RankOf } from '../basis/types.js';
import { either } from '../elementwise/arithmetic.js';
import { overwrite } from '../exchange.js';
import { copied } from '../loops/copies.js';
import { gather, scatter, select } from '../loops/gather.js';
import { alias } from '../shapes.js';
import { isArrayKey, selectionOf, subscript, type BasicKey, type Key } from './keys.js';

/** The rank that keys leave. `Joint` is that of the arrays among them. */
type RankAfter<R extends number, Keys, Joint extends number = 0> = Keys extends readonly []
  ? Plus<R, Joint>
  : Keys extends readonly [infer First, ...infer Rest]
    ? First extends null
      ? RankAfter<Plus<R, 1>, Rest, Joint>
      : First extends number | bigint
        ? RankAfter<Minus<R, 1>, Rest, Joint>
        : First extends string
          ? RankAfter<R, Rest, Joint>
          : First extends ArrayInput
            ? DType extends DTypeOf<First>
              ? number
              : DTypeOf<First> extends 'bool'
                ? RankAfter<Minus<R, RankOf<First>>, Rest, Larger<Joint, 1>>
                : RankAfter<Minus<R, 1>, Rest, Larger<Joint, RankOf<First>>>
            : RankAfter<R, Rest, Joint>
    : number;

/** Part of an array, with no copy: `slice(a, '1:-1', 0)` is NumPy's `a[1:-1, 0]`. */
export function slice<A extends ArrayInput, const Keys extends readonly BasicKey[]>(
  a: A,
  ...keys: Keys
): View<DTypeOf<A>, RankAfter<RankOf<A>, Keys>> {
  const array = keys.find(isArrayKey);
  if (array)
    throw invalid(
      'slice',
      'a key',
      array,
      "an index or a range such as '1:3' (`get` takes arrays)",
    );
  const call = new Call('slice');
  return alias(call, a, (view) => subscript(call, view, keys).view);
}

/** NumPy's `a[keys]`. With an array of indices or a mask among the keys it is a copy. */
export async function get<A extends ArrayInput, const Keys extends readonly Key[]>(
  a: A,
  ...keys: Keys
): Promise<View<DTypeOf<A>, RankAfter<RankOf<A>, Keys>>> {
  using call = new Call('get');
  const parsed = subscript(call, call.input(a), keys);
  if (parsed.arrays.length) return gather(call, await selectionOf(call, parsed)) as never;
  return (a instanceof View ? parsed.view : call.keep(copied(call, parsed.view))) as never;
}

/** NumPy's `a[keys] = values`. Of several values for one element, the last stays. */
export async function set(
  a: View,
  ...keysAndValues: [...keys: Key[], values: ArrayInput]
): Promise<void> {
  using call = new Call('set');
  const parsed = subscript(
    call,
    call.input(writable('set', 'the array', a)),
    keysAndValues.slice(0, -1),
  );
  const given = keysAndValues.at(-1);
  if (!parsed.arrays.length) return overwrite(call, parsed.view, given);
  const values = call.input(given, a.dtype);
  scatter(call, await selectionOf(call, parsed), values);
}

/** NumPy's `add.at(a, keys, values)`: an element that is named twice gets both values, in order. */
export async function scatterAdd(
  a: View,
  ...keysAndValues: [...keys: Key[], values: ArrayInput]
): Promise<void> {
  using call = new Call('scatterAdd');
  const parsed = subscript(
    call,
    call.input(writable('scatterAdd', 'the array', a)),
    keysAndValues.slice(0, -1),
  );
  const given = keysAndValues.at(-1);
  // Plain numbers take the array's dtype if they can, as one number does.
  const leaves = [given].flat(8 as 1);
  const isPlain = leaves.every((leaf) => isScalar(leaf) && commonType([a, leaf]) === a.dtype);
  const values = call.input(given, isPlain ? a.dtype : undefined);
  const dtype = commonType([a, values]);
  const selection = parsed.arrays.length
    ? await selectionOf(call, parsed)
    : select(parsed.view, [], call.input(0, 'int32'));
  const casts = {
    old: castFor(a.dtype, dtype),
    value: castFor(values.dtype, dtype),
    sum: castFor(dtype, a.dtype),
  };
  scatter(call, selection, values, addCast, { ...casts, plus: dtype === 'bool' ? either : plus });
}

const plus = (a: number, b: number): number => a + b;

function addCast(
  old: never,
  value: never,
  args: Record<'old' | 'value' | 'sum', Cast> & { plus: typeof plus },
): unknown {
  const cast = ({ convert, wrap }: Cast, x: unknown): never =>
    wrap(convert(x as never) as never) as never;
  return cast(args.sum, args.plus(cast(args.old, old), cast(args.value, value)));
}
