import type { ExecutionSpace, Job } from '../core/space.js';

/** Runs every tile on the calling thread, in order. */
export class SerialSpace implements ExecutionSpace {
  readonly concurrency = 1;
  readonly keepsOneTile = true;

  execute(job: Job): void {
    const { tiles, grain } = job;
    for (let first = 0; first < tiles; first += grain)
      job.run(first, Math.min(tiles, first + grain));
  }
}
