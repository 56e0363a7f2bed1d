import type { Pattern } from '../compiler/ir/kernel.js';
import { launch } from './launch/launch.js';
import { Request } from './launch/request.js';
import type { ParallelFor, ParallelReduce, ParallelScan } from './workunit.js';
import { recording } from './recording.js';

/** Runs the workunit once for each index of the policy, in any order. */
export const parallelFor: ParallelFor = (...call: unknown[]): void => {
  const request = new Request('for', call, parallelFor);
  if (recording.current) recording.current.launch(request.findSite());
  else launch(request);
};

function requestFor(pattern: Pattern, call: readonly unknown[]): Request {
  const request = new Request(pattern, call, pattern === 'scan' ? parallelScan : parallelReduce);
  if (pattern === 'scan' && (request.domain.axes.length > 1 || request.domain.teams)) {
    throw new TypeError('parallelScan runs over one axis. Use a number or a RangePolicy.');
  }
  return request;
}

function yielding(pattern: Pattern, call: readonly unknown[]): Promise<unknown> {
  if (recording.current) return recording.current.launch(requestFor(pattern, call).findSite())!;
  try {
    return Promise.resolve(launch(requestFor(pattern, call)));
  } catch (error) {
    return Promise.reject(error as Error);
  }
}

/**
 * Combines a value over the indices. The workunit takes the running value and returns it. The
 * reducer is `Sum` unless one follows the arguments, and a View after that also gets the result.
 */
export const parallelReduce = ((...call: unknown[]) => yielding('reduce', call)) as ParallelReduce;

/**
 * A prefix scan. The workunit takes the value of all earlier indices and returns it with its own
 * added; it may run twice, and should write only when `final` is true. Resolves to the total.
 */
export const parallelScan = ((...call: unknown[]) => yielding('scan', call)) as ParallelScan;
