import { availableParallelism } from 'node:os';
import type { ExecutionSpace, Job, Tasks } from '../core/space.js';
import { Pool } from './pool.js';

/** Runs tiles on the caller and on a pool of workers, which starts when it is first needed. */
export class ThreadsSpace implements ExecutionSpace {
  private pool?: Pool;
  private closing: Promise<unknown> = Promise.resolve();
  private startFailure?: Error;

  constructor(readonly concurrency = availableParallelism()) {}

  async start(): Promise<void> {
    if (this.concurrency === 1) return;
    await this.workers().ready.catch(() => undefined);
    if (this.startFailure) throw this.startFailure;
  }

  execute(job: Job): void {
    const { tiles, grain } = job;
    if (tiles > 1 && this.concurrency > 1) return this.workers().execute(job, job.portable!);
    for (let first = 0; first < tiles; first += grain)
      job.run(first, Math.min(tiles, first + grain));
  }

  async shareTasks(tasks: Tasks): Promise<void> {
    if (this.concurrency === 1) return tasks.drain(tasks.own);
    await this.start();
    await this.workers().shareTasks(tasks);
  }

  async finalize(): Promise<void> {
    this.retire();
    await this.closing;
  }

  private workers(): Pool {
    if (this.startFailure) throw this.startFailure;
    if (this.pool?.broken) this.retire();
    if (this.pool) return this.pool;
    const pool = (this.pool = new Pool(this.concurrency));
    pool.ready.catch((cause: unknown) => {
      if (this.pool !== pool) return;
      const message = `The threads space cannot start its workers: ${String(cause)}. Set GRANUM_SPACE=serial to do without.`;
      this.startFailure = new Error(message, { cause });
    });
    return pool;
  }

  private retire(): void {
    this.closing = Promise.all([this.closing, this.pool?.close()]);
    this.pool = undefined;
  }
}
