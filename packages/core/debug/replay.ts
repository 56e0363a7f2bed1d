// A plain function cannot pause at a barrier. So a member stops there, and is later called again
// from its start. What it has done before is then answered from a journal, and has no effect.

import { output } from '../printf.js';

/** Thrown through the user's function at a barrier that other members have yet to reach. */
const PAUSE = new Error('This member waits at a barrier.');

const LOUD = ['log', 'info', 'warn', 'error', 'debug', 'table', 'trace', 'dir'] as const;

/** Silences the console and `printf`, until the result is called. */
function mute(): () => void {
  const saved = Object.fromEntries(LOUD.map((name) => [name, console[name]]));
  for (const name of LOUD) console[name] = () => undefined;
  output.isMuted = true;
  return () => {
    Object.assign(console, saved);
    output.isMuted = false;
  };
}

/** Saves some elements that no journal sees. Its result puts them back. */
export type Rewindable = () => () => void;

/** The calls of one member of a team. */
export class Replay {
  /** How many barriers this call has passed. */
  passed = 0;
  private readonly journal: unknown[] = [];
  private position = 0;
  /** How many it must pass before it does anything new. */
  private resumesAt = 0;
  private unmute?: () => void;
  /** Each puts those elements back as the member found them after so many barriers. */
  private readonly rewinds: (() => void)[] = [];

  constructor(private readonly save?: Rewindable) {}

  /** Runs the member up to its next new barrier. Returns its result if it ends first. */
  run<T>(member: () => T): { value: T } | undefined {
    this.passed = this.position = 0;
    if (this.save) this.rewinds[this.resumesAt] = this.save();
    this.rewinds[0]?.();
    if (this.resumesAt) this.unmute = mute();
    try {
      return { value: member() };
    } catch (error) {
      if (error !== PAUSE) throw error;
      this.resumesAt++;
      return undefined;
    } finally {
      this.unmute?.();
    }
  }

  /** The result of `perform`, which only the first call that comes here runs. */
  once<T>(perform: () => T): T {
    if (this.position === this.journal.length) this.journal.push(perform());
    return this.journal[this.position++] as T;
  }

  barrier(): void {
    if (this.passed === this.resumesAt) throw PAUSE;
    if (++this.passed === this.resumesAt) this.unmute?.();
    this.rewinds[this.passed]?.();
  }
}
