// A kernel's launches as data, which Granum and the plain loops both run.

import { Sum, type Policy, type Reducers, type View } from 'granum';
import type { Elements } from './arrays.js';
import type { Definition } from './kernel.js';

/** One launch. */
export interface Launch {
  readonly pattern: 'for' | 'reduce' | 'scan';
  readonly policy: Policy;
  readonly workunit: (...parameters: never[]) => unknown;
  readonly args: unknown;
  /** Absent for the pattern `for`. */
  readonly reducer?: Reducers;
  readonly result?: View;
}

/** A launch, or something that the host does. */
export type Step = Launch | (() => unknown);

type Workunit = Launch['workunit'];

/** The steps of one run on these arguments, which are Views or their stand-ins. */
export function stepsOf(
  definition: Definition,
  args: Record<string, unknown>,
  scatterView: (target: never) => unknown,
): Step[] {
  const steps: Step[] = [];
  const launcher = {
    for: (policy: Policy, workunit: Workunit, own: unknown = args) =>
      steps.push({ pattern: 'for', policy, workunit, args: own }),
    reduce: (policy: Policy, workunit: Workunit, result: View, reducer: Reducers = Sum) =>
      steps.push({ pattern: 'reduce', policy, workunit, args, reducer, result }),
    scan: (policy: Policy, workunit: Workunit, result?: View) =>
      steps.push({ pattern: 'scan', policy, workunit, args, reducer: Sum, result }),
    host: (step: () => unknown) => steps.push(step),
    scatterView,
  };
  definition.launches(launcher as never, args as never);
  return steps;
}

function leavesOf(value: unknown): unknown[] {
  return typeof value === 'object' ? Object.values(value!).flatMap(leavesOf) : [value];
}

/** Writes the value of a reduction or scan. */
export function storeResult(elements: Elements, value: unknown): void {
  if (typeof value === 'object') elements.set(leavesOf(value) as never);
  else elements[0] = value as number;
}
