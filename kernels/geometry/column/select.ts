// New arrays from some rows of others.

import { NULL, rowHasZ, type Arrays, type Shape } from './arrays.js';
import { MAX_COUNT } from './builder.js';

type Tables = Pick<Arrays, 'zRows' | 'nesting' | 'gridSizes'>;

/** The side tables of the rows from `begin` to before `end`. */
export function sliceTables(tables: Tables, begin: number, end: number): Tables {
  const nesting = new Map<number, Shape>();
  for (let row = begin; tables.nesting && row < end; row++) {
    const shape = tables.nesting.get(row);
    if (shape) nesting.set(row - begin, shape);
  }
  return {
    zRows: tables.zRows?.slice(begin, end),
    gridSizes: tables.gridSizes?.slice(begin, end),
    nesting: nesting.size ? nesting : undefined,
  };
}

/** Visits runs of rows, in the order of the result. No arrays stand for null rows. */
type Runs = (visit: (from: Arrays | undefined, begin: number, end: number) => void) => void;

function measure(runs: Runs): { counts: number[]; hasZ: boolean; hasGrids: boolean } {
  let [rows, parts, rings, coordinates] = [0, 0, 0, 0];
  let [hasZ, hasGrids] = [false, false];
  runs((from, begin, end) => {
    rows += end - begin;
    if (!from) return;
    const { geometryOffsets, partOffsets, ringOffsets } = from;
    const firstRing = partOffsets[geometryOffsets[begin]];
    const endRing = partOffsets[geometryOffsets[end]];
    parts += geometryOffsets[end] - geometryOffsets[begin];
    rings += endRing - firstRing;
    coordinates += ringOffsets[endRing] - ringOffsets[firstRing];
    for (let row = begin; from.z && !hasZ && row < end; row++) hasZ = rowHasZ(from, row);
    hasGrids ||= !!from.gridSizes;
  });
  const counts = [rows, parts, rings, coordinates];
  const excess = counts.findIndex((count) => count > MAX_COUNT);
  if (excess < 0) return { counts, hasZ, hasGrids };
  throw new RangeError(
    `The result would have ${counts[excess]} ${['rows', 'parts', 'rings', 'coordinates'][excess]}, ` +
      `but a column holds at most ${MAX_COUNT}. Work on fewer rows at a time.`,
  );
}

/** Below this many elements, a loop is faster than making a subarray. */
const SHORT = 32;

function copy<T extends Uint8Array | Float64Array>(
  to: T,
  at: number,
  from: T,
  begin: number,
  end: number,
): void {
  if (end - begin >= SHORT) to.set(from.subarray(begin, end), at);
  else for (let k = begin; k < end; k++) to[at++] = from[k];
}

/** Continues the offsets after `to[at]` with the lengths of the items from `begin` to `end`. */
function append(to: Int32Array, at: number, from: Int32Array, begin: number, end: number): void {
  const shift = to[at] - from[begin];
  for (let k = begin + 1; k <= end; k++) to[++at] = from[k] + shift;
}

function gather(runs: Runs): Arrays {
  const { counts, hasZ, hasGrids } = measure(runs);
  const [rows, parts, rings, coordinates] = counts;
  const nesting = new Map<number, Shape>();
  const to = {
    types: new Uint8Array(rows),
    geometryOffsets: new Int32Array(rows + 1),
    partTypes: new Uint8Array(parts),
    partOffsets: new Int32Array(parts + 1),
    ringOffsets: new Int32Array(rings + 1),
    x: new Float64Array(coordinates),
    y: new Float64Array(coordinates),
    z: hasZ ? new Float64Array(coordinates).fill(NaN) : undefined,
    zRows: hasZ ? new Uint8Array(rows) : undefined,
    gridSizes: hasGrids ? new Float64Array(rows) : undefined,
  };
  let next = 0;
  runs((from, begin, end) => {
    const row = next;
    next += end - begin;
    const part = to.geometryOffsets[row];
    if (!from) return void to.geometryOffsets.fill(part, row, next + 1);
    const ring = to.partOffsets[part];
    const at = to.ringOffsets[ring];
    const firstPart = from.geometryOffsets[begin];
    const endPart = from.geometryOffsets[end];
    const firstRing = from.partOffsets[firstPart];
    const endRing = from.partOffsets[endPart];
    const first = from.ringOffsets[firstRing];
    const last = from.ringOffsets[endRing];
    copy(to.types, row, from.types, begin, end);
    append(to.geometryOffsets, row, from.geometryOffsets, begin, end);
    copy(to.partTypes, part, from.partTypes, firstPart, endPart);
    append(to.partOffsets, part, from.partOffsets, firstPart, endPart);
    append(to.ringOffsets, ring, from.ringOffsets, firstRing, endRing);
    copy(to.x, at, from.x, first, last);
    copy(to.y, at, from.y, first, last);
    if (to.z && from.z) copy(to.z, at, from.z, first, last);
    if (from.gridSizes) copy(to.gridSizes!, row, from.gridSizes, begin, end);
    for (let k = begin; (from.z || from.nesting) && k < end; k++) {
      if (to.zRows) to.zRows[row + k - begin] = +rowHasZ(from, k);
      const shape = from.nesting?.get(k);
      if (shape) nesting.set(row + k - begin, shape);
    }
  });
  const isMixed = to.zRows?.some((flag, row) => !flag && to.types[row] !== NULL);
  const zRows = isMixed ? to.zRows : undefined;
  return { ...to, zRows, nesting: nesting.size ? nesting : undefined };
}

/** These rows, in this order. They must be in range, or -1 for a null row. */
export function takeRows(from: Arrays, rows: ArrayLike<number>): Arrays {
  return gather((visit) => {
    for (let k = 0; k < rows.length; k++)
      visit(rows[k] < 0 ? undefined : from, rows[k], rows[k] + 1);
  });
}

/** A copy of the rows from `begin` to before `end`. */
export function sliceRows(from: Arrays, begin: number, end: number): Arrays {
  return gather((visit) => visit(from, begin, end));
}

/** The rows of each, one after another. */
export function concatRows(all: readonly Arrays[]): Arrays {
  return gather((visit) => all.forEach((from) => visit(from, 0, from.types.length)));
}
