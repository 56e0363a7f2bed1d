// Work waits here until the program yields, and then goes to the device in as few submissions as fit.

import { Diagnostic } from '../compiler/source.js';
import { Batch, type Demand, type Results } from './batch.js';
import { complaintAbout, summaryOf, type Resource } from './resource.js';
import type { Workbench } from './workbench.js';

/** One piece of work. */
export interface Step extends Demand {
  readonly needs: readonly Resource[];
  /** The size of the work buffer that it needs. */
  readonly workBytes?: number;
  /** Runs between two submissions, in place of `encode`. */
  direct?(): void;
  encode?(batch: Batch): void;
  /** Called in the order of the steps. */
  done?(outcome: Results | Diagnostic): void;
}

/** A loop that never yields still keeps the device busy. */
const MAX_WAITING = 4096;

const lostDevice = (reason: string): Diagnostic =>
  new Diagnostic(
    `cannot finish, because the GPU device was lost: ${reason}`,
    'What only the device had is gone. `await finalize()` lets the next launch open a new one.',
  );

const refusal = (reason: string): Diagnostic =>
  new Diagnostic(
    `was refused by the GPU: ${reason}`,
    'Check that no GPUBuffer that it uses is destroyed or mapped.',
  );

/** Runs steps in order. */
export class Queue {
  private waiting: Step[] = [];
  private readonly undecided = new Set<Resource>();
  private flushing?: Promise<void>;
  /** Resolves after the callbacks of all that is submitted. */
  private delivered = Promise.resolve();
  private loss?: Diagnostic;

  constructor(private readonly bench: Workbench) {
    void bench.device.lost.then((info) => (this.loss = lostDevice(summaryOf(info) || info.reason)));
  }

  add(step: Step): void {
    this.waiting.push(step);
    for (const resource of step.needs) {
      resource.uses++;
      if (resource.pending) this.undecided.add(resource);
    }
    if (this.waiting.length >= MAX_WAITING && !this.undecided.size) this.submitAll();
    this.flushing ??= this.flush();
  }

  /** Resolves when the device has all steps so far. */
  async submitted(): Promise<void> {
    await this.flushing;
  }

  /** Resolves after the callbacks of all steps so far. */
  async finish(): Promise<void> {
    await this.flushing;
    await this.delivered;
  }

  private async flush(): Promise<void> {
    await Promise.resolve();
    for (const resource of this.undecided) {
      await resource.pending;
      this.undecided.delete(resource);
    }
    this.flushing = undefined;
    this.submitAll();
  }

  private submitAll(): void {
    const steps = this.waiting;
    this.waiting = [];
    for (let next = 0; next < steps.length;) next = this.submitFrom(steps, next);
    for (const { needs } of steps) for (const resource of needs) resource.uses--;
  }

  /** Submits as many steps as fit in a batch, and returns the place of the first that is left. */
  private submitFrom(steps: readonly Step[], first: number): number {
    const { bench } = this;
    const failures = new Map<Step, Diagnostic>();
    let [next, isEmpty] = [first, true];
    let batch: Batch | undefined;
    let results: Promise<Results | Error> | undefined;
    const complaint = complaintAbout(bench.device, () => {
      batch = new Batch(bench);
      for (; next < steps.length; next++) {
        const step = steps[next];
        const { workBytes = 0 } = step;
        const failure = this.loss ?? step.needs.find((resource) => resource.failure)?.failure;
        if (failure) failures.set(step, failure);
        else if (!isEmpty && (step.direct || workBytes > bench.work.size || !batch.admits(step)))
          break;
        else {
          if (workBytes > bench.work.size) bench.growWork(workBytes);
          step.direct?.();
          step.encode?.(batch);
          isEmpty &&= !step.encode;
        }
      }
      if (!isEmpty) results = batch.submit().catch((error: Error) => error);
    });
    // A step that threw is part of the batch that fails.
    if (!results && next < steps.length) next++;
    const taken = steps.slice(first, next);
    this.delivered = this.delivered.then(async () => {
      const [reason, outcome] = await Promise.all([complaint, results]);
      const shared =
        this.loss ??
        (reason
          ? refusal(reason)
          : outcome instanceof Error
            ? lostDevice(summaryOf(outcome))
            : outcome);
      for (const step of taken) step.done?.(failures.get(step) ?? shared!);
      batch?.release();
    });
    return next;
  }
}
