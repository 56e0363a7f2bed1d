import type { KernelEvent, Tool } from '../../core/hooks.js';
import { FORMAT, platform } from './output.js';
import { Statistics } from './statistics.js';

/** The stats tool while it runs. */
export class Session {
  statistics = new Statistics();
  /** When each explicit timer was started. */
  readonly running = new Map<string, number>();
  /** Each moves what kernels have counted since its last call into the statistics. */
  readonly collectors = new Set<(into: Statistics) => void>();

  constructor(private readonly append?: (text: string) => void) {}

  stop(name: string): void {
    this.statistics.sample(name, (performance.now() - this.running.get(name)!) / 1000);
    this.running.delete(name);
  }

  reset(): void {
    for (const collect of this.collectors) collect(this.statistics);
    this.statistics = new Statistics();
    for (const name of this.running.keys()) this.running.set(name, performance.now());
  }

  /** A timer that runs gives a sample, and goes on. */
  output(heading: string): void {
    for (const [name, start] of this.running)
      this.statistics.sample(name, (performance.now() - start) / 1000);
    for (const collect of this.collectors) collect(this.statistics);
    const perThread = /^(1|true|on|yes)$/i.test(
      globalThis.process?.env?.GRANUM_STATS_THREADS?.trim() ?? '',
    );
    const job = platform.describeJob();
    const origin = this.append
      ? ` (format ${FORMAT}, job ${job['job-id']}, rank ${job['mpi-rank']}, ${new Date().toISOString()})`
      : '';
    const text = this.statistics.report(heading + origin, perThread);
    // One write, so that the reports of several processes do not mix.
    if (this.append) this.append(`${text}\n`);
    else platform.tell(text);
    this.reset();
  }
}

/** It is there only while the tool runs. */
export let session: Session | undefined;

/** A tool that summarizes the runtime's counters and timers, and the program's own. */
export function createStats(): Tool {
  const starts = new WeakMap<object, number>();
  const begin = (event: object): void => void starts.set(event, performance.now());
  const secondsOf = (event: object): number =>
    (performance.now() - (starts.get(event) ?? performance.now())) / 1000;
  const end =
    (name: string) =>
    (event: KernelEvent): void => {
      const { statistics } = session!;
      statistics.sample(name, secondsOf(event) - event.compileSeconds);
      statistics.count('granum.launches', 1);
      statistics.count('granum.iterations', event.iterations);
      if (event.compileSeconds) statistics.sample('granum.compile', event.compileSeconds);
    };
  return {
    initialize({ output }) {
      const named = globalThis.process?.env?.GRANUM_STATS_FILE?.trim();
      session = new Session(named ? platform.appenderTo?.(named, output) : undefined);
    },
    beginParallelFor: begin,
    beginParallelReduce: begin,
    beginParallelScan: begin,
    beginFence: begin,
    endParallelFor: end('granum.for'),
    endParallelReduce: end('granum.reduce'),
    endParallelScan: end('granum.scan'),
    endFence: (event) => session!.statistics.sample('granum.fence', secondsOf(event)),
    deviceTime: (_, seconds) => session!.statistics.sample('granum.device', seconds),
    threadTime({ label }, { thread, threads, tiles, start, end }) {
      const { statistics } = session!;
      statistics.count('granum.tiles', tiles, thread, threads);
      statistics.sample('granum.work', (end - start) / 1000, thread);
      statistics.load(label, (end - start) / 1000, thread, threads);
    },
    beginDeepCopy: ({ bytes }) => session!.statistics.count('granum.copied bytes', bytes),
    allocateData: () => session!.statistics.count('granum.allocations', 1),
    finalize() {
      const ending = session!;
      session = undefined;
      ending.output('at the end');
    },
  };
}
