// Areas, lengths and centroids. Coordinates are taken from a ring's first vertex before they are
// multiplied, so a small shape far from the origin keeps its digits.

import { capture } from 'granum';
import { LINE, MULTI_LINE, MULTI_POINT, NULL, POINT, POLYGON } from '../column/arrays.js';
import type { Storage } from '../column/storage.js';
import {
  layoutOf,
  partsByRow,
  ringsOf,
  setOf,
  singleRings,
  startOf,
  typesIn,
  verticesByRow,
  type Layout,
} from './layout.js';
import type { Floats, Run, Table } from './run.js';
import { addPieces, foldSegments, foldToVector, type Fold } from './segments.js';

const RING_AREA: Fold<Layout, [number]> = {
  width: 1,
  piece: (ring, from, to, { ringOffsets, x, y }) => {
    const last = to < ringOffsets[ring + 1] ? to : (to - 1) | 0;
    const origin = x[ringOffsets[ring]];
    let [ax, ay, sum] = [x[from] - origin, y[from], 0];
    for (let i = from; i < last; i++) {
      const [bx, by] = [x[i + 1] - origin, y[i + 1]];
      sum += (ax + bx) * (by - ay);
      [ax, ay] = [bx, by];
    }
    return [0.5 * sum];
  },
  join: addPieces,
};

/** The area of each ring of a polygon, positive if it runs counterclockwise. */
export const ringAreas = (run: Run, storage: Storage): Floats =>
  foldToVector(run, 'rings', ringsOf(storage), RING_AREA, layoutOf(storage));

/** The area of a part: that of its shell less those of its holes. */
export const areaOfPart = capture(
  () => [POLYGON],
  ({ partTypes, partOffsets }: Layout, areas: Floats, part: number): number => {
    const [shell, end] = [partOffsets[part], partOffsets[part + 1]];
    if (partTypes[part] !== POLYGON || shell === end) return 0;
    let area = Math.abs(areas[shell]);
    for (let ring = (shell + 1) | 0; ring < end; ring++) area -= Math.abs(areas[ring]);
    return area;
  },
);

const ROW_AREA: Fold<{ layout: Layout; areas: Floats }, [number]> = {
  width: 1,
  piece: capture(
    () => [areaOfPart, NULL],
    (row, from, to, { layout, areas }) => {
      let sum = layout.types[row] === NULL ? NaN : 0;
      for (let part = from; part < to; part++) sum += areaOfPart(layout, areas, part);
      return [sum];
    },
  ),
  join: addPieces,
};

/** Each row's area, or NaN for a null. */
export const area = (run: Run, storage: Storage): Floats =>
  foldToVector(run, 'rows', partsByRow(storage), ROW_AREA, {
    layout: layoutOf(storage),
    areas: ringAreas(run, storage),
  });

/** The length of the edge that ends at each vertex, or 0 at the start of a ring. */
export function edgeLengths(run: Run, { x, y, ringOffsets }: Layout): Floats {
  const lengths = run.floats(x.length);
  run.each(
    'edges',
    x.length - 1,
    (i, { x, y, lengths }) => {
      const [dx, dy] = [x[i + 1] - x[i], y[i + 1] - y[i]];
      lengths[i + 1] = Math.sqrt(dx * dx + dy * dy);
    },
    { x, y, lengths },
  );
  run.each(
    'part rings',
    ringOffsets.length - 1,
    (ring, { ringOffsets, lengths }) => void (lengths[ringOffsets[ring]] = 0),
    { ringOffsets, lengths },
  );
  return lengths;
}

const ROW_LENGTH: Fold<{ types: Layout['types']; lengths: Floats }, [number]> = {
  width: 1,
  piece: capture(
    () => [NULL],
    (row, from, to, { types, lengths }) => {
      let sum = types[row] === NULL ? NaN : 0;
      for (let i = from; i < to; i++) sum += lengths[i];
      return [sum];
    },
  ),
  join: addPieces,
};

/** Each row's length, with that of its holes, or NaN for a null. */
export const length = (run: Run, storage: Storage): Floats =>
  foldToVector(run, 'rows', verticesByRow(run, storage), ROW_LENGTH, {
    types: storage.types,
    lengths: edgeLengths(run, storage),
  });

/** A weight, and its products with the offset of its centre from a first vertex. */
type Moments = [weight: number, x: number, y: number];
type Measure = 'area' | 'length' | 'count';

const RING_MOMENTS: Fold<{ layout: Layout; measure: Measure }, Moments> = {
  width: 3,
  piece: (ring, from, to, { layout: { ringOffsets, x, y }, measure }) => {
    const first = ringOffsets[ring];
    if (measure === 'count') return [from === first ? 1 : 0, 0, 0];
    const end = to < ringOffsets[ring + 1] ? (to + 1) | 0 : to;
    const [x0, y0] = [x[first], y[first]];
    let [ax, ay, weight, mx, my] = [x[from] - x0, y[from] - y0, 0, 0, 0];
    for (let i = (from + 1) | 0; i < end; i++) {
      const [bx, by] = [x[i] - x0, y[i] - y0];
      const [dx, dy] = [bx - ax, by - ay];
      const w = measure === 'area' ? ax * by - bx * ay : Math.sqrt(dx * dx + dy * dy);
      weight += w;
      mx += w * (ax + bx);
      my += w * (ay + by);
      [ax, ay] = [bx, by];
    }
    const share = measure === 'area' ? 1 / 3 : 1 / 2;
    return [weight, share * mx, share * my];
  },
  join: addPieces,
};

const ROW_MOMENTS: Fold<{ layout: Layout; measure: Measure; rings: Table }, Moments> = {
  width: 3,
  piece: capture(
    () => [startOf, POLYGON],
    (row, from, to, { layout, measure, rings }) => {
      const { partTypes, partOffsets, ringOffsets, x, y } = layout;
      const origin = startOf(layout, row);
      let [weight, mx, my] = [0, 0, 0];
      for (let part = from; part < to; part++) {
        if (measure === 'area' && partTypes[part] !== POLYGON) continue;
        for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
          const [w, first] = [rings[ring][0], ringOffsets[ring]];
          const sign = measure === 'area' && w < 0 === (ring === partOffsets[part]) ? -1 : 1;
          weight += sign * w;
          mx += sign * (rings[ring][1] + w * (x[first] - x[origin]));
          my += sign * (rings[ring][2] + w * (y[first] - y[origin]));
        }
      }
      return [weight, mx, my];
    },
  ),
  join: addPieces,
};

/** A column of points, which is null where this one is and empty where it has no coordinates. */
export async function pointPerRow(run: Run, storage: Storage, hasZ: boolean): Promise<Storage> {
  const rows = storage.types.length;
  const [types, sizes] = [run.vector('uint8', rows), run.indices(rows + 1)];
  run.each(
    'points',
    rows,
    (row, { layout, types, sizes, startOf, NULL, POINT }) => {
      types[row] = layout.types[row] === NULL ? NULL : POINT;
      sizes[row] = startOf(layout, row) < startOf(layout, row + 1) ? 1 : 0;
    },
    { layout: layoutOf(storage), types, sizes, startOf, NULL, POINT },
  );
  return singleRings(run, types, sizes, hasZ);
}

/** The centre of each row's area, or if it has none of its length, or else of its points. */
export async function centroid(run: Run, storage: Storage): Promise<Storage> {
  const [layout, rows] = [layoutOf(storage), storage.types.length];
  const out = await pointPerRow(run, storage, false);
  const others = (await typesIn(run, layout)) & ~setOf(NULL, POINT, MULTI_POINT);
  const measures: Measure[] = ['area', 'length', 'count'];
  const placed = run.flags(rows);
  let isFirst = true;
  for (const measure of measures.slice(others & ~setOf(LINE, MULTI_LINE) ? 0 : others ? 1 : 2)) {
    const rings = foldSegments(run, 'rings', ringsOf(layout), RING_MOMENTS, { layout, measure });
    const args = { layout, measure, rings };
    const moments = foldSegments(run, 'rows', partsByRow(layout), ROW_MOMENTS, args);
    run.each(
      'divide',
      rows,
      (row, { layout, moments, placed, isFirst, slots, x, y, startOf }) => {
        if (!isFirst && placed[row]) return;
        const [slot, weight] = [slots[row], moments[row][0]];
        placed[row] = weight !== 0 || slot === slots[row + 1];
        if (weight === 0) return;
        const origin = startOf(layout, row);
        x[slot] = layout.x[origin] + moments[row][1] / weight;
        y[slot] = layout.y[origin] + moments[row][2] / weight;
      },
      { layout, moments, placed, isFirst, slots: out.geometryOffsets, x: out.x, y: out.y, startOf },
    );
    isFirst = false;
    if ((await run.find('unplaced', rows, (row, placed) => !placed[row], placed)) < 0) break;
  }
  return out;
}
