// The search for a hot kernel's fastest code. Candidates are built in the background and timed against
// the best so far. Launches poll for the builds, so a loop that never yields gets them too.

import type { Generator } from '../../compiler/executable.js';
import type { Proposals } from '../../compiler/schedule/propose.js';
import { compiling } from '../hooks.js';
import { toolchain, type Pending } from '../native.js';
import { settings } from '../runtime.js';
import type { Codegen } from '../settings.js';
import { canAfford } from './allowance.js';
import { budget } from './budget.js';
import { Candidates } from './candidates.js';
import { Trial } from './trial.js';
import { machineOf, startVariant, type Candidate, type Source, type Variant } from './variant.js';

export { variationsOf } from '../../compiler/schedule/variations.js';

/** How long a kernel runs between two looks at its build, and at the budget. */
const [POLL_NANOSECONDS, SAVING_NANOSECONDS] = [1e6, 50e6];

/** What a build is expected to take, until one has been timed. */
const BUILD_NANOSECONDS = { native: 300e6, wasm: 0, js: 0 };

const now = (): number => 1e6 * performance.now();

/** The search for one plan. */
export class Search {
  /** Why there will be no native code. */
  failure?: string;
  #best: Variant;
  private candidates: Candidates;
  /** How much longer the kernel runs before the next step. Infinity once there is none. */
  #patience = 0;
  #isHot = false;
  #build?: {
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
  readonly #verdicts: string[] = [];
  #threads = 1;
  #buildNanoseconds?: number;

  /** `proposals` are those that `first` came from. */
  constructor(
    private readonly source: Source & { readonly codegen: Codegen },
    first: Variant,
    proposals: Proposals,
  ) {
    const { generator } = first.code;
    this.#best = first;
    this.candidates = new Candidates(
      source.planning,
      generator,
      machineOf(generator, true)!,
      proposals,
    );
    this.candidates.first();
  }

  #candidatesOn(generator: Generator, waits: boolean): Candidates | undefined {
    const machine = machineOf(generator, waits);
    return machine && new Candidates(this.source.planning, generator, machine);
  }

  /** The variant whose turn it is. */
  get next(): Variant {
    return this.contest?.trial.isChallengersTurn ? this.contest.challenger : this.#best;
  }

  get isTiming(): boolean {
    return !!this.contest;
  }

  /** Counts a launch. `counted` is its time, or else an estimate. */
  ran(variant: Variant, work: number, nanoseconds: number | undefined, counted: number): void {
    const { contest } = this;
    if (!contest) return void (this.#patience -= counted);
    const { challenger, trial, isFree } = contest;
    const takesPart =
      nanoseconds !== undefined && (variant === challenger || variant === this.#best);
    const hasWon = takesPart ? trial.add(variant === challenger, work, nanoseconds) : undefined;
    if (hasWon === undefined) return;
    if (!isFree) budget.spent += Math.max(0, trial.loss);
    const name = ({ code, account }: Variant): string =>
      `${code.generator} with ${account.schedule}`;
    this.#verdicts.push(
      `${name(challenger)} took ${trial.ratio.toFixed(2)} times as long as ${name(this.#best)}`,
    );
    if (hasWon) this.#best = challenger;
    this.candidates.remember(this.#best);
    this.contest = undefined;
    this.#patience = 0;
  }

  /** Takes the next step, if it is due, after a launch of this length on so many threads. */
  advance(hurries: boolean, threads: number, launchNanoseconds: number): void {
    if (this.contest || (this.#patience > 0 && !(hurries && this.#build))) return;
    this.#patience = POLL_NANOSECONDS;
    this.#threads = threads;
    try {
      compiling(() => (this.#build ? this.#collect() : this.#start(launchNanoseconds)));
    } catch (error) {
      this.#build = undefined;
      if (
        this.source.codegen === 'auto' &&
        this.#best.code.generator !== 'native' &&
        !this.#verdicts.length &&
        !this.failure
      ) {
        this.failure = (error as Error).message;
        this.candidates = this.#candidatesOn('wasm', true)!;
        this.candidates.first();
      } else this.#patience = Infinity;
    }
  }

  #start(launchNanoseconds: number): void {
    const { tune } = settings();
    const isLeavingWasm =
      this.source.codegen === 'auto' && !this.failure && !this.candidates.machine.isNative;
    const wasHot = this.#isHot;
    this.#isHot = true;
    if (isLeavingWasm) {
      const native = this.#candidatesOn('native', false);
      if (!native) return;
      this.candidates = native;
    }
    const { candidates } = this;
    const recalled =
      tune && candidates.machine.isNative && (isLeavingWasm || !wasHot)
        ? candidates.recall(this.#threads)
        : undefined;
    if (recalled) this.#verdicts.push('an earlier run of the program has timed it');
    if (typeof recalled === 'object') return this.#order(recalled, true, true);
    if (isLeavingWasm && !recalled) return this.#order(candidates.first(), true, !tune);

    const next = tune ? candidates.next(this.#best) : undefined;
    if (!next) this.#patience = tune ? Infinity : SAVING_NANOSECONDS;
    else if (
      !canAfford(
        this.#charge(this.#buildNanoseconds ?? BUILD_NANOSECONDS[next.generator]) +
          2 * launchNanoseconds,
      )
    )
      this.#patience = SAVING_NANOSECONDS;
    else {
      candidates.take(next);
      this.#order(next, false, false);
    }
  }

  /** What a build in the background costs the launches. It takes one of their cores, unless one is idle. */
  #charge(nanoseconds: number): number {
    return (
      nanoseconds && nanoseconds * (this.#threads < toolchain().cores() ? 0.15 : 1 / this.#threads)
    );
  }

  /** What `isFree` does not count as tuning, and what `isTrusted` needs no trial. */
  #order(candidate: Candidate, isFree: boolean, isTrusted: boolean): void {
    const before = now();
    const result = startVariant(this.source, candidate, this.candidates.machine, false);
    this.#build = { result, started: now(), isFree, isTrusted };
    if (!isFree) budget.spent += now() - before;
    if (candidate.generator !== 'native') this.#collect();
  }

  #collect(): void {
    const { result, started, isFree, isTrusted } = this.#build!;
    const challenger = result();
    if (!challenger) return;
    const isNative = challenger.code.generator === 'native';
    // A program that has been idle has not seen when the build ended.
    this.#buildNanoseconds = isNative ? Math.min(now() - started, 1e9) : 0;
    if (!isFree) budget.spent += this.#charge(this.#buildNanoseconds);
    this.#build = undefined;
    if (isTrusted) this.#best = challenger;
    else this.contest = { challenger, trial: new Trial(!isNative), isFree };
  }

  /** Under `auto`, when native code will run, or why it does not. */
  get nativeStatus(): string {
    if (this.failure) return `it is not available, because ${this.failure}`;
    if (this.#best.code.generator === 'native')
      return 'it is built, and runs the launches that are long enough to gain';
    if (this.contest) return 'it is built, and is being timed against Wasm';
    if (this.#verdicts.length) return 'it was timed, and was no faster than Wasm';
    return 'it is being built';
  }

  /** What has been timed, if anything. */
  get history(): string | undefined {
    if (this.contest) return 'It takes turns with another, until one has proved faster.';
    return this.#verdicts.length
      ? `It is the fastest so far: ${this.#verdicts.join('; ')}.`
      : undefined;
  }
}
