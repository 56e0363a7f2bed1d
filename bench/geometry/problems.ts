// The data of the geometry benchmark, and Granum's side of each operation.

import { Random, type View } from 'granum';
import { GeometryColumn } from 'granum/geometry';

export const MEASURES = ['area', 'length', 'centroid', 'bounds'] as const;
export type Operation = (typeof MEASURES)[number] | 'join';

/** Points in degrees. */
export interface Places {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** Points spread evenly over the plane of longitudes and latitudes. More have the same first ones. */
export function randomPlaces(count: number): Places {
  const [random, x, y] = [new Random(1), new Float64Array(count), new Float64Array(count)];
  for (let k = 0; k < count; k++) {
    const words = random.words([k, 0, 0, 0]);
    x[k] = 360 * ((words[0] >>> 0) / 2 ** 32) - 180;
    y[k] = 180 * ((words[1] >>> 0) / 2 ** 32) - 90;
  }
  return { x, y };
}

/** Small polygons of 4 to 12 corners, as the buildings of a city are. */
export function buildings(count: number): GeometryColumn {
  const stream = new Random(2).stream(0);
  const rows = Array.from({ length: count }, () => {
    const [x, y, corners] = [stream.uniform(13, 14), stream.uniform(52, 53), stream.integer(4, 13)];
    const ring = Array.from({ length: corners }, (_, k) => {
      const [angle, radius] = [(2 * Math.PI * k) / corners, stream.uniform(1e-4, 2e-4)];
      return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
    });
    return { type: 'Polygon' as const, coordinates: [[...ring, ring[0]]] };
  });
  return GeometryColumn.fromGeoJSON(rows, { crs: 'EPSG:4326' });
}

/** What an operation gives: Views whose elements, taken in turn, are in the order of GEOS's. */
export interface Outcome extends Disposable {
  readonly views: readonly View[];
}

/** Runs an operation. A join gets new columns of the same Views, so that it builds its indexes. */
export async function runGranum(
  operation: Operation,
  shapes: GeometryColumn,
  points?: GeometryColumn,
): Promise<Outcome> {
  const outcome = (owner: Disposable, ...views: View[]): Outcome => ({
    views,
    [Symbol.dispose]: () => owner[Symbol.dispose](),
  });
  if (operation === 'join') {
    using left = await points!.toCrs('EPSG:4326');
    using right = await shapes.toCrs('EPSG:4326');
    const pairs = await left.sjoin(right);
    return outcome(pairs, pairs.left, pairs.right);
  }
  const result = await shapes[operation]();
  return result instanceof GeometryColumn
    ? outcome(result, result.storage.x, result.storage.y)
    : outcome(result, result);
}

/** The numbers of an outcome. */
export async function numbersOf({ views }: Outcome): Promise<Float64Array> {
  const arrays = (await Promise.all(views.map((view) => view.toTypedArray()))) as Float64Array[];
  const { length } = arrays;
  return new Float64Array(length * arrays[0].length).map(
    (_, k) => arrays[k % length][Math.floor(k / length)],
  );
}
