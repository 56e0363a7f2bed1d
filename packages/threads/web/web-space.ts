import type { ExecutionSpace, Job } from '../../core/space.js';
import { cannotStart, runAlone } from '../alone.js';

/**
 * The threads space of a page, which loads the pool when it first needs workers. Those join only
 * once the page's thread is free in any case, and until then the caller runs all tiles.
 */
export class WebThreadsSpace implements ExecutionSpace {
  readonly keepsOneTile = true;
  private space?: ExecutionSpace;
  private loading?: Promise<void>;
  private failure?: Error;

  constructor(readonly concurrency = navigator.hardwareConcurrency || 1) {}

  async start(): Promise<void> {
    if (this.concurrency === 1) return;
    await (this.loading ??= import('./workers.js').then(
      ({ spaceOnWorkers }) => void (this.space = spaceOnWorkers(this.concurrency)),
      (cause: unknown) => void (this.failure = cannotStart(cause)),
    ));
    if (this.failure) throw this.failure;
    await this.space?.start?.();
  }

  execute(job: Job): void {
    if (this.space) return this.space.execute(job);
    if (job.tiles > 1) {
      if (this.failure) throw this.failure;
      // A later launch throws the error.
      if (!this.loading) this.start().catch(() => undefined);
    }
    runAlone(job);
  }

  async finalize(): Promise<void> {
    await this.loading;
    await this.space?.finalize?.();
  }
}
