import type { Code } from '../compiler/executable.js';
import { SCRATCH_BYTES } from '../compiler/ir/kernel.js';
import { reserveScratch } from '../core/launch/workspace.js';
import { heap } from '../core/memory/heap.js';
import type { Job, PortableJob } from '../core/space.js';
import type { Crew, Platform } from './crew.js';
import type { Attachment } from './protocol.js';
import {
  ENTRIES,
  JOB,
  STATE,
  createControl,
  drainQueues,
  emptyQueues,
  fillQueues,
  createReport,
  readFailure,
  sharedClock,
  sleepingWord,
  stateWord,
  workOf,
} from './protocol.js';

/** How often a thread polls before it sleeps: about a tenth of a millisecond. */
const SPINS = 20_000;
/** Workers forget their kernels after this many. */
const MAX_KERNELS = 1024;

/** The caller's end of one worker. */
interface Member extends Attachment {
  readonly kernels: Set<number>;
}

const kernelIds = new WeakMap<Code, number>();
let lastKernelId = 0;

function idOf(code: Code): number {
  return kernelIds.get(code) ?? kernelIds.set(code, ++lastKernelId).get(code)!;
}

/** Resident workers. The caller is thread 0 and works too. */
export class Pool {
  readonly crew: Crew;
  private hasLostWorker = false;
  private readonly control: Int32Array;
  private readonly members: Member[];

  constructor(
    platform: Platform,
    private readonly threads: number,
  ) {
    const control = (this.control = createControl(threads));
    // Spinning only takes time from the others when there are more threads than cores.
    control[JOB.spin] = threads > platform.cores() ? SPINS / 100 : SPINS;
    const attachments = Array.from({ length: threads - 1 }, (_, k) => ({
      thread: k + 1,
      control,
      memory: heap().memory,
      scratchAddress: reserveScratch(k + 1),
      report: createReport(),
    }));
    this.members = attachments.map((attachment) => ({ ...attachment, kernels: new Set() }));
    try {
      this.crew = platform.hire(attachments);
    } catch (error) {
      this.freeScratch();
      throw error;
    }
  }

  /** Whether a worker has died, after which the pool must be replaced. */
  get broken(): boolean {
    return this.hasLostWorker || this.crew.broken;
  }

  /** Runs a job on the caller and on each worker that takes part in time. */
  execute(job: Job, portable: PortableJob): void {
    const { control, members } = this;
    const id = idOf(portable.code);
    control[JOB.kernel] = id;
    control[JOB.entry] = ENTRIES.indexOf(portable.entry);
    control[JOB.tiles] = job.tiles;
    control[JOB.grain] = job.grain;
    control[JOB.queues] = job.schedule === 'dynamic' ? 1 : Math.min(this.threads, job.tiles);
    control[JOB.slots] = portable.slotsAddress;
    control[JOB.isTimed] = job.onWork ? 1 : 0;
    fillQueues(control);
    const helpers = Math.min(members.length, job.tiles - 1);
    for (let k = 0; k < helpers; k++) this.offer(members[k], id, portable);

    let failure: unknown;
    try {
      drainQueues(control, 0, job);
    } catch (error) {
      emptyQueues(control);
      failure = error;
    }
    for (let k = 0; k < helpers; k++) {
      const error = this.settle(members[k], job);
      failure ??= error;
    }
    if (job.onWork) this.report(job.onWork);
    if (failure) throw failure;
  }

  private report(onWork: NonNullable<Job['onWork']>): void {
    const offset = performance.now() - sharedClock();
    for (let thread = 0; thread < this.threads; thread++) {
      const work = workOf(this.control, thread);
      if (work[0]) onWork(thread, work[0], work[1] + offset, work[2] + offset);
      work[0] = 0;
    }
  }

  async close(): Promise<void> {
    await this.crew.close();
    this.freeScratch();
  }

  private freeScratch(): void {
    for (const { scratchAddress } of this.members) heap().free(scratchAddress, SCRATCH_BYTES);
  }

  private offer(member: Member, id: number, { code, arrays }: PortableJob): void {
    const { control } = this;
    const { thread } = member;
    const word = stateWord(thread);
    if (control[word] !== STATE.idle) return;
    const isNew = !member.kernels.has(id);
    if (isNew || arrays) {
      const reset = isNew && member.kernels.size >= MAX_KERNELS;
      if (reset) member.kernels.clear();
      member.kernels.add(id);
      this.crew.send(thread, { reset, kernel: isNew ? { id, code } : undefined, arrays });
    }
    Atomics.compareExchange(control, word, STATE.idle, STATE.offered);
    if (Atomics.load(control, sleepingWord(thread))) this.crew.wake(thread);
  }

  /** Withdraws the offer or waits for the worker. Returns its error, if any. */
  private settle({ thread, report }: Member, job: Job): unknown {
    const { control } = this;
    const word = stateWord(thread);
    let state = Atomics.compareExchange(control, word, STATE.offered, STATE.idle);
    for (let polls = control[JOB.spin]; state === STATE.running && polls; polls--)
      state = Atomics.load(control, word);
    // A worker that lacks a delivery hands the offer back.
    while (state === STATE.running || state === STATE.offered) {
      if (state === STATE.running && !this.crew.waitFor(thread))
        Atomics.compareExchange(control, word, STATE.running, STATE.dead);
      state = Atomics.compareExchange(control, word, STATE.offered, STATE.idle);
    }
    if (state === STATE.dead) {
      this.hasLostWorker = true;
      return new Error(
        `A worker died while ${JSON.stringify(job.label)} ran, so its results are incomplete. The next launch starts new workers.`,
      );
    }
    if (state !== STATE.failed) return undefined;
    Atomics.store(control, word, STATE.idle);
    const failure = readFailure(report);
    if (typeof failure !== 'string') return failure;
    return new Error(`A worker threw while ${JSON.stringify(job.label)} ran: ${failure}`);
  }
}
