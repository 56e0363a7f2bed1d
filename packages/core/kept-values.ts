// A graph reads its launches' arguments when it is submitted. But a field or variable that changes
// while the graph records, as two swapped buffers do, keeps for each launch the value that it had then.

import type { Interceptor, Step } from '../compiler/signature.js';
import { getterOf } from '../compiler/capture.js';
import { specialize } from './launch/cache.js';
import { exclusively } from './launch/launch.js';
import type { Request } from './launch/request.js';
import { workspace } from './launch/workspace.js';
import { View } from './view/view.js';

/** A value that a launch read when it was recorded. */
interface Reading {
  readonly value: unknown;
  /** An array's elements. */
  readonly copy?: readonly unknown[];
  /** The object that has it as a field. A variable is known by its name and its last value instead. */
  owner: unknown;
  readonly key: string;
}

type Fields = Record<string, unknown>;

const pathOf = (step: Step): string =>
  step.kind === 'root'
    ? step.root
    : `${pathOf(step.of.step)} ${step.kind} ${'key' in step ? JSON.stringify(step.key) : ''}`;

/** Whether a step reads a variable, from a list or from a scope. */
const isVariable = (step: Step): boolean =>
  step.kind === 'property' && ['call', 'read'].includes(step.of.step.kind);

/** A getter may make a new object each time, and what matters is then inside it. */
function isAlike(a: unknown, b: unknown, isMade: boolean): boolean {
  if (!isMade || Object(a) !== a || Object(b) !== b) return Object.is(a, b);
  if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b))
    return a.buffer === b.buffer && a.byteOffset === b.byteOffset && a.byteLength === b.byteLength;
  if (!(a instanceof View && b instanceof View)) return true;
  return (
    a.allocation === b.allocation &&
    a.offset === b.offset &&
    String(a.dimensions) === String(b.dimensions)
  );
}

/** Shows `intercept` what a launch reads. An error waits for the submission, when the arguments may be right. */
function observe(request: Request, intercept: Interceptor): void {
  try {
    exclusively(request.changed({ intercept }), (own) => specialize(own, workspace().slots, []));
  } catch {
    return;
  }
}

/** What the launches of one recording have read. */
export class Readings {
  readonly #all = new Map<Request, Map<string, Reading>>();

  /** Notes what a launch reads now. */
  record(request: Request): void {
    const readings = new Map<string, Reading>();
    this.#all.set(request, readings);
    observe(request, (probe, given, owner) => {
      const { step } = probe;
      const value = request.intercept ? request.intercept(probe, given, owner) : given;
      if (step.kind === 'property') {
        const copy = Array.isArray(value) ? [...(value as unknown[])] : undefined;
        const key = isVariable(step) ? ` ${probe.name}` : step.key;
        readings.set(pathOf(step), { value, copy, owner, key });
      }
      return value;
    });
  }

  /** At the end of the recording: for each launch, one that keeps what has changed. */
  finish(): (request: Request) => Request {
    const changed = new Map<unknown, Set<string>>();
    const note = (owner: unknown, key: string): unknown =>
      changed.set(owner, (changed.get(owner) ?? new Set<string>()).add(key));
    for (const [request, readings] of this.#all) {
      /** The objects that getters have made, whose fields are as new as they are. */
      const made = new Set<unknown>();
      observe(request, ({ step }, value, owner) => {
        const then = readings.get(pathOf(step));
        if (!then) return value;
        const isMade = made.has(owner) || !!getterOf(owner, then.key);
        if (isVariable(step)) then.owner = value;
        // A kernel may take an array's length or its numbers without reading them as fields.
        for (const key of then.copy ? Object.getOwnPropertyNames(then.copy) : [])
          if (!Object.is((then.copy as unknown as Fields)[key], (then.value as Fields)[key]))
            note(then.value, key);
        if (isAlike(then.value, value, isMade)) {
          if (then.value !== value) made.add(value);
          return value;
        }
        note(then.owner, then.key);
        return then.value;
      });
    }
    const isKept = ({ owner, key }: Reading): boolean => !!changed.get(owner)?.has(key);
    const restored = (reading: Reading, now: unknown): unknown => {
      const { value, copy } = reading;
      if (!isKept(reading) && now !== value) return now;
      const keys = copy && changed.get(value);
      if (!keys) return value;
      const { length } = keys.has('length') ? copy : (value as unknown[]);
      return Array.from({ length }, (_, k) => (keys.has(`${k}`) ? copy : (value as unknown[]))[k]);
    };
    return (request) => {
      const kept = new Map(
        [...this.#all.get(request)!].filter(
          ([, reading]) => isKept(reading) || (reading.copy && changed.has(reading.value)),
        ),
      );
      const paths = new WeakMap<Step, string>();
      const intercept: Interceptor = (probe, value, owner) => {
        const { step } = probe;
        const reading = kept.get(paths.get(step) ?? paths.set(step, pathOf(step)).get(step)!);
        const now = request.intercept ? request.intercept(probe, value, owner) : value;
        return reading ? restored(reading, now) : now;
      };
      return kept.size ? request.changed({ intercept }) : request;
    };
  }
}
