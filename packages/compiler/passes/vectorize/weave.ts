// The vectors that a group of strided stores writes: its members' lanes, taken in turn.

import type { Builder } from '../../ir/builder.js';
import { LANE_BYTES, i32, lanesOf, type Operation, type Value } from '../../ir/nodes.js';
import { splatted } from '../../ir/walk.js';

/** Whether taking every second lane, again and again, needs the fewest shuffles for a stride. */
export const goesByHalves = (stride: number, { lanes }: Value, vectorBytes: number): boolean =>
  stride > 2 && !(stride & (stride - 1)) && vectorBytes / lanes!.bytes > 2;

/** The lanes of some vectors in turn, by shuffles. */
export function weave(b: Builder, parts: readonly Value[], vectorBytes: number): Value[] {
  const { length } = parts;
  if (length === 1) return [...parts];
  if (goesByHalves(length, parts[0], vectorBytes)) {
    const [even, odd] = [0, 1].map((side) =>
      weave(
        b,
        parts.filter((_, k) => k % 2 === side),
        vectorBytes,
      ),
    );
    return even.flatMap((vector, k) => weave(b, [vector, odd[k]], vectorBytes));
  }
  const { count } = parts[0].lanes!;
  const source = (at: number): number => (at % length) * count + Math.floor(at / length);
  return parts.map((_, k) => b.shuffle(parts, (lane) => source(k * count + lane)));
}

/** The same for elements of `bytes`, if several fill a lane: shifts put them together. */
export function weaveInLanes(
  b: Builder,
  parts: readonly Value[],
  bytes: number,
  vectorBytes: number,
): Value[] | undefined {
  const { type, lanes } = parts[0];
  const together = LANE_BYTES[type] / bytes;
  if (together < 2 || parts.length % together) return undefined;
  const of = (number: number): Value => b.typed('splat', type, [i32(number)], { lanes });
  const words = Array.from({ length: parts.length / together }, (_, word) =>
    parts
      .slice(word * together, (word + 1) * together)
      .map((part, k) => (k === together - 1 ? part : b.op('and', part, of(256 ** bytes - 1))))
      .reduce((low, part, k) => b.op('or', low, b.op('shl', part, of(8 * bytes * k)))),
  );
  const finer = lanesOf(lanes!.count * together, lanes!.bytes / together);
  return weave(b, words, vectorBytes).map((word) =>
    b.typed('split', bytes === 1 ? 'i8' : 'i16', [word], { lanes: finer }),
  );
}

/** Operations whose lanes do not depend on each other, nor on their place. */
const isLanewise = (value: Value): value is Operation =>
  value.kind === 'op' &&
  value.args.length > 0 &&
  value.args.every(({ lanes }) => lanes) &&
  !value.picks;

/**
 * If each member is computed in the same way from its own neighbour in memory, as in
 * `x[i][d] += v[i][d]`, the operations can work on the vectors as they were loaded. `loaded` finds
 * those. Gives up if more than one other set of operands would have to be woven.
 */
export function weaveOperands(
  b: Builder,
  members: readonly Value[],
  loaded: (parts: readonly Value[]) => readonly Value[] | undefined,
  vectorBytes: number,
): readonly Value[] | undefined {
  const known = new Map<string, readonly Value[]>();
  let [direct, woven] = [0, 0];
  const find = (parts: readonly Value[]): readonly Value[] | undefined => {
    const [first] = parts;
    const vectors = loaded(parts);
    if (vectors) return (direct++, vectors);
    const isSame = parts.every((part) => part === first);
    if (isSame && splatted(first)) return parts;
    const isAlike = (part: Value): boolean =>
      isLanewise(part) &&
      part.op === (first as Operation).op &&
      part.args[0].type === first.args[0].type;
    if (isSame || !parts.every(isAlike))
      return first.type === 'bool' || woven++ ? undefined : weave(b, parts, vectorBytes);
    const operands = first.args.map((_, at) => visit(parts.map(({ args }) => args[at])));
    if (operands.includes(undefined)) return undefined;
    const argsOf = (k: number): Value[] => operands.map((one) => one![k]);
    return parts.map((_, k) => b.typed((first as Operation).op, first.type, argsOf(k)));
  };
  const visit = (parts: readonly Value[]): readonly Value[] | undefined => {
    const key = parts.map((part) => (part as Operation).id).join();
    return (known.has(key) ? known : known.set(key, find(parts)!)).get(key);
  };
  const result = visit(members);
  return direct ? result : undefined;
}
