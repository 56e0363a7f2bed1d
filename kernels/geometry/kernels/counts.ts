// How many coordinates, members and holes each row has.

import { capture } from 'granum';
import { NULL, POLYGON } from '../column/arrays.js';
import type { Storage } from '../column/storage.js';
import { layoutOf, startOf, type Layout } from './layout.js';
import type { Indices, Run } from './run.js';

function countEach(
  run: Run,
  storage: Storage,
  countOf: (layout: Layout, row: number) => number,
): Indices {
  const counts = run.indices(storage.types.length);
  run.each(
    'rows',
    counts.length,
    (row, { counts, countOf, layout }) => void (counts[row] = countOf(layout, row)),
    { counts, countOf, layout: layoutOf(storage) },
  );
  return counts;
}

/** The vertices of a row. */
export const sizeOf = capture(
  () => [startOf],
  (layout: Layout, row: number): number => startOf(layout, row + 1) - startOf(layout, row),
);

const membersOf = capture(
  () => [NULL, POLYGON],
  ({ types, geometryOffsets }: Layout, row: number): number =>
    types[row] !== NULL && types[row] <= POLYGON
      ? 1
      : geometryOffsets[row + 1] - geometryOffsets[row],
);

const holesOf = capture(
  () => [POLYGON],
  ({ types, geometryOffsets, partOffsets }: Layout, row: number): number => {
    const rings = partOffsets[geometryOffsets[row + 1]] - partOffsets[geometryOffsets[row]];
    return types[row] === POLYGON && rings > 0 ? rings - 1 : 0;
  },
);

/** The vertices of each row. */
export const countCoordinates = (run: Run, storage: Storage): Indices =>
  countEach(run, storage, sizeOf);

/** The holes of each row that is a polygon. */
export const countInteriorRings = (run: Run, storage: Storage): Indices =>
  countEach(run, storage, holesOf);

/** The direct members of each row. A single geometry is its own. */
export function countGeometries(run: Run, storage: Storage): Indices {
  const counts = countEach(run, storage, membersOf);
  for (const [row, { members }] of storage.nesting ?? []) counts.set(row, members!.length);
  return counts;
}
