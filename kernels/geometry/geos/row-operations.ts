// What GEOS does to one row, or to a pair of rows.

import { GEOS_COLLECTION, GeosFailure, type Geos, type Pointer } from './session.js';

/** The inputs of one row. */
export interface Row {
  readonly geos: Geos;
  readonly a: Pointer;
  readonly b: Pointer;
  /** `b` with indexes, if it stands against many rows, or 0. */
  readonly prepared: Pointer;
  /** The row's own number, such as a distance, if there is one, and then those of all rows. */
  readonly args: readonly number[];
  readonly pattern: string;
}

/** What an operation gives for each row. */
export type Gives = 'geometry' | 'bool' | 'number' | 'text';

/** An operation. Its result is a pointer that the scope owns, 0 or 1, a number or a string. */
export interface RowOperation<G extends Gives = Gives> {
  readonly gives: G;
  readonly run: (row: Row) => number | string;
  /** Whether it is defined for coordinates that are not finite. Others may loop for ever on them. */
  readonly takesNaN?: boolean;
  /** Whether it is about structure, so that empty members count. */
  readonly keepsEmpties?: boolean;
  /** Whether it compares two sets of points in the plane, so that repeated vertices do not count. */
  readonly relates?: boolean;
}

type Run = RowOperation['run'];

const operands = ({ a, b, args }: Row): number[] => (b ? [a, b, ...args] : [a, ...args]);
const geometry = (run: Run): RowOperation<'geometry'> => ({ gives: 'geometry', run });
const bool = (run: Run): RowOperation<'bool'> => ({ gives: 'bool', run });
const number = (run: Run): RowOperation<'number'> => ({ gives: 'number', run });
const made = (name: string): RowOperation<'geometry'> =>
  geometry((row) => row.geos.make(name, ...operands(row)));
const test = (name: string): RowOperation<'bool'> =>
  bool((row) => row.geos.call(name, ...operands(row)));
const text = (run: Run): RowOperation<'text'> => ({ gives: 'text', run });
const lenient = <G extends Gives>(operation: RowOperation<G>): RowOperation<G> => ({
  ...operation,
  takesNaN: true,
});

const relating = <G extends Gives>(operation: RowOperation<G>): RowOperation<G> => ({
  ...operation,
  relates: true,
});

/** Only the first side of a prepared test has indexes, so a shared `b` is asked the converse. */
const predicate = (name: string, converse = name): RowOperation<'bool'> =>
  relating(
    bool(({ geos, a, b, prepared }) =>
      prepared ? geos.call(`Prepared${converse}`, prepared, a) : geos.call(name, a, b),
    ),
  );

/** The weaker test spares a large shared `b` from being read again for each row. */
function containsProperly({ geos, a, b, prepared }: Row): number {
  if (prepared && !geos.call('PreparedWithin', prepared, a)) return 0;
  return geos.call('PreparedContainsProperly', geos.prepare(a), b);
}

/** With a grid size, the overlay rounds to it. */
const overlay = (name: string): RowOperation<'geometry'> =>
  geometry((row) => row.geos.make(row.args.length ? `${name}Prec` : name, ...operands(row)));

/** GEOS 3.13.0 keeps an empty side as a member of the result, which changes its type. */
const joining = (name: string): RowOperation<'geometry'> =>
  geometry((row) => {
    const { geos, a, b, args } = row;
    const filled = [a, b].filter((side) => !geos.call('isEmpty', side));
    if (filled.length === 2 || args.length) return overlay(name).run(row);
    const [first, second] = [a, b].map((side) => geos.call('Geom_getDimensions', side));
    return filled[0] ?? (first < second ? b : a);
  });

/** GEOS 3.13.0 credits an empty line or polygon with an interior, against a point. */
function relatedSides({ geos, a, b }: Row): Pointer[] {
  return [a, b].map((side) =>
    geos.call('isEmpty', side) ? geos.make('Geom_createEmptyPoint') : side,
  );
}

function buffer({ geos, a, args }: Row): Pointer {
  const [distance, ...style] = args;
  const params = geos.own(geos.call('BufferParams_create'), 'BufferParams_destroy');
  ['QuadrantSegments', 'EndCapStyle', 'JoinStyle', 'MitreLimit', 'SingleSided'].forEach((name, k) =>
    geos.call(`BufferParams_set${name}`, params, style[k]),
  );
  return geos.make('BufferWithParams', a, params, distance);
}

/** GeoPandas promises an empty collection for polygons, whose rings GEOS 3.13 would merge. */
function lineMerge({ geos, a, args: [isDirected] }: Row): Pointer {
  if (geos.call('GeomTypeId', a) !== GEOS_COLLECTION && geos.call('Geom_getDimensions', a) === 2)
    return geos.make('Geom_createEmptyCollection', GEOS_COLLECTION);
  return geos.make(isDirected ? 'LineMergeDirected' : 'LineMerge', a);
}

/** GEOS reads out of bounds when it joins a hole to a shell that does not enclose it. */
function triangulate({ geos, a }: Row): Pointer {
  if (geos.call('Geom_getDimensions', a) < 2 || geos.call('isValid', a))
    return geos.make('ConstrainedDelaunayTriangulation', a);
  throw new GeosFailure(`it is invalid: ${geos.text('isValidReason', a)}. makeValid() repairs it`);
}

function makeValid({ geos, a, args: [method, keepCollapsed] }: Row): Pointer {
  const params = geos.own(geos.call('MakeValidParams_create'), 'MakeValidParams_destroy');
  geos.call('MakeValidParams_setMethod', params, method);
  geos.call('MakeValidParams_setKeepCollapsed', params, keepCollapsed);
  return geos.make('MakeValidWithParams', a, params);
}

/** Leaves the radius in slot 0. */
function boundingCircle({ geos, a }: Row): Pointer {
  if (geos.call('isEmpty', a)) return geos.make('Geom_createEmptyPolygon');
  const circle = geos.make('MinimumBoundingCircle', a, geos.slot(0), geos.slot(1));
  geos.own(geos.integerIn(1));
  // GEOS gives an empty polygon for several vertices in one place. Their envelope is that point.
  return geos.doubleIn(0) === 0 ? geos.make('Envelope', a) : circle;
}

/** A tolerance of 0 stands for a thousandth of the longer side of the bounds. */
function inscribedCircle({ geos, a, args: [tolerance] }: Row): Pointer {
  if (geos.call('isEmpty', a)) return geos.make('Geom_createEmptyLineString');
  const slots = [0, 1, 2, 3];
  geos.call('Geom_getExtent', a, ...slots.map((k) => geos.slot(k)));
  const [west, south, east, north] = slots.map((k) => geos.doubleIn(k));
  const byDefault = Math.max(east - west, north - south) / 1000;
  return geos.make('MaximumInscribedCircle', a, tolerance || byDefault);
}

function shortestLine({ geos, a, b }: Row): Pointer {
  const points = geos.call('NearestPoints', a, b);
  return points && geos.make('Geom_createLineString', points);
}

function relatePattern(row: Row): number {
  const { geos, pattern } = row;
  const address = geos.allocate(pattern.length + 1);
  new Uint8Array(geos.data.buffer).set(new TextEncoder().encode(`${pattern}\0`), address);
  return geos.call('RelatePattern', ...relatedSides(row), address);
}

/** The operations, by the names of the column's methods. */
export const ROW_OPERATIONS = {
  isValid: lenient(test('isValid')),
  isValidReason: lenient(text(({ geos, a }) => geos.text('isValidReason', a))),
  isSimple: test('isSimple'),
  isRing: test('isRing'),
  minimumClearance: number(({ geos, a }) => {
    geos.call('MinimumClearance', a, geos.slot(0));
    return geos.doubleIn(0);
  }),
  minimumBoundingRadius: number((row) =>
    row.geos.call('isEmpty', boundingCircle(row)) ? 0 : row.geos.doubleIn(0),
  ),

  boundary: geometry(({ geos, a }) =>
    geos.call('GeomTypeId', a) === GEOS_COLLECTION ? 0 : geos.make('Boundary', a),
  ),
  buffer: geometry(buffer),
  clipByRect: made('ClipByRect'),
  concaveHull: made('ConcaveHull'),
  constrainedDelaunayTriangles: geometry(triangulate),
  convexHull: made('ConvexHull'),
  extractUniquePoints: made('Geom_extractUniquePoints'),
  lineMerge: geometry(lineMerge),
  makeValid: geometry(makeValid),
  maximumInscribedCircle: geometry(inscribedCircle),
  minimumBoundingCircle: geometry(boundingCircle),
  minimumClearanceLine: made('MinimumClearanceLine'),
  minimumRotatedRectangle: made('MinimumRotatedRectangle'),
  normalize: { ...geometry(({ geos, a }) => (geos.call('Normalize', a), a)), keepsEmpties: true },
  offsetCurve: made('OffsetCurve'),
  representativePoint: made('PointOnSurface'),
  setPrecision: made('Geom_setPrecision'),
  simplify: made('TopologyPreserveSimplify'),

  contains: predicate('Contains', 'Within'),
  within: predicate('Within', 'Contains'),
  covers: predicate('Covers', 'CoveredBy'),
  coveredBy: predicate('CoveredBy', 'Covers'),
  crosses: predicate('Crosses'),
  overlaps: predicate('Overlaps'),
  touches: predicate('Touches'),
  containsProperly: relating(bool(containsProperly)),
  withinProperly: relating(
    bool(({ geos, a, prepared }) => geos.call('PreparedContainsProperly', prepared, a)),
  ),
  geomEquals: relating(test('Equals')),
  geomEqualsExact: { ...lenient(test('EqualsExact')), keepsEmpties: true },
  geomEqualsIdentical: { ...lenient(test('EqualsIdentical')), keepsEmpties: true },
  relate: relating(text((row) => row.geos.text('Relate', ...relatedSides(row)))),
  relatePattern: relating(bool(relatePattern)),

  difference: overlay('Difference'),
  intersection: overlay('Intersection'),
  symmetricDifference: joining('SymDifference'),
  union: joining('Union'),
  sharedPaths: made('SharedPaths'),
  shortestLine: geometry(shortestLine),
  // GEOS would turn an empty polygon into an empty line.
  snap: geometry((row) => (row.geos.call('isEmpty', row.a) ? row.a : made('Snap').run(row))),
} as const;

type Operations = typeof ROW_OPERATIONS;

/** The name of an operation that gives this. */
export type RowOperationName<G extends Gives = Gives> = {
  [Name in keyof Operations]: Operations[Name]['gives'] extends G ? Name : never;
}[keyof Operations];
