// Counters and timers, on the model of the LLVM OpenMP runtime's. A counter is summarized over the
// threads, and a timer over its samples.

import { Summary } from '../summary.js';
import { columns, printable, shortNumber } from '../text.js';

const cellsOf = ({ count, min, mean, max, deviation, total }: Summary): string[] =>
  [count, min, mean, max, deviation, total].map(shortNumber);

const HEAD = ['min', 'mean', 'max', 'deviation', 'total'];

/** What was counted and timed since the last reset. */
export class Statistics {
  /** The value of each thread that could have counted. */
  private readonly counters = new Map<string, number[]>();
  private readonly timers = new Map<string, { all: Summary; ofThread: Summary[] }>();
  /** For each kernel, the seconds that each thread has worked on it. */
  private readonly loads = new Map<string, number[]>();

  count(name: string, by: number, thread = 0, threads = 1): void {
    addTo(this.counters, name, by, thread, threads);
  }

  sample(name: string, value: number, thread = 0): void {
    if (!this.timers.has(name)) this.timers.set(name, { all: new Summary(), ofThread: [] });
    const { all, ofThread } = this.timers.get(name)!;
    all.add(value);
    (ofThread[thread] ??= new Summary()).add(value);
  }

  load(label: string, seconds: number, thread: number, threads: number): void {
    addTo(this.loads, label, seconds, thread, threads);
  }

  report(heading: string, perThread: boolean): string {
    const table = (head: string[], rows: string[][]): string =>
      rows.length ? columns([head, ...rows], (k) => !k) : '';
    const [counters, timers] = [[...this.counters], [...this.timers]];
    const loads = [...this.loads]
      .filter(([, seconds]) => seconds.length > 1)
      .map(([label, seconds]) => {
        const summary = Summary.of(seconds);
        return [
          label,
          ...cellsOf(summary),
          `${(100 * (summary.max / summary.mean - 1) || 0).toFixed(1)}%`,
        ];
      });
    const threads = Math.max(
      0,
      ...counters.map(([, values]) => values.length),
      ...timers.map(([, { ofThread }]) => ofThread.length),
    );
    const ofThread = (thread: number): string =>
      `Thread ${thread}\n` +
      table(
        ['counter', 'value'],
        counters.flatMap(([name, values]) =>
          thread < values.length ? [[name, shortNumber(values[thread])]] : [],
        ),
      ) +
      table(
        ['timer', 'samples', ...HEAD],
        timers.flatMap(([name, { ofThread }]) =>
          ofThread[thread] ? [[name, ...cellsOf(ofThread[thread])]] : [],
        ),
      );
    return [
      `Granum stats: ${printable(heading)}\n`,
      table(
        ['counter', 'threads', ...HEAD],
        counters.map(([name, values]) => [name, ...cellsOf(Summary.of(values))]),
      ),
      table(
        ['timer', 'samples', ...HEAD],
        timers.map(([name, { all }]) => [name, ...cellsOf(all)]),
      ),
      table(['busy seconds', 'threads', ...HEAD, 'imbalance'], loads),
      ...Array.from({ length: perThread ? threads : 0 }, (_, thread) => ofThread(thread)),
    ].join('');
  }
}

function addTo(
  totals: Map<string, number[]>,
  name: string,
  by: number,
  thread: number,
  threads: number,
): void {
  const values = totals.get(name) ?? [];
  while (values.length < Math.max(threads, thread + 1)) values.push(0);
  values[thread] += by;
  totals.set(name, values);
}
