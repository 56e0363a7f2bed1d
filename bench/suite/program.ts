// A kernel on Granum.

import {
  MDRangePolicy,
  RangePolicy,
  ScatterView,
  TeamPolicy,
  explain,
  fence,
  graph,
  parallelFor,
  parallelReduce,
  parallelScan,
  type Explanation,
  type Policy,
  type RangeOptions,
  type View,
} from 'granum';
import type { Definition } from './kernel.js';
import { stepsOf, storeResult, type Launch, type Step } from './steps.js';

/** Options that the benchmark adds to those of each of a kernel's policies. */
export type PolicyOptions = RangeOptions;

type Untyped = (...parameters: unknown[]) => never;

const PATTERNS = { for: parallelFor, reduce: parallelReduce, scan: parallelScan };

function withOptions(policy: Policy, options: PolicyOptions): Policy {
  if (typeof policy === 'number') return new RangePolicy(0, policy, options);
  const { schedule, precision, fastMath } = policy;
  const common = { schedule, precision, fastMath, ...options };
  if (policy instanceof MDRangePolicy) {
    const { begin, end, tile, order } = policy;
    return new MDRangePolicy(begin, end, { tile, order, ...common });
  }
  if (policy instanceof RangePolicy)
    return new RangePolicy(policy.begin, policy.end, { chunkSize: policy.chunkSize, ...common });
  const { leagueSize, teamSize, vectorLength, scratch } = policy;
  return new TeamPolicy(leagueSize, teamSize, { vectorLength, scratch, ...common });
}

function start(step: Step): unknown {
  if (typeof step === 'function') return void step();
  const { pattern, policy, workunit, args, reducer } = step;
  const launch = PATTERNS[pattern] as Untyped;
  return reducer ? launch(policy, workunit, args, reducer) : launch(policy, workunit, args);
}

function deliver({ result }: Launch, value: unknown): void {
  if (result) storeResult(result.allocation.elements, value);
}

/** A kernel's launches, for one default space: a ScatterView has a copy for each of its threads. */
export class Program {
  readonly launches: readonly Launch[];
  private readonly steps: readonly Step[];
  private readonly scatterViews: ScatterView[] = [];
  private readonly graph?: ReturnType<typeof graph>;

  constructor(definition: Definition, args: Record<string, unknown>, options: PolicyOptions) {
    const scatterView = (target: View<'float64'>): ScatterView => {
      this.scatterViews.push(new ScatterView(target));
      return this.scatterViews.at(-1)!;
    };
    this.steps = stepsOf(definition, args, scatterView).map((step) =>
      typeof step === 'function' ? step : { ...step, policy: withOptions(step.policy, options) },
    );
    this.launches = this.steps.filter((step) => typeof step !== 'function');
    if (definition.graph) this.graph = graph(() => this.steps.forEach(start));
  }

  async run(repeats: number): Promise<void> {
    const yielding = this.launches.filter(({ reducer }) => reducer);
    for (let k = 0; k < repeats; k++) {
      if (this.graph) {
        (await this.graph.submit()).forEach((value, at) => deliver(yielding[at], value));
        continue;
      }
      for (const step of this.steps) {
        const value = start(step);
        if (value) deliver(step as Launch, await value);
      }
    }
    await fence();
  }

  /** What `explain` says of each launch. */
  explain(): Explanation[] {
    return this.launches.map(({ pattern, policy, workunit, args, reducer }) =>
      (explain as Untyped)(policy, workunit, args, { pattern, reducer }),
    );
  }

  dispose(): void {
    for (const scatterView of this.scatterViews) scatterView.dispose();
  }
}
