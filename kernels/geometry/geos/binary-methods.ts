import { ColumnBase, type Other } from '../column/base.js';
import { checkOptions, show } from '../column/options.js';
import { NOT_NEGATIVE } from '../column/per-row.js';
import type { Numbers } from '../column/points.js';
import type { Flags } from './bridge.js';
import { gridArguments, type GeosOptions, type OverlayOptions } from './options.js';
import type { RowOperationName } from './row-operations.js';
import { GeosUnary } from './unary-methods.js';

type PointPredicate =
  'contains' | 'containsProperly' | 'covers' | 'within' | 'coveredBy' | 'touches';

/** The operations that GEOS runs on each row and its counterpart. */
export abstract class GeosBinary extends GeosUnary {
  /** Whether no point of the other is outside each row, and their interiors meet. */
  contains(other: Other, options: GeosOptions = {}): Flags {
    return this.#predicate('contains', other, options);
  }

  /** Whether the other is in each row's interior, clear of its boundary. */
  containsProperly(other: Other, options: GeosOptions = {}): Flags {
    return this.#predicate('containsProperly', other, options);
  }

  /** Whether the other contains each row. */
  within(other: Other, options: GeosOptions = {}): Flags {
    return this.#predicate('within', other, options);
  }

  /** Whether no point of the other is outside each row. */
  covers(other: Other, options: GeosOptions = {}): Flags {
    return this.#predicate('covers', other, options);
  }

  /** Whether the other covers each row. */
  coveredBy(other: Other, options: GeosOptions = {}): Flags {
    return this.#predicate('coveredBy', other, options);
  }

  /** Whether each row meets the other, but their interiors do not. */
  touches(other: Other, options: GeosOptions = {}): Flags {
    return this.#predicate('touches', other, options);
  }

  /** Whether the interiors meet in fewer dimensions than the larger has, and neither holds the other. */
  crosses(other: Other, options: GeosOptions = {}): Flags {
    return this.geosFlags('crosses', options, { other });
  }

  /** Whether both, and what they share, have one dimension, and neither holds the other. */
  overlaps(other: Other, options: GeosOptions = {}): Flags {
    return this.geosFlags('overlaps', options, { other });
  }

  /** Whether each row is the same set of points as the other. */
  geomEquals(other: Other, options: GeosOptions = {}): Flags {
    return this.geosFlags('geomEquals', options, { other });
  }

  /** Whether the structure is the same, and each vertex is within a distance of its counterpart. */
  geomEqualsExact(other: Other, tolerance: number | Numbers, options: GeosOptions = {}): Flags {
    const value = ['tolerance', tolerance, NOT_NEGATIVE] as const;
    return this.geosFlags('geomEqualsExact', options, { other, value });
  }

  /** Whether the structure and every number are the same, heights included. */
  geomEqualsIdentical(other: Other, options: GeosOptions = {}): Flags {
    return this.geosFlags('geomEqualsIdentical', options, { other });
  }

  /** The DE-9IM matrix of each row and the other, such as `212101212`. */
  relate(other: Other, options: GeosOptions = {}): Promise<(string | null)[]> {
    return this.geosRun<'text'>('relate', options, { other });
  }

  /** Whether the DE-9IM matrix fits a pattern, such as `T*F**F***`. */
  async relatePattern(other: Other, pattern: string, options: GeosOptions = {}): Flags {
    if (typeof pattern !== 'string' || !/^[TF012*]{9}$/.test(pattern))
      throw new RangeError(
        `The pattern is ${show(pattern)}, but must be 9 of T, F, 0, 1, 2 and *.`,
      );
    return this.geosFlags('relatePattern', options, { other, pattern });
  }

  /** What each row and the other share. */
  intersection(other: Other, options: OverlayOptions = {}): Promise<this> {
    return this.#overlay('intersection', other, options);
  }

  /** What is in each row or the other. */
  union(other: Other, options: OverlayOptions = {}): Promise<this> {
    return this.#overlay('union', other, options);
  }

  /** What is in each row and not in the other. */
  difference(other: Other, options: OverlayOptions = {}): Promise<this> {
    return this.#overlay('difference', other, options);
  }

  /** What is in either, but not in both. */
  symmetricDifference(other: Other, options: OverlayOptions = {}): Promise<this> {
    return this.#overlay('symmetricDifference', other, options);
  }

  /** The shortest line from each row to the other, or null if either is empty. */
  shortestLine(other: Other, options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('shortestLine', options, { other });
  }

  /** Each row, moved onto the other's vertices where they are within a tolerance. */
  snap(other: Other, tolerance: number | Numbers, options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('snap', options, {
      other,
      value: ['tolerance', tolerance, NOT_NEGATIVE],
    });
  }

  /** For lines, a collection of the stretches that both run along one way, and opposite ways. */
  sharedPaths(other: Other, options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('sharedPaths', options, { other });
  }

  #overlay(
    name: RowOperationName<'geometry'>,
    other: Other,
    options: OverlayOptions,
  ): Promise<this> {
    const args = (): number[] => gridArguments(options);
    return this.geosGeometries(name, options, { names: ['gridSize'], other, args });
  }

  /** Points against polygons need no GEOS. */
  async #predicate(name: PointPredicate, other: Other, options: GeosOptions): Flags {
    checkOptions(name, options, ['space']);
    using own = this.alias();
    using column = other instanceof ColumnBase ? (other as this).alias() : undefined;
    const exact = await own.pointPredicate(name, column ?? other, options);
    return exact ?? (await own.geosFlags(name, options, { other: column ?? other }));
  }
}
