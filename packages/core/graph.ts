import { backlog, settle } from './device/backlog.js';
import { tools } from './hooks.js';
import { Readings } from './kept-values.js';
import { exclusively, launch } from './launch/launch.js';
import { UNFUSABLE, isFusable } from './launch/bind.js';
import type { Request } from './launch/request.js';
import type { Domain } from './policy.js';
import { recording } from './recording.js';
import { settings } from './runtime.js';
import { checkOptionNames, invalid } from './validation.js';

/** Recorded launches. */
export interface Graph {
  /**
   * Runs them in order, on their arguments as they are now, but for those that changed during the
   * recording. Resolves to the value of each reduction
   * and scan, and rejects with a launch's error.
   */
  submit(): Promise<unknown[]>;
  /** The labels of the launches in each loop that a submission would run now. */
  explain(): string[][];
}

/** Options of {@link graph}. */
export interface GraphOptions {
  /** Whether neighbouring launches may run as one loop. True by default. */
  readonly fuse?: boolean;
}

/** A longer loop runs out of registers and of memory streams. */
const MAX_FUSED = 8;

type Step = Request | (() => void);

const sameList = (a: readonly number[] = [], b: readonly number[] = []): boolean =>
  a.length === b.length && a.every((value, k) => value === b[k]);

function sameDomain(a: Domain, b: Domain): boolean {
  return (
    !a.teams &&
    !b.teams &&
    (['begin', 'end', 'axes', 'tile'] as const).every((key) => sameList(a[key], b[key])) &&
    (['space', 'precision', 'fastMath'] as const).every((key) => a[key] === b[key]) &&
    (a.schedule ?? 'static') === (b.schedule ?? 'static')
  );
}

const fusesNow = (request: Request): boolean =>
  !settings().debug && exclusively(request, isFusable);

/** The steps, with each run of neighbours that may be fused as one launch. */
function fuse(steps: readonly Step[]): Step[] {
  const plan: Step[] = [];
  for (const step of steps) {
    const last = plan.at(-1);
    const follows =
      typeof last === 'object' &&
      typeof step === 'object' &&
      last.pattern === 'for' &&
      !(last.intercept ?? step.intercept) &&
      step.pattern !== 'scan' &&
      last.earlier.length + 1 < MAX_FUSED &&
      sameDomain(last.domain, step.domain);
    const fused = follows && step.after([...last.earlier, last.after([])]);
    if (fused && fusesNow(fused)) plan[plan.length - 1] = fused;
    else plan.push(step);
  }
  return plan;
}

class RecordedGraph implements Graph {
  private plan?: readonly Step[];

  constructor(
    private readonly steps: readonly Step[],
    private readonly fuses: boolean,
    /** Takes the first submission. */
    private onSubmit?: (values: Promise<unknown[]>) => void,
  ) {}

  submit(): Promise<unknown[]> {
    // Inside another graph, its steps become that graph's.
    const outer = recording.current;
    const values = outer
      ? Promise.all(
          this.steps.flatMap((step) =>
            typeof step === 'object' ? (outer.launch(step) ?? []) : (outer.action(step) ?? []),
          ),
        )
      : this.run();
    this.onSubmit?.(values);
    this.onSubmit = undefined;
    return values;
  }

  explain(): string[][] {
    this.plan = this.fuses ? fuse(this.steps) : this.steps;
    return this.plan.flatMap((step) =>
      typeof step === 'object' ? [[...step.earlier, step].map(({ ownLabel }) => ownLabel)] : [],
    );
  }

  private async run(): Promise<unknown[]> {
    const values: unknown[] = [];
    const runStep = (step: Step): void => {
      if (typeof step === 'function') return step();
      try {
        // Tools must not hear of a loop that will not run, and debug mode fuses nothing.
        const asksFirst = step.earlier.length && (tools.length || settings().debug);
        if (asksFirst && !fusesNow(step)) throw UNFUSABLE;
        const value = launch(step);
        if (step.pattern !== 'for') values.push(value);
      } catch (error) {
        if (error !== UNFUSABLE) throw error;
        // The arguments have changed since the plan was made.
        this.plan = undefined;
        [...step.earlier, step.after([])].forEach(runStep);
      }
    };
    (this.plan ??= this.fuses ? fuse(this.steps) : this.steps).forEach(runStep);
    if (backlog.device) return settle(Promise.all(values));
    return values.length ? Promise.all(values) : values;
  }
}

/**
 * Records the launches, `deepCopy`s and fills that `record` makes, without running them. Neighbours
 * on the same range run as one loop when that cannot change the results.
 */
export function graph(record: () => void, options: GraphOptions = {}): Graph {
  if (typeof record !== 'function') throw invalid("graph's argument", record, 'a function');
  checkOptionNames('graph', options, ['fuse']);
  const steps: Step[] = [];
  let onSubmit: ((values: Promise<unknown[]>) => void) | undefined;
  const first = new Promise<unknown[]>((resolve) => (onSubmit = resolve));
  let values = 0;
  const readings = new Readings();
  const outer = recording.current;
  recording.current = {
    launch(request: Request) {
      // A graph that is submitted twice inside this one brings the same launches again.
      const own = request.changed({});
      steps.push(own);
      readings.record(own);
      if (request.pattern === 'for') return undefined;
      const position = values++;
      return handled(first.then((all) => all[position]));
    },
    action: (run) => void steps.push(run),
  };
  try {
    if ((record() as unknown) instanceof Promise) {
      throw new TypeError(
        "graph's function returned a promise, but nothing runs while it records. Remove `async` and " +
          '`await`, put braces around its body, and take the values from `await submit()`.',
      );
    }
  } finally {
    recording.current = outer;
  }
  void handled(first);
  const keeping = readings.finish();
  const kept = steps.map((step) => (typeof step === 'object' ? keeping(step) : step));
  return new RecordedGraph(kept, options.fuse ?? true, values ? onSubmit : undefined);
}

/** `submit` reports the error, so this promise may go unheeded. */
function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}
