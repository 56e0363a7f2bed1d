import { setTimeout as sleep } from 'node:timers/promises';

/** One way to run a problem. */
export interface Contender {
  readonly name: string;
  /** The seconds that so many runs take. */
  time(repeats: number): Promise<number>;
}

/** Seconds for one run: the median of the rounds, and half their interquartile range over it. */
export interface Timing {
  readonly median: number;
  readonly spread: number;
}

/** How a race is run. */
export interface Rounds {
  readonly count: number;
  /** The length of a turn, unless one run takes longer. */
  readonly seconds: number;
  /** The seconds that each contender runs before the first round. */
  readonly warmUp: number;
  /** Waits until the previous contender's threads have stopped spinning. */
  pause(): Promise<unknown>;
  /** Whether a turn of several runs starts with untimed ones, which wake threads and fill caches. */
  readonly leadIn?: boolean;
}

const ROUNDS: Rounds = { count: 21, seconds: 0.01, warmUp: 0.15, pause: () => sleep(8) };

/** A slow contender takes part in every so many rounds, by the seconds of its run. */
const pace = (seconds: number): number => (seconds > 0.25 ? 5 : seconds > 0.05 ? 3 : 1);

/** The median and spread of samples. */
export function summarize(samples: readonly number[]): Timing {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (fraction: number): number => sorted[Math.round(fraction * (sorted.length - 1))];
  return { median: at(0.5), spread: (at(0.75) - at(0.25)) / 2 / at(0.5) };
}

/** The geometric mean of some ratios. */
export const geometricMean = (ratios: readonly number[]): number =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

/** The seconds that `run` takes. */
export async function stopwatch(run: () => unknown): Promise<number> {
  const start = performance.now();
  await run();
  return (performance.now() - start) / 1000;
}

/** Warms the contenders up, and times them in turn so that all meet the same noise. */
export async function race(
  contenders: readonly Contender[],
  rounds = ROUNDS,
): Promise<Map<string, Timing>> {
  const entries = [];
  for (const contender of contenders) {
    await rounds.pause();
    let [repeats, seconds] = [1, await contender.time(1)];
    for (let spent = seconds; spent < rounds.warmUp; spent += seconds) {
      repeats = Math.ceil(repeats * Math.min(4, rounds.seconds / seconds));
      seconds = await contender.time(repeats);
    }
    entries.push({ contender, repeats, every: pace(seconds), samples: [] as number[] });
  }
  for (let round = 0; round < rounds.count; round++) {
    for (const { contender, repeats, every, samples } of entries) {
      if (round % every) continue;
      await rounds.pause();
      if (rounds.leadIn && repeats > 1) await contender.time(Math.ceil(repeats / 4));
      samples.push((await contender.time(repeats)) / repeats);
    }
  }
  return new Map(entries.map(({ contender, samples }) => [contender.name, summarize(samples)]));
}
