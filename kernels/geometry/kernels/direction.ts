// Which way rings and lines run, and turning them round.

import { LINE, MULTI_LINE, POLYGON } from '../column/arrays.js';
import type { Storage } from '../column/storage.js';
import {
  coordinatesFor,
  coordinatesOf,
  copyVertex,
  layoutOf,
  partsByRow,
  ringsByPart,
  ringsOf,
  type Layout,
} from './layout.js';
import { sideOfEdge, verticesOf } from './orientation.js';
import type { Flags, Run } from './run.js';
import { addPieces, foldToVector, ownersOf, type Fold } from './segments.js';

/** The last of the highest vertices that an edge rises to, or -1. */
const SUMMIT: Fold<Layout, [number]> = {
  width: 1,
  piece: (ring, from, to, { ringOffsets, y }) => {
    let summit = -1;
    for (let i = from > ringOffsets[ring] ? from : (from + 1) | 0; i < to; i++)
      if (y[i] > y[i - 1] && (summit < 0 || y[i] >= y[summit])) summit = i;
    return [summit];
  },
  join: ([a], [b], { y }) => [a < 0 || (b >= 0 && y[b] >= y[a]) ? b : a],
};

/** Whether each ring turns left at its top, which is how GEOS judges one that crosses itself too. */
function counterclockwise(run: Run, storage: Storage): Flags {
  const summits = foldToVector(run, 'summits', ringsOf(storage), SUMMIT, layoutOf(storage));
  const turnsLeft = run.flags(summits.length);
  run.each(
    'turns',
    summits.length,
    (ring, { ringOffsets, vertices, summits, turnsLeft, sideOfEdge }) => {
      const { x, y } = vertices;
      const [first, last, top] = [ringOffsets[ring], ringOffsets[ring + 1] - 1, summits[ring] | 0];
      turnsLeft[ring] = false;
      if (top < 0 || last - first < 3) return;
      // The top may be flat: `edge` is its far end, and `below` the vertex after that.
      let [edge, below] = [top, top];
      for (let step = first; step < last && y[below] === y[top]; step++) {
        edge = below;
        below = (below < last ? below + 1 : first + 1) | 0;
      }
      turnsLeft[ring] =
        x[edge] === x[top]
          ? sideOfEdge(vertices, top - 1, top, vertices, below) > 0
          : x[edge] < x[top];
    },
    {
      ringOffsets: storage.ringOffsets,
      vertices: verticesOf(storage),
      summits,
      turnsLeft,
      sideOfEdge,
    },
  );
  return turnsLeft;
}

/** Whether each row is a line of 4 vertices or more that runs counterclockwise. */
export function isCcw(run: Run, storage: Storage): Flags {
  const out = run.flags(storage.types.length);
  run.each(
    'rows',
    out.length,
    (row, { layout: { types, geometryOffsets, partOffsets }, turnsLeft, out, LINE }) => {
      const part = geometryOffsets[row];
      out[row] =
        types[row] === LINE && part < geometryOffsets[row + 1] && turnsLeft[partOffsets[part]];
    },
    { layout: layoutOf(storage), turnsLeft: counterclockwise(run, storage), out, LINE },
  );
  return out;
}

/** How many parts are empty or end elsewhere than they start. */
const OPEN_PARTS: Fold<Layout, [number]> = {
  width: 1,
  piece: (_, from, to, { partOffsets, ringOffsets, x, y }) => {
    let open = 0;
    for (let part = from; part < to; part++) {
      const [first, last] = [
        ringOffsets[partOffsets[part]],
        ringOffsets[partOffsets[part + 1]] - 1,
      ];
      if (!(first < last && x[first] === x[last] && y[first] === y[last])) open++;
    }
    return [open];
  },
  join: addPieces,
};

/** Whether each row is a line that ends where it starts, or a multiline of such. */
export function isClosed(run: Run, storage: Storage): Flags {
  const [layout, out] = [layoutOf(storage), run.flags(storage.types.length)];
  const open = foldToVector(run, 'parts', partsByRow(layout), OPEN_PARTS, layout);
  run.each(
    'rows',
    out.length,
    (row, { layout: { types, geometryOffsets }, open, out, LINE, MULTI_LINE }) => {
      const isLinear = types[row] === LINE || types[row] === MULTI_LINE;
      out[row] = isLinear && geometryOffsets[row] < geometryOffsets[row + 1] && open[row] === 0;
    },
    { layout, open, out, LINE, MULTI_LINE },
  );
  return out;
}

/** The column with the chosen rings backwards, or all. */
export function reverse(run: Run, storage: Storage, chosen?: Flags): Storage {
  const to = coordinatesFor(run, storage.x.length, !!storage.z);
  run.each(
    'vertices',
    storage.x.length,
    (i, { from, to, rings, ringOffsets, chosen, copyVertex }) => {
      const ring = rings[i];
      const mirrored = ringOffsets[ring] + (ringOffsets[ring + 1] - 1 - i);
      copyVertex(from, !chosen || chosen[ring] ? mirrored : i, to, i);
    },
    {
      from: coordinatesOf(storage),
      to,
      rings: ownersOf(run, ringsOf(storage)),
      ringOffsets: storage.ringOffsets,
      chosen,
      copyVertex,
    },
  );
  return { ...storage, ...to };
}

/** The column with shells in one direction and holes in the other. */
export function orientPolygons(run: Run, storage: Storage, exteriorCw: boolean): Storage {
  const flags = counterclockwise(run, storage);
  run.each(
    'choose',
    flags.length,
    (ring, { layout: { partTypes, partOffsets }, parts, flags, exteriorCw, POLYGON }) => {
      const isShell = partOffsets[parts[ring]] === ring;
      flags[ring] = partTypes[parts[ring]] === POLYGON && flags[ring] !== (isShell !== exteriorCw);
    },
    {
      layout: layoutOf(storage),
      parts: ownersOf(run, ringsByPart(storage)),
      flags,
      exteriorCw,
      POLYGON,
    },
  );
  return reverse(run, storage, flags);
}
