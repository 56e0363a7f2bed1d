// Cuts a domain into tiles.

import { SLOT, type Pattern } from '../../compiler/ir/kernel.js';
import type { Lowering } from '../../compiler/lower.js';
import type { Domain } from '../policy.js';

/** Kernels count tiles, and the iterations along a tile, in int32. */
const MAX_COUNT = 2 ** 30;
/** Enough iterations to hide a tile's overhead, and few enough to balance the threads. */
const TILE_ITERATIONS = 16384;
const TILES_PER_THREAD = 16;
/** A tile that crosses rows is this long on each axis, so that it stays in the cache. */
const BLOCK_EXTENT = 64;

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

function loopTileIterations(iterations: number, threads: number, lanes: number): number {
  const even = Math.min(TILE_ITERATIONS, Math.ceil(iterations / (threads * TILES_PER_THREAD)));
  const inLanes = iterations >= threads * lanes ? Math.ceil(even / lanes) * lanes : even;
  return Math.max(inLanes, Math.ceil(iterations / 2 ** 24));
}

/** Writes the domain's bounds to the slots. */
export function writeBounds({ begin, end }: Domain, slots: Float64Array): void {
  for (let axis = 0; axis < begin.length; axis++) {
    slots[SLOT.begin(axis)] = begin[axis];
    slots[SLOT.end(axis)] = end[axis];
  }
}

/** Writes the tiles of a domain that is not empty, and returns their number. `threads` is 0 for a small launch. */
export function writeTiles(
  domain: Domain,
  pattern: Pattern,
  lowering: Lowering,
  threads: number,
  slots: Float64Array,
): number {
  const { begin, end, axes } = domain;
  const iterations = domain.iterations;
  const given = pattern === 'for' ? domain.tile : undefined;
  const blocked = pattern === 'for' && threads > 0 && lowering.crossesRows && axes.length > 1;
  let room = MAX_COUNT;
  if (pattern !== 'for') room = treeTileIterations(iterations);
  else if (threads) room = loopTileIterations(iterations, threads, lowering.program.lanes);

  let tiles = 1;
  for (let k = axes.length - 1; k >= 0; k--) {
    const axis = axes[k];
    const extent = end[axis] - begin[axis];
    const limit = blocked ? Math.min(room, BLOCK_EXTENT) : room;
    const multiple = k === axes.length - 2 && extent >= threads * lowering.rows ? lowering.rows : 1;
    const size = Math.min(
      extent,
      MAX_COUNT,
      given ? given[axis] : multiple * Math.ceil(limit / multiple),
    );
    room = Math.max(1, Math.floor(room / size));
    slots[SLOT.tileSize(axis)] = size;
    tiles *= slots[SLOT.tileCount(axis)] = Math.ceil(extent / size);
  }
  if (tiles <= MAX_COUNT) return tiles;
  if (given) return writeTiles({ ...domain, tile: undefined }, pattern, lowering, threads, slots);
  throw new RangeError(`A range of ${iterations} iterations is too long for one launch. Split it.`);
}
