// Two variants take turns on the program's own launches, until one has proved faster.

/** A variant must be this much faster to replace another, so that noise decides nothing. */
const MARGIN = 0.97;

/** So many timings on each side, and so long in all, are enough for a verdict. */
const [ENOUGH_SAMPLES, ENOUGH_NANOSECONDS] = [7, 4e6];
const MOST_SAMPLES = 400;

/** Two timings of launches as long as this are enough. */
const LONG_NANOSECONDS = 20e6;

/** An engine runs new Wasm unoptimized for about this long. */
const WARM_UP_NANOSECONDS = 25e6;

const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

/** Whether a number has an odd count of set bits. Turns in that order match no program's period. */
function isOdd(bits: number): boolean {
  let odd = false;
  for (; bits; bits &= bits - 1) odd = !odd;
  return odd;
}

/** The timings of a holder and a challenger. */
export class Trial {
  /** For each side, the time of each launch over its work. */
  readonly #samples: [number[], number[]] = [[], []];
  readonly #work = [0, 0];
  readonly #time = [0, 0];
  #turn = 0;
  #latest?: boolean;
  #warmUp: number;

  constructor(isWasm: boolean) {
    this.#warmUp = isWasm ? WARM_UP_NANOSECONDS : 1;
  }

  /** Whether the challenger runs the next launch. Short launches come in threes. */
  get isChallengersTurn(): boolean {
    return this.#warmUp > 0 || !isOdd(Math.floor(this.#turn / 3));
  }

  /** The challenger's time over the holder's. */
  get ratio(): number {
    return median(this.#samples[1]) / median(this.#samples[0]);
  }

  /** How much longer the launches have taken than on the holder alone, in nanoseconds. */
  get loss(): number {
    return this.#samples[0].length ? this.#time[1] - this.#work[1] * median(this.#samples[0]) : 0;
  }

  /** Counts a launch. Returns whether the challenger has won, once that is known. */
  add(isChallenger: boolean, work: number, nanoseconds: number): boolean | undefined {
    const side = Number(isChallenger);
    const isLong = nanoseconds >= LONG_NANOSECONDS;
    this.#work[side] += work;
    this.#time[side] += nanoseconds;
    // The first launch loads the code, and one after a change finds the caches as the other left them.
    const counts = isLong || (this.#warmUp <= 0 && this.#latest === isChallenger);
    if (this.#warmUp > 0) this.#warmUp -= isChallenger ? nanoseconds : 0;
    else if (!isLong) this.#turn++;
    if (isLong) this.#turn += 3 - (this.#turn % 3);
    this.#latest = isChallenger;
    if (counts) this.#samples[side].push(nanoseconds / work);

    const [held, own] = this.#samples;
    const fewest = Math.min(held.length, own.length);
    if (!fewest) return undefined;
    if (
      (fewest >= 2 || isLong) &&
      Math.min(...own) > 1.4 * Math.max(median(held), ...held.slice(0, 2))
    )
      return false;
    const isEnough =
      fewest >= ENOUGH_SAMPLES &&
      (Math.min(...this.#time) >= ENOUGH_NANOSECONDS || fewest >= MOST_SAMPLES);
    return isEnough || (isLong && fewest >= 2) ? this.ratio < MARGIN : undefined;
  }
}
