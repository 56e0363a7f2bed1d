// Removes vertices, and the rings and parts that have too few left.

import { COLLECTION, POLYGON } from '../column/arrays.js';
import type { Storage } from '../column/storage.js';
import {
  coordinatesFor,
  coordinatesOf,
  copyVertex,
  layoutOf,
  partsByRow,
  ringsByPart,
  ringsOf,
  type Coordinates,
} from './layout.js';
import type { Flags, Floats, Indices, Run } from './run.js';
import { lookUp, ownersOf, segmentsOf, type Segments } from './segments.js';

/** The fewest vertices of a ring that encloses something. */
const RING_SIZE = 4;

/** For each item, how many before it are kept. */
export const ranksOf = (run: Run, kept: Flags): Promise<Segments> =>
  segmentsOf(run, 'items', kept.length, (i, kept) => (kept[i] ? 1 : 0), kept);

/** The offsets of the kept segments, into the kept items. */
function keepOffsets(run: Run, offsets: Indices, segments: Segments, items: Segments): Indices {
  const out = run.indices(segments.total + 1);
  run.each(
    'keep offsets',
    offsets.length,
    (s, { offsets, ranks, items, out }) => {
      if (s === offsets.length - 1 || ranks[s] < ranks[s + 1]) out[ranks[s]] = items[offsets[s]];
    },
    { offsets, ranks: segments.offsets, items: items.offsets, out },
  );
  return out;
}

function keepCoordinates(run: Run, storage: Storage, { offsets, total }: Segments): Coordinates {
  const to = coordinatesFor(run, total, !!storage.z);
  run.each(
    'keep vertices',
    storage.x.length,
    (i, { from, to, ranks, copyVertex }) => {
      if (ranks[i] < ranks[i + 1]) copyVertex(from, i, to, ranks[i]);
    },
    { from: coordinatesOf(storage), to, ranks: offsets, copyVertex },
  );
  return to;
}

/** Whether each ring is of a polygon, and it or its shell would be left with too few vertices. */
async function collapsing(
  run: Run,
  storage: Storage,
  kept: Flags,
  withShell: boolean,
): Promise<Flags> {
  const collapses = run.flags(storage.ringOffsets.length - 1);
  run.each(
    'collapsed rings',
    collapses.length,
    (ring, { layout, parts, ranks, collapses, withShell, POLYGON, RING_SIZE }) => {
      const { partTypes, partOffsets, ringOffsets } = layout;
      const isShort = (r: number): boolean =>
        ranks[ringOffsets[r + 1]] - ranks[ringOffsets[r]] < RING_SIZE;
      collapses[ring] =
        partTypes[parts[ring]] === POLYGON &&
        (isShort(ring) || (withShell && isShort(partOffsets[parts[ring]])));
    },
    {
      layout: layoutOf(storage),
      parts: ownersOf(run, ringsByPart(storage)),
      ranks: (await ranksOf(run, kept)).offsets,
      collapses,
      withShell,
      POLYGON,
      RING_SIZE,
    },
  );
  return collapses;
}

/**
 * The column with the kept vertices. A polygon's ring that collapses is either left as it was, or
 * dropped. A polygon whose shell is dropped is empty, and leaves its multipolygon.
 */
export async function keepVertices(
  run: Run,
  storage: Storage,
  kept: Flags,
  collapsed: 'left' | 'dropped',
): Promise<Storage> {
  const isLeft = collapsed === 'left';
  const collapses = await collapsing(run, storage, kept, !isLeft);
  run.each(
    'whole rings',
    kept.length,
    (i, { kept, collapses, rings, isLeft }) => {
      if (collapses[rings[i]]) kept[i] = isLeft;
    },
    { kept, collapses, rings: ownersOf(run, ringsOf(storage)), isLeft },
  );
  const vertices = await ranksOf(run, kept);
  const thinned = { ...storage, ...keepCoordinates(run, storage, vertices) };
  if (isLeft)
    return { ...thinned, ringOffsets: lookUp(run, vertices.offsets, storage.ringOffsets) };

  const rings = await segmentsOf(
    run,
    'rings',
    collapses.length,
    (r, c) => (c[r] ? 0 : 1),
    collapses,
  );
  const parts = await segmentsOf(
    run,
    'parts',
    storage.partTypes.length,
    (part, { layout: { types, partOffsets }, rows, ranks, COLLECTION }) =>
      // A collection keeps its members, as its nesting counts on them.
      ranks[partOffsets[part]] < ranks[partOffsets[part + 1]] || types[rows[part]] === COLLECTION
        ? 1
        : 0,
    {
      layout: layoutOf(storage),
      rows: ownersOf(run, partsByRow(storage)),
      ranks: rings.offsets,
      COLLECTION,
    },
  );
  const partTypes = run.vector('uint8', parts.total);
  run.each(
    'keep parts',
    storage.partTypes.length,
    (part, { from, to, ranks }) => {
      if (ranks[part] < ranks[part + 1]) to[ranks[part]] = from[part];
    },
    { from: storage.partTypes, to: partTypes, ranks: parts.offsets },
  );
  return {
    ...thinned,
    geometryOffsets: lookUp(run, parts.offsets, storage.geometryOffsets),
    partTypes,
    partOffsets: keepOffsets(run, storage.partOffsets, parts, rings),
    ringOffsets: keepOffsets(run, storage.ringOffsets, rings, vertices),
  };
}

/** Flags the vertices that are beyond the tolerance from the last kept one, and the ends of rings. */
export function unrepeated(run: Run, storage: Storage, rows: Indices, tolerances: Floats): Flags {
  const kept = run.flags(storage.x.length);
  run.eachTask(
    'repeats',
    kept.length,
    (start, { layout: { ringOffsets, x, y }, rings, rows, tolerances, kept }) => {
      const [first, last] = [ringOffsets[rings[start]], ringOffsets[rings[start] + 1] - 1];
      const tolerance = tolerances[rows[start]];
      const isNear = (i: number, j: number, reach: number): boolean => {
        if (x[i] === x[j] && y[i] === y[j]) return true;
        return reach > 0 && (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 <= reach * reach;
      };
      // A vertex this far from the one before is kept whatever came earlier, so it starts a stretch
      // that can be judged on its own. Twice the tolerance would do, but for rounding.
      const isStart = (i: number): boolean => i === first || !isNear(i, i - 1, 2.5 * tolerance);
      if (!isStart(start)) return;
      let previous = start;
      kept[start] = true;
      for (let i = (start + 1) | 0; i <= last && !isStart(i); i++) {
        const repeats = isNear(i, previous, tolerance);
        kept[i] = !repeats || i === last;
        if (!repeats) previous = i;
        else if (i === last && previous > first) kept[previous] = false;
      }
    },
    { layout: layoutOf(storage), rings: ownersOf(run, ringsOf(storage)), rows, tolerances, kept },
  );
  return kept;
}
