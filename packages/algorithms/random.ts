// Philox4x32-10, from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3"
// (SC 2011). A draw is a function of the seed and a counter, so no state is shared or stored.

import { capture } from '../compiler/capture.js';
import { abort } from '../core/printf.js';
import { invalid } from '../core/validation.js';

/** Four unsigned 32-bit integers. */
type Words = [number, number, number, number];

/** The high word of the product of two unsigned words. */
function highProduct(a: number, b: number): number {
  const [aLow, aHigh, bLow, bHigh] = [a & 0xffff, a >>> 16, b & 0xffff, b >>> 16];
  const middle = Math.imul(aHigh, bLow) + (Math.imul(aLow, bLow) >>> 16);
  const carried = Math.imul(aLow, bHigh) + (middle & 0xffff);
  return Math.imul(aHigh, bHigh) + (middle >>> 16) + (carried >>> 16);
}

const philox = capture(
  () => [highProduct],
  (counter: Readonly<Words>, key: readonly [number, number]): Words => {
    let [a, b, c, d] = [counter[0] | 0, counter[1] | 0, counter[2] | 0, counter[3] | 0];
    for (let round = 0; round < 10; round++) {
      const first = highProduct(0xcd9e8d57, c) ^ b ^ ((key[0] | 0) + round * 0x9e3779b9);
      const third = highProduct(0xd2511f53, a) ^ d ^ ((key[1] | 0) + round * 0xbb67ae85);
      [a, b, c, d] = [first, Math.imul(0xcd9e8d57, c), third, Math.imul(0xd2511f53, a)];
    }
    return [a >>> 0, b >>> 0, c >>> 0, d >>> 0];
  },
);

/** 44 bits, which every space holds exactly. */
const bitsOf = (high: number, low: number): number => high * 4096 + (low >>> 20);

/** The draws of one iteration. Each takes the stream's next block of words. */
export interface RandomStream {
  /** From `low` up to `high`, by default from 0 up to 1, in 2^44 steps. */
  uniform(low?: number, high?: number): number;
  /** By default with a mean of 0 and a standard deviation of 1. */
  normal(mean?: number, deviation?: number): number;
  /** A whole number from 0 up to, and without, `high`. By default, any unsigned 32-bit one. */
  integer(high?: number): number;
  /** A whole number from `low` up to, and without, `high`. */
  integer(low: number, high: number): number;
}

/** Counter-based random numbers, for the host and for kernels. */
export class Random {
  /** @internal */
  static captures = (): unknown[] => [abort, bitsOf, philox];
  private readonly key: readonly [number, number];

  /** The seed is a whole number or a BigInt, of which the low 64 bits count. */
  constructor(seed: number | bigint) {
    if (typeof seed !== 'bigint' && !Number.isSafeInteger(seed))
      throw invalid('A seed', seed, 'a whole number or a BigInt');
    const bits = BigInt.asUintN(64, BigInt(seed));
    this.key = [Number(bits & 0xffffffffn), Number(bits >> 32n)];
  }

  /** The generator's output for a counter. The key is the seed, its low word first. */
  words(counter: Readonly<Words>): Words {
    return philox(counter, this.key);
  }

  /** The stream with this index, such as the iteration's. Another `step` gives other streams. */
  stream(index: number, step = 0): RandomStream {
    let draws = 0;
    const next = (): Words => {
      draws = (draws + 1) | 0;
      return this.words([draws - 1, step, index, Math.floor(index / 2 ** 32)]);
    };
    return {
      uniform(low = 0, high = 1) {
        const [a, b] = next();
        return low + (high - low) * (bitsOf(a, b) / 2 ** 44);
      },
      // Box and Muller.
      normal(mean = 0, deviation = 1) {
        const [a, b, c, d] = next();
        const radius = Math.sqrt(-2 * Math.log((bitsOf(a, b) + 1) / 2 ** 44));
        return mean + deviation * radius * Math.cos(2 * Math.PI * (bitsOf(c, d) / 2 ** 44));
      },
      integer(first = 2 ** 32, second?: number) {
        // Rounded bounds are whole numbers, so a float32 kernel keeps the remainder exact.
        const low = second === undefined ? 0 : Math.ceil(first);
        const high = Math.ceil(second ?? first);
        if (!(low < high)) abort('integer(low, high) needs a whole number from low up to high');
        const [a, b] = next();
        return low + (bitsOf(a, b) % (high - low));
      },
    };
  }
}
