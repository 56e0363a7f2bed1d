// The rows of one column that are nearest to each row of another. A search from each row's first
// vertex bounds the distance, and the rows within that bound are then measured in full.

import { capture, sortByKey } from 'granum';
import type { Box } from '../kernels/boxes.js';
import { layoutOf, startOf, type Layout } from '../kernels/layout.js';
import type { Floats, Run } from '../kernels/run.js';
import { counting, lookUp } from '../kernels/segments.js';
import { distances } from './distance.js';
import { candidates, pairingOf } from './join.js';
import { select, type Matches } from './matches.js';
import type { Prepared } from './prepared.js';
import type { NearestOptions } from './types.js';

/** Whether two rows have the same type and the same coordinates in the same order. */
const areTwins = capture(
  () => [startOf],
  (a: Layout, row: number, b: Layout, other: number): boolean => {
    const [i, j, count] = [
      startOf(a, row),
      startOf(b, other),
      startOf(a, row + 1) - startOf(a, row),
    ];
    if (a.types[row] !== b.types[other] || count !== startOf(b, other + 1) - j) return false;
    for (let k = 0; k < count; k++)
      if (a.x[i + k] !== b.x[j + k] || a.y[i + k] !== b.y[j + k]) return false;
    return true;
  },
);

type Settings = Required<Omit<NearestOptions, 'space'>>;

/** For each left row, a distance within which its nearest partners are, or NaN if it has none. */
async function reachesOf(
  run: Run,
  left: Prepared,
  right: Prepared,
  { maxDistance, exclusive }: Settings,
): Promise<Floats> {
  const reaches = run.floats(left.size);
  run.eachTask(
    'bound',
    left.size,
    (row, { a, b, tree, rows, edges, maxDistance, exclusive, reaches, startOf, areTwins }) => {
      const first = startOf(a, row);
      reaches[row] = NaN;
      if (first === startOf(a, row + 1)) return;
      const [px, py] = [a.x[first], a.y[first]];
      const box: Box = [px, py, px, py];
      const limit = maxDistance * maxDistance;
      const least = tree.approach(0, rows.length, box, limit, (leaf, best) =>
        exclusive && areTwins(a, row, b, rows[leaf])
          ? best
          : edges.squaredToRow(px, py, rows[leaf], best, 0),
      );
      if (least < Infinity) reaches[row] = least < limit ? Math.sqrt(least) : maxDistance;
    },
    {
      a: layoutOf(left.storage),
      b: layoutOf(right.storage),
      ...(await right.rowTree(run)),
      edges: await right.edges(run),
      maxDistance,
      exclusive,
      reaches,
      startOf,
      areTwins,
    },
  );
  return reaches;
}

/** The nearest pairs, in order, with their distances. */
export async function nearest(
  run: Run,
  left: Prepared,
  right: Prepared,
  settings: Settings,
): Promise<Matches> {
  const matches = await candidates(run, left, right, await reachesOf(run, left, right, settings));
  const distance = await distances(run, pairingOf(matches, left, right));
  if (settings.exclusive) {
    run.each(
      'twins',
      distance.length,
      (k, { a, b, left, right, distance, areTwins }) => {
        if (distance[k] === 0 && areTwins(a, left[k], b, right[k])) distance[k] = NaN;
      },
      { ...matches, a: layoutOf(left.storage), b: layoutOf(right.storage), distance, areTwins },
    );
  }
  const kept = run.flags(distance.length);
  run.eachTask(
    'least',
    distance.length,
    (first, { left, distance, kept, maxDistance, returnAll }) => {
      if (first > 0 && left[first - 1] === left[first]) return;
      let [least, end, isWanted] = [maxDistance, first, true];
      for (; end < left.length && left[end] === left[first]; end = (end + 1) | 0)
        if (distance[end] < least) least = distance[end];
      for (let k = first; k < end; k++) {
        kept[k] = isWanted && distance[k] === least;
        if (distance[k] === least) isWanted = returnAll;
      }
    },
    { ...settings, left: matches.left, distance, kept },
  );
  return select(run, { ...matches, distance }, kept);
}

/** Each right row with its nearest left rows, in the order of the left ones. */
export async function nearestToRight(
  run: Run,
  left: Prepared,
  right: Prepared,
  settings: Settings,
): Promise<Matches> {
  const found = await nearest(run, right, left, settings);
  const [order, distance] = [counting(run, found.left.length), run.floats(found.left.length)];
  sortByKey(found.right, order, { space: run.space });
  run.each('reorder', order.length, (k, { from, to, order }) => void (to[k] = from[order[k]]), {
    from: found.distance!,
    to: distance,
    order,
  });
  return { left: found.right, right: lookUp(run, found.left, order), distance };
}
