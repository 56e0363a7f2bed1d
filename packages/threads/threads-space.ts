import type { ExecutionSpace, Job, Tasks } from '../core/space.js';
import { cannotStart, runAlone } from './alone.js';
import type { Platform } from './crew.js';
import { Pool } from './pool.js';

/** Runs tiles on the caller and on a pool of workers, which starts when it is first needed. */
export class ThreadsSpace implements ExecutionSpace {
  readonly keepsOneTile = true;
  private pool?: Pool;
  private closing: Promise<unknown> = Promise.resolve();
  private startFailure?: Error;

  constructor(
    private readonly platform: Platform,
    readonly concurrency = platform.cores(),
  ) {}

  async start(): Promise<void> {
    if (this.concurrency === 1) return;
    await this.workers().crew.ready.catch(() => undefined);
    if (this.startFailure) throw this.startFailure;
  }

  execute(job: Job): void {
    if (job.tiles > 1 && this.concurrency > 1) return this.workers().execute(job, job.portable!);
    runAlone(job);
  }

  async shareTasks(tasks: Tasks): Promise<void> {
    await this.start();
    const crew = this.concurrency > 1 ? this.workers().crew : undefined;
    await (crew?.shareTasks?.(tasks) ?? tasks.drain(tasks.own));
  }

  async finalize(): Promise<void> {
    this.retire();
    await this.closing;
  }

  private workers(): Pool {
    if (this.startFailure) throw this.startFailure;
    if (this.pool?.broken) this.retire();
    if (this.pool) return this.pool;
    const pool = (this.pool = new Pool(this.platform, this.concurrency));
    pool.crew.ready.catch((cause: unknown) => {
      if (this.pool === pool) this.startFailure = cannotStart(cause);
    });
    return pool;
  }

  private retire(): void {
    this.closing = Promise.all([this.closing, this.pool?.close()]);
    this.pool = undefined;
  }
}
