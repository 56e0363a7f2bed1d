// Points drawn evenly from polygons and lines.

import { Random, capture } from 'granum';
import { LINE, MULTI_LINE, MULTI_POINT, MULTI_POLYGON, POINT, POLYGON } from '../column/arrays.js';
import type { Storage } from '../column/storage.js';
import { Ruler } from '../kernels/along.js';
import { boxAt, boxesOf, type Box } from '../kernels/boxes.js';
import {
  coordinatesFor,
  layoutOf,
  ringsOf,
  setOf,
  typesIn,
  type Layout,
} from '../kernels/layout.js';
import { areaOfPart, ringAreas } from '../kernels/measures.js';
import type { Floats, Indices, Run } from '../kernels/run.js';
import { counting, firstFailing, ownersOf, runningSums, segmentsOf } from '../kernels/segments.js';
import { INSIDE } from './edge-index.js';
import type { Prepared } from './prepared.js';

const POLYGONS = setOf(POLYGON, MULTI_POLYGON);
const LINES = setOf(LINE, MULTI_LINE);

/** Draws in a polygon's box that may miss it, beside one for each of its vertices. */
const MISSES = 64;
const BISECTIONS = 52;

/** On axis 1, a part's area below `py`. On axis 0, the length of its cut at `py` left of `px`. */
function measureBefore(
  { partOffsets, ringOffsets, x, y }: Layout,
  areas: Floats,
  part: number,
  axis: number,
  [px, py]: [number, number],
): number {
  const origin = x[ringOffsets[partOffsets[part]]];
  let sum = 0;
  for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
    const sign = areas[ring] < 0 === (ring === partOffsets[part]) ? -1 : 1;
    for (let i = ringOffsets[ring]; i < ringOffsets[ring + 1] - 1; i++) {
      const [ax, ay, bx, by] = [x[i] - origin, y[i], x[i + 1] - origin, y[i + 1]];
      const crosses = ay > py !== by > py;
      const cut = crosses ? ax + ((py - ay) / (by - ay)) * (bx - ax) : 0;
      if (axis === 1) {
        const widths = (ay > py ? cut : ax) + (by > py ? cut : bx);
        sum += 0.5 * sign * widths * (Math.min(by, py) - Math.min(ay, py));
      } else if (crosses) sum += (by > ay ? sign : -sign) * Math.min(cut, px - origin);
    }
  }
  return sum;
}

/** An even draw from a part that is too thin to hit: a height by area, and then a place on its cut. */
const drawBySlices = capture(
  () => [measureBefore, BISECTIONS],
  (layout: Layout, areas: Floats, part: number, box: Box, draw: () => number): [number, number] => {
    let [px, py] = [box[2], box[3]];
    for (let axis = 1; axis >= 0; axis--) {
      let [low, high, wanted] = [axis ? box[1] : box[0], axis ? box[3] : box[2], 0];
      for (let step = 0; step < BISECTIONS; step++) {
        const measure = measureBefore(layout, areas, part, axis, [px, py]);
        if (step === 0) wanted = draw() * measure;
        else if (measure < wanted) low = axis ? py : px;
        else high = axis ? py : px;
        if (axis) py = (low + high) / 2;
        else px = (low + high) / 2;
      }
    }
    return [px, py];
  },
);

interface Sample {
  readonly layout: Layout;
  readonly random: Random;
  /** The row of each point. */
  readonly rows: Indices;
  readonly to: { x: Floats; y: Floats };
}

async function samplePolygons(
  run: Run,
  column: Prepared,
  sample: Sample,
  weights: { areas: Floats; sums: Floats },
): Promise<void> {
  const boxes = boxesOf(run, column.storage, ringsOf(column.storage));
  run.eachTask(
    'in polygons',
    sample.rows.length,
    (
      k,
      {
        layout,
        random,
        rows,
        to,
        areas,
        sums,
        boxes,
        edges,
        firstFailing,
        boxAt,
        drawBySlices,
        POLYGONS,
        MISSES,
        INSIDE,
      },
    ) => {
      const { types, geometryOffsets, partOffsets, ringOffsets, x, y } = layout;
      const [row, stream] = [rows[k], random.stream(k)];
      if (!((POLYGONS >> types[row]) & 1)) return;
      const last = geometryOffsets[row + 1] - 1;
      const share = stream.uniform() * sums[last];
      const part = firstFailing(geometryOffsets[row], last, (p) => sums[p] <= share);
      const box = boxAt(boxes, partOffsets[part]);
      const size = ringOffsets[partOffsets[part + 1]] - ringOffsets[partOffsets[part]];
      let [px, py, isIn] = [0, 0, false];
      for (let draws = 0; draws < MISSES + size && !isIn; draws++) {
        px = stream.uniform(box[0], box[2]);
        py = stream.uniform(box[1], box[3]);
        const side = (i: number, j: number): number =>
          (x[j] - x[i]) * (py - y[i]) - (y[j] - y[i]) * (px - x[i]);
        isIn = edges.locateIn(row, part, px, py, side) === INSIDE;
      }
      if (!isIn) [px, py] = drawBySlices(layout, areas, part, box, () => stream.uniform());
      to.x[k] = px;
      to.y[k] = py;
    },
    {
      ...sample,
      ...weights,
      boxes,
      edges: await column.edges(run),
      firstFailing,
      boxAt,
      drawBySlices,
      POLYGONS,
      MISSES,
      INSIDE,
    },
  );
}

/** A multipoint for each row. It is empty unless the row is a line or a polygon with some area. */
export async function samplePoints(
  run: Run,
  column: Prepared,
  sizes: Floats,
  random: Random,
): Promise<Storage> {
  const { storage } = column;
  const layout = layoutOf(storage);
  const [areas, parts] = [ringAreas(run, storage), run.floats(storage.partTypes.length)];
  run.each(
    'parts',
    parts.length,
    (part, { layout, areas, parts, areaOfPart }) => {
      parts[part] = Math.max(0, areaOfPart(layout, areas, part));
    },
    { layout, areas, parts, areaOfPart },
  );
  const sums = await runningSums(run, parts, storage.geometryOffsets);
  const points = await segmentsOf(
    run,
    'points',
    sizes.length,
    (row, { layout: { types, geometryOffsets, partOffsets }, sums, sizes, POLYGONS, LINES }) => {
      const [first, end] = [geometryOffsets[row], geometryOffsets[row + 1]];
      if (partOffsets[first] === partOffsets[end]) return 0;
      const hasArea = (POLYGONS >> types[row]) & 1 && sums[end - 1] > 0;
      return hasArea || (LINES >> types[row]) & 1 ? sizes[row] : 0;
    },
    { layout, sums, sizes, POLYGONS, LINES },
  );
  const { x, y } = coordinatesFor(run, points.total, false);
  const sample = { layout, random, rows: ownersOf(run, points), to: { x, y } };
  const types = await typesIn(run, layout);
  if (types & POLYGONS) await samplePolygons(run, column, sample, { areas, sums });
  if (types & LINES) {
    run.each(
      'on lines',
      points.total,
      (k, { layout, random, rows, to, ruler, LINES }) => {
        if ((LINES >> layout.types[rows[k]]) & 1)
          ruler.place(rows[k], random.stream(k).uniform() * ruler.lengthOf(rows[k]), to, k);
      },
      { ...sample, ruler: await Ruler.of(run, storage), LINES },
    );
  }
  const offsets = counting(run, points.total + 1);
  return {
    types: run.vector('uint8', sizes.length).fill(MULTI_POINT),
    geometryOffsets: points.offsets,
    partTypes: run.vector('uint8', points.total).fill(POINT),
    partOffsets: offsets,
    ringOffsets: offsets,
    x,
    y,
  };
}
