// Web Workers. A page's thread may not block, so it polls for a worker that is running tiles.

import type { PortableCode } from '../../compiler/executable.js';
import { slowPathsOf } from '../../compiler/slow-paths.js';
import type { Crew, Platform } from '../crew.js';
import { sentWord, sleepingWord, type Attachment, type Delivery } from '../protocol.js';

class WebCrew implements Crew {
  readonly ready: Promise<void>;
  broken = false;
  private readonly control: Int32Array;
  private readonly workers: Worker[];

  constructor(attachments: readonly Attachment[]) {
    this.control = attachments[0].control;
    // Bundlers look for exactly this expression.
    this.workers = attachments.map(
      () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }),
    );
    const joining = this.workers.map(
      (worker, k) =>
        new Promise((resolve, reject) => {
          worker.onmessage = resolve;
          worker.onerror = ({ message }) => {
            this.broken = true;
            const advice =
              "the worker's script did not load; serve it with the page's two headers, and allow it in the content security policy's worker-src; before Vite 8, put granum in optimizeDeps.exclude";
            reject(new Error(message || advice));
          };
          worker.postMessage(attachments[k]);
        }),
    );
    this.ready = Promise.all(joining).then(() => undefined);
  }

  send(thread: number, delivery: Delivery): void {
    // This keeps a second copy of the math library out of a page's bundle.
    const code = delivery.kernel?.code as PortableCode | undefined;
    this.workers[thread - 1].postMessage({ ...delivery, slowPaths: code && slowPathsOf(code) });
    Atomics.add(this.control, sentWord(thread), 1);
  }

  wake(thread: number): void {
    Atomics.store(this.control, sleepingWord(thread), 0);
    this.workers[thread - 1].postMessage(null);
  }

  waitFor(): boolean {
    return true;
  }

  async close(): Promise<void> {
    for (const worker of this.workers) worker.terminate();
  }
}

/** Threads in a browser. */
export const webPlatform: Platform = {
  cores: () => navigator.hardwareConcurrency || 1,
  hire: (attachments) => new WebCrew(attachments),
};
