import { availableParallelism } from 'node:os';
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { CheckFailure, type Code } from '../compiler/executable.js';
import { SCRATCH_BYTES } from '../compiler/ir/kernel.js';
import { reserveScratch } from '../core/launch/workspace.js';
import { heap } from '../core/memory/heap.js';
import type { Job, PortableJob, Tasks } from '../core/space.js';
import { locateWorker } from './locate.js';
import { shareTasks } from './tasks.js';
import type { Attachment, Delivery, Failure } from './protocol.js';
import {
  ENTRIES,
  JOB,
  STATE,
  createControl,
  drainQueues,
  emptyQueues,
  fillQueues,
  idWord,
  sharedClock,
  sleepingWord,
  stateWord,
  workOf,
} from './protocol.js';

/** How often a thread polls before it sleeps: about a tenth of a millisecond. */
const SPINS = 20_000;
/** How long the caller sleeps between looks at whether a worker is still alive. */
const WATCH_MILLISECONDS = 50;
/** Workers forget their kernels after this many. */
const MAX_KERNELS = 1024;

/** The caller's end of one worker. */
interface Member {
  readonly thread: number;
  readonly port: MessagePort;
  readonly scratchAddress: number;
  kernels: Set<number>;
}

const kernelIds = new WeakMap<Code, number>();
let lastKernelId = 0;

function idOf(code: Code): number {
  return kernelIds.get(code) ?? kernelIds.set(code, ++lastKernelId).get(code)!;
}

/** Resident workers, which piscina owns. The caller is thread 0 and works too. */
export class Pool {
  /** Resolves when every worker has joined. */
  readonly ready: Promise<void>;
  /** Set when a worker has died, after which the pool must be replaced. */
  broken = false;
  private readonly piscina: Piscina;
  private readonly control: Int32Array;
  private readonly online = new Set<object>();
  private readonly members: Member[] = [];

  constructor(private readonly threads: number) {
    const { Pool: Workers, filename } = locateWorker();
    const control = (this.control = createControl(threads));
    // Spinning only takes time from the others when there are more threads than cores.
    control[JOB.spin] = threads > availableParallelism() ? SPINS / 100 : SPINS;
    const count = threads - 1;
    // Workers need none of the caller's loaders, preloads or debugger flags.
    this.piscina = new Workers({
      filename,
      minThreads: count,
      maxThreads: count,
      atomics: 'disabled',
      recordTiming: false,
      execArgv: [],
      env: {},
    });
    const markBroken = (): void => void (this.broken = true);
    this.piscina.on('error', markBroken);
    for (const worker of this.piscina.threads) {
      worker.once('exit', markBroken);
      worker.once('online', () => this.online.add(worker));
    }

    const joining = Array.from({ length: count }, (_, k) => {
      const { port1, port2 } = new MessageChannel();
      const scratchAddress = reserveScratch(k + 1);
      this.members.push({ thread: k + 1, port: port1, scratchAddress, kernels: new Set() });
      const attachment: Attachment = {
        thread: k + 1,
        control,
        memory: heap().memory,
        scratchAddress,
        port: port2,
      };
      return this.piscina.run(attachment, { transferList: [port2] as never });
    });
    this.ready = Promise.all(joining).then(() => undefined);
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

  shareTasks(tasks: Tasks): Promise<void> {
    return shareTasks(this.piscina, this.threads, tasks);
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
    for (const { port } of this.members) port.close();
    await this.piscina.destroy();
    for (const { scratchAddress } of this.members) heap().free(scratchAddress, SCRATCH_BYTES);
  }

  private offer(member: Member, id: number, { code, arrays }: PortableJob): void {
    const { control } = this;
    const { thread, port } = member;
    const word = stateWord(thread);
    if (control[word] !== STATE.idle) return;
    const isNew = !member.kernels.has(id);
    if (isNew || arrays) {
      const reset = isNew && member.kernels.size >= MAX_KERNELS;
      if (reset) member.kernels = new Set();
      member.kernels.add(id);
      port.postMessage({
        reset,
        kernel: isNew ? { id, code } : undefined,
        arrays,
      } satisfies Delivery);
    }
    Atomics.compareExchange(control, word, STATE.idle, STATE.offered);
    if (Atomics.load(control, sleepingWord(thread))) Atomics.notify(control, word);
  }

  /** Withdraws the offer or waits for the worker. Returns its error, if any. */
  private settle({ thread, port }: Member, job: Job): unknown {
    const { control } = this;
    const word = stateWord(thread);
    let state = Atomics.compareExchange(control, word, STATE.offered, STATE.idle);
    for (let polls = control[JOB.spin]; state === STATE.running && polls; polls--)
      state = Atomics.load(control, word);
    while (state === STATE.running) {
      Atomics.store(control, sleepingWord(0), 1);
      const timedOut =
        Atomics.wait(control, word, STATE.running, WATCH_MILLISECONDS) === 'timed-out';
      Atomics.store(control, sleepingWord(0), 0);
      if (timedOut && this.hasStopped(thread))
        Atomics.compareExchange(control, word, STATE.running, STATE.dead);
      state = Atomics.load(control, word);
    }
    if (state === STATE.dead) {
      this.broken = true;
      return new Error(
        `A worker died while ${JSON.stringify(job.label)} ran, so its results are incomplete. The next launch starts new workers.`,
      );
    }
    if (state !== STATE.failed) return undefined;
    Atomics.store(control, word, STATE.idle);
    const failure = receiveMessageOnPort(port)!.message as Failure;
    if ('site' in failure) return new CheckFailure(failure.site, failure.value);
    return new Error(
      `A worker threw while ${JSON.stringify(job.label)} ran: ${String(failure.error)}`,
      { cause: failure.error },
    );
  }

  // The caller is blocked, so it gets no `exit` event, and a worker that is terminated or runs out
  // of memory runs no handler. But Node has no event-loop times for a thread that has stopped.
  private hasStopped(thread: number): boolean {
    const worker = this.piscina.threads.find(
      ({ threadId }) => threadId === this.control[idWord(thread)],
    );
    if (!worker) return true;
    const { idle, active } = worker.performance.eventLoopUtilization();
    return this.online.has(worker) && (idle < 0 || active === 0);
  }
}
