// The vectors that a group of strided stores writes: its members' lanes, taken in turn.

import type { Builder } from '../../ir/builder.js';
import { LANE_BYTES, i32, lanesOf, type Operation, type Value } from '../../ir/nodes.js';
import { splatted } from '../../ir/walk.js';

/** Whether taking every second lane, again and again, needs the fewest shuffles for a stride. */
export const goesByHalves = (stride: number, { lanes }: Value, vectorBytes: number): boolean =>
  stride > 2 && !(stride & (stride - 1)) && vectorBytes / lanes!.bytes > 2;

/** A shuffle that treats each `run` of lanes as if it were the whole vector. */
export function shuffleRuns(
  b: Builder,
  sources: readonly Value[],
  run: number,
  pick: (lane: number) => number,
): Value {
  const { count } = sources[0].lanes!;
  return b.shuffle(sources, (lane) => {
    const at = pick(lane % run);
    return Math.floor(at / run) * count + lane - (lane % run) + (at % run);
  });
}

/** The lanes of some vectors in turn, by shuffles. */
export function weave(
  b: Builder,
  parts: readonly Value[],
  vectorBytes: number,
  run: number,
): Value[] {
  const { length } = parts;
  if (length === 1) return [...parts];
  if (run > 2 && goesByHalves(length, parts[0], vectorBytes)) {
    const [even, odd] = [0, 1].map((side) =>
      weave(
        b,
        parts.filter((_, k) => k % 2 === side),
        vectorBytes,
        run,
      ),
    );
    return even.flatMap((vector, k) => weave(b, [vector, odd[k]], vectorBytes, run));
  }
  const source = (at: number): number => (at % length) * run + Math.floor(at / length);
  return parts.map((_, k) => shuffleRuns(b, parts, run, (lane) => source(k * run + lane)));
}

/** Elements of `bytes`, put together by shifts, as many as fill a lane. */
export function asWords(b: Builder, parts: readonly Value[], bytes: number): Value[] {
  const { type, lanes } = parts[0];
  const together = LANE_BYTES[type] / bytes;
  const of = (number: number): Value => b.typed('splat', type, [i32(number)], { lanes });
  return Array.from({ length: Math.ceil(parts.length / together) }, (_, word) =>
    parts
      .slice(word * together, (word + 1) * together)
      .map((part, k, own) =>
        k === own.length - 1 ? part : b.op('and', part, of(256 ** bytes - 1)),
      )
      .reduce((low, part, k) => b.op('or', low, b.op('shl', part, of(8 * bytes * k)))),
  );
}

/** The same bits, with a lane for each element. */
export function splitWord(b: Builder, word: Value, bytes: number): Value {
  const together = LANE_BYTES[word.type] / bytes;
  const lanes = lanesOf(word.lanes!.count * together, word.lanes!.bytes / together);
  return b.typed('split', bytes === 1 ? 'i8' : 'i16', [word], { lanes });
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
  weaveAll: (parts: readonly Value[]) => readonly Value[],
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
      return first.type === 'bool' || woven++ ? undefined : weaveAll(parts);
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
