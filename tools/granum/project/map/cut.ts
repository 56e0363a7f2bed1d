// Cuts a path into the pieces that are inside a region. Each edge is followed from cell to cell,
// so that entries and exits alternate however the rounding falls.

import type { Position } from '../dataset.js';
import type { Axis, Region, Station } from './region.js';
import { Geodesic, RADIANS, clamp, shortWay } from './sphere.js';

/** A part of a path, in the native frame. An end with a station is on the region's boundary. */
export interface Piece {
  readonly path: Position[];
  start?: Station;
  end?: Station;
}

/** An edge's step over a line of the grid, into the cell `cell` of that axis. */
interface Step {
  readonly t: number;
  readonly axis: Axis;
  readonly line: number;
  readonly cell: number;
}

/** A crossing that is within so many degrees of a vertex is that vertex. */
const NEAR = 1e-7;

/** The lines between two cells, in order, each with the cell beyond it. */
function linesBetween(from: number, to: number): { line: number; cell: number }[] {
  return Array.from({ length: Math.abs(to - from) }, (_, k) =>
    to > from ? { line: from + k, cell: from + k + 1 } : { line: from - k - 1, cell: from - k - 1 },
  );
}

function stepsOf(region: Region, geodesic: Geodesic, a: Position, b: Position): Step[] {
  const [meridians, parallels] = region.lines;
  const [from, to] = [region.cellOf(0, a[0]), region.cellOf(0, b[0])];
  const [leaves, returns] = a[0] > b[0] ? [meridians.length, 0] : [0, meridians.length];
  const across =
    Math.abs(b[0] - a[0]) > 180
      ? [...linesBetween(from, leaves), ...linesBetween(returns, to)]
      : linesBetween(from, to);
  const steps: Step[] = [];
  let t = 0;
  for (const step of across) {
    t = Math.max(t, geodesic.meetsMeridian(meridians[step.line]));
    steps.push({ ...step, axis: 0, t });
  }

  const turn = geodesic.turningPoint();
  const stops = [[0, a[1]], ...(turn ? [[turn, geodesic.latitudeAt(turn)]] : []), [1, b[1]]];
  t = 0;
  for (let k = 1; k < stops.length; k++) {
    const [first, last] = [stops[k - 1], stops[k]].map(([, lat]) => region.cellOf(1, lat));
    for (const step of linesBetween(first, last)) {
      const low = Math.max(t, stops[k - 1][0]);
      t = geodesic.meetsParallel(parallels[step.line], low, stops[k][0], last > first);
      steps.push({ ...step, axis: 1, t });
    }
  }
  return steps.sort((first, second) => first.t - second.t);
}

/** Whether an edge from a cell surely stays in it. */
function staysIn(region: Region, [column, row]: number[], a: Position, b: Position): boolean {
  const [meridians, parallels] = region.lines;
  const turn = meridians.length ? b[0] - a[0] : shortWay(b[0] - a[0]);
  if (Math.abs(turn) > 180 || region.cellOf(0, b[0]) !== column) return false;
  // A geodesic goes beyond the latitudes of its ends by less than this.
  const bulge = (turn * turn * RADIANS) / 6;
  return (
    Math.min(a[1], b[1]) - bulge >= (parallels[row - 1] ?? -Infinity) &&
    Math.max(a[1], b[1]) + bulge < (parallels[row] ?? Infinity)
  );
}

/** Where a step crosses the boundary, from a cell `beside` on the other axis. */
function crossingOf(
  region: Region,
  point: Position,
  ends: Position[],
  { axis, line }: Step,
  beside: number,
): [Position, Station] {
  const [{ from, to }, { loop, at }] = region.sideOn(axis, line, beside);
  const other = 1 - axis;
  const onSide = (position: Position): number =>
    // Rounding may put a longitude on the far side of ±180°.
    clamp(
      position[other] - (other ? 0 : 360 * Math.round((position[0] - (from[0] + to[0]) / 2) / 360)),
      from[other],
      to[other],
    );
  const vertex = ends.find(
    ([lon, lat]) => Math.abs(shortWay(lon - point[0])) + Math.abs(lat - point[1]) < NEAR,
  );
  const position = [...(vertex ?? point)];
  position[other] = onSide(position);
  position[axis] = from[axis];
  const fraction = (onSide(point) - from[other]) / (to[other] - from[other]);
  return [position, { loop, at: at + Math.min(fraction, 1 - 1e-13) }];
}

/** The pieces of a path of geodesics. Those of a ring have both stations, or it is one with none. */
export function cut(region: Region, path: readonly Position[], isRing: boolean): Piece[] {
  const pieces: Piece[] = [];
  const cell = [region.cellOf(0, path[0][0]), region.cellOf(1, path[0][1])];
  let open: Piece | undefined = region.contains(path[0]) ? { path: [path[0]] } : undefined;
  for (let k = 1; k < path.length; k++) {
    const [a, b] = [path[k - 1], path[k]];
    if (!staysIn(region, cell, a, b)) {
      const geodesic = new Geodesic(a, b);
      for (const step of stepsOf(region, geodesic, a, b)) {
        cell[step.axis] = step.cell;
        if (region.isInside(cell[0], cell[1]) === !!open) continue;
        const point = geodesic.at(step.t);
        const [position, station] = crossingOf(region, point, [a, b], step, cell[1 - step.axis]);
        if (open) pieces.push({ ...open, path: [...open.path, position], end: station });
        open = open ? undefined : { path: [position], start: station };
      }
      cell[0] = region.cellOf(0, b[0]);
    }
    open?.path.push(b);
  }
  if (!open) return pieces;
  if (!isRing || !pieces.length) return [...pieces, open];
  const [first, ...others] = pieces;
  return [{ ...open, path: open.path.concat(first.path.slice(1)), end: first.end }, ...others];
}
