// What the caller and the workers share. A launch is offered to each worker; one that has not
// accepted by the time the tiles are gone has its offer withdrawn. So the caller never waits for
// a worker that is asleep or still starting, only for one that is running tiles.

import { CheckFailure, type Code } from '../compiler/executable.js';
import type { Entry } from '../compiler/ir/kernel.js';
import type { PortableArray } from '../core/space.js';

/** The words of one thread fill two cache lines, so that threads do not disturb each other. */
const STRIDE = 32;

/** The words that describe the launch. */
export const JOB = {
  kernel: 0,
  entry: 1,
  tiles: 2,
  grain: 3,
  queues: 4,
  slots: 5,
  spin: 6,
  isTimed: 7,
};

/** The words of each thread. Thread 0 is the caller. */
export const stateWord = (thread: number): number => STRIDE * (thread + 1);
export const sleepingWord = (thread: number): number => stateWord(thread) + 1;
export const idWord = (thread: number): number => stateWord(thread) + 2;
/** How many deliveries a Web Worker has been sent. */
export const sentWord = (thread: number): number => stateWord(thread) + 3;
/** A timed launch leaves three float64s here: a thread's tiles, its start and its end. */
export const workOf = (control: Int32Array, thread: number): Float64Array =>
  new Float64Array(control.buffer, 4 * (stateWord(thread) + 4), 3);
const queueWord = (thread: number): number => stateWord(thread) + STRIDE / 2;

/** The states of a worker. */
export const STATE = { starting: 0, idle: 1, offered: 2, running: 3, failed: 4, dead: 5 };

/** The entry points that workers run. */
export const ENTRIES: readonly Entry[] = ['run', 'totals', 'final'];

/** What a worker is told when it starts. */
export interface Attachment {
  readonly thread: number;
  readonly control: Int32Array;
  readonly memory: WebAssembly.Memory;
  readonly scratchAddress: number;
  /** Where it reports a failure. A page cannot wait for a message. */
  readonly report: Float64Array;
}

/** What the caller sends ahead of a launch. */
export interface Delivery {
  /** Forget all kernels first. */
  readonly reset?: boolean;
  readonly kernel?: { readonly id: number; readonly code: Code };
  /** For a worker without the math library: what `instantiate` needs of it for the kernel. */
  readonly slowPaths?: string;
  readonly arrays?: readonly PortableArray[];
}

const REPORT_LENGTH = 512;

/** Room for a worker's failure: the site and value of a check, or -1, a length and an error's text. */
export const createReport = (): Float64Array =>
  new Float64Array(new SharedArrayBuffer(8 * REPORT_LENGTH));

/** Notes what a tile threw. */
export function writeFailure(report: Float64Array, error: unknown): void {
  if (error instanceof CheckFailure) return report.set([error.site, error.value]);
  const text = String(error).slice(0, REPORT_LENGTH - 2);
  report.set([-1, text.length, ...text.split('').map((unit) => unit.charCodeAt(0))]);
}

/** A failed check, or the text of any other error. */
export function readFailure(report: Float64Array): CheckFailure | string {
  const [site, value] = report;
  if (site >= 0) return new CheckFailure(site, value);
  return String.fromCharCode(...report.subarray(2, 2 + value));
}

/** New shared words for this many threads. */
export function createControl(threads: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * stateWord(threads)));
}

const queueStart = (control: Int32Array, queue: number): number =>
  Math.floor((control[JOB.tiles] * queue) / control[JOB.queues]);

/** Gives each queue an equal part of the tiles. */
export function fillQueues(control: Int32Array): void {
  for (let queue = 0; queue < control[JOB.queues]; queue++)
    control[queueWord(queue)] = queueStart(control, queue);
}

/** Makes all threads stop after their current tiles. */
export function emptyQueues(control: Int32Array): void {
  for (let queue = 0; queue < control[JOB.queues]; queue++)
    Atomics.store(control, queueWord(queue), control[JOB.tiles]);
}

/** Milliseconds on a clock that all threads share. */
export const sharedClock = (): number =>
  typeof globalThis.process?.hrtime === 'function'
    ? Number(process.hrtime.bigint()) / 1e6
    : performance.timeOrigin + performance.now();

/** Runs the tiles of this thread's queue, and then what is left in the others'. */
export function drainQueues(
  control: Int32Array,
  thread: number,
  job: { run(first: number, last: number): void },
): void {
  const [queues, grain] = [control[JOB.queues], control[JOB.grain]];
  const start = control[JOB.isTimed] && sharedClock();
  let tiles = 0;
  for (let k = 0; k < queues; k++) {
    const queue = (thread + k) % queues;
    const [word, end] = [queueWord(queue), queueStart(control, queue + 1)];
    while (control[word] < end) {
      const first = Atomics.add(control, word, grain);
      if (first >= end) break;
      job.run(first, Math.min(end, first + grain));
      tiles += Math.min(end - first, grain);
    }
  }
  if (start) workOf(control, thread).set([tiles, start, sharedClock()]);
}
