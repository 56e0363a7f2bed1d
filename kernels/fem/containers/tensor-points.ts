import type { View } from 'granum';
import { checkShape, show, sizeOf, toView, type Numbers } from '../arguments.js';
import { Digit } from './digit.js';
import { checkIndex } from './indices.js';
import { expand } from './sweep.js';

interface Part {
  readonly points: View<'float64', 2>;
  readonly digit: Digit;
  /** The coordinates that it gives. */
  readonly begin: number;
  readonly end: number;
}

/**
 * The Cartesian product of sets of points, of shape (P, D). The first set's index moves fastest.
 */
export class TensorPoints {
  /** @internal */
  static captures = (): unknown[] => [checkIndex];
  /** The sets, each of shape (points, coordinates). */
  readonly components: readonly View<'float64', 2>[];
  /** The numbers of points and of coordinates. */
  readonly shape: readonly [points: number, dimension: number];
  private readonly parts: readonly Part[];

  /** A flat list is a set of points on a line. A float64 View of rank 2 is shared. */
  constructor(components: readonly Numbers[]) {
    if (!Array.isArray(components) || !components.length) {
      throw new TypeError(
        `TensorPoints takes an array of one or more sets of points, but got ${show(components)}.`,
      );
    }
    this.components = components.map((given: Numbers) => {
      const view = toView('A set of points', given, [1]);
      checkShape('A set of points', view.shape, ['P', 'D']);
      return view as View<'float64', 2>;
    });
    const counts = this.components.map(({ length }) => length);
    let end = 0;
    this.parts = this.components.map((points, k) => ({
      points,
      digit: new Digit(counts, k),
      begin: end,
      end: (end += points.shape[1]),
    }));
    this.shape = [sizeOf(counts), end];
  }

  /** The extent of an axis. */
  extent(axis: number): number {
    return this.shape[axis];
  }

  /** Coordinate `d` of a point, in a workunit too. */
  get(point: number, d: number): number {
    checkIndex(point, this.shape[0], 'axis 0 of a TensorPoints');
    return this.coordinate(d, (part) => part.digit.of(point));
  }

  /** Coordinate `d` of the point that has this index in each set. */
  getByComponents(indices: readonly number[], d: number): number {
    return this.coordinate(d, (_, k) => indices[k]);
  }

  /** Every point, in a new View. */
  toView(): View<'float64', 2> {
    return expand(this, this.shape) as View<'float64', 2>;
  }

  /** Resolves when the host can read the points. */
  async sync(): Promise<void> {
    await Promise.all(this.components.map((view) => view.sync()));
  }

  private coordinate(d: number, rowOf: (part: Part, k: number) => number): number {
    checkIndex(d, this.shape[1], 'axis 1 of a TensorPoints');
    return this.parts.reduce(
      (found, part, k) =>
        d >= part.begin && d < part.end ? part.points.get(rowOf(part, k), d - part.begin) : found,
      0,
    );
  }
}

/** Points of shape (P, D). */
export type Points = TensorPoints | Numbers;

/** Any points as TensorPoints with `dimension` coordinates. */
export function toTensorPoints(points: Points, dimension: number): TensorPoints {
  const found =
    points instanceof TensorPoints
      ? points
      : new TensorPoints([toView('The array of points', points, [dimension])]);
  checkShape('The array of points', found.shape, ['P', dimension]);
  return found;
}

/** The points in one View, with no copy if they are in one already. */
export const flatten = (points: TensorPoints): View<'float64', 2> =>
  points.components.length === 1 ? points.components[0] : points.toView();
