// Finds the way around a column's Views, and makes those of new columns.

import { BitwiseOr, parallelReduce } from 'granum';
import { NULL, TYPE_NAMES, type SideTables } from '../column/arrays.js';
import { GeometryError } from '../column/error.js';
import type { Storage } from '../column/storage.js';
import type { Indices, Run } from './run.js';
import { accumulate, lookUp, segmentsOf, type Segments } from './segments.js';

/** A column without its side tables, which cannot enter a kernel. */
export type Layout = Omit<Storage, keyof SideTables>;
export type Coordinates = Pick<Storage, 'x' | 'y' | 'z'>;

/** What a kernel gets of a column's structure and plane coordinates. */
export function layoutOf(storage: Storage): Layout {
  const { types, geometryOffsets, partTypes, partOffsets, ringOffsets, x, y } = storage;
  return { types, geometryOffsets, partTypes, partOffsets, ringOffsets, x, y };
}

/** A row's first vertex. That of the next row is its end. */
export const startOf = (layout: Layout, row: number): number =>
  layout.ringOffsets[layout.partOffsets[layout.geometryOffsets[row]]];

/** The vertices by ring. */
export const ringsOf = ({ ringOffsets, x }: Layout): Segments => ({
  offsets: ringOffsets,
  total: x.length,
});

/** The rings by part. */
export const ringsByPart = ({ partOffsets, ringOffsets }: Layout): Segments => ({
  offsets: partOffsets,
  total: ringOffsets.length - 1,
});

/** The parts by row. */
export const partsByRow = ({ geometryOffsets, partTypes }: Layout): Segments => ({
  offsets: geometryOffsets,
  total: partTypes.length,
});

/** The rings by row. */
export const ringsByRow = (run: Run, layout: Layout): Segments => ({
  offsets: lookUp(run, layout.partOffsets, layout.geometryOffsets),
  total: layout.ringOffsets.length - 1,
});

/** The vertices by row. */
export function verticesByRow(run: Run, storage: Storage): Segments {
  const offsets = run.indices(storage.types.length + 1);
  run.each(
    'rows',
    offsets.length,
    (row, { offsets, layout, startOf }) => void (offsets[row] = startOf(layout, row)),
    { offsets, layout: layoutOf(storage), startOf },
  );
  return { offsets, total: storage.x.length };
}

/** A set of type codes, as bits. */
export const setOf = (...types: number[]): number =>
  types.reduce((set, type) => set | (1 << type), 0);

/** The set of the rows' types. */
export const typesIn = (run: Run, { types }: Layout): Promise<number> =>
  parallelReduce(
    ...run.launch('types', types.length),
    (row, set, types) => set | (1 << types[row]),
    types,
    BitwiseOr,
  );

/** Refuses a row that is neither null nor of these types. */
export async function checkTypes(
  run: Run,
  { types }: Layout,
  allowed: readonly number[],
  wanted: string,
): Promise<void> {
  const row = await run.find(
    'check types',
    types.length,
    (row, { types, set }) => !((set >> types[row]) & 1),
    { types, set: setOf(NULL, ...allowed) },
  );
  if (row < 0) return;
  await types.sync();
  const message = `${run.label} needs ${wanted}, but row ${row} is a ${TYPE_NAMES[types[row]]}.`;
  throw new GeometryError(`${message} Select the other rows with filter().`, { row });
}

/** Room for coordinates. */
export const coordinatesFor = (run: Run, count: number, hasZ: boolean): Coordinates => ({
  x: run.floats(count),
  y: run.floats(count),
  z: hasZ ? run.floats(count) : undefined,
});

/** Copies a vertex with all its bits. */
export function copyVertex(from: Coordinates, i: number, to: Coordinates, k: number): void {
  to.x[k] = from.x[i];
  to.y[k] = from.y[i];
  if (to.z) to.z[k] = from.z![i];
}

/** Writes the point that is the fraction `t` of the way from vertex i to the next. */
export function placeOnEdge(
  from: Coordinates,
  i: number,
  t: number,
  to: Coordinates,
  k: number,
): void {
  to.x[k] = from.x[i] + t * (from.x[i + 1] - from.x[i]);
  to.y[k] = from.y[i] + t * (from.y[i + 1] - from.y[i]);
  if (to.z) to.z[k] = from.z![i] + t * (from.z![i + 1] - from.z![i]);
}

/** The Views of a column's coordinates alone. */
export const coordinatesOf = ({ x, y, z }: Coordinates): Coordinates => ({ x, y, z });

/**
 * A column whose rows have one ring or none, with the coordinates yet to be written. `sizes` has
 * each row's vertices and one spare element, and becomes their offsets.
 */
export async function singleRings(
  run: Run,
  types: Storage['types'],
  sizes: Indices,
  hasZ: boolean,
): Promise<Storage> {
  const rows = types.length;
  const parts = await segmentsOf(run, 'parts', rows, (row, n) => (n[row] > 0 ? 1 : 0), sizes);
  const { total } = await accumulate(run, sizes, 'coordinates');
  const structure = {
    types,
    geometryOffsets: parts.offsets,
    partTypes: run.vector('uint8', parts.total),
    partOffsets: run.indices(parts.total + 1),
    ringOffsets: run.indices(parts.total + 1),
  };
  run.each(
    'parts',
    rows + 1,
    (row, { types, geometryOffsets, partTypes, partOffsets, ringOffsets, starts }) => {
      const part = geometryOffsets[row];
      if (row < types.length) {
        if (geometryOffsets[row + 1] === part) return;
        partTypes[part] = types[row];
      }
      partOffsets[part] = part;
      ringOffsets[part] = starts[row];
    },
    { ...structure, starts: sizes },
  );
  return { ...structure, ...coordinatesFor(run, total, hasZ) };
}
