// Bounding boxes. They are only compared and copied, so they are exact on every space.

import { Max, Min, capture, parallelReduce } from 'granum';
import { NULL, POINT, POLYGON } from '../column/arrays.js';
import type { Storage } from '../column/storage.js';
import { singleRings, verticesByRow, type Coordinates } from './layout.js';
import type { Run, Table } from './run.js';
import { foldSegments, type Fold, type Segments } from './segments.js';

/** A rectangle with sides along the axes. */
export type Box = [minX: number, minY: number, maxX: number, maxY: number];

/** The box of some vertices, but for NaNs. That of none goes from infinity to minus infinity. */
export function boxOfVertices({ x, y }: Coordinates, from: number, to: number): Box {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = from; i < to; i++) {
    minX = x[i] < minX ? x[i] : minX;
    minY = y[i] < minY ? y[i] : minY;
    maxX = x[i] > maxX ? x[i] : maxX;
    maxY = y[i] > maxY ? y[i] : maxY;
  }
  return [minX, minY, maxX, maxY];
}

/** A row of a table of boxes. */
export const boxAt = (boxes: Table, k: number): Box => [
  boxes[k][0],
  boxes[k][1],
  boxes[k][2],
  boxes[k][3],
];

/** Writes a row of a table of boxes. */
export const putBox = (boxes: Table, k: number, box: Box): void =>
  box.forEach((value, side) => void (boxes[k][side] = value));

/** The least box around two. */
export const joinBoxes = (a: Box, b: Box): Box => [
  b[0] < a[0] ? b[0] : a[0],
  b[1] < a[1] ? b[1] : a[1],
  b[2] > a[2] ? b[2] : a[2],
  b[3] > a[3] ? b[3] : a[3],
];

/** Whether two boxes have a point in common. */
export const boxesMeet = (a: Box, b: Box): boolean =>
  a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

/** Whether a box has no point. */
export const isVoid = (box: Box): boolean => !(box[0] <= box[2] && box[1] <= box[3]);

/** The square of the distance between two boxes. */
export function squaredGap(a: Box, b: Box): number {
  const dx = a[0] > b[2] ? a[0] - b[2] : b[0] > a[2] ? b[0] - a[2] : 0;
  const dy = a[1] > b[3] ? a[1] - b[3] : b[1] > a[3] ? b[1] - a[3] : 0;
  return dx * dx + dy * dy;
}

const BOX: Fold<Coordinates, Box> = {
  width: 4,
  piece: capture(
    () => [boxOfVertices],
    (_, from, to, vertices) => boxOfVertices(vertices, from, to),
  ),
  join: joinBoxes,
};

/** The box of each segment of the vertices. */
export const boxesOf = (run: Run, { x, y }: Coordinates, segments: Segments): Table =>
  foldSegments(run, 'boxes', segments, BOX, { x, y });

/** The box of each row. */
export const rowBoxes = (run: Run, storage: Storage): Table =>
  boxesOf(run, storage, verticesByRow(run, storage));

/** The box of each row, with NaN for one that has no coordinates. */
export function bounds(run: Run, storage: Storage): Table {
  const boxes = rowBoxes(run, storage);
  run.each(
    'mark empties',
    boxes.length,
    (row, boxes) => {
      if (boxes[row][0] > boxes[row][2])
        for (let side = 0; side < 4; side++) boxes[row][side] = NaN;
    },
    boxes,
  );
  return boxes;
}

/** The box of all coordinates, or NaNs if there are none. */
export async function totalBounds(run: Run, { x, y }: Coordinates): Promise<Box> {
  const box = await parallelReduce(
    ...run.launch('total', x.length),
    (i, box, { x, y, joinBoxes }) => joinBoxes([...box], [x[i], y[i], x[i], y[i]]),
    { x, y, joinBoxes },
    [Min, Min, Max, Max],
  );
  return isVoid([...box]) ? [NaN, NaN, NaN, NaN] : [...box];
}

/** Each row's box as a polygon, or as a point if it is one or is empty. */
export async function envelope(run: Run, storage: Storage): Promise<Storage> {
  const boxes = rowBoxes(run, storage);
  const [types, starts] = [run.vector('uint8', boxes.length), run.indices(boxes.length + 1)];
  run.each(
    'shapes',
    boxes.length,
    (row, { boxes, given, types, sizes, boxAt, isVoid, NULL, POINT, POLYGON }) => {
      const box = boxAt(boxes, row);
      const size = isVoid(box) ? 0 : box[0] === box[2] && box[1] === box[3] ? 1 : 5;
      types[row] = given[row] === NULL ? NULL : size > 1 ? POLYGON : POINT;
      sizes[row] = size;
    },
    { boxes, given: storage.types, types, sizes: starts, boxAt, isVoid, NULL, POINT, POLYGON },
  );
  const out = await singleRings(run, types, starts, false);
  run.each(
    'corners',
    boxes.length,
    (row, { boxes, starts, x, y }) => {
      for (let k = 0; k < starts[row + 1] - starts[row]; k++) {
        x[starts[row] + k] = boxes[row][k === 1 || k === 2 ? 2 : 0];
        y[starts[row] + k] = boxes[row][k === 2 || k === 3 ? 3 : 1];
      }
    },
    { boxes, starts, x: out.x, y: out.y },
  );
  return out;
}
