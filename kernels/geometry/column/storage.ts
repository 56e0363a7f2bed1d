// The Views of a column, and their way to and from the host.

import { View } from 'granum';
import type { Arrays, SideTables } from './arrays.js';
import { sliceTables } from './select.js';

/**
 * One layout for every column: GeoArrow's nesting of multipolygons, with separated coordinates.
 * Rows have parts, parts have rings, and rings have coordinates. All offsets start at 0 and end at
 * the length of what they index. Columns share these Views, so nothing may write to them.
 *
 * A point or a line is a part with one ring. A null row and an empty single geometry have no parts,
 * and an empty member of a multi geometry or collection is a part with no rings. A collection's
 * parts are its leaves. No ring is empty: a line has 2 coordinates or more, and a polygon's ring has
 * 3 or more, of which the last repeats the first. A polygon's first ring is its shell.
 */
export interface Storage extends SideTables {
  /** For each row: 0 if it is null, else its WKB code, from 1 for a point to 7 for a collection. */
  readonly types: View<'uint8', 1>;
  /** Row i has the parts from `geometryOffsets[i]` to before `geometryOffsets[i + 1]`. */
  readonly geometryOffsets: View<'int32', 1>;
  /** For each part: 1 for a point, 2 for a line, 3 for a polygon. */
  readonly partTypes: View<'uint8', 1>;
  /** Each part's first ring, and then the number of rings. */
  readonly partOffsets: View<'int32', 1>;
  /** Each ring's first coordinate, and then the number of coordinates. */
  readonly ringOffsets: View<'int32', 1>;
  readonly x: View<'float64', 1>;
  readonly y: View<'float64', 1>;
  readonly z?: View<'float64', 1>;
}

/** How many holders each View has. */
const holders = new WeakMap<View, number>();

/** A grid belongs to coordinates, not to a column: an operation that computes new ones loses it. */
const grids = new WeakMap<Storage['x'], Float64Array>();

/** Keeps the Views until the returned function is called. The last holder of one disposes of it. */
export function hold(storage: Storage): () => void {
  const views = Object.values(storage).filter((value): value is View => value instanceof View);
  for (const view of views) holders.set(view, (holders.get(view) ?? 0) + 1);
  return () => {
    for (const view of views.splice(0)) {
      const left = holders.get(view)! - 1;
      holders.set(view, left);
      if (left === 0) view.dispose();
    }
  };
}

/** New Views with a copy of the arrays. */
export function toStorage(arrays: Arrays): Storage {
  const { z, zRows, nesting, gridSizes } = arrays;
  const storage = {
    types: View.from(arrays.types, { label: 'geometry.types' }),
    geometryOffsets: View.from(arrays.geometryOffsets, { label: 'geometry.geometryOffsets' }),
    partTypes: View.from(arrays.partTypes, { label: 'geometry.partTypes' }),
    partOffsets: View.from(arrays.partOffsets, { label: 'geometry.partOffsets' }),
    ringOffsets: View.from(arrays.ringOffsets, { label: 'geometry.ringOffsets' }),
    x: View.from(arrays.x, { label: 'geometry.x' }),
    y: View.from(arrays.y, { label: 'geometry.y' }),
    z: z && View.from(z, { label: 'geometry.z' }),
    zRows,
    nesting,
  };
  if (gridSizes) grids.set(storage.x, gridSizes);
  return storage;
}

/** A copy of the Views on the host. */
export async function toArrays(storage: Storage): Promise<Arrays> {
  const [types, geometryOffsets, partTypes, partOffsets, ringOffsets, x, y, z] = await Promise.all([
    storage.types.toTypedArray(),
    storage.geometryOffsets.toTypedArray(),
    storage.partTypes.toTypedArray(),
    storage.partOffsets.toTypedArray(),
    storage.ringOffsets.toTypedArray(),
    storage.x.toTypedArray(),
    storage.y.toTypedArray(),
    storage.z?.toTypedArray(),
  ]);
  const { zRows, nesting } = storage;
  const tables = { zRows, nesting, gridSizes: grids.get(storage.x) };
  return { types, geometryOffsets, partTypes, partOffsets, ringOffsets, x, y, z, ...tables };
}

/** A copy of the rows from `begin` to before `end`, which reads no others. */
export async function readRange(storage: Storage, begin: number, end: number): Promise<Arrays> {
  let range: [number, number] = [begin, end];
  /** The offsets of the current range, from 0. The range moves to what they index. */
  const descend = async (view: View<'int32', 1>): Promise<Int32Array> => {
    const offsets = await view.subview([range[0], range[1] + 1]).toTypedArray();
    range = [offsets[0], offsets.at(-1)!];
    return offsets.map((offset) => offset - range[0]);
  };
  const release = hold(storage);
  try {
    const tables = { ...storage, gridSizes: grids.get(storage.x) };
    return {
      ...sliceTables(tables, begin, end),
      types: await storage.types.subview(range).toTypedArray(),
      geometryOffsets: await descend(storage.geometryOffsets),
      partTypes: await storage.partTypes.subview(range).toTypedArray(),
      partOffsets: await descend(storage.partOffsets),
      ringOffsets: await descend(storage.ringOffsets),
      x: await storage.x.subview(range).toTypedArray(),
      y: await storage.y.subview(range).toTypedArray(),
      z: await storage.z?.subview(range).toTypedArray(),
    };
  } finally {
    release();
  }
}
