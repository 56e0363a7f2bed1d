// Divides long edges evenly.

import type { Storage } from '../column/storage.js';
import { coordinatesFor, coordinatesOf, copyVertex, placeOnEdge, verticesByRow } from './layout.js';
import { edgeLengths } from './measures.js';
import type { Floats, Run } from './run.js';
import { lookUp, ownersOf, segmentsOf } from './segments.js';

/** The column with no edge longer than its row's limit, or else divided into `most`. */
export async function segmentize(
  run: Run,
  storage: Storage,
  limits: Floats,
  most = Infinity,
): Promise<Storage> {
  // Each vertex stands for itself and for those that the edge from it gains.
  const pieces = await segmentsOf(
    run,
    'coordinates',
    storage.x.length,
    (i, { lengths, limits, rows, most }) => {
      const ratio = i + 1 < lengths.length ? lengths[i + 1] / limits[rows[i]] : 0;
      return ratio > 1 ? Math.min(Math.ceil(ratio), most) : 1;
    },
    {
      lengths: edgeLengths(run, storage),
      limits,
      most,
      rows: ownersOf(run, verticesByRow(run, storage)),
    },
  );
  const to = coordinatesFor(run, pieces.total, !!storage.z);
  run.each(
    'vertices',
    pieces.total,
    (k, { from, to, starts, sources, copyVertex, placeOnEdge }) => {
      const i = sources[k];
      if (k === starts[i]) copyVertex(from, i, to, k);
      else placeOnEdge(from, i, (k - starts[i]) / (starts[i + 1] - starts[i]), to, k);
    },
    {
      from: coordinatesOf(storage),
      to,
      starts: pieces.offsets,
      sources: ownersOf(run, pieces),
      copyVertex,
      placeOnEdge,
    },
  );
  return { ...storage, ...to, ringOffsets: lookUp(run, pieces.offsets, storage.ringOffsets) };
}
