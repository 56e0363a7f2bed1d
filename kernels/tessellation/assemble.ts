// From the levels to polylines: count from the deepest level up, scan, and fill from the top down.

import { ALL, parallelFor, parallelScan } from 'granum';
import { BREAK, type Level, type Workspace } from './level.js';
import type { Limit } from './limit.js';
import type { Indices, Vector } from './types.js';
import type { Source } from './vertices.js';

/** The result's two coordinates, then `z` if there is one. */
export interface Polylines {
  readonly columns: Vector[];
  readonly offsets: Indices;
}

function columnsOf(level: Level, table: Source): Vector[] {
  const coordinates = [0, 1].map((row) => level[table].subview(row, ALL));
  return level.z ? [...coordinates, level.z] : coordinates;
}

/** For each level, how many vertices each edge has between its ends. */
function countInside(levels: readonly Level[], table: Source, space: Workspace): Indices[] {
  const counts = levels.map(({ excess }) => {
    const inside = space.indices('inside', excess.length);
    parallelFor(
      'tessellate: count breaks',
      excess.length,
      (i, { inside, excess, BREAK }) => {
        inside[i] = excess[i] === BREAK ? 1 : 0;
      },
      { inside, excess, BREAK },
    );
    return inside;
  });
  for (let depth = levels.length - 1; depth > 0; depth--) {
    const { stride: m, parents, [table]: result } = levels[depth];
    parallelFor(
      'tessellate: count',
      m,
      (k, { whole, halves, parents, result, m }) => {
        whole[parents[k]] = halves[k] + halves[k + m] + (Number.isNaN(result[0][k + m]) ? 0 : 1);
      },
      { whole: counts[depth - 1], halves: counts[depth], parents: parents!, result, m },
    );
  }
  return counts;
}

/** Orders the vertices that the levels hold in `table`. A break is a vertex of NaN. */
export async function assemble(
  levels: readonly Level[],
  table: Source,
  lines: Indices,
  limit: Limit,
  space: Workspace,
): Promise<Polylines> {
  const counts = countInside(levels, table, space);
  const given = counts[0].length;
  // For each edge, the place in the result that follows its start.
  let after = space.indices('after', given);
  const total = await parallelScan(
    'tessellate: scan',
    given,
    (i, before, final, { inside, after }) => {
      if (final) after[i] = before + 1;
      return before + 1 + inside[i];
    },
    { inside: counts[0], after },
  );
  limit.check(total);

  const offsets = space.indices('offsets', lines.length);
  parallelFor(
    'tessellate: offsets',
    lines.length,
    (k, { offsets, lines, after, total }) => {
      offsets[k] = lines[k] < after.length ? after[lines[k]] - 1 : total;
    },
    { offsets, lines, after, total },
  );
  const labels = table === 'plane' ? ['x', 'y', 'z'] : ['lon', 'lat', 'z'];
  const columns = columnsOf(levels[0], table).map((from, axis) => {
    const to = space.numbers(labels[axis], total).fill(NaN);
    parallelFor(
      'tessellate: fill input',
      given,
      (i, { from, to, after }) => {
        to[after[i] - 1] = from[i];
      },
      { from, to, after },
    );
    return to;
  });

  for (const level of levels.slice(1)) {
    const { stride: m, parents, depth, [table]: result } = level;
    const next = space.indices('after', 2 * m);
    parallelFor(
      'tessellate: locate',
      m,
      (k, { after, next, inside, parents, result, m }) => {
        const start = after[parents[k]];
        next[k] = start;
        next[k + m] = start + inside[k] + (Number.isNaN(result[0][k + m]) ? 0 : 1);
      },
      { after, next, inside: counts[depth], parents: parents!, result, m },
    );
    columnsOf(level, table).forEach((from, axis) =>
      parallelFor(
        'tessellate: fill midpoints',
        m,
        (k, { from, to, next, result, m }) => {
          if (!Number.isNaN(result[0][k + m])) to[next[k + m] - 1] = from[k + m];
        },
        { from, to: columns[axis], next, result, m },
      ),
    );
    after = next;
  }
  return { columns, offsets };
}
