// What the threads space does without workers.

import type { Job } from '../core/space.js';

/** Runs all tiles on the caller. */
export function runAlone(job: Job): void {
  const { tiles, grain } = job;
  for (let first = 0; first < tiles; first += grain) job.run(first, Math.min(tiles, first + grain));
}

/** The error of a space whose workers do not start. */
export const cannotStart = (cause: unknown): Error =>
  new Error(
    `The threads space cannot start its workers: ${String(cause)}. The space serial does without: set GRANUM_SPACE=serial, or initialize's option.`,
    { cause },
  );
