// The map's three launches: a loop, a reduction and a scan.

import { MinMax, View, capture, parallelFor, parallelReduce, parallelScan } from 'granum';
import { equalEarth } from 'granum/projections';

/** A View or a typed array. */
type Numbers = Record<number, number>;
type Vector = View<'float64', 1>;

/** The workunit that projects one vertex. */
export const projectVertex = capture(
  () => [equalEarth],
  (i: number, { lon, lat, x, y }: Record<'lon' | 'lat' | 'x' | 'y', Numbers>): void => {
    const point = equalEarth.forward(lon[i], lat[i]);
    x[i] = point.x;
    y[i] = point.y;
  },
);

/** Projects every vertex. */
export function project(vertices: Record<'lon' | 'lat' | 'x' | 'y', Vector>): void {
  parallelFor('project', vertices.lon.length, projectVertex, vertices);
}

/** The least and the greatest of each coordinate. */
export function findBounds(
  x: Vector,
  y: Vector,
): Promise<Record<'across' | 'up', { min: number; max: number }>> {
  return parallelReduce(
    'bounds',
    x.length,
    (i, { across, up }, { x, y }) => ({
      across: { min: Math.min(across.min, x[i]), max: Math.max(across.max, x[i]) },
      up: { min: Math.min(up.min, y[i]), max: Math.max(up.max, y[i]) },
    }),
    { x, y },
    { across: MinMax, up: MinMax },
  );
}

/** How the plane maps to the picture's grid. */
export interface Grid {
  readonly left: number;
  readonly top: number;
  readonly scale: number;
  /** A vertex in the same square of this size as the one before it is dropped. */
  readonly cell: number;
}

/** The vertices that are kept, as rows of column, row and ring. */
export async function thin(
  x: Vector,
  y: Vector,
  ring: View<'int32', 1>,
  grid: Grid,
): Promise<Int32Array> {
  using kept = View.zeros([x.length, 3], { dtype: 'int32', label: 'kept' });
  const count = await parallelScan(
    'thin',
    x.length,
    (i, before, final, { x, y, ring, grid, kept }) => {
      const place = (k: number): number[] => [
        (x[k] - grid.left) * grid.scale,
        (grid.top - y[k]) * grid.scale,
      ];
      // The squares are shifted, so that no edge lies on the central meridian or the equator.
      const square = (k: number): number[] =>
        place(k).map((at) => Math.floor(at / grid.cell + 0.37));
      if (i > 0 && i < x.length - 1 && ring[i - 1] === ring[i] && ring[i + 1] === ring[i]) {
        const [here, previous] = [square(i), square(i - 1)];
        if (here[0] === previous[0] && here[1] === previous[1]) return before;
      }
      if (final) {
        [kept[before][0], kept[before][1]] = place(i).map((at) => Math.round(at));
        kept[before][2] = ring[i];
      }
      return before + 1;
    },
    { x, y, ring, grid, kept },
  );
  return await kept.subview([0, count]).toTypedArray();
}
