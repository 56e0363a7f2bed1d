// AVX2 shuffles within each 16 bytes of a register at full speed, and across them slowly. So each
// half of a vector is loaded from the place where its lanes' elements are, and stored there.
// The lanes of one half are called a run.

import { bytesOf } from '../../dtype.js';
import type { Machine } from '../../ir/machine.js';
import type { Overlap, Procedure, Store, Value } from '../../ir/nodes.js';
import { LANE_BYTES, TRUE, addressIn, i32 } from '../../ir/nodes.js';
import { accessesIn, flatten } from '../../ir/walk.js';
import { removeDeadCode } from '../remove-dead-code.js';
import { Shuffler, shuffleAccesses, vectorOf, type Block, type Strided } from './shuffles.js';
import { asWords, shuffleRuns, splitWord } from './weave.js';

const RUN_BYTES = 16;

/** Like {@link shuffleAccesses}, for AVX2. */
export function shuffleInRuns(
  procedure: Procedure,
  overlap: Overlap,
  machine: Machine,
  transposes: boolean,
): Procedure {
  const whole = shuffleAccesses(procedure, overlap, machine, transposes);
  if (whole === procedure) return whole;
  // Whole vectors need half the loads, and are better where they are used as they lie.
  const { body } = removeDeadCode(whole);
  const shuffles = flatten(body).filter((node) => node.kind === 'op' && node.op === 'shuffle');
  const accesses = accessesIn(body).filter((access) => addressIn(access).length > 1);
  return 3 * shuffles.length <= accesses.length && !transposes
    ? whole
    : new RunShuffler(overlap, machine, transposes).run(procedure);
}

const isNarrower = (access: Strided): boolean =>
  bytesOf(access.buffer.dtype) < LANE_BYTES[vectorOf(access).type];

class RunShuffler extends Shuffler {
  protected override runOf({ stride }: Block, access: Strided): number {
    const { type, lanes } = vectorOf(access);
    const run = RUN_BYTES / LANE_BYTES[type];
    return stride < 0 || isNarrower(access) ? lanes!.count : Math.min(run, lanes!.count);
  }

  protected override address(block: Block, member: Strided, k: number, back = 0): Value[] {
    const { b } = this;
    const run = this.runOf(block, member);
    if (run === vectorOf(member).lanes!.count) return super.address(block, member, k, back);
    const step = this.value(addressIn(member)[1]);
    // A square is cut into strips that are a run wide, and vector k is in row k % run of its strip.
    const along = block.stride
      ? i32(k * run - back)
      : b.exact('add', b.exact('mul', step, i32(k % run)), i32(k - (k % run)));
    const start = b.exact('add', this.startOf(block, member), along);
    return [start, b.exact('mul', step, i32(run)), TRUE, i32(run)];
  }

  protected override transposed(rows: readonly Value[], run: number): readonly Value[] {
    if (run === rows.length) return super.transposed(rows, run);
    const zipped = (strip: readonly Value[]): Value[] =>
      strip.map((_, k) =>
        shuffleRuns(
          this.b,
          [strip[k >> 1], strip[(k + run) >> 1]],
          run,
          (lane) => (lane & 1) * run + (((k & 1) * run + lane) >> 1),
        ),
      );
    return rows.flatMap((_, first) => {
      if (first % run) return [];
      let strip = rows.slice(first, first + run);
      for (let bit = 1; bit < run; bit *= 2) strip = zipped(strip);
      return strip;
    });
  }

  /** Narrow elements are put together in their lanes first, and the gaps are then closed. */
  protected override store(block: Block, node: Store, values: readonly Value[]): void {
    const { b } = this;
    const { stride } = block;
    const { type, lanes } = values[0];
    const bytes = bytesOf(node.buffer.dtype);
    const [together, run] = [LANE_BYTES[type] / bytes, RUN_BYTES / bytes];
    if (stride <= 0 || together < 2 || stride === together || lanes!.count * together < run)
      return super.store(block, node, values);
    const words = asWords(b, values, bytes).map((word) => splitWord(b, word, bytes));
    const elements = (run / together) * stride;
    for (let first = 0; first < elements; first += run) {
      const piece = shuffleRuns(b, words, run, (lane) => {
        const element = Math.min(first + lane, elements - 1);
        const [owner, place] = [Math.floor(element / stride), element % stride];
        return Math.floor(place / together) * run + owner * together + (place % together);
      });
      const start = b.exact('add', this.startOf(block, node), i32(first));
      const used = i32(Math.min(run, elements - first));
      b.store(node.buffer, [piece, start, i32(elements), TRUE, used]);
    }
  }
}
