// Plain values between ranks.

import { deserialize, serialize } from 'node:v8';
import { joinWith } from '../core/join.js';
import { identityOf, isCommutative, Prod, Sum } from '../core/reducers.js';
import { show } from '../core/validation.js';
import { rowMajor, type Elements } from '../core/view/elements.js';
import type { Join, Recipient, Transport } from './transport.js';

const bytesOf = (array: Uint8Array): Elements => rowMajor(array, 'uint8', [array.length]);
const newBytes = (length: number): Elements => bytesOf(new Uint8Array(new ArrayBuffer(length)));
const newNumbers = (length: number): Elements =>
  rowMajor(new Float64Array(new ArrayBuffer(8 * length)), 'float64', [length]);

/** The root's value, on every rank. */
export function broadcastValue<T>(transport: Transport, value: T, root: number): T {
  const own = transport.rank === root ? bytesOf(serialize(value)) : undefined;
  const length = newNumbers(1);
  length.array[0] = own?.array.length ?? 0;
  transport.broadcast(length, root);
  const data = own ?? newBytes(Number(length.array[0]));
  transport.broadcast(data, root);
  return deserialize(data.array as Uint8Array) as T;
}

/** The value of each rank, on a recipient. */
export function gatherValues<T>(
  transport: Transport,
  value: T,
  to: number | 'all',
): T[] | undefined {
  const part = bytesOf(serialize(value));
  const [length, lengths] = [newNumbers(1), newNumbers(transport.size)];
  length.array[0] = part.array.length;
  transport.gather(length, lengths, new Array<number>(transport.size).fill(1), 'all');
  const counts = [...(lengths.array as Float64Array)];
  const isRecipient = to === 'all' || to === transport.rank;
  const whole = isRecipient ? newBytes(counts.reduce((sum, count) => sum + count)) : undefined;
  transport.gather(part, whole, counts, to);
  let end = 0;
  return (
    whole &&
    counts.map(
      (count) => deserialize((whole.array as Uint8Array).subarray(end, (end += count))) as T,
    )
  );
}

/** This rank's one of the root's values. */
export function scatterValues<T>(
  transport: Transport,
  values: readonly T[] | undefined,
  root: number,
): T {
  const parts = values?.map((value) => serialize(value));
  const counts = broadcastValue(
    transport,
    parts?.map(({ length }) => length),
    root,
  )!;
  const part = newBytes(counts[transport.rank]);
  transport.scatter(parts && bytesOf(Buffer.concat(parts)), part, counts, root);
  return deserialize(part.array as Uint8Array) as T;
}

type Leaf = number | boolean | bigint;

/** The leaves of a value, in the order of those of a reducer's identity. */
function leavesOf(value: unknown, like: unknown, path = 'value'): Leaf[] {
  const fits =
    typeof value === typeof like && value !== null && Array.isArray(value) === Array.isArray(like);
  if (!fits)
    throw new TypeError(
      `The reducer takes ${typeof like === 'object' ? show(like) : `a ${typeof like}`} as its ${path}, and has ${show(value)}.`,
    );
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value)
    throw new RangeError(`A BigInt of a reduction must fit in int64, but is ${show(value)}.`);
  if (typeof like !== 'object') return [value as Leaf];
  return Object.entries(like!).flatMap(([key, part]) =>
    leavesOf((value as Record<string, unknown>)[key], part, `${path}.${key}`),
  );
}

function write(leaves: readonly Leaf[], to: DataView): void {
  leaves.forEach((leaf, k) =>
    typeof leaf === 'bigint'
      ? to.setBigInt64(8 * k, leaf, true)
      : to.setFloat64(8 * k, +leaf, true),
  );
}

function read(from: DataView, like: unknown, cursor = { at: -8 }): unknown {
  if (Array.isArray(like)) return like.map((part) => read(from, part, cursor));
  if (typeof like === 'object')
    return Object.fromEntries(
      Object.entries(like!).map(([key, part]) => [key, read(from, part, cursor)]),
    );
  cursor.at += 8;
  if (typeof like === 'bigint') return from.getBigInt64(cursor.at, true);
  const number = from.getFloat64(cursor.at, true);
  return typeof like === 'boolean' ? !!number : number;
}

/** Checks a value, and returns the call that reduces it. */
export function valueReduction(
  transport: Transport,
  value: unknown,
  reducer: object,
  to: Recipient,
): () => unknown {
  if (value instanceof Promise)
    throw new TypeError('A reduction has a promise as its value. Await it first.');
  if (ArrayBuffer.isView(value))
    throw new TypeError('A reduction takes no typed array. Pass View.from(array).');
  const identity = identityOf(reducer);
  const leaves = leavesOf(value, identity);
  const [data, result] = [newNumbers(leaves.length), newNumbers(leaves.length)];
  write(leaves, new DataView(data.array.buffer));
  const join: Join = {
    commutative: isCommutative(reducer),
    group: leaves.length,
    apply(earlier, later) {
      const [a, b] = [earlier, later].map((bytes) => read(new DataView(bytes), identity));
      write(leavesOf(joinWith(reducer, a, b), identity), new DataView(later));
    },
  };
  return () => {
    transport.combine(data, result, reducer === Sum ? 'sum' : reducer === Prod ? 'prod' : join, to);
    if (typeof to === 'number' && to !== transport.rank) return undefined;
    if (to === 'exclusive' && !transport.rank) return identity;
    return read(new DataView(result.array.buffer), identity);
  };
}
