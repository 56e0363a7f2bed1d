// How many ranks go along each axis.

import { sizeOf } from '../core/view/geometry.js';

/**
 * The grid of `ranks` with the least area between its blocks, or undefined if none has blocks of
 * the least extents. An entry of `fixed` that is not 0 is kept. A tie splits the first axes, whose
 * faces are contiguous.
 */
export function bestGrid(
  shape: readonly number[],
  ranks: number,
  least: readonly number[],
  fixed: readonly number[],
): number[] | undefined {
  let best: { grid: number[]; area: number } | undefined;
  const extend = (grid: number[], rest: number): void => {
    const axis = grid.length;
    if (axis < shape.length) {
      for (let parts = rest; parts > 0; parts--) {
        const fits = rest % parts === 0 && parts * least[axis] <= shape[axis];
        if (fits && (fixed[axis] || parts) === parts) extend([...grid, parts], rest / parts);
      }
    } else if (rest === 1) {
      const area = grid.reduce((sum, parts, k) => sum + (parts - 1) * sizeOf(shape.with(k, 1)), 0);
      if (!best || area < best.area) best = { grid, area };
    }
  };
  extend([], ranks);
  return best?.grid;
}
