// `printf`, `abort`, and what the runtime's own kernels may ask about where they run.

import { faultIn } from '../format.js';
import { FALSE, extentSlot, f64, i32, type Value } from '../ir/nodes.js';
import { toNumber } from './coerce.js';
import { teamRank } from './collectives.js';
import type { Context } from './context.js';
import type { Effect } from './globals.js';
import { UNDEFINED, boolean, scalar, type Item, type Memory } from './items.js';
import { getMember, keyItem } from './members.js';

const textIn = (item: Item = UNDEFINED): string | undefined =>
  item.kind === 'static' && typeof item.value === 'string' ? item.value : undefined;

/** The result of a call of an effect. */
export function callEffect(cx: Context, effect: Effect, [first, ...rest]: readonly Item[]): Item {
  const { b } = cx;
  if (effect === 'thread') return scalar(b.convert('f64', b.op('thread', i32(0))));
  if (effect === 'isOnDevice') return boolean(textIn(cx.root('memorySpace')) === 'device');
  const text =
    textIn(first) ??
    cx.fail(
      `calls ${effect} without a fixed text`,
      'Pass a string literal, or a string among the arguments.',
    );
  if (effect === 'printf') printf(cx, text, rest);
  else {
    cx.check(FALSE, f64(0), { message: abortion(text) });
    // In a team this would count as a jump past the barriers that follow.
    if (!cx.team) cx.frame.leave();
  }
  return UNDEFINED;
}

/** The problem and the fix in the error of a kernel that ends its own launch. */
export const ending = (problem: string): [string, string] => [
  problem.replace(/[.\s]+$/, ''),
  'Iterations that ran before keep their writes.',
];

/** The problem and the fix in the error of `abort(message)`. */
export const abortion = (message: string): [string, string] => ending(`aborts: ${message}`);

function printf(cx: Context, text: string, args: readonly Item[]): void {
  const { b } = cx;
  const fault = faultIn(text, args.length);
  if (fault)
    cx.fail(
      `calls printf with a format that ${fault}`,
      'Give a value for each of %d %u %x %f %e %g %s.',
    );
  const [count, entries] = ['count', 'entries'].map(
    (key) => (getMember(cx, cx.root('log'), keyItem(key)) as Memory).buffer,
  );
  const { formats } = (cx.log ??= { count, entries, formats: [] });
  const numbers = args.filter((arg) => textIn(arg) === undefined).map((arg) => toNumber(cx, arg));
  const line: Value[] = [
    f64(formats.length + 1),
    ...cx.indices,
    cx.team ? teamRank(cx) : f64(0),
    ...numbers,
  ];
  formats.push({ text, args: args.map(textIn) });

  // The count stops just beyond the room, so that it never wraps.
  const room = b.parameter(extentSlot(entries, 0));
  const reserve = (length: number): Value =>
    b.convert('f64', b.atomic('add', count, [i32(length), i32(0), i32(0)]));
  b.if(b.op('le', reserve(0), room), () => {
    const start = reserve(line.length);
    b.if(b.op('le', b.op('add', start, f64(line.length)), room), () =>
      line.forEach((value, k) =>
        b.store(entries, [value, b.convert('i32', b.op('add', start, f64(k)))]),
      ),
    );
  });
}
