// Checks the entrants for one instance, and times those that are right.

import { readFileSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { race, type Rounds, type Timing } from '../measure.js';
import type { Entrant } from './contenders.js';
import type { Instance } from './instance.js';

/** Both are by the entrant's name. */
export interface Outcome {
  /** Seconds for one run. */
  readonly timings: Readonly<Record<string, Timing>>;
  /** Why an entrant was not timed: its error, or how its result is wrong. */
  readonly failures: Readonly<Record<string, string>>;
}

/** The longest that a turn waits for other threads. OpenBLAS's spin for some tens of ms. */
const PATIENCE_MS = 500;

function isRunning(thread: string): boolean {
  try {
    return /\) R /.test(readFileSync(`/proc/self/task/${thread}/stat`, 'latin1'));
  } catch {
    return false; // It has ended.
  }
}

/** Waits until the other threads of this process, such as OpenMP's, have stopped spinning. */
export async function quiet(): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  const isBusy = (): boolean =>
    readdirSync('/proc/self/task').some((id) => Number(id) !== process.pid && isRunning(id));
  while (isBusy() && performance.now() < deadline) await sleep(1);
}

/** The rounds of a full run, and of a quick one. */
export const ROUNDS = {
  full: { count: 15, seconds: 0.01, warmUp: 0.06, pause: quiet, leadIn: true },
  quick: { count: 7, seconds: 0.003, warmUp: 0.015, pause: quiet, leadIn: true },
} satisfies Record<string, Rounds>;

/** Warms each entrant up and checks it against plain JavaScript, and then times them in turn. */
export async function contest(
  instance: Instance,
  entrants: readonly Entrant[],
  rounds: Rounds = ROUNDS.full,
): Promise<Outcome> {
  const failures: Record<string, string> = {};
  for (const entrant of entrants) {
    try {
      await quiet();
      await entrant.warmUp?.();
      const difference = await instance.check(() => entrant.time(1));
      if (difference) failures[entrant.name] = difference;
    } catch (error) {
      failures[entrant.name] = String(error);
    }
    if (entrant.name in failures) instance.reset();
  }
  const timings = await race(
    entrants.filter(({ name }) => !(name in failures)),
    rounds,
  );
  return { timings: Object.fromEntries(timings), failures };
}
