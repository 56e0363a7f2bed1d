// Turf's side of each operation. Its measures are not those of the plane, so each has its own check.

import type { Geometry, GeometryColumn } from 'granum/geometry';
import { requirePeer } from '../npm-peers.js';
import type { Operation, Places } from './problems.js';

type Polygon = { type: 'Polygon'; coordinates: number[][][] };

interface Turf {
  area(shape: Geometry): number;
  length(shape: Geometry, options: { units: 'degrees' }): number;
  centroid(shape: Geometry): { geometry: { coordinates: number[] } };
  bbox(shape: Geometry): [number, number, number, number];
  booleanPointInPolygon(point: number[], polygon: Polygon): boolean;
}

interface Flatbush {
  add(...box: [number, number, number, number]): number;
  finish(): void;
  search(...box: [number, number, number, number]): number[];
}

/** The map on which areas are those that Turf finds on its sphere. */
const EQUAL_AREA = '+proj=cea +R=6371008.8';

/** Each polygon of a multipolygon has a box of its own in the index. */
function join(turf: Turf, shapes: readonly Geometry[], { x, y }: Places): number[] {
  const loaded = requirePeer<{ default?: unknown }>('flatbush');
  const Index = (loaded.default ?? loaded) as new (count: number) => Flatbush;
  const parts = shapes.flatMap((shape, row) =>
    (shape.type === 'MultiPolygon' ? shape.coordinates : [(shape as Polygon).coordinates]).map(
      (coordinates) => ({ row, polygon: { type: 'Polygon', coordinates } as Polygon }),
    ),
  );
  const index = new Index(parts.length);
  for (const { polygon } of parts) index.add(...turf.bbox(polygon));
  index.finish();
  const pairs = [];
  for (let k = 0; k < x.length; k++) {
    for (const part of index.search(x[k], y[k], x[k], y[k]))
      if (turf.booleanPointInPolygon([x[k], y[k]], parts[part].polygon))
        pairs.push(k, parts[part].row);
  }
  return pairs;
}

/** A function that runs an operation on GeoJSON. */
export function turfFor(
  operation: Operation,
  shapes: readonly Geometry[],
  points: Places,
): () => unknown[] {
  const turf = requirePeer<Turf>('@turf/turf');
  const degrees = { units: 'degrees' } as const;
  return {
    area: () => shapes.map((shape) => turf.area(shape)),
    length: () => shapes.map((shape) => turf.length(shape, degrees)),
    centroid: () => shapes.map((shape) => turf.centroid(shape).geometry.coordinates),
    bounds: () => shapes.map((shape) => turf.bbox(shape)),
    join: () => join(turf, shapes, points),
  }[operation];
}

/** Whether Turf's result for a measure is what it should be, given Granum's. */
export async function agreesWithTurf(
  operation: Operation,
  shapes: GeometryColumn,
  ours: Float64Array,
  theirs: number[],
): Promise<boolean> {
  using boxes = await shapes.bounds();
  const bounds = await boxes.toTypedArray();
  if (operation === 'area') {
    using mapped = await shapes.toCrs(EQUAL_AREA);
    const areas = await (await mapped.area()).toTypedArray();
    return areas.every((area, k) => Math.abs(theirs[k] - area) <= 1e-5 * area + 1e-3);
  }
  return ours.every((value, k) => {
    if (operation === 'bounds') return theirs[k] === value;
    // The mean of the vertices is within the bounds.
    const side = 4 * (k >> 1) + (k & 1);
    if (operation === 'centroid') return bounds[side] <= theirs[k] && theirs[k] <= bounds[side + 2];
    // A degree on the sphere is no longer than one on the plane, nor shorter than one of longitude.
    const latitude = Math.max(-bounds[4 * k + 1], bounds[4 * k + 3]);
    return (
      theirs[k] <= 1.01 * value && theirs[k] >= 0.99 * value * Math.cos((latitude * Math.PI) / 180)
    );
  });
}
