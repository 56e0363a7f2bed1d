// The caller's end of the background builder.

import { MessageChannel, Worker, receiveMessageOnPort } from 'node:worker_threads';
import type { Pending } from '../core/native.js';
import type { Compiler } from './c-compiler.js';
import { installedFile } from './installed.js';

type Task =
  | { readonly cc?: string }
  | { readonly compiler: Compiler; readonly folder: string; readonly source: string };

/** Asks for a compiler or for a library. */
export type Order = Task & { readonly id: number };

/** The answer to an order. */
export type Reply = { readonly id: number } & ({ value: unknown } | { failure: string });

/** A thread that takes orders. It does not keep the process alive. */
export class BackgroundBuilder {
  private readonly channel = new MessageChannel();
  private readonly replies = new Map<number, Reply>();
  private readonly worker: Worker;
  private lastId = 0;
  private failure?: string;

  constructor() {
    const { port2 } = this.channel;
    this.worker = new Worker(installedFile('native/builder.js'), {
      workerData: port2,
      transferList: [port2],
      execArgv: [],
    });
    this.worker.on('error', (error) => (this.failure = `the builder stopped: ${error.message}`));
    this.worker.unref();
  }

  order<T>(task: Task): Pending<T> {
    const id = ++this.lastId;
    const { port1 } = this.channel;
    port1.postMessage({ ...task, id } satisfies Order);
    let reply: Reply | undefined;
    return () => {
      for (let next; !reply && (next = receiveMessageOnPort(port1));)
        this.replies.set((next.message as Reply).id, next.message as Reply);
      reply ??= this.replies.get(id);
      this.replies.delete(id);
      if (reply && 'value' in reply) return reply.value as T;
      if (reply ?? this.failure) throw new Error(reply?.failure ?? this.failure);
      return undefined;
    };
  }
}
