// A column in another coordinate system.

import { createTransformer, type Transformer } from 'granum/projections';
import { tessellateProjected, tessellateUnprojected } from 'granum/tessellation';
import { POLYGON } from '../column/arrays.js';
import { choiceOf } from '../column/options.js';
import { numberOf } from '../column/per-row.js';
import type { Storage } from '../column/storage.js';
import { transform } from './affine.js';
import { layoutOf, partsByRow, ringsByPart, verticesByRow } from './layout.js';
import type { Indices, Run } from './run.js';
import { segmentize } from './segmentize.js';
import { lookUp, ownersOf } from './segments.js';

/** How edges are followed. */
export interface Bending {
  readonly toleranceMeters: number;
  readonly edges: 'straight' | 'geodesic';
  readonly maxVertices?: number;
}

/** How the options of `toCrs` have edges followed, if they do. */
export function bendingOf({
  toleranceMeters,
  edges,
  maxVertices,
}: Partial<Bending>): Bending | undefined {
  if (toleranceMeters === undefined) {
    if (edges === undefined && maxVertices === undefined) return undefined;
    throw new TypeError(
      '`edges` and `maxVertices` are for tessellation. Give `toleranceMeters` too.',
    );
  }
  numberOf('toleranceMeters', toleranceMeters, {
    words: 'a number of at least 1e-5',
    test: (m) => m >= 1e-5,
  });
  choiceOf('edges', (edges ??= 'straight'), ['straight', 'geodesic']);
  return { toleranceMeters, edges, maxVertices };
}

/**
 * A straight edge is first cut into pieces of an eighth of the equator at most. Along a pole it has
 * no length on the ground, so no tolerance would divide it, and a map that wraps would take it the
 * short way round.
 */
const LONGEST_ARC = Math.PI / 4;
/** Enough for two turns round the globe. It bounds the work for coordinates far off the map. */
const MOST_PIECES = 16;

/** The column with more vertices, so that its edges follow the images of the old ones. */
async function tessellate(
  run: Run,
  storage: Storage,
  { source, target, datumShift }: Transformer,
  { toleranceMeters, edges, maxVertices }: Bending,
): Promise<Storage> {
  const own = <T extends object>(views: T): T => {
    for (const view of Object.values(views)) run.own(view as Indices);
    return views;
  };
  // A straight edge goes by way of geodesics, and each of the two steps has half the tolerance.
  const options = {
    toleranceMeters: toleranceMeters / (edges === 'straight' ? 2 : 1),
    maxVertices,
  };
  let globe: Storage;
  if (edges === 'geodesic') globe = transform(run, storage, source.kernel.inverse);
  else {
    const longest = (LONGEST_ARC * source.radius) / source.metersPerUnit;
    const limits = run.floats(storage.types.length).fill(longest);
    const { x, y, z, ringOffsets } = await segmentize(run, storage, limits, MOST_PIECES);
    // With no period, an edge from 180°W to 180°E goes round the globe, as it does on the plane.
    const plane = { kernel: source.kernel, radius: source.radius };
    const out = own(await tessellateUnprojected(plane, { x, y, z, offsets: ringOffsets }, options));
    globe = { ...storage, x: out.lon, y: out.lat, z: out.z, ringOffsets: out.offsets };
  }
  const { x: lon, y: lat, z, ringOffsets } = transform(run, globe, datumShift.forward);
  const out = own(
    await tessellateProjected(target, { lon, lat, z, offsets: ringOffsets }, options),
  );
  return { ...storage, x: out.x, y: out.y, z: out.z, ringOffsets: out.offsets };
}

/** The column in the target system. A vertex that has no image there is NaN. */
export async function reproject(
  run: Run,
  storage: Storage,
  [source, target]: readonly [string, string],
  bending?: Bending,
): Promise<Storage> {
  const transformer = await createTransformer(source, target);
  return bending
    ? tessellate(run, storage, transformer, bending)
    : transform(run, storage, transformer.kernel.forward);
}

/** For each row, whether it has a vertex of NaN or a polygon's ring that is not closed. */
export function brokenRows(run: Run, storage: Storage): Indices {
  const broken = run.indices(storage.types.length).fill(0);
  const parts = ownersOf(run, ringsByPart(storage));
  run.each(
    'check vertices',
    storage.x.length,
    (i, { x, y, rows, broken }) => {
      if (x[i] !== x[i] || y[i] !== y[i]) broken.atomicOr(rows[i], 1);
    },
    { x: storage.x, y: storage.y, rows: ownersOf(run, verticesByRow(run, storage)), broken },
  );
  run.each(
    'check rings',
    parts.length,
    (ring, { layout: { partTypes, ringOffsets, x, y }, parts, rows, broken, POLYGON }) => {
      const [first, last] = [ringOffsets[ring], ringOffsets[ring + 1] - 1];
      if (partTypes[parts[ring]] === POLYGON && (x[first] !== x[last] || y[first] !== y[last]))
        broken.atomicOr(rows[ring], 1);
    },
    {
      layout: layoutOf(storage),
      parts,
      rows: lookUp(run, ownersOf(run, partsByRow(storage)), parts),
      broken,
      POLYGON,
    },
  );
  return broken;
}
