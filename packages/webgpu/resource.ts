// WebGPU tells only later whether it could make something, and one bad object voids a whole
// submission. So work waits until what it needs is known to be good.

import type { Diagnostic } from '../compiler/source.js';

/** A buffer or a pipeline. */
export interface Resource {
  /** Until it is known whether it could be made. It never rejects. */
  pending?: Promise<void>;
  /** Why it could not be. */
  failure?: Diagnostic;
  /** How many queued steps need it. */
  uses: number;
}

const FILTERS = ['validation', 'out-of-memory', 'internal'] as const;

/** Runs `action`, and resolves to the first line of the device's complaint about it, if any. */
export function complaintAbout(device: GPUDevice, action: () => void): Promise<string | undefined> {
  let thrown: Error | undefined;
  for (const filter of FILTERS) device.pushErrorScope(filter);
  try {
    action();
  } catch (error) {
    thrown = error as Error;
  }
  const scopes = FILTERS.map(() => device.popErrorScope().catch((error: Error) => error));
  return Promise.all(scopes).then((errors) => {
    const error = thrown ?? errors.find(Boolean);
    return error ? summaryOf(error) : undefined;
  });
}

/** The first line of a message of the device's. */
export function summaryOf({ message }: { readonly message: string }): string {
  return message.trim().split('\n')[0].replace(/[.:]$/, '');
}

/** Makes a resource wait for its verdict. */
export function awaitVerdict(resource: Resource, verdict: Promise<Diagnostic | undefined>): void {
  resource.pending = verdict.then((failure) => {
    resource.failure = failure;
    resource.pending = undefined;
  });
}
