// The methods that measure each row.

import type { View } from 'granum';
import { ColumnBase } from '../column/base.js';
import { GeometryError } from '../column/error.js';
import { checkOptions } from '../column/options.js';
import { FINITE, numberOf } from '../column/per-row.js';
import { hold, type Storage } from '../column/storage.js';
import type { SpaceOptions } from '../spatial/types.js';
import { boxOf } from './arguments.js';
import { boxAt, bounds, envelope, isVoid, rowBoxes, totalBounds, type Box } from './boxes.js';
import { countCoordinates, countGeometries, countInteriorRings } from './counts.js';
import { isCcw, isClosed } from './direction.js';
import { MAX_LEVEL, hilbertKeys } from './hilbert.js';
import { area, centroid, length } from './measures.js';
import { CROSSOVER, Run } from './run.js';

/** Work on a column's storage. */
export type Work<T> = (run: Run, storage: Storage) => T | Promise<T>;

/** A column with its measures. All are in the plane, in the units of its CRS. */
export class MeasuredColumn extends ColumnBase {
  /** @internal Checks the options' names, chooses a space for so many coordinates and does the work. */
  protected async perform<T>(
    method: string,
    options: SpaceOptions,
    names: readonly string[],
    work: Work<T>,
    { size = this.storage.x.length, crossover = CROSSOVER.streaming as number } = {},
  ): Promise<T> {
    checkOptions(method, options, [...names, 'space']);
    const { storage } = this;
    const release = hold(storage);
    try {
      const choice = { size, crossover, space: options.space };
      return await Run.perform(method, choice, (run) => work(run, storage));
    } finally {
      release();
    }
  }

  /** @internal The same, for work that gives a column. */
  protected async produce(
    method: string,
    options: SpaceOptions,
    names: readonly string[],
    work: Work<Storage>,
    { crs = this.crs, crossover = CROSSOVER.streaming as number } = {},
  ): Promise<this> {
    // The result may share Views with this column, which its user may dispose of meanwhile.
    const release = hold(this.storage);
    try {
      return this.derive(await this.perform(method, options, names, work, { crossover }), { crs });
    } finally {
      release();
    }
  }

  /** Each row's area. A null has NaN. */
  area(options: SpaceOptions = {}): Promise<View<'float64', 1>> {
    return this.perform('area', options, [], area);
  }

  /** Each row's length, which for a polygon is that of all its rings. A null has NaN. */
  length(options: SpaceOptions = {}): Promise<View<'float64', 1>> {
    return this.perform('length', options, [], length);
  }

  /** `[minX, minY, maxX, maxY]` for each row, or NaNs if it is null or empty. */
  bounds(options: SpaceOptions = {}): Promise<View<'float64', 2>> {
    return this.perform('bounds', options, [], bounds);
  }

  /** The bounds of all rows together. */
  totalBounds(options: SpaceOptions = {}): Promise<Box> {
    return this.perform('totalBounds', options, [], totalBounds);
  }

  /** The centre of each row's area, or if it has none of its length, or else of its points. */
  centroid(options: SpaceOptions = {}): Promise<this> {
    return this.produce('centroid', options, [], centroid);
  }

  /** Each row's bounds as a polygon, or as a point if they are one. */
  envelope(options: SpaceOptions = {}): Promise<this> {
    return this.produce('envelope', options, [], envelope);
  }

  countCoordinates(options: SpaceOptions = {}): Promise<View<'int32', 1>> {
    return this.perform('countCoordinates', options, [], countCoordinates);
  }

  /** The direct members of each multi geometry or collection, and 1 for a single geometry. */
  countGeometries(options: SpaceOptions = {}): Promise<View<'int32', 1>> {
    return this.perform('countGeometries', options, [], countGeometries);
  }

  /** The holes of each Polygon, and 0 for other rows. */
  countInteriorRings(options: SpaceOptions = {}): Promise<View<'int32', 1>> {
    return this.perform('countInteriorRings', options, [], countInteriorRings);
  }

  /** Whether each row is a LineString of 4 points or more that runs counterclockwise. */
  isCcw(options: SpaceOptions = {}): Promise<View<'bool', 1>> {
    return this.perform('isCcw', options, [], isCcw);
  }

  /** Whether each row is a LineString that ends where it starts, or a MultiLineString of such. */
  isClosed(options: SpaceOptions = {}): Promise<View<'bool', 1>> {
    return this.perform('isClosed', options, [], isClosed);
  }

  /**
   * How far the centre of each row's bounds is along a Hilbert curve of 4^level cells, which fills
   * `totalBounds`. The level is 16 by default, and the bounds are the column's.
   */
  hilbertDistance(
    options: SpaceOptions & {
      readonly totalBounds?: ArrayLike<number>;
      readonly level?: number;
    } = {},
  ): Promise<View<'uint32', 1>> {
    return this.perform(
      'hilbertDistance',
      options,
      ['totalBounds', 'level'],
      async (run, storage) => {
        const level = numberOf('level', options.level ?? MAX_LEVEL, {
          words: `a whole number from 1 to ${MAX_LEVEL}`,
          test: (level) => Number.isInteger(level) && level >= 1 && level <= MAX_LEVEL,
        });
        const boxes = rowBoxes(run, storage);
        const row = await run.find(
          'check rows',
          boxes.length,
          (row, { boxes, isVoid, boxAt }) => isVoid(boxAt(boxes, row)),
          { boxes, isVoid, boxAt },
        );
        if (row >= 0) {
          const message = `Row ${row} is null or empty, so it has no Hilbert distance.`;
          throw new GeometryError(`${message} Select the other rows with filter().`, { row });
        }
        const extent =
          options.totalBounds === undefined
            ? await totalBounds(run, storage)
            : boxOf('totalBounds', options.totalBounds, FINITE);
        return hilbertKeys(run, boxes, extent, level);
      },
    );
  }
}
