// Node's workers, which piscina owns.

import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import type { Tasks } from '../../core/space.js';
import { coresOfRank } from '../../native/ranks.js';
import type { Crew, Platform } from '../crew.js';
import {
  STATE,
  idWord,
  sleepingWord,
  stateWord,
  type Attachment,
  type Delivery,
} from '../protocol.js';
import { locateWorker } from './locate.js';
import { shareTasks } from './tasks.js';

/** How long the caller sleeps between looks at whether a worker is still alive. */
const WATCH_MILLISECONDS = 50;

class PiscinaCrew implements Crew {
  readonly ready: Promise<void>;
  broken = false;
  private readonly piscina: Piscina;
  private readonly control: Int32Array;
  private readonly online = new Set<object>();
  private readonly ports: MessagePort[] = [];

  constructor(attachments: readonly Attachment[]) {
    const { Pool, filename } = locateWorker();
    this.control = attachments[0].control;
    // Workers need none of the caller's loaders, preloads or debugger flags.
    this.piscina = new Pool({
      filename,
      minThreads: attachments.length,
      maxThreads: attachments.length,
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
    const joining = attachments.map((attachment) => {
      const { port1, port2: port } = new MessageChannel();
      this.ports.push(port1);
      return this.piscina.run({ ...attachment, port }, { transferList: [port] as never });
    });
    this.ready = Promise.all(joining).then(() => undefined);
  }

  send(thread: number, delivery: Delivery): void {
    this.ports[thread - 1].postMessage(delivery);
  }

  wake(thread: number): void {
    Atomics.notify(this.control, stateWord(thread));
  }

  waitFor(thread: number): boolean {
    const { control } = this;
    Atomics.store(control, sleepingWord(0), 1);
    const outcome = Atomics.wait(control, stateWord(thread), STATE.running, WATCH_MILLISECONDS);
    Atomics.store(control, sleepingWord(0), 0);
    return outcome !== 'timed-out' || !this.hasStopped(thread);
  }

  shareTasks(tasks: Tasks): Promise<void> {
    return shareTasks(this.piscina, this.ports.length + 1, tasks);
  }

  async close(): Promise<void> {
    for (const port of this.ports) port.close();
    await this.piscina.destroy();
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

/** Threads in Node. */
export const nodePlatform: Platform = {
  cores: coresOfRank,
  hire: (attachments) => new PiscinaCrew(attachments),
};
