// The options of the operations that GEOS runs, and their translation to its numbers.

import { choiceOf, flagOf } from '../column/options.js';
import { NOT_NEGATIVE, numberOf, type Rule } from '../column/per-row.js';

/** The option of every operation that works row by row. */
export interface GeosOptions {
  /** `serial` keeps the work on the calling thread. By default it is shared with the workers. */
  readonly space?: string;
}

/** The options of `offsetCurve`. */
export interface OffsetOptions extends GeosOptions {
  /** The segments in a quarter circle: by default 16 for `buffer` and 8 for `offsetCurve`. */
  readonly quadSegs?: number;
  /** The shape of outer corners. By default `round`. */
  readonly joinStyle?: 'round' | 'mitre' | 'bevel';
  /** A mitre that reaches further than this many distances is cut off. By default 5. */
  readonly mitreLimit?: number;
}

/** The options of `buffer`. */
export interface BufferOptions extends OffsetOptions {
  /** The shape of a line's ends. By default `round`. */
  readonly capStyle?: 'round' | 'flat' | 'square';
  /** Buffers only the left of a line, or the right for a negative distance. */
  readonly singleSided?: boolean;
}

/** The options of an overlay. */
export interface OverlayOptions extends GeosOptions {
  /** Rounds the inputs and the result to a grid of this size. */
  readonly gridSize?: number;
}

/** A circle of this many segments is round to 3e-9 of its radius. */
const MAX_QUAD_SEGS = 10000;
const QUAD_SEGS: Rule = {
  words: `a whole number from 1 to ${MAX_QUAD_SEGS}`,
  test: (value) => Number.isInteger(value) && value >= 1 && value <= MAX_QUAD_SEGS,
};

export const FRACTION: Rule = {
  words: 'a number from 0 to 1',
  test: (value) => value >= 0 && value <= 1,
};

/** The number of segments, the join style and the mitre limit. */
export function offsetArguments(options: OffsetOptions, quadSegs = 8): number[] {
  return [
    numberOf('quadSegs', options.quadSegs ?? quadSegs, QUAD_SEGS),
    1 + choiceOf('joinStyle', options.joinStyle ?? 'round', ['round', 'mitre', 'bevel']),
    numberOf('mitreLimit', options.mitreLimit ?? 5, NOT_NEGATIVE),
  ];
}

/** As `offsetArguments`, with the cap style second and whether it is single-sided last. */
export function bufferArguments(options: BufferOptions): number[] {
  const [quadSegs, ...join] = offsetArguments(options, 16);
  const cap = 1 + choiceOf('capStyle', options.capStyle ?? 'round', ['round', 'flat', 'square']);
  return [quadSegs, cap, ...join, +flagOf('singleSided', options.singleSided)];
}

/** The grid size, if there is one. */
export function gridArguments({ gridSize }: OverlayOptions): number[] {
  return gridSize === undefined ? [] : [numberOf('gridSize', gridSize, NOT_NEGATIVE)];
}

/** An optional length that is 0 by default. */
export function lengthOf(name: string, value: number | undefined): number {
  return numberOf(name, value ?? 0, NOT_NEGATIVE);
}
