/** A place in the text of a function, and the calls that led there. */
export interface Location {
  readonly text: string;
  readonly offset: number;
  /** Names of the helpers that were entered, outermost first. */
  readonly calls: readonly string[];
}

/** A workunit that cannot be compiled, or that went wrong while it ran. */
export class KernelError extends Error {
  override readonly name = 'KernelError';
}

/** What went wrong, before the kernel's label is known: kernels are cached without their label. */
export class Diagnostic extends Error {
  constructor(
    /** Continues a sentence that starts with the kernel's label. */
    readonly problem: string,
    readonly fix: string,
    readonly location?: Location,
    /** Which of a fused kernel's launches failed while it ran; -1 is the last. */
    readonly stage?: number,
  ) {
    super(problem);
  }

  /** The error that the user sees. */
  inKernel(label: string): KernelError {
    const calls = this.location?.calls ?? [];
    const shown = calls.length > 6 ? [...calls.slice(0, 3), '…', ...calls.slice(-2)] : calls;
    const chain = calls.length ? `, in ${shown.join(' → ')},` : '';
    const lines = [`${JSON.stringify(label)}${chain} ${this.problem}.`];
    if (this.location) lines.push(excerpt(this.location));
    return new KernelError(
      [...lines, this.fix].join('\n'),
      this.cause ? { cause: this.cause } : {},
    );
  }
}

// Minified functions are one long line, of which this many columns are shown on each side.
const CONTEXT = 60;

function excerpt({ text, offset }: Location): string {
  const before = text.slice(0, offset).split('\n');
  let left = before[before.length - 1].replaceAll('\t', ' ').trimStart();
  let right = text.slice(offset).split(/\r?\n/)[0];
  if (left.length > CONTEXT) left = `…${left.slice(-CONTEXT)}`;
  if (right.length > CONTEXT) right = `${right.slice(0, CONTEXT)}…`;
  const number = String(before.length).padStart(3);
  const margin = ' '.repeat(number.length);
  return `${number} | ${left}${right}\n${margin} | ${' '.repeat(left.length)}^`;
}
