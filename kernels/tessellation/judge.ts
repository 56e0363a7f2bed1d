// Which edges to halve, and where to stop at poles, horizons and cuts.

import { capture, parallelFor } from 'granum';
import { SAFETY, estimateError, type Sampling } from './estimate.js';
import { squaredChord } from './geometry.js';
import { BREAK, vectorAt, type Level } from './level.js';
import type { Request } from './request.js';
import type { Source } from './vertices.js';

/** The squared chord of 90°, with room for rounding. The estimate fails on longer edges. */
const QUARTER_TURN = 2 + 1e-12;

/** An edge is not held to less than four times the `noise` of its ends. This is the square. */
const NOISE_MARGIN = 16;

/** A jump, or the edge of the map, is located to this part of the tolerance. */
const RESOLUTION = 1 / 16;

/** Half a turn, halved this often, is shorter than RESOLUTION of the smallest tolerance. */
const MAX_DEPTH = 50;

/**
 * An edge whose ends are both off the map may cross it. It is searched in steps of 1°, given here
 * as a squared chord, or in 2 ** SEARCH_DEPTH steps if it has no length on the globe.
 */
const SEARCH_STEP = (Math.PI / 180) ** 2;
const SEARCH_DEPTH = 8;

type Arguments = Sampling &
  Pick<Level, 'sphere' | 'slack' | 'excess' | 'depth'> &
  Record<'allowed' | 'shortest', number>;

const judge = capture(
  () => [
    BREAK,
    MAX_DEPTH,
    NOISE_MARGIN,
    QUARTER_TURN,
    SEARCH_DEPTH,
    SEARCH_STEP,
    estimateError,
    squaredChord,
    vectorAt,
  ],
  (i: number, args: Arguments): void => {
    const { plane, sphere, slack, excess, stride, depth, allowed, shortest } = args;
    const j = i + stride;
    const [a, b] = [vectorAt(sphere, i), vectorAt(sphere, j)];
    const length = squaredChord(a, b);
    const larger = (row: number): number => (depth ? Math.max(slack[row][i], slack[row][j]) : 0);
    const limit = Math.max(allowed, NOISE_MARGIN * larger(0));
    const error = estimateError(i, a, b, limit, args);
    let verdict = length > QUARTER_TURN ? Infinity : Math.sqrt(error / limit);

    if (!(verdict <= 1)) {
      // A vertex off the map lacks one of its two images. One that was given as NaN lacks both.
      const images = (k: number): number =>
        (Number.isFinite(plane[0][k] + plane[1][k]) ? 1 : 0) + (Number.isNaN(sphere[0][k]) ? 0 : 1);
      const [first, second] = [images(i), images(j)];
      const bend = larger(1);
      const isFinal = length < shortest || depth >= MAX_DEPTH;
      if (first === 0 || second === 0) {
        verdict = 0;
      } else if (first === 1 && second === 1) {
        const isLong = Number.isNaN(length) ? depth < SEARCH_DEPTH : length > SEARCH_STEP;
        verdict = isLong ? Infinity : 0;
      } else if (
        first === 2 &&
        second === 2 &&
        Number.isNaN(error) &&
        bend > 0 &&
        bend <= allowed
      ) {
        // Every chord of a hollow stretch of the map's outline is off the map, however short.
        verdict = 0;
      } else if (isFinal) {
        verdict = first === 2 ? BREAK : 0;
      } else if (Number.isNaN(verdict)) {
        verdict = Infinity;
      }
    }
    excess[i] = verdict;
  },
);

/** Fills a level's `excess`. */
export function judgeEdges(level: Level, source: Source, request: Request): void {
  const { plane, sphere, slack, excess, stride, depth } = level;
  const { maps, period, tolerance } = request;
  const allowed = (2 * Math.sin((SAFETY * tolerance) / 2)) ** 2;
  // A straight edge may go around the globe, and so be long although its ends meet there.
  const shortest = source === 'globe' ? (RESOLUTION * tolerance) ** 2 : 0;
  const args = { plane, sphere, slack, excess, stride, depth, maps, period, allowed, shortest };
  parallelFor('tessellate: judge', level.edges, judge, args);
}
