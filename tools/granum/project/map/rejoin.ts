// Closes the pieces of a cut polygon along the region's boundary. Along a loop, the stretches
// between the pieces' ends are inside and outside of the polygon by turns. So one test settles them
// all, and neither the rings' winding nor a ring that crosses itself can upset the result.

import type { Position } from '../dataset.js';
import type { Piece } from './cut.js';
import type { Outline } from './outline.js';
import type { Region } from './region.js';
import { between, moved } from './sphere.js';

/** A part of a ring: geodesics in the native frame, or vertices that are on the map already. */
export type Stretch = { readonly native: Position[] } | { readonly plane: Position[] };

interface End {
  readonly piece: Piece;
  readonly isStart: boolean;
  readonly loop: number;
  readonly at: number;
  /** The end that the boundary joins it to. */
  partner?: End;
  /** If the partner is the next along the loop: its place, counted on past the loop's start. */
  until?: number;
}

/** A place on a loop that is as far as can be from the ends and from the loop's corners. */
function clearPlace(region: Region, loop: number, ends: readonly End[]): number {
  const sides = region.loops[loop];
  const stops = [...sides.keys(), sides.length, ...ends.map(({ at }) => at)].sort((a, b) => a - b);
  let [best, widest] = [0, -1];
  for (let k = 1; k < stops.length; k++) {
    const { from, to } = sides[Math.min(Math.floor(stops[k - 1]), sides.length - 1)];
    const gap = stops[k] - stops[k - 1];
    const degrees = gap * (Math.abs(to[0] - from[0]) + Math.abs(to[1] - from[1]));
    // Not the middle, where a symmetrical shape is likely to have a vertex.
    if (degrees > widest) [best, widest] = [stops[k - 1] + 0.382 * gap, degrees];
  }
  return best;
}

const positionOf = ({ piece, isStart }: End): Position => piece.path.at(isStart ? 0 : -1)!;

/** The boundary from an end to its partner, with values such as z going from one to the other. */
function alongBoundary(outline: Outline, end: End): Position[] {
  const [first, second] = end.until === undefined ? [end.partner!, end] : [end, end.partner!];
  const vertices = outline
    .between(first, first.until!)
    .map(([x, y], k, all) =>
      between(positionOf(first), positionOf(second), (k + 1) / (all.length + 1), x, y),
    );
  return end === first ? vertices : vertices.reverse();
}

/**
 * The rings that touch the boundary. `isCovered` tells whether the polygon covers a native
 * position. A loop that it covers whole takes its values, such as z, from `sample`.
 */
export function rejoin(
  outline: Outline,
  pieces: readonly Piece[],
  isCovered: (native: Position) => boolean,
  sample: Position,
): Stretch[][] {
  const { region } = outline;
  const endsOf = new Map(
    pieces.map((piece): [Piece, End[]] => [
      piece,
      [piece.start!, piece.end!].map((station, k) => ({ piece, isStart: k === 0, ...station })),
    ]),
  );
  const rings: Stretch[][] = [];
  for (const loop of region.loops.keys()) {
    const ends = [...endsOf.values()].flat().filter((end) => end.loop === loop);
    ends.sort((a, b) => a.at - b.at);
    const probe = clearPlace(region, loop, ends);
    const isInside = isCovered(region.positionOf({ loop, at: probe }));
    if (isInside && !ends.length)
      rings.push([{ plane: outline.loop(loop).map(([x, y]) => moved(sample, x, y)) }]);
    const passed = ends.filter(({ at }) => at < probe).length;
    for (let k = (passed + Number(isInside)) % 2; k < ends.length; k += 2) {
      const [first, second] = [ends[k], ends[(k + 1) % ends.length]];
      [first.partner, second.partner] = [second, first];
      first.until = second.at + (k + 1 < ends.length ? 0 : region.loops[loop].length);
    }
  }

  for (const [first] of endsOf.values()) {
    const ring: Stretch[] = [];
    for (let entry = first; endsOf.has(entry.piece);) {
      const { piece, isStart } = entry;
      const exit = endsOf.get(piece)![isStart ? 1 : 0];
      endsOf.delete(piece);
      ring.push({ native: isStart ? piece.path : piece.path.toReversed() });
      ring.push({ plane: alongBoundary(outline, exit) });
      entry = exit.partner!;
    }
    rings.push(ring);
  }
  return rings;
}
