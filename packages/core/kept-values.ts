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
  /** The object that has it as a field. Variables have none, and are told apart by their names alone. */
  readonly owner?: unknown;
  readonly key: string;
}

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
      const { step, name } = probe;
      const value = request.intercept ? request.intercept(probe, given, owner) : given;
      if (step.kind === 'property')
        readings.set(
          pathOf(step),
          isVariable(step) ? { value, key: name } : { value, owner, key: step.key },
        );
      return value;
    });
  }

  /** At the end of the recording: for each launch, one that keeps what has changed. */
  finish(): (request: Request) => Request {
    const changed = new Map<unknown, Set<string>>();
    for (const [request, readings] of this.#all) {
      /** The objects that getters have made, whose fields are as new as they are. */
      const made = new Set<unknown>();
      observe(request, ({ step }, value, owner) => {
        const then = readings.get(pathOf(step));
        if (!then) return value;
        const isMade = made.has(owner) || (!!then.owner && !!getterOf(owner, then.key));
        if (isAlike(then.value, value, isMade)) {
          if (then.value !== value) made.add(value);
          return value;
        }
        changed.set(then.owner, (changed.get(then.owner) ?? new Set<string>()).add(then.key));
        return then.value;
      });
    }
    return (request) => {
      const kept = new Map(
        [...this.#all.get(request)!].filter(([, { owner, key }]) => changed.get(owner)?.has(key)),
      );
      const paths = new WeakMap<Step, string>();
      const intercept: Interceptor = (probe, value, owner) => {
        const { step } = probe;
        const reading = kept.get(paths.get(step) ?? paths.set(step, pathOf(step)).get(step)!);
        if (reading) return reading.value;
        return request.intercept ? request.intercept(probe, value, owner) : value;
      };
      return kept.size ? request.changed({ intercept }) : request;
    };
  }
}
