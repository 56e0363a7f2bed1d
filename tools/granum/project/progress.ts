/** Milliseconds before the first report, and between reports. */
const ON_A_TERMINAL = { first: 500, every: 100 };
const IN_A_LOG = { first: 2000, every: 5000 };

interface Stream {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Tells how far long work has come: in one line on a terminal, and a line at a time in a log. */
export class Progress {
  private readonly pace: typeof IN_A_LOG;
  private due: number;
  private isShown = false;

  constructor(
    private readonly stream: Stream,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.pace = stream.isTTY ? ON_A_TERMINAL : IN_A_LOG;
    this.due = now() + this.pace.first;
  }

  /** `fraction` is unknown for a pipe. */
  update(features: number, fraction: number | undefined): void {
    if (this.now() < this.due) return;
    this.due = this.now() + this.pace.every;
    const part = fraction === undefined ? '' : `${Math.floor(100 * Math.min(fraction, 1))}%, `;
    const text = `granum: ${part}${features.toLocaleString('en-US')} features`;
    this.isShown = !!this.stream.isTTY;
    this.stream.write(this.isShown ? `\r${text}\x1b[K` : `${text}\n`);
  }

  /** Takes the line off the terminal. */
  clear(): void {
    if (this.isShown) this.stream.write('\r\x1b[K');
    this.isShown = false;
  }
}
