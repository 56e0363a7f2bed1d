// A radix sort from the least significant digit. Each pass counts the digits of each block, scans
// the counts, and has each block move its elements in order, which keeps the sort stable.

import { capture } from '../compiler/capture.js';
import { bytesOf, isBig, type DType } from '../compiler/dtype.js';
import { highWord, lowWord } from '../compiler/math/intrinsics.js';
import { parallelFor } from '../core/dispatch.js';
import { backlog } from '../core/device/backlog.js';
import { deviceOf, launch } from '../core/launch/launch.js';
import { Request } from '../core/launch/request.js';
import { BitwiseOr } from '../core/reducers.js';
import { settings, spaceNamed } from '../core/runtime.js';
import type { ExecutionSpace } from '../core/space.js';
import { View } from '../core/view/view.js';
import {
  checkLengths,
  dtypeFor,
  nowOrRecorded,
  policyFor,
  refuseRecording,
  sharing,
  scanInOrder,
  type AlgorithmOptions,
  type Indexed,
  type Sequence,
} from './sequence.js';

/** One of the two words of an unsigned integer that is ordered as the key is. */
type WordOf = (key: never, isHigh: boolean, offset: number) => number;

const floatWord = capture(
  () => [highWord, lowWord],
  (key: number, isHigh: boolean): number => {
    const flip = highWord(key) >> 31;
    const word = isHigh ? highWord(key) ^ (flip | (1 << 31)) : lowWord(key) ^ flip;
    return key !== key ? -1 : word;
  },
);
const integerWord = (key: number, _: boolean, offset: number): number => key + offset;
const bigWord = (key: bigint, isHigh: boolean, offset: number): number =>
  isHigh ? Number((key >> 32n) & 0xffffffffn) + offset : Number(key & 0xffffffffn);

/** How a dtype's keys are taken apart: the first and the last bit that tell them apart, of 64. */
function keyingFor(dtype: DType): { wordOf: WordOf; first: number; last: number; offset: number } {
  const bits = 8 * bytesOf(dtype);
  // A float32 as a float64 has 29 zeros at its end.
  if (dtype.startsWith('float'))
    return { wordOf: floatWord, first: bits === 32 ? 29 : 0, last: 64, offset: 0 };
  const offset = dtype.startsWith('int') ? 2 ** (Math.min(bits, 32) - 1) : 0;
  return { wordOf: isBig(dtype) ? bigWord : integerWord, first: 0, last: bits, offset };
}

interface Side {
  readonly keys: Indexed<never>;
  readonly values?: Indexed<never>;
}

/** The kernels of one pass. */
class Pass {
  constructor(
    readonly from: Side,
    readonly to: Side,
    /** A row for each block. */
    readonly counts: View<'int32', 2>,
    readonly digit: {
      wordOf: WordOf;
      offset: number;
      isHigh: boolean;
      shift: number;
      mask: number;
    },
    readonly blockLength: number,
  ) {}

  digitOf(key: never): number {
    const { wordOf, isHigh, offset, shift, mask } = this.digit;
    return (wordOf(key, isHigh, offset) >>> shift) & mask;
  }

  count(block: number): void {
    const [{ keys }, counts] = [this.from, this.counts[block]];
    for (let digit = 0; digit < counts.length; digit++) counts[digit] = 0;
    const end = Math.min(keys.length, (block + 1) * this.blockLength);
    for (let i = block * this.blockLength; i < end; i++) counts[this.digitOf(keys[i])]++;
  }

  move(block: number): void {
    const [{ from, to }, places] = [this, this.counts[block]];
    const end = Math.min(from.keys.length, (block + 1) * this.blockLength);
    for (let i = block * this.blockLength; i < end; i++) {
      const key = from.keys[i];
      const place = places[this.digitOf(key)]++;
      to.keys[place] = key;
      if (to.values) to.values[place] = from.values![i];
    }
  }
}

function placeDigits(k: number, before: number, final: boolean, counts: View<'int32', 2>): number {
  const [block, digit] = [k % counts.length, Math.floor(k / counts.length)];
  const count = counts[block][digit];
  if (final) counts[block][digit] = before;
  return before + count;
}

function copySide(i: number, { from, to }: Record<'from' | 'to', Side>): void {
  to.keys[i] = from.keys[i];
  if (to.values) to.values[i] = from.values![i];
}

/** Below this, a block's counts would cost more than its elements. */
const ELEMENTS_PER_COUNT = 4;
const MIN_HOST_BLOCK = 1 << 14;
const BLOCKS_PER_THREAD = 4;

const spaceFor = ({ space }: AlgorithmOptions): ExecutionSpace =>
  spaceNamed(space?.toLowerCase() ?? settings().space);

function planBlocks(
  length: number,
  options: AlgorithmOptions,
): { bits: number; blockLength: number } {
  const space = spaceFor(options);
  if (deviceOf(space)) return { bits: 8, blockLength: ELEMENTS_PER_COUNT << 8 };
  const blockLength = Math.max(
    MIN_HOST_BLOCK,
    Math.ceil(length / (BLOCKS_PER_THREAD * space.concurrency)),
  );
  return { bits: length >= ELEMENTS_PER_COUNT << 11 ? 11 : 8, blockLength };
}

/** Shorter data is sorted in about the time that it takes to look at it. */
const MIN_SURVEYED = 1 << 10;

type Keying = ReturnType<typeof keyingFor>;

function addDifferences(
  i: number,
  [low, high]: number[],
  { keys, wordOf, offset }: Side & Keying,
): number[] {
  const difference = (isHigh: boolean): number =>
    wordOf(keys[i], isHigh, offset) ^ wordOf(keys[0], isHigh, offset);
  return [low | difference(false), high | difference(true)];
}

/** The bits in which keys may differ, in their low and their high word. The others need no pass. */
function varyingBits(
  keys: Side['keys'],
  keying: Keying,
  options: AlgorithmOptions,
): readonly number[] {
  // While a device is in use, a result comes too late to plan with.
  if (keys.length < MIN_SURVEYED || backlog.device || deviceOf(spaceFor(options))) return [-1, -1];
  // Keys with a stride of 0 would need no pass, and debug mode is to refuse them at any length.
  if (keys instanceof View && keys.repeats && settings().debug) return [-1, -1];
  const call = [
    'sort: survey',
    policyFor(keys.length, options),
    addDifferences,
    { keys, ...keying },
    [BitwiseOr, BitwiseOr],
  ];
  return launch(new Request('reduce', call)) as number[];
}

function radixSort(keys: Sequence, values: Sequence | undefined, options: AlgorithmOptions): void {
  const { length } = keys;
  if (length < 2) return;
  const like = (sequence: Sequence): View =>
    View.empty([length], { dtype: dtypeFor('sort', sequence), label: 'sort' });
  const { bits, blockLength } = planBlocks(length, options);
  const blocks = Math.ceil(length / blockLength);
  using spareKeys = like(keys);
  using spareValues = values && like(values);
  using counts = View.zeros([blocks, 1 << bits], { dtype: 'int32', label: 'sort' });
  const home = { keys, values } as unknown as Side;
  let [from, to] = [home, { keys: spareKeys, values: spareValues } as unknown as Side];
  const keying = keyingFor(spareKeys.dtype);
  const { wordOf, offset, first, last } = keying;
  const varying = varyingBits(home.keys, keying, options);
  const policy = policyFor(blocks, options, 1);
  // No digit crosses from one word to the other.
  for (let bit = first; bit < last; bit = Math.min(bit + bits, bit < 32 ? 32 : 64)) {
    while (bit < last && !((varying[bit >> 5] >>> (bit % 32)) & 1)) bit++;
    if (bit === last) break;
    const digit = { wordOf, offset, isHigh: bit >= 32, shift: bit % 32, mask: (1 << bits) - 1 };
    const pass = new Pass(from, to, counts, digit, blockLength);
    parallelFor('sort: count', policy, (block, pass) => pass.count(block), pass);
    scanInOrder('sort: scan', policyFor(counts.size, options), placeDigits, counts);
    parallelFor('sort: move', policy, (block, pass) => pass.move(block), pass);
    [from, to] = [to, from];
  }
  if (from !== home) parallelFor('sort: copy', policyFor(length, options), copySide, { from, to });
}

/** Sorts in place, in ascending order, as a typed array does: -0 before 0, and NaN last. */
export function sort(data: Sequence, options: AlgorithmOptions = {}): void {
  dtypeFor('sort', data, options);
  nowOrRecorded(() => radixSort(data, undefined, options));
}

/** Sorts the keys in place, and moves each value with its key. Equal keys keep their order. */
export function sortByKey(keys: Sequence, values: Sequence, options: AlgorithmOptions = {}): void {
  for (const sequence of [keys, values]) dtypeFor('sortByKey', sequence, options);
  checkLengths('sortByKey', keys, values);
  if (sharing(keys, values) !== 'none')
    throw new Error('sortByKey has the same data as keys and as values. Use sort, or copy one.');
  nowOrRecorded(() => radixSort(keys, values, options));
}

/** The indices that would sort the data. Those of equal elements ascend. */
export async function argsort(
  data: Sequence,
  options: AlgorithmOptions = {},
): Promise<View<'int32', 1>> {
  const dtype = dtypeFor('argsort', data, options);
  refuseRecording('argsort');
  using keys = View.zeros([data.length], { dtype, label: 'sort' });
  const order = View.zeros([data.length], { dtype: 'int32', label: 'argsort' });
  const start = (
    i: number,
    { data, keys, order }: Record<'data' | 'keys' | 'order', Indexed>,
  ): void => {
    keys[i] = data[i];
    order[i] = i;
  };
  parallelFor('argsort', policyFor(data.length, options), start, {
    data: data as Indexed,
    keys: keys as Indexed,
    order,
  });
  radixSort(keys, order, options);
  return order;
}
