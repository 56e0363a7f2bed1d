// Chooses the code for the launches of one kernel that are alike. It starts with the cost model's
// first schedule, under `auto` on Wasm. Once the kernel has proved hot, other candidates are built
// in the background and timed against the best so far. Launches poll for the builds, so a loop that
// never yields gets them too.

import { compileFacts, compileTerm } from '../../compiler/emit/js/facts.js';
import type { Generator } from '../../compiler/executable.js';
import type { Translation } from '../../compiler/frontend/translate.js';
import type { Watcher } from '../../compiler/lower.js';
import { CACHE_BYTES } from '../../compiler/schedule/plan.js';
import { Planning, SMALL_NANOSECONDS } from '../../compiler/schedule/planning.js';
import { Diagnostic } from '../../compiler/source.js';
import { compiling } from '../hooks.js';
import { overlapFrom } from '../launch/placement.js';
import { toolchain, type Pending } from '../native.js';
import { settings } from '../runtime.js';
import type { Codegen } from '../settings.js';
import { budget, canAfford } from './budget.js';
import { Candidates } from './candidates.js';
import { Trial } from './trial.js';
import {
  forced,
  machineOf,
  startVariant,
  type Candidate,
  type Conditions,
  type Source,
  type Variant,
} from './variant.js';

/** A kernel is hot after running this long. A build takes a few tenths of a second of one core. */
const HOT_NANOSECONDS = 50e6;

/** How long a kernel runs between two looks at its build, and at the budget. */
const [POLL_NANOSECONDS, SAVING_NANOSECONDS] = [1e6, 50e6];

/** A call into C costs more than one into Wasm, so a shorter launch gains nothing. */
const MIN_NATIVE_NANOSECONDS = 300;

/** Of shorter launches, only every eighth is timed. */
const TIMED_NANOSECONDS = 100e3;

/** What a build is expected to take, until one has been timed. */
const BUILD_NANOSECONDS = { native: 300e6, wasm: 0, js: 0 };

const now = (): number => 1e6 * performance.now();

/** The code of one plan. */
export class Tuner implements Source {
  readonly planning: Planning;
  /** Rough nanoseconds on one thread, for the latest launch that it was found to serve. */
  work: number;
  readonly planAgain: (watch?: Watcher) => Planning;
  /** Why there will be no native code. */
  failure?: string;
  /** It is NaN if the first variant's facts do not hold. */
  private readonly workOf: (slots: Float64Array) => number;
  private readonly isAlike: (slots: Float64Array) => boolean;
  private readonly pick = forced.pick;
  private readonly first: Variant;
  private best: Variant;
  private candidates: Candidates;
  /** How much longer the kernel runs before the next step. Infinity once there is none. */
  private patience = HOT_NANOSECONDS;
  private isHot = false;
  private build?: {
    readonly result: Pending<Variant>;
    readonly started: number;
    readonly isFree: boolean;
    readonly isTrusted: boolean;
  };
  private contest?: {
    readonly challenger: Variant;
    readonly trial: Trial;
    readonly isFree: boolean;
  };
  private readonly verdicts: string[] = [];
  private threads = 1;
  private launchNanoseconds = 0;
  private launches = 0;
  private buildNanoseconds?: number;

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
    this.isAlike = compileFacts(this.planning.likeness);
    try {
      this.candidates = this.candidatesOn(codegen === 'auto' ? 'wasm' : codegen, true)!;
      this.best = this.first = startVariant(
        this,
        this.candidates.first(),
        this.candidates.machine,
        true,
      )()!;
    } catch (error) {
      if (codegen !== 'native' || error instanceof Diagnostic) throw error;
      const problem = `cannot run on the generator native: ${(error as Error).message}`;
      throw Object.assign(new Diagnostic(problem, 'The generator auto falls back to Wasm.'), {
        cause: error,
      });
    }
    this.workOf = compileTerm(this.planning.work, this.first.lowering.facts);
    if (forced.pick || codegen === 'js') this.patience = Infinity;
  }

  private candidatesOn(generator: Generator, waits: boolean): Candidates | undefined {
    const machine = machineOf(generator, waits);
    return machine && new Candidates(this.planning, generator, machine);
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
    if (own.isAlone !== isAlone || this.pick !== forced.pick) return false;
    this.work = this.workOf(slots);
    return (
      this.work < SMALL_NANOSECONDS ||
      (this.work >= 0 && own.bytes > CACHE_BYTES === bytes > CACHE_BYTES && this.isAlike(slots))
    );
  }

  /** The variant for a launch that it serves. */
  choose(slots: Float64Array, work: number, isInHeap: boolean): Variant {
    if (this.patience <= 0) this.advance();
    const { first, contest } = this;
    if (this.isTiny(work, isInHeap)) return first;
    const chosen = contest?.trial.isChallengersTurn ? contest.challenger : this.best;
    return chosen === first || chosen.holds(slots) ? chosen : first;
  }

  private isTiny(work: number, isInHeap = true): boolean {
    return work < MIN_NATIVE_NANOSECONDS && isInHeap && !this.planning.isOpenEnded;
  }

  /** Whether a launch should be timed. Reading the clock would be a large part of a short one. */
  wantsTime(isSmall: boolean): boolean {
    if (this.contest || isSmall) return !!this.contest;
    return (
      this.launchNanoseconds > TIMED_NANOSECONDS ||
      this.work > TIMED_NANOSECONDS ||
      this.planning.isOpenEnded ||
      this.launches++ % 8 === 0
    );
  }

  /** Counts a launch, by its estimate if it was not timed. */
  ran(variant: Variant, work: number, nanoseconds: number | undefined, threads: number): void {
    if (this.isTiny(work)) return;
    const guess = work < SMALL_NANOSECONDS ? work : this.launchNanoseconds;
    budget.earned += this.launchNanoseconds = nanoseconds ?? guess;
    this.threads = threads;
    const { contest } = this;
    if (!contest) return void (this.patience -= this.launchNanoseconds);
    const { challenger, trial, isFree } = contest;
    const takesPart =
      nanoseconds !== undefined && (variant === challenger || variant === this.best);
    const hasWon = takesPart ? trial.add(variant === challenger, work, nanoseconds) : undefined;
    if (hasWon === undefined) return;
    if (!isFree) budget.spent += Math.max(0, trial.loss);
    const name = ({ code, account }: Variant): string =>
      `${code.generator} with ${account.schedule}`;
    this.verdicts.push(
      `${name(challenger)} took ${trial.ratio.toFixed(2)} times as long as ${name(this.best)}`,
    );
    if (hasWon) this.best = challenger;
    this.candidates.remember(this.best);
    this.contest = undefined;
    this.patience = 0;
  }

  /** Takes the next step, if it is due. With `hurries`, a hot kernel looks at its build in any case. */
  advance(hurries = false): void {
    if (this.contest || (this.patience > 0 && !(hurries && this.build))) return;
    this.patience = POLL_NANOSECONDS;
    try {
      compiling(() => (this.build ? this.collect() : this.start()));
    } catch (error) {
      this.build = undefined;
      if (
        this.codegen === 'auto' &&
        this.best.code.generator !== 'native' &&
        !this.verdicts.length &&
        !this.failure
      ) {
        this.failure = (error as Error).message;
        this.candidates = this.candidatesOn('wasm', true)!;
        this.candidates.first();
      } else this.patience = Infinity;
    }
  }

  private start(): void {
    const { tune } = settings();
    const isLeavingWasm =
      this.codegen === 'auto' && !this.failure && !this.candidates.machine.isNative;
    const wasHot = this.isHot;
    this.isHot = true;
    if (isLeavingWasm) {
      const native = this.candidatesOn('native', false);
      if (!native) return;
      this.candidates = native;
    }
    const { candidates } = this;
    const recalled =
      tune && candidates.machine.isNative && (isLeavingWasm || !wasHot)
        ? candidates.recall(this.threads)
        : undefined;
    if (recalled) this.verdicts.push('an earlier run of the program has timed it');
    if (typeof recalled === 'object') return this.order(recalled, true, true);
    if (isLeavingWasm && !recalled) return this.order(candidates.first(), true, !tune);

    const next = tune ? candidates.next(this.best) : undefined;
    if (!next) this.patience = tune ? Infinity : SAVING_NANOSECONDS;
    else if (
      !canAfford(
        this.charge(this.buildNanoseconds ?? BUILD_NANOSECONDS[next.generator]) +
          2 * this.launchNanoseconds,
      )
    )
      this.patience = SAVING_NANOSECONDS;
    else {
      candidates.take(next);
      this.order(next, false, false);
    }
  }

  /** What a build in the background costs the launches. It takes one of their cores, unless one is idle. */
  private charge(nanoseconds: number): number {
    return (
      nanoseconds && nanoseconds * (this.threads < toolchain().cores() ? 0.15 : 1 / this.threads)
    );
  }

  /** What `isFree` does not count as tuning, and what `isTrusted` needs no trial. */
  private order(candidate: Candidate, isFree: boolean, isTrusted: boolean): void {
    const before = now();
    const result = startVariant(this, candidate, this.candidates.machine, false);
    this.build = { result, started: now(), isFree, isTrusted };
    if (!isFree) budget.spent += now() - before;
    if (candidate.generator !== 'native') this.collect();
  }

  private collect(): void {
    const { result, started, isFree, isTrusted } = this.build!;
    const challenger = result();
    if (!challenger) return;
    const isNative = challenger.code.generator === 'native';
    // A program that has been idle has not seen when the build ended.
    this.buildNanoseconds = isNative ? Math.min(now() - started, 1e9) : 0;
    if (!isFree) budget.spent += this.charge(this.buildNanoseconds);
    this.build = undefined;
    if (isTrusted) this.best = challenger;
    else this.contest = { challenger, trial: new Trial(!isNative), isFree };
  }

  /** Under `auto`, when native code will run, or why it does not. */
  get nativeStatus(): string | undefined {
    if (this.codegen !== 'auto') return undefined;
    if (this.failure) return `it is not available, because ${this.failure}`;
    if (this.best.code.generator === 'native')
      return 'it is built, and runs the launches that are long enough to gain';
    if (this.contest) return 'it is built, and is being timed against Wasm';
    if (this.verdicts.length) return 'it was timed, and was no faster than Wasm';
    return this.isHot
      ? 'it is being built'
      : `it is built once the kernel has run for ${HOT_NANOSECONDS / 1e6} ms`;
  }

  /** Why the schedule was chosen, and what has been timed. */
  get history(): string {
    if (this.contest) return 'It takes turns with another, until one has proved faster.';
    if (this.verdicts.length) return `It is the fastest so far: ${this.verdicts.join('; ')}.`;
    const more =
      settings().tune && this.codegen !== 'js'
        ? `Others are timed once the kernel has run for ${HOT_NANOSECONDS / 1e6} ms.`
        : 'No others are timed.';
    return `It is the cost model's first choice. ${more}`;
  }
}
