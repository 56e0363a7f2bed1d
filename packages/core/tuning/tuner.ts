// Chooses the code for the launches of one kernel that are alike. It starts with the cost model's
// first schedule, under `auto` on Wasm, and leaves the rest to a search once the kernel has proved hot.

import { compileFacts, compileTerm } from '../../compiler/emit/js/facts.js';
import type { Translation } from '../../compiler/frontend/translate.js';
import type { Watcher } from '../../compiler/lower.js';
import { CACHE_BYTES } from '../../compiler/schedule/plan.js';
import { Planning, SMALL_NANOSECONDS } from '../../compiler/schedule/planning.js';
import type { Proposals } from '../../compiler/schedule/propose.js';
import { Diagnostic } from '../../compiler/source.js';
import { overlapFrom } from '../launch/placement.js';
import { settings } from '../runtime.js';
import type { Codegen } from '../settings.js';
import { budget } from './budget.js';
import type * as Searching from './search.js';
import {
  forced,
  machineOf,
  startVariant,
  type Conditions,
  type Source,
  type Variant,
} from './variant.js';

/** A kernel is hot after running this long. A build takes a few tenths of a second of one core. */
const HOT_MILLISECONDS = 50;

/** A call into C costs more than one into Wasm, so a shorter launch gains nothing. */
const MIN_NATIVE_NANOSECONDS = 300;

/** Of shorter launches, only every eighth is timed. */
const TIMED_NANOSECONDS = 100e3;

/** Node has the search from the start. A page loads it when a kernel is first hot. */
export const searching: { module?: typeof Searching; loading?: Promise<unknown> } = {};

/** The code of one plan. */
export class Tuner implements Source {
  readonly planning: Planning;
  /** Rough nanoseconds on one thread, for the latest launch that it was found to serve. */
  work: number;
  readonly planAgain: (watch?: Watcher) => Planning;
  /** It is NaN if the first variant's facts do not hold. */
  readonly #workOf: (slots: Float64Array) => number;
  readonly #isAlike: (slots: Float64Array) => boolean;
  readonly #pick = forced.pick;
  readonly #proposals: Proposals;
  private readonly first: Variant;
  private search?: Searching.Search;
  /** How much longer the kernel runs before it is hot. */
  #patience = 1e6 * HOT_MILLISECONDS;
  #threads = 1;
  #launchNanoseconds = 0;
  #launches = 0;

  constructor(
    translation: Translation,
    readonly conditions: Conditions,
    slots: Float64Array,
    readonly codegen: Codegen,
    specializes: boolean,
  ) {
    const sample = slots.slice(0, translation.signature.slots);
    const overlap = overlapFrom(translation.signature, conditions.aliasing);
    const request = { ...conditions, sample, overlap, specializes, isExhaustive: !!forced.pick };
    this.planAgain = (watch) => new Planning(translation, { ...request, watch });
    this.planning = this.planAgain();
    this.work = this.planning.work.value;
    this.#isAlike = compileFacts(this.planning.likeness);
    try {
      const generator = codegen === 'auto' ? 'wasm' : codegen;
      const machine = machineOf(generator, true)!;
      const { ranked, obstacle } = (this.#proposals = this.planning.propose(machine));
      const schedule =
        forced.pick?.(searching.module!.variationsOf(ranked, this.planning.plan, machine)) ??
        ranked[0].schedule;
      this.first = startVariant(this, { generator, schedule, obstacle }, machine, true)()!;
    } catch (error) {
      if (codegen !== 'native' || error instanceof Diagnostic) throw error;
      const problem = `cannot run on the generator native: ${(error as Error).message}`;
      throw Object.assign(new Diagnostic(problem, 'The generator auto falls back to Wasm.'), {
        cause: error,
      });
    }
    this.#workOf = compileTerm(this.planning.work, this.first.lowering.facts);
    if (forced.pick || codegen === 'js') this.#patience = Infinity;
  }

  /** Whether its code is right for a launch, and suits it. */
  serves(
    { aliasing, float32, fastMath, isAlone, bytes }: Conditions,
    slots: Float64Array,
    codegen: Codegen,
  ): boolean {
    const own = this.conditions;
    if (
      codegen !== this.codegen ||
      own.aliasing !== aliasing ||
      own.float32 !== float32 ||
      own.fastMath !== fastMath
    )
      return false;
    if (own.isAlone !== isAlone || this.#pick !== forced.pick) return false;
    this.work = this.#workOf(slots);
    return (
      this.work < SMALL_NANOSECONDS ||
      (this.work >= 0 && own.bytes > CACHE_BYTES === bytes > CACHE_BYTES && this.#isAlike(slots))
    );
  }

  /** The variant for a launch that it serves. */
  choose(slots: Float64Array, work: number, isInHeap: boolean): Variant {
    this.advance();
    const { first, search } = this;
    if (!search || this.#isTiny(work, isInHeap)) return first;
    const chosen = search.next;
    return chosen === first || chosen.holds(slots) ? chosen : first;
  }

  #isTiny(work: number, isInHeap = true): boolean {
    return work < MIN_NATIVE_NANOSECONDS && isInHeap && !this.planning.isOpenEnded;
  }

  /** Whether a launch should be timed. Reading the clock would be a large part of a short one. */
  wantsTime(isSmall: boolean): boolean {
    if (this.search?.isTiming) return true;
    const isLong = this.#launchNanoseconds > TIMED_NANOSECONDS || this.work > TIMED_NANOSECONDS;
    return !isSmall && (isLong || this.planning.isOpenEnded || this.#launches++ % 8 === 0);
  }

  /** Counts a launch, by its estimate if it was not timed. */
  ran(variant: Variant, work: number, nanoseconds: number | undefined, threads: number): void {
    if (this.#isTiny(work)) return;
    const guess = work < SMALL_NANOSECONDS ? work : this.#launchNanoseconds;
    budget.earned += this.#launchNanoseconds = nanoseconds ?? guess;
    this.#threads = threads;
    if (this.search) this.search.ran(variant, work, nanoseconds, this.#launchNanoseconds);
    else this.#patience -= this.#launchNanoseconds;
  }

  /** Takes the next step, if it is due. With `hurries`, a hot kernel looks at its build in any case. */
  advance(hurries = false): void {
    if (this.#patience > 0) return;
    const { module } = searching;
    // A page that cannot load the search goes on without it.
    if (!module)
      searching.loading ??= import('./search.js').then(
        (loaded) => (searching.module = loaded),
        () => undefined,
      );
    else this.search ??= new module.Search(this, this.first, this.#proposals);
    this.search?.advance(hurries, this.#threads, this.#launchNanoseconds);
  }

  /** Why there will be no native code. */
  get failure(): string | undefined {
    return this.search?.failure;
  }

  /** Under `auto`, when native code will run, or why it does not. */
  get nativeStatus(): string | undefined {
    if (this.codegen !== 'auto') return undefined;
    return (
      this.search?.nativeStatus ?? `it is built once the kernel has run for ${HOT_MILLISECONDS} ms`
    );
  }

  /** Why the schedule was chosen, and what has been timed. */
  get history(): string {
    const more =
      settings().tune && this.codegen !== 'js'
        ? `Others are timed once the kernel has run for ${HOT_MILLISECONDS} ms.`
        : 'No others are timed.';
    return this.search?.history ?? `It is the cost model's first choice. ${more}`;
  }
}
