// Chrome's trace event format, which Perfetto opens.

import type { KernelEvent, MemoryEvent, Tool } from '../../core/hooks.js';
import { FORMAT, platform } from './output.js';

/** Later events are dropped, but for the ends of regions that are open. */
const MAX_EVENTS = 200_000;

/** The threads' tracks come after these. */
const TRACK = { program: 1, fences: 2, gpu: 3, transfers: 4, firstThread: 10 };
const TRACK_NAMES = ['', 'program', 'fences', 'GPU', 'transfers'];

/** A tool that writes a timeline. */
export function createTrace(): Tool {
  const events: string[] = [];
  const tracks = new Set<number>([TRACK.program]);
  const starts = new WeakMap<object, number>();
  const regions: { name: string; start: number; isKept: boolean }[] = [];
  const inUse = new Map<string, number>();
  const allocated = new WeakSet<MemoryEvent>();
  const pid = globalThis.process?.pid ?? 1;
  let [dropped, deviceFree] = [0, 0];
  let write: (text: string) => void;

  const hasRoom = (): boolean => events.length < MAX_EVENTS || !++dropped;
  const microseconds = (milliseconds: number): number => Math.round(1e6 * milliseconds) / 1e3;
  const add = (tid: number, at: number, event: object): void => {
    tracks.add(tid);
    events.push(JSON.stringify({ ...event, pid, tid, ts: microseconds(at) }));
  };
  const span = (
    tid: number,
    cat: string,
    name: string,
    start: number,
    end: number,
    args?: object,
  ): void => add(tid, start, { ph: 'X', cat, name, dur: microseconds(end - start), args });
  const begin = (event: object): void => void (hasRoom() && starts.set(event, performance.now()));
  const finish = (event: object, tid: number, cat: string, name: string, args?: object): void => {
    const start = starts.get(event);
    if (start !== undefined) span(tid, cat, name, start, performance.now(), args);
  };
  const end =
    (cat: string) =>
    (event: KernelEvent): void => {
      const { label, space, iterations, generator, fallback, compileSeconds, bytes } = event;
      finish(event, TRACK.program, cat, label, {
        space,
        iterations,
        generator,
        fallback,
        compileSeconds,
        bytes,
      });
    };
  const count = ({ space }: MemoryEvent, change: number): void => {
    inUse.set(space, (inUse.get(space) ?? 0) + change);
    if (hasRoom())
      add(TRACK.program, performance.now(), {
        ph: 'C',
        name: `memory on ${space}`,
        args: { bytes: inUse.get(space) },
      });
  };
  const popRegion = (): void => {
    const open = regions.pop();
    if (open?.isKept) span(TRACK.program, 'region', open.name, open.start, performance.now());
  };

  return {
    initialize: ({ output }) => void (write = platform.outputFor('trace', output)),
    beginParallelFor: begin,
    beginParallelReduce: begin,
    beginParallelScan: begin,
    beginFence: begin,
    beginDeepCopy: begin,
    endParallelFor: end('for'),
    endParallelReduce: end('reduce'),
    endParallelScan: end('scan'),
    endFence: (event) => finish(event, TRACK.fences, 'fence', event.label),
    endDeepCopy(event) {
      const { destination, source, destinationSpace, sourceSpace } = event;
      if (destinationSpace === sourceSpace)
        finish(event, TRACK.program, 'copy', `deepCopy ${destination}`.trim(), event);
      else
        finish(
          event,
          TRACK.transfers,
          'transfer',
          `${source} to ${destinationSpace}`.trim(),
          event,
        );
    },
    threadTime(event, { thread, tiles, start, end }) {
      if (starts.has(event))
        span(TRACK.firstThread + thread, 'work', event.label, start, end, { tiles });
    },
    // A device tells how long, but not when on the host's clock: a kernel is drawn as early as it can have run.
    deviceTime(event, seconds) {
      const launched = starts.get(event);
      if (launched === undefined) return;
      const start = Math.max(deviceFree, launched + 1000 * event.compileSeconds);
      span(TRACK.gpu, 'device', event.label, start, (deviceFree = start + 1000 * seconds));
    },
    allocateData: (event) => (allocated.add(event), count(event, event.bytes)),
    deallocateData: (event) => void (allocated.has(event) && count(event, -event.bytes)),
    pushRegion: (name) => void regions.push({ name, start: performance.now(), isKept: hasRoom() }),
    popRegion,
    markEvent: (name) =>
      void (hasRoom() && add(TRACK.program, performance.now(), { ph: 'i', s: 't', name })),
    finalize() {
      while (regions.length) popRegion();
      const job = platform.describeJob();
      const name = (tid: number, what: string, name: string): void =>
        add(tid, 0, { ph: 'M', name: what, args: { name } });
      name(
        TRACK.program,
        'process_name',
        `${job['job-name']}, rank ${job['mpi-rank']} on ${job.hostname}`,
      );
      for (const tid of tracks)
        name(tid, 'thread_name', TRACK_NAMES[tid] ?? `thread ${tid - TRACK.firstThread}`);
      if (dropped)
        platform.tell(
          `Granum trace: kept the first ${MAX_EVENTS} events, and dropped ${dropped}.\n`,
        );
      const granum = JSON.stringify({ tool: 'trace', format: FORMAT, dropped });
      write(
        `{"traceEvents":[\n${events.join(',\n')}\n],"displayTimeUnit":"ms","granum":${granum}}\n`,
      );
    },
  };
}
