// The weight of a form, in all the ways that it can be given.

import { constant, type View } from 'granum';
import { checkShape, show } from '../arguments.js';
import { Data } from '../containers/data.js';
import { blockOf } from '../containers/dimensions.js';
import { fill } from '../containers/sweep.js';

/**
 * A number, a function of the physical point in the kernel language, or a Data: scalars (C) or (C,
 * P), or matrices (C, D, D) or (C, P, D, D). The load of a vector basis takes vectors, and so (C,
 * P, D).
 */
export type Coefficient =
  number | Data | ((point: readonly number[]) => number | readonly number[]);

/** What a coefficient must fit. */
export interface Setting {
  readonly cells: number;
  readonly points: number;
  /** The number of coordinates of a field. */
  readonly width: number;
  readonly isLoad: boolean;
  /** The physical points (C, P, D). */
  positions(): View<'float64', 3>;
}

interface Sampling {
  readonly weight: Exclude<Coefficient, number | Data>;
  readonly positions: View<'float64', 3>;
  readonly axes: number;
}

function sampleAt(at: number[], { weight, positions, axes }: Sampling): number {
  const value = weight(Array.from({ length: axes }, (_, d) => positions[at[0]][at[1]][d]));
  return at.length === 2 ? (value as number) : (value as number[])[at[2]];
}

function checkResult(weight: Sampling['weight'], dimension: number, width?: number): void {
  let trial;
  try {
    trial = weight(Array<number>(dimension).fill(0));
  } catch {
    return; // It may read a View that is on a device. The compiler then reports a wrong result.
  }
  if (width ? (trial as number[])?.length === width : typeof trial === 'number') return;
  const wanted = width ? `an array of ${width} numbers` : 'a number. Give matrices as a Data';
  throw new TypeError(`The coefficient returns ${show(trial)}, but must return ${wanted}.`);
}

function sampled(weight: Sampling['weight'], setting: Setting, tail: number[]): Data {
  const positions = setting.positions();
  const axes = positions.shape[2];
  checkResult(weight, axes, tail[0]);
  const data = Data.zeros([setting.cells, setting.points, ...tail], { label: 'coefficient' });
  fill('fem.coefficient', data, sampleAt, { weight, positions, axes: constant(axes) });
  positions.dispose();
  return data;
}

/** Adds a constant axis of points after that of the cells. */
function atEachPoint(data: Data, points: number): Data {
  const [cells, ...rest] = data.dimensions;
  const all = [cells, { extent: points, variation: 'constant' } as const, ...rest];
  return data.shallowCopy({
    shape: all.map(({ extent }) => extent),
    variation: all.map(({ variation }) => variation),
    lastNonDiagonal: (blockOf(data.dimensions)?.size ?? 0) - 1,
  });
}

/** A coefficient as scalars (C, P), vectors (C, P, D) or matrices (C, P, D, D). */
export function weightOf(coefficient: Coefficient, setting: Setting): Data {
  const { cells, points, width, isLoad } = setting;
  const vector = isLoad && width > 1 ? [width] : [];
  if (typeof coefficient === 'function') return sampled(coefficient, setting, vector);
  if (typeof coefficient === 'number' && !vector.length)
    return Data.constant(coefficient, [cells, points]);
  if (!(coefficient instanceof Data)) {
    const wanted = vector.length
      ? 'vectors, from a function or a Data'
      : 'a number, a function or a Data';
    throw new TypeError(`The coefficient must be ${wanted}, but is ${show(coefficient)}.`);
  }
  const tail = !isLoad && coefficient.rank > 2 ? [width, width] : vector;
  const hasPoints = coefficient.rank !== 1 + tail.length;
  checkShape('The coefficient', coefficient.shape, [
    cells,
    ...(hasPoints ? [points] : []),
    ...tail,
  ]);
  return hasPoints ? coefficient : atEachPoint(coefficient, points);
}
