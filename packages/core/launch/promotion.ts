// The generator `auto`: a kernel starts on Wasm, and moves to native code once it has proved hot.
// Launches poll for the build, so a loop that never yields gets it too.

import type { Translation } from '../../compiler/frontend/translate.js';
import { compiling } from '../hooks.js';
import type { Pending } from '../native.js';
import { startNativeVariant, type Conditions, type Variant } from './variant.js';

/** A kernel is built after running this long. A build takes a few tenths of a second of one core. */
const HOT_NANOSECONDS = 50e6;

/** How long a kernel runs between two looks at its build. */
const POLL_NANOSECONDS = 1e6;

/** The way of one Wasm variant to its native successor. */
export class Promotion {
  successor?: Variant;
  /** Why there will be no successor. */
  failure?: string;
  /** How much longer the kernel runs before the next step. */
  private patience = HOT_NANOSECONDS;
  private isHot = false;
  private build?: Pending<Variant>;

  constructor(
    private readonly translation: Translation,
    private readonly conditions: Conditions,
  ) {}

  /** How far it has come, for `explain`. */
  get status(): string {
    if (this.successor) return 'it is built, and runs the launches that are long enough to gain';
    if (this.failure) return `it is not available, because ${this.failure}`;
    return this.isHot
      ? 'it is being built'
      : `it is built once the kernel has run for ${HOT_NANOSECONDS / 1e6} ms`;
  }

  /** Counts the time of a launch. */
  ran(nanoseconds: number): void {
    this.patience -= nanoseconds;
  }

  /** Takes the next step, if it is due. `slots` are those of a launch that is about to run. */
  advance(slots: Float64Array, hurries = false): void {
    if (this.successor || this.failure || (this.patience > 0 && !(hurries && this.isHot))) return;
    this.isHot = true;
    this.patience = POLL_NANOSECONDS;
    try {
      this.build ??= compiling(() =>
        startNativeVariant(this.translation, this.conditions, slots, false),
      );
      this.successor = this.build?.();
    } catch (error) {
      this.failure = (error as Error).message;
    }
  }
}
