import type { Operation } from '../ir/nodes.js';

/**
 * Makes one register of a shuffle, of `width` lanes, by instructions that pick from two registers.
 * `register` names one of an operand's, and `pick` emits an instruction.
 */
export function shuffleSteps<R>(
  { picks, lanes }: Operation,
  width: number,
  part: number,
  register: (operand: number, part: number) => R,
  pick: (first: R, second: R, lanes: readonly number[]) => R,
): R {
  const wanted = picks!.slice(part * width, (part + 1) * width);
  const parts = lanes!.count / width;
  const sourceOf = (lane: number): number => Math.floor(lane / width);
  const named = (source: number): R => register(Math.floor(source / parts), source % parts);
  const [first, ...others] = new Set(wanted.map(sourceOf));
  let result = named(first);
  /** Where each lane is in the result so far. */
  let places = wanted.map((lane) => lane % width);
  if (!others.length)
    return places.every((place, k) => place === k) ? result : pick(result, result, places);
  for (const source of others) {
    const next = wanted.map((lane, k) =>
      sourceOf(lane) === source ? width + (lane % width) : places[k],
    );
    result = pick(result, named(source), next);
    places = wanted.map((_, k) => k);
  }
  return result;
}
