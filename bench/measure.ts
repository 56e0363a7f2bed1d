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

const ROUNDS = 21;
const ROUND_SECONDS = 0.01;

/** A slow contender takes part in every so many rounds, by the seconds of its run. */
const pace = (seconds: number): number => (seconds > 0.25 ? 5 : seconds > 0.05 ? 3 : 1);

/** The median and spread of samples. */
export function summarize(samples: readonly number[]): Timing {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (fraction: number): number => sorted[Math.round(fraction * (sorted.length - 1))];
  return { median: at(0.5), spread: (at(0.75) - at(0.25)) / 2 / at(0.5) };
}

/** The seconds that `run` takes. */
export async function stopwatch(run: () => unknown): Promise<number> {
  const start = performance.now();
  await run();
  return (performance.now() - start) / 1000;
}

/** Warms the contenders up, and times them in turn so that all meet the same noise. */
export async function race(contenders: readonly Contender[]): Promise<Map<string, Timing>> {
  const entries = [];
  for (const contender of contenders) {
    let [repeats, seconds] = [1, await contender.time(1)];
    for (let spent = seconds; spent < 15 * ROUND_SECONDS; spent += seconds) {
      repeats = Math.ceil(repeats * Math.min(4, ROUND_SECONDS / seconds));
      seconds = await contender.time(repeats);
    }
    entries.push({ contender, repeats, every: pace(seconds), samples: [] as number[] });
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const { contender, repeats, every, samples } of entries) {
      if (round % every) continue;
      await sleep(8); // Until the previous contender's threads have stopped spinning.
      samples.push((await contender.time(repeats)) / repeats);
    }
  }
  return new Map(entries.map(({ contender, samples }) => [contender.name, summarize(samples)]));
}
