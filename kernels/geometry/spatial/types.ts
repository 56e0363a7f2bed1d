// The public types of the operations that run as workunits.

import type { Random, View } from 'granum';
import type { ColumnBase } from '../column/base.js';
import type { GeometryInput } from '../formats/any.js';

/** Where an operation runs. */
export interface SpaceOptions {
  /** By default the space that the program named, or else one that suits the size. */
  readonly space?: string;
}

/** The names of `JoinPredicate`. */
export const JOIN_PREDICATES = [
  'intersects',
  'dwithin',
  'contains',
  'containsProperly',
  'covers',
  'within',
  'coveredBy',
  'touches',
  'crosses',
  'overlaps',
] as const;

/** What must hold for a left and a right geometry, as in `left.contains(right)`. */
export type JoinPredicate = (typeof JOIN_PREDICATES)[number];

/** Pairs of rows, sorted by the left row and then by the right one. */
export interface Pairs extends Disposable {
  readonly left: View<'int32', 1>;
  readonly right: View<'int32', 1>;
}

/** Pairs of rows with the distance of each. */
export interface NearestPairs extends Pairs {
  readonly distance: View<'float64', 1>;
}

/** Which pairs a query gives. */
export interface QueryOptions extends SpaceOptions {
  /** By default a join takes `intersects`, and a query any pair whose boxes meet. */
  readonly predicate?: JoinPredicate;
  /** For `dwithin`. */
  readonly distance?: number;
}

/** Which neighbours a search gives. */
export interface NearestOptions extends SpaceOptions {
  /** Rows that are farther are left out. */
  readonly maxDistance?: number;
  /** Whether to give all of several rows at the least distance, or the first. True by default. */
  readonly returnAll?: boolean;
  /** Whether to pass over rows that have the same type and coordinates as the left one. */
  readonly exclusive?: boolean;
}

/** Which rows a join keeps. */
export interface JoinOptions {
  /** `left` and `right` also give that side's rows without a partner, paired with -1. */
  readonly how?: 'inner' | 'left' | 'right';
}

/** A packed Hilbert R-tree of a column's rows. They are on the right of its pairs. */
export interface SpatialIndex {
  /** The rows that each of these geometries meets. */
  query(geometries: ColumnBase | GeometryInput, options?: QueryOptions): Promise<Pairs>;
  /** The rows that are nearest to each of these geometries. */
  nearest(geometries: ColumnBase | GeometryInput, options?: NearestOptions): Promise<NearestPairs>;
}

/** Options of `samplePoints`. */
export interface SampleOptions extends SpaceOptions {
  /** A seed or a generator, for the same points each time. */
  readonly rng?: number | Random;
}

/** Options of `toCrs`. */
export interface CrsOptions extends SpaceOptions {
  /** Adds vertices until each edge is this near to the image of the old one. */
  readonly toleranceMeters?: number;
  /** What the old edges are, for `toleranceMeters`. By default straight in the column's CRS. */
  readonly edges?: 'straight' | 'geodesic';
  /** With `toleranceMeters`, a larger result is refused. By default 10 million more than there are. */
  readonly maxVertices?: number;
  /** What a row gives that is not wholly on the new map: by default an error. */
  readonly errors?: 'raise' | 'null';
}
