// The schedules around the proposed ones, which only timing can judge.

import type { Machine } from '../ir/machine.js';
import { findCopies } from '../passes/loops/atomics.js';
import { CACHE_BYTES, type Plan } from './plan.js';
import type { Proposal } from './propose.js';
import type { Outcome, Schedule } from './schedule.js';

/** Schedules that differ from one in a single choice that the model cannot judge. */
export function neighboursOf(
  schedule: Schedule,
  outcome: Outcome,
  plan: Plan,
  machine: Machine,
): Schedule[] {
  const { lanes, vectors, tiles, transposes, interleave, streams, atomics } = schedule;
  const changes: (Partial<Schedule> | false | undefined)[] = [
    outcome.hasGathers && machine.avx && { gathers: !schedule.gathers },
    outcome.hasOutputs && plan.bytes > CACHE_BYTES / 8 && machine.avx && { streams: !streams },
    atomics !== 'plain' &&
      outcome.atomics &&
      findCopies(plan.nest.body, plan.overlap, plan.facts).length > 0 && {
        atomics: atomics === 'copies' ? 'shared' : 'copies',
      },
    lanes !== 'none' && !tiles && !transposes && { vectors: vectors === 4 ? 2 : 4 },
    lanes !== 'none' &&
      !tiles &&
      !transposes &&
      plan.nest.pattern === 'for' && { interleave: interleave > 1 ? 1 : 4 },
    outcome.isSplit && { splits: false },
  ];
  return changes.flatMap((change) => (change ? [{ ...schedule, ...change }] : []));
}

/** The proposals in every form that tuning can give them, and a few that it cannot. */
export const variationsOf = (
  ranked: readonly Proposal[],
  plan: Plan,
  machine: Machine,
): Schedule[] => ranked.flatMap(({ schedule }) => formsOf(schedule, plan, machine));

function formsOf(schedule: Schedule, { isAlone }: Plan, machine: Machine): Schedule[] {
  const { lanes, tiles, transposes } = schedule;
  const isFixed = tiles || transposes;
  const choices: { readonly [K in keyof Schedule]?: readonly Schedule[K][] } = {
    vectors: lanes === 'none' || isFixed ? [] : [1, 2, 4],
    interleave: isFixed ? [] : [1, 4],
    splits: tiles ? [] : [true, false],
    narrows: lanes === 'none' ? [] : [true, false],
    gathers: machine.avx && lanes !== 'none' ? [true, false] : [],
    streams: machine.avx ? [true, false] : [],
    atomics: isAlone ? [] : ['shared', 'copies'],
  };
  return Object.entries(choices).reduce(
    (all, [key, values]) =>
      values.length ? all.flatMap((one) => values.map((value) => ({ ...one, [key]: value }))) : all,
    [schedule],
  );
}
