// The order in which a kernel's schedules are tried, and the memory of which one won.

import type { Generator } from '../../compiler/executable.js';
import type { Machine } from '../../compiler/ir/machine.js';
import { printProcedure } from '../../compiler/ir/print.js';
import { accessesIn } from '../../compiler/ir/walk.js';
import { CACHE_BYTES } from '../../compiler/schedule/plan.js';
import type { Planning } from '../../compiler/schedule/planning.js';
import type { Proposals } from '../../compiler/schedule/propose.js';
import type { Schedule } from '../../compiler/schedule/schedule.js';
import { neighboursOf, variationsOf } from '../../compiler/schedule/variations.js';
import { toolchain } from '../native.js';
import type { Candidate, Variant } from './variant.js';

/** A schedule that the model expects to be this much slower than its best is not tried. */
const HOPELESS = 2.5;
const MAX_PROPOSALS = 3;
const MAX_TRIED = 7;

/** What a cache file says. */
interface Choice {
  readonly winner: string;
  readonly tried: readonly string[];
}

const keyOf = ({ generator, schedule }: Candidate): string => JSON.stringify([generator, schedule]);

/** The candidates of one kernel on one generator. */
export class Candidates {
  readonly #tried = new Set<string>();
  #cacheKey?: string;

  constructor(
    private readonly planning: Planning,
    private readonly generator: Generator,
    readonly machine: Machine,
    private readonly proposals: Proposals = planning.propose(machine),
  ) {}

  #of(schedule: Schedule): Candidate {
    return { generator: this.generator, schedule, obstacle: this.proposals.obstacle };
  }

  get #all(): Schedule[] {
    return variationsOf(this.proposals.ranked, this.planning.plan, this.machine);
  }

  /** The cost model's choice. */
  first(): Candidate {
    const candidate = this.#of(this.proposals.ranked[0].schedule);
    this.#tried.add(keyOf(candidate));
    return candidate;
  }

  /** The next one that is worth a trial against the best so far. It counts as tried once it is `taken`. */
  next(best: Variant): Candidate | undefined {
    const { ranked } = this.proposals;
    const hopeful = ranked
      .slice(0, MAX_PROPOSALS)
      .filter(({ cycles }) => cycles <= HOPELESS * ranked[0].cycles);
    const { schedule, outcome } = best.lowering;
    const neighbours =
      best.code.generator === this.generator
        ? neighboursOf(schedule, outcome, this.planning.plan, this.machine)
        : [];
    const untried = [...hopeful.map((proposal) => proposal.schedule), ...neighbours]
      .map((one) => this.#of(one))
      .find((one) => !this.#tried.has(keyOf(one)));
    return this.#tried.size < MAX_TRIED ? untried : undefined;
  }

  take(candidate: Candidate): void {
    this.#tried.add(keyOf(candidate));
  }

  /** The winner that an earlier process has left beside the builds, for this kernel on so many threads. */
  recall(threads: number): Candidate | 'portable' | undefined {
    const { plan, likeness } = this.planning;
    const { nest, fastMath, isAlone, bytes, known } = plan;
    const buffers = accessesIn(nest.body.body).map(({ buffer }) => [buffer.dtype, buffer.unitAxis]);
    const lengths = likeness.map(([low]) => (low.op === 'constant' ? low.value : 0));
    const size = Math.round(Math.log2(bytes + 1) / 2) + Number(bytes > CACHE_BYTES) / 2;
    this.#cacheKey = JSON.stringify([
      printProcedure(nest.pattern, nest.body),
      nest.axes,
      buffers,
      [...known],
      lengths,
      size,
      fastMath,
      isAlone,
      threads,
    ]);
    try {
      const { winner, tried } = JSON.parse(toolchain().recall(this.#cacheKey) ?? '{}') as Choice;
      // Only what could be proposed now is believed.
      const found =
        winner === 'portable'
          ? winner
          : this.#all.map((one) => this.#of(one)).find((one) => keyOf(one) === winner);
      if (found) for (const key of tried) this.#tried.add(String(key));
      return found;
    } catch {
      return undefined;
    }
  }

  /** Leaves the best so far for later processes, if `recall` has looked for one. */
  remember({ candidate }: Variant): void {
    const winner = candidate.generator === this.generator ? keyOf(candidate) : 'portable';
    if (this.#cacheKey)
      toolchain().remember(
        this.#cacheKey,
        JSON.stringify({ winner, tried: [...this.#tried] } satisfies Choice),
      );
  }
}
