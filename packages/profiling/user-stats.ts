// The program's own counters and timers. Without the tool `stats` they do nothing.

import { fence, settings, spaceNamed } from '../core/runtime.js';
import { invalid } from '../core/validation.js';
import { View } from '../core/view/view.js';
import { isOnDevice, thread } from '../core/whereabouts.js';
import type { Statistics } from './tools/statistics.js';
import { session, type Session } from './tools/stats.js';

/** Starts the tools, if nothing has. */
const current = (): Session | undefined => (settings(), session);

/** The threads' counts are a cache line apart. */
const LINE = 8;

/** Counts events, on the host and in kernels, for each thread. */
export class Counter {
  /** @internal */
  static captures = (): unknown[] => [isOnDevice, thread];
  #onHost?: View<'float64', 2>;
  #onDevice?: View<'uint32', 1>;
  /** Taking `data` keeps them readable at exit, when nothing can be awaited. */
  #arrays: (Float64Array | Uint32Array)[] = [];
  #collected: number[][] = [[], []];
  readonly #collect = (into: Statistics): void =>
    this.#arrays.forEach((array, side) => {
      const threads = side ? 1 : array.length / LINE - 1;
      for (let k = 0; k * LINE < array.length; k++) {
        const added = array[k * LINE] - (this.#collected[side][k] ?? 0);
        this.#collected[side][k] = array[k * LINE];
        into.count(this.name, side ? added >>> 0 : added, k < threads ? k : 0, threads);
      }
    });

  constructor(readonly name: string) {
    if (typeof name !== 'string') throw invalid("A counter's name", name, 'a string');
  }

  /** @internal A string, so that a kernel is compiled with or without the counting. */
  get state(): 'on' | 'off' {
    return current()?.collectors.add(this.#collect) ? 'on' : 'off';
  }

  /** @internal A row for each thread, and one that any others share. */
  get rows(): View<'float64', 2> {
    this.#onHost ??= View.zeros([spaceNamed(settings().space).concurrency + 1, LINE], {
      label: this.name,
    });
    this.#arrays[0] ??= this.#onHost.data;
    return this.#onHost;
  }

  /** @internal */
  get word(): View<'uint32', 1> {
    this.#onDevice ??= View.zeros([1], { dtype: 'uint32', label: this.name });
    this.#arrays[1] ??= this.#onDevice.data;
    return this.#onDevice;
  }

  /** Adds a whole number, by default 1. */
  increment(by = 1): void {
    if (this.state === 'off') return;
    if (isOnDevice()) return void this.word.atomicAdd(0, by);
    const { rows } = this;
    const [own, shared] = [thread(), rows.length - 1];
    if (own < 0 || own >= shared) rows.atomicAdd(shared, 0, by);
    else rows[own][0] += by;
  }
}

/** Adds a sample to a timer. It need not be a time. */
export function addSample(name: string, value: number): void {
  current()?.statistics.sample(name, value);
}

/** Starts a timer. Stop it with {@link stopTimer}, or declare the result with `using`. */
export function startTimer(name: string): Disposable {
  const running = current()?.running;
  if (running?.has(name))
    throw new Error(`The timer ${JSON.stringify(name)} is running already. Stop it first.`);
  running?.set(name, performance.now());
  return { [Symbol.dispose]: () => void (running?.has(name) && stopTimer(name)) };
}

/** Adds the seconds since a timer's start to its samples. */
export function stopTimer(name: string): void {
  const active = current();
  if (active && !active.running.has(name))
    throw new Error(`The timer ${JSON.stringify(name)} is not running. Call startTimer first.`);
  active?.stop(name);
}

/** Waits for all launches, prints the statistics under a heading, and resets them. */
export async function outputStats(heading = 'so far'): Promise<void> {
  if (!current()) return;
  await fence();
  session?.output(heading);
}

/** Waits for all launches, and forgets the statistics so far. */
export async function resetStats(): Promise<void> {
  if (!current()) return;
  await fence();
  session?.reset();
}
