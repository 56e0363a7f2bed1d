import { THREAD_OFFSET } from '../ir/kernel.js';
import { Diagnostic } from '../source.js';

const ALIGNMENT = 64;

/** Hands out the parts of a thread's scratch memory that follow a header. */
export class ScratchLayout {
  readonly #offsets = new Map<object, number>();

  constructor(private used: number) {}

  offsetOf(owner: object, bytes: number): number {
    if (!this.#offsets.has(owner)) {
      this.#offsets.set(owner, this.used);
      this.used += ALIGNMENT * Math.ceil(bytes / ALIGNMENT);
    }
    if (this.used <= THREAD_OFFSET) return this.#offsets.get(owner)!;
    throw new Diagnostic(
      'needs too much memory for its local values',
      'Keep large work arrays in a View, or use a smaller team.',
    );
  }
}
