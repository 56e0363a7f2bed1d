// Cuts a domain into tiles.

import { SLOT, type Pattern } from '../../compiler/ir/kernel.js';
import type { Tiling } from '../../compiler/schedule/planning.js';
import type { Domain } from '../policy.js';

/** Kernels count tiles, and the iterations along a tile, in int32. */
const MAX_COUNT = 2 ** 30;
/** Enough iterations to hide a tile's overhead, and few enough to balance the threads. */
const TILE_ITERATIONS = 16384;
const TILES_PER_THREAD = 16;

const powerOfTwoBelow = (x: number): number =>
  x >= MAX_COUNT ? MAX_COUNT : 1 << (31 - Math.clz32(x | 1));

/**
 * The iterations in a tile of a reduction or scan. This fixes the order of the joins, so it
 * depends on the range alone: about its square root, and more in a short range.
 */
function treeTileIterations(iterations: number): number {
  const few = Math.min(256, powerOfTwoBelow(iterations / 8));
  return Math.max(few, powerOfTwoBelow(Math.sqrt(iterations)));
}

function tileIterations(
  iterations: number,
  pattern: Pattern,
  { isOrderless }: Tiling,
  threads: number,
): number {
  if (pattern !== 'for') {
    const long = isOrderless ? Math.min(TILE_ITERATIONS, powerOfTwoBelow(iterations / 32)) : 1;
    return Math.max(long, treeTileIterations(iterations));
  }
  if (!threads) return MAX_COUNT;
  const even = Math.min(TILE_ITERATIONS, Math.ceil(iterations / (threads * TILES_PER_THREAD)));
  return Math.max(even, Math.ceil(iterations / 2 ** 24));
}

/** Writes the domain's bounds to the slots, and as each tile size the longest that the policy allows. */
export function writeBounds({ begin, end, tile }: Domain, slots: Float64Array): void {
  for (let axis = 0; axis < begin.length; axis++) {
    slots[SLOT.begin(axis)] = begin[axis];
    slots[SLOT.end(axis)] = end[axis];
    const extent = end[axis] - begin[axis];
    slots[SLOT.tileSize(axis)] = tile ? Math.min(extent, tile[axis]) : extent;
  }
}

/** Writes the tiles of a domain that is not empty, and returns their number. `threads` is 0 for a small launch. */
export function writeTiles(
  domain: Domain,
  pattern: Pattern,
  tiling: Tiling,
  threads: number,
  slots: Float64Array,
): number {
  const { axes, multiples, blocks } = tiling;
  tiling.writeLifted?.(slots);
  const given = pattern === 'for' ? domain.tile : undefined;
  if (
    pattern === 'for' &&
    !threads &&
    !given &&
    !tiling.writeLifted &&
    domain.iterations <= MAX_COUNT
  ) {
    // One tile, whose sizes `writeBounds` has written.
    for (let k = 0; k < axes.length; k++) slots[SLOT.tileCount(axes[k])] = 1;
    return 1;
  }
  let iterations = 1;
  for (let k = 0; k < axes.length; k++)
    iterations *= slots[SLOT.end(axes[k])] - slots[SLOT.begin(axes[k])];
  let room = tileIterations(iterations, pattern, tiling, threads);

  let [tiles, left] = [1, iterations];
  for (let k = axes.length - 1; k >= 0; k--) {
    const axis = axes[k];
    const extent = slots[SLOT.end(axis)] - slots[SLOT.begin(axis)];
    let size = room;
    if (given && axis < given.length) size = given[axis];
    else if (pattern === 'for' && threads) {
      // Every thread gets a tile, even if that leaves lanes empty.
      const fair = Math.ceil((left * tiles) / threads);
      let multiple = multiples[k];
      while (multiple > fair) multiple = Math.ceil(multiple / 2);
      const wanted = blocks[k]
        ? Math.min(fair, Math.ceil(extent / Math.ceil(extent / blocks[k])))
        : room;
      size = multiple * Math.ceil(wanted / multiple);
    }
    size = Math.min(extent, MAX_COUNT, size);
    room = Math.max(1, Math.floor(room / size));
    left /= extent;
    slots[SLOT.tileSize(axis)] = size;
    tiles *= slots[SLOT.tileCount(axis)] = Math.ceil(extent / size);
  }
  if (tiles <= MAX_COUNT) return tiles;
  if (given) return writeTiles({ ...domain, tile: undefined }, pattern, tiling, threads, slots);
  throw new RangeError(
    `A range of ${domain.iterations} iterations is too long for one launch. Split it.`,
  );
}
