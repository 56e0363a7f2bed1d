// Accesses whose lanes lie a stride apart become whole vectors and shuffles, where they cover a
// block of memory: the channels of pixels, the rows of an (n, 3) View, a square of a transpose.

import { distance } from '../../analysis/affine.js';
import { bytesOf } from '../../dtype.js';
import { pickedStride } from '../../ir/byte-picks.js';
import type { Machine } from '../../ir/machine.js';
import type { Load, Node, Overlap, Procedure, Store, Value } from '../../ir/nodes.js';
import { LANE_BYTES, TRUE, addressIn, i32, isConstant, sameValue } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten, isValue, sharing } from '../../ir/walk.js';
import { asWords, goesByHalves, shuffleRuns, splitWord, weave, weaveOperands } from './weave.js';

/** The longest stride whose elements are picked out of whole vectors. */
export const maxShuffledStride = ({ avx }: Machine): number => (avx ? 16 : 8);

/** An access whose lanes may lie a stride apart. */
export type Strided = Load | Store;

/** Accesses to one buffer with one stride, by their distance from the first. */
interface Group {
  readonly members: Map<Strided, number>;
  readonly first: Strided;
}

function isStrided(node: Node): node is Strided {
  if (node.kind !== 'load' && node.kind !== 'store') return false;
  const [offset, stride, mask] = addressIn(node);
  return !!mask && isConstant(mask, true) && !offset.lanes && !isConstant(stride, 1);
}

/** How far one access lies from another that has the same stride. */
function gapBetween(a: Strided, b: Strided): number | undefined {
  const [[first, stride], [second, other]] = [addressIn(a), addressIn(b)];
  return a.buffer === b.buffer && sameValue(stride, other) ? distance(second, first) : undefined;
}

/**
 * Groups the strided accesses in a body. Loads move up to the first of their group and stores down
 * to the last, so nothing between them may touch the same elements, or end the step.
 */
function findGroups(nodes: readonly Node[], overlap: Overlap): Group[] {
  const groups: Group[] = [];
  /** The groups that may grow, with the elements that were touched since they began. */
  const open = new Map<Group, Set<number>>();
  for (const node of nodes) {
    if (!('buffer' in node)) {
      if (!isValue(node) && node.kind !== 'set') open.clear();
      continue;
    }
    let home: Group | undefined;
    for (const [group, stored] of open) {
      const { first, members } = group;
      const gap = isStrided(node) ? gapBetween(first, node) : undefined;
      const touches = sharing(first.buffer, node.buffer, overlap);
      if (gap === undefined) {
        if (touches && (first.kind === 'store' || node.kind !== 'load')) open.delete(group);
      } else if (node.kind === first.kind && (node.kind === 'store' || !stored.has(gap))) {
        members.set(node as Strided, gap);
        home = group;
      } else if (first.kind === 'load' && node.kind === 'store') stored.add(gap);
      else if (first.kind === 'load' || [...members.values()].includes(gap)) open.delete(group);
    }
    if (home || !isStrided(node)) continue;
    // An earlier store may yet move down past this load.
    const pending = [...open.keys()].flatMap(({ first, members }) =>
      first.kind === 'store' ? [...members.keys()] : [],
    );
    groups.push({ first: node, members: new Map([[node, 0]]) });
    open.set(
      groups[groups.length - 1],
      new Set(pending.flatMap((store) => gapBetween(node, store) ?? [])),
    );
  }
  return groups;
}

/** The offsets of a group that one block of memory serves, from `low` on. */
export interface Block {
  readonly group: Group;
  readonly low: number;
  readonly members: readonly Strided[];
  /** A small constant stride, or 0 for a square whose side is the number of lanes. */
  readonly stride: number;
  loaded?: Value[];
}

/** What an access loads or stores. */
export const vectorOf = (access: Strided): Value =>
  access.kind === 'load' ? access : access.args[0];

function blocksOf(group: Group, machine: Machine, transposes: boolean): Block[] {
  const { first, members } = group;
  const given = addressIn(first)[1];
  const literal = given.kind === 'constant' ? Number(given.value) : 0;
  const stride = literal >= -1 && literal <= maxShuffledStride(machine) ? literal : 0;
  const size = Math.abs(stride) || vectorOf(first).lanes!.count;
  const blocks: Block[] = [];
  let offsets = [...new Set(members.values())].sort((a, b) => a - b);
  while (offsets.length && (stride || transposes)) {
    const [low] = offsets;
    const covered = offsets.filter((offset) => offset < low + size);
    // Only a load may leave gaps, and only where they lie between elements that it uses.
    const serves = covered.length === size || (stride > 0 && first.kind === 'load');
    const own = [...members].flatMap(([access, offset]) =>
      covered.includes(offset) ? [access] : [],
    );
    if (serves) blocks.push({ group, low, members: own, stride });
    offsets = offsets.slice(serves ? covered.length : 1);
  }
  return blocks;
}

/** Uses shuffles for small strides, and if it `transposes` also for squares. */
export function shuffleAccesses(
  procedure: Procedure,
  overlap: Overlap,
  machine: Machine,
  transposes: boolean,
): Procedure {
  if (!flatten(procedure.body).some(isStrided)) return procedure;
  const shuffler = new Shuffler(overlap, machine, transposes);
  const result = shuffler.run(procedure);
  return shuffler.blocks.size ? result : procedure;
}

/** Rewrites the blocks of a procedure. */
export class Shuffler extends Rewriter {
  readonly blocks = new Map<Node, Block>();
  /** The block that each new value was loaded from, and its place in a stride. */
  readonly #origins = new Map<Value, { block: Block; place: number }>();

  constructor(
    private readonly overlap: Overlap,
    private readonly machine: Machine,
    private readonly transposes: boolean,
  ) {
    super();
  }

  protected override body(nodes: readonly Node[]): void {
    for (const group of findGroups(nodes, this.overlap))
      for (const block of blocksOf(group, this.machine, this.transposes))
        for (const member of block.members) this.blocks.set(member, block);
    super.body(nodes);
  }

  /** How many lanes take their elements from one stretch of memory. */
  protected runOf(_: Block, access: Strided): number {
    return vectorOf(access).lanes!.count;
  }

  /** The offset of a block, as seen from one of its members. */
  protected startOf({ group, low }: Block, member: Strided): Value {
    return this.b.exact(
      'add',
      this.value(addressIn(member)[0]),
      i32(low - group.members.get(member)!),
    );
  }

  /** The address of its vector `k`. */
  protected address(block: Block, member: Strided, k: number, back = 0): Value[] {
    const { b } = this;
    const { stride } = block;
    const step = this.value(addressIn(member)[1]);
    const { count } = vectorOf(member).lanes!;
    const along =
      stride > 0 ? i32(k * count - back) : stride ? i32(1 - count) : b.exact('mul', step, i32(k));
    return [b.exact('add', this.startOf(block, member), along), i32(1), TRUE];
  }

  protected transposed(rows: readonly Value[], size: number): readonly Value[] {
    for (let bit = 1; bit < size; bit *= 2) {
      const before = rows;
      rows = before.map((_, row) =>
        this.b.shuffle(
          [before[row & ~bit], before[row | bit]],
          (lane) => (lane & bit ? size : 0) + ((lane & ~bit) | (row & bit)),
        ),
      );
    }
    return rows;
  }

  protected override define(node: Value): Value {
    const block = this.blocks.get(node);
    if (!block || node.kind !== 'load') return super.define(node);
    const place = block.group.members.get(node)! - block.low;
    const value = this.#load(block, node, place);
    this.#origins.set(value, { block, place });
    return value;
  }

  #load(block: Block, node: Load, place: number): Value {
    const { b, machine } = this;
    const { group, low, members, stride } = block;
    const { count } = node.lanes!;
    const run = this.runOf(block, node);
    // No vector reaches beyond the last element that is used.
    const end =
      (run - 1) * stride + Math.max(...members.map((one) => group.members.get(one)!)) - low + 1;
    const backOf = (k: number): number => (stride > 0 ? Math.max(0, (k + 1) * run - end) : 0);
    const length = Math.abs(stride) || count;
    const vectors = (block.loaded ??= Array.from({ length }, (_, k) =>
      b.load(node.buffer, this.address(block, node, k, backOf(k)), node),
    ));
    if (pickedStride(node) && (machine.avx || !machine.isNative)) return super.define(node);
    if (!stride) return this.transposed(vectors, run)[place];
    if (stride < 0) return b.shuffle(vectors, (lane) => count - 1 - lane);
    if (backOf(length - 1) || run < 4 || !goesByHalves(stride, node, machine.vectorBytes)) {
      return shuffleRuns(b, vectors, run, (lane) => {
        const element = lane * stride + place;
        return element + backOf(Math.floor(element / run));
      });
    }
    let left = vectors;
    for (let bits = place; left.length > 1; bits >>= 1) {
      const pairs = left;
      left = pairs
        .slice(pairs.length / 2)
        .map((_, k) =>
          shuffleRuns(b, pairs.slice(2 * k, 2 * k + 2), run, (lane) => 2 * lane + (bits & 1)),
        );
    }
    return left[0];
  }

  protected override statement(node: Exclude<Node, Value>): void {
    const block = this.blocks.get(node);
    if (!block || node.kind !== 'store') return super.statement(node);
    const { group, low, members } = block;
    if (node !== members.at(-1)) return;
    const values: Value[] = [];
    for (const member of members)
      values[group.members.get(member)! - low] = this.value(member.args[0]);
    this.store(block, node, values);
  }

  /** Stores a block, given the value for each of its places. */
  protected store(block: Block, node: Store, values: readonly Value[]): void {
    const { b } = this;
    const { stride } = block;
    const { count } = values[0].lanes!;
    const run = this.runOf(block, node);
    const loaded = (parts: readonly Value[]): readonly Value[] | undefined => {
      const source = this.#origins.get(parts[0])?.block;
      const isInPlace = (part: Value, place: number): boolean =>
        this.#origins.get(part)?.block === source && this.#origins.get(part)?.place === place;
      const isAlike = source?.stride === stride && this.runOf(source, source.members[0]) === run;
      return isAlike && parts.every(isInPlace) ? source.loaded : undefined;
    };
    const { vectorBytes } = this.machine;
    let vectors: readonly Value[];
    const bytes = bytesOf(node.buffer.dtype);
    const together = LANE_BYTES[values[0].type] / bytes;
    const woven = (parts: readonly Value[]): Value[] => weave(b, parts, vectorBytes, run);
    if (!stride) vectors = this.transposed(values, run);
    else if (stride < 0) vectors = [b.shuffle(values, (lane) => count - 1 - lane)];
    else if (together > 1 && stride % together === 0)
      vectors = woven(asWords(b, values, bytes)).map((word) => splitWord(b, word, bytes));
    else vectors = weaveOperands(b, values, loaded, woven) ?? woven(values);
    const share = values.length / vectors.length;
    vectors.forEach((vector, k) =>
      b.store(node.buffer, [vector, ...this.address(block, node, k * share)]),
    );
  }
}
