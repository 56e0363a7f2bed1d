// The order of boxes along a Hilbert curve.

import { capture, type View } from 'granum';
import { boxAt, isVoid, type Box } from './boxes.js';
import type { Run, Table } from './run.js';

/** The levels whose distances fit in 32 bits. */
export const MAX_LEVEL = 16;

/** How far along the curve of 4^level cells a cell is. */
function distanceOf(column: number, row: number, level: number): number {
  let [x, y, distance] = [column | 0, row | 0, 0];
  for (let bit = (level - 1) | 0; bit >= 0; bit = (bit - 1) | 0) {
    const [right, upper] = [(x >> bit) & 1, (y >> bit) & 1];
    distance = (distance << 2) | (right << 1) | (right ^ upper);
    // The curve in a lower quadrant is mirrored in one of its diagonals.
    const swap = (x ^ y) & (upper - 1);
    const flip = -right & (upper - 1);
    x ^= swap ^ flip;
    y ^= swap ^ flip;
  }
  return distance >>> 0;
}

/** Brings a coordinate into the range in which every space can compute. */
const tamed = (value: number): number =>
  Math.abs(value) > 1e-30 ? Math.max(-1e30, Math.min(1e30, value)) : 0;

const cellOf = capture(
  () => [tamed],
  (low: number, high: number, origin: number, scale: number, last: number): number => {
    const cell = ((tamed(low) + tamed(high)) / 2 - origin) * scale;
    return cell > last ? last : cell > 0 ? cell | 0 : 0;
  },
);

/** The distance of each box's centre along the curve that fills `extent`. Void boxes come last. */
export function hilbertKeys(run: Run, boxes: Table, extent: Box, level: number): View<'uint32', 1> {
  const keys = run.vector('uint32', boxes.length);
  const last = 2 ** level - 1;
  const [x0, y0, x1, y1] = extent.map(tamed);
  const [sx, sy] = [x1 - x0, y1 - y0].map((width) => (width > 1e-30 ? last / width : 0));
  run.each(
    'Hilbert distances',
    keys.length,
    (k, { boxes, keys, x0, y0, sx, sy, last, level, boxAt, isVoid, cellOf, distanceOf }) => {
      const box = boxAt(boxes, k);
      const column = cellOf(box[0], box[2], x0, sx, last);
      const distance = distanceOf(column, cellOf(box[1], box[3], y0, sy, last), level);
      keys[k] = isVoid(box) ? 0xffffffff : distance;
    },
    { boxes, keys, x0, y0, sx, sy, last, level, boxAt, isVoid, cellOf, distanceOf },
  );
  return keys;
}
