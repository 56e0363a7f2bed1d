// The methods that move, add or remove each row's vertices.

import { LINE, MULTI_LINE } from '../column/arrays.js';
import { flagOf, show } from '../column/options.js';
import { FINITE, numberOf } from '../column/per-row.js';
import type { Numbers } from '../column/points.js';
import type { SpaceOptions } from '../spatial/types.js';
import { affine, transform, type VertexFunction } from './affine.js';
import { interpolate } from './along.js';
import {
  ANY,
  REACH,
  POSITIVE,
  aboutOrigin,
  matrixOf,
  rowValues,
  snapped,
  type Origin,
} from './arguments.js';
import { orientPolygons, reverse } from './direction.js';
import { checkTypes, verticesByRow } from './layout.js';
import { MeasuredColumn } from './measured-column.js';
import { segmentize } from './segmentize.js';
import { ownersOf } from './segments.js';
import { douglasPeucker } from './simplify.js';
import { keepVertices, unrepeated } from './thin.js';

/** Options of a map that keeps a point in place. */
export interface OriginOptions extends SpaceOptions {
  /** By default `'center'`. */
  readonly origin?: Origin;
}

/** Options of a map by angles. */
export interface AngleOptions extends OriginOptions {
  /** By default angles are in degrees. */
  readonly useRadians?: boolean;
}

function radiansOf(name: string, angle: number, { useRadians }: AngleOptions): number {
  numberOf(name, angle, FINITE);
  return flagOf('useRadians', useRadians) ? angle : (angle * Math.PI) / 180;
}

/** A column whose rows can be reshaped. Each method gives a new column with the same CRS. */
export class ReshapedColumn extends MeasuredColumn {
  /** Applies `[a, b, d, e, xoff, yoff]`, or `[a, b, c, d, e, f, g, h, i, xoff, yoff, zoff]`. */
  affineTransform(matrix: ArrayLike<number>, options: SpaceOptions = {}): Promise<this> {
    return this.produce('affineTransform', options, [], (run, storage) =>
      affine(run, storage, matrixOf(matrix)),
    );
  }

  translate(
    xoff = 0,
    yoff = 0,
    options: SpaceOptions & { readonly zoff?: number } = {},
  ): Promise<this> {
    return this.produce('translate', options, ['zoff'], (run, storage) => {
      const shift = Object.entries({ xoff, yoff, zoff: options.zoff ?? 0 });
      const offsets = shift.map(([name, value]) => numberOf(name, value, FINITE));
      return affine(run, storage, [1, 0, 0, 0, 1, 0, 0, 0, 1, ...offsets]);
    });
  }

  /** Turns each row counterclockwise. */
  rotate(angle: number, options: AngleOptions = {}): Promise<this> {
    return this.produce('rotate', options, ['origin', 'useRadians'], (run, storage) => {
      const radians = radiansOf('angle', angle, options);
      const [cos, sin] = [snapped(Math.cos(radians)), snapped(Math.sin(radians))];
      return affine(run, storage, ...aboutOrigin('rotate', [cos, -sin, sin, cos], options.origin));
    });
  }

  /** Stretches each row. A negative factor mirrors it. */
  scale(
    xfact = 1,
    yfact = 1,
    options: OriginOptions & { readonly zfact?: number } = {},
  ): Promise<this> {
    return this.produce('scale', options, ['zfact', 'origin'], (run, storage) => {
      const factors = Object.entries({ xfact, yfact, zfact: options.zfact ?? 1 });
      const [a, e, i] = factors.map(([name, value]) => numberOf(name, value, FINITE));
      return affine(run, storage, ...aboutOrigin('scale', [a, 0, 0, e, i], options.origin));
    });
  }

  /** Shears each row by an angle along each axis. */
  skew(xs = 0, ys = 0, options: AngleOptions = {}): Promise<this> {
    return this.produce('skew', options, ['origin', 'useRadians'], (run, storage) => {
      const [b, d] = Object.entries({ xs, ys }).map(([name, angle]) =>
        snapped(Math.tan(radiansOf(name, angle, options))),
      );
      return affine(run, storage, ...aboutOrigin('skew', [1, b, d, 1], options.origin));
    });
  }

  /** Maps each vertex by `(x, y, z) => ({ x, y, z? })`, which is compiled like a workunit. */
  transform(map: VertexFunction, options: SpaceOptions = {}): Promise<this> {
    return this.produce('transform', options, [], (run, storage) => {
      if (typeof map === 'function') return transform(run, storage, map);
      throw new TypeError(`transform takes a function, (x, y) => ({ x, y }), not ${show(map)}.`);
    });
  }

  /** Turns each line and ring round. */
  reverse(options: SpaceOptions = {}): Promise<this> {
    return this.produce('reverse', options, [], reverse);
  }

  /** Makes shells run counterclockwise and holes clockwise, or with `exteriorCw` the opposite. */
  orientPolygons(options: SpaceOptions & { readonly exteriorCw?: boolean } = {}): Promise<this> {
    return this.produce('orientPolygons', options, ['exteriorCw'], (run, storage) =>
      orientPolygons(run, storage, flagOf('exteriorCw', options.exteriorCw)),
    );
  }

  /** Divides each edge evenly into the fewest that are no longer than this. */
  segmentize(maxSegmentLength: number | Numbers, options: SpaceOptions = {}): Promise<this> {
    return this.produce('segmentize', options, [], async (run, storage) => {
      const limits = await rowValues(run, storage, 'maxSegmentLength', maxSegmentLength, POSITIVE);
      return segmentize(run, storage, limits);
    });
  }

  /**
   * Removes each vertex that is within the tolerance of the last one kept. Ends stay, and so does all
   * of a polygon's ring that would be left with fewer than 4.
   */
  removeRepeatedPoints(tolerance: number | Numbers = 0, options: SpaceOptions = {}): Promise<this> {
    return this.produce('removeRepeatedPoints', options, [], async (run, storage) => {
      const tolerances = await rowValues(run, storage, 'tolerance', tolerance, REACH);
      const rows = ownersOf(run, verticesByRow(run, storage));
      return keepVertices(run, storage, unrepeated(run, storage, rows, tolerances), 'left');
    });
  }

  /** @internal `simplify` without regard for topology. Rings that collapse are dropped. */
  protected douglasPeucker(tolerance: number | Numbers, options: SpaceOptions = {}): Promise<this> {
    return this.produce('simplify', options, [], async (run, storage) =>
      douglasPeucker(run, storage, await rowValues(run, storage, 'tolerance', tolerance, REACH)),
    );
  }

  /**
   * The point at a distance along each line, or with `normalized` at that fraction of its length. A
   * negative distance is from the end, and one beyond an end gives that end.
   */
  interpolate(
    distance: number | Numbers,
    options: SpaceOptions & { readonly normalized?: boolean } = {},
  ): Promise<this> {
    return this.produce('interpolate', options, ['normalized'], async (run, storage) => {
      const distances = await rowValues(run, storage, 'distance', distance, ANY);
      await checkTypes(run, storage, [LINE, MULTI_LINE], 'lines');
      return interpolate(run, storage, distances, flagOf('normalized', options.normalized));
    });
  }
}
