// What GEOS does to all rows together. Each is one call, on the caller's thread.

import { MULTI_POLYGON, POLYGON, TYPE_NAMES, countOf, type Arrays } from '../column/arrays.js';
import { explode } from '../column/members.js';
import { concatRows, takeRows } from '../column/select.js';
import { readGeometry } from '../formats/any.js';
import { causeOf, checkFinite, errorOf } from './failure.js';
import { GEOS_COLLECTION, withGeos, type Geos, type Pointer } from './session.js';

/** Runs some work, whose errors name the method. It may tell which row it is at. */
async function attempt<T>(
  method: string,
  arrays: Arrays,
  work: (geos: Geos, progress: { row?: number }) => T,
): Promise<T> {
  checkFinite(method, arrays);
  const progress: { row?: number } = {};
  const answer = await withGeos((geos) => {
    try {
      return { output: geos.scope(() => work(geos, progress)) };
    } catch (error) {
      return { cause: causeOf(error) };
    }
  });
  if (answer.cause === undefined) return answer.output;
  throw errorOf(method, { cause: answer.cause, row: progress.row });
}

function rowsOf(geos: Geos, input: Arrays, geometries: readonly Pointer[]): Arrays {
  const { add, finish } = geos.collector(!!input.z);
  geometries.forEach(add);
  return finish();
}

/** Calls `GEOS<name>` on the collection of all rows, and gives the result as one row. */
export function combine(
  method: string,
  arrays: Arrays,
  name: string,
  ...args: number[]
): Promise<Arrays> {
  return attempt(method, arrays, (geos) =>
    rowsOf(geos, arrays, [geos.make(name, geos.collectionOf(arrays), ...args)]),
  );
}

/** What all rows that are not null have in common, as one row. */
export function intersectAll(arrays: Arrays): Promise<Arrays> {
  return attempt('intersectionAll', arrays, (geos, progress) => {
    let common = 0;
    try {
      for (let row = 0; row < arrays.types.length; row++) {
        if (!arrays.types[row]) continue;
        progress.row = row;
        const last = common;
        common = geos.scope(() => {
          const next = geos.geometryOf(arrays, row);
          return last ? geos.call('Intersection', last, next) : geos.call('Geom_clone', next);
        });
        if (last) geos.call('Geom_destroy', last);
      }
    } finally {
      geos.own(common);
    }
    const result = common || geos.make('Geom_createEmptyCollection', GEOS_COLLECTION);
    return rowsOf(geos, arrays, [result]);
  });
}

/** The Voronoi cells or edges of all vertices, reaching over the first row of `frame`. */
export function voronoi(
  arrays: Arrays,
  frame: Arrays,
  tolerance: number,
  onlyEdges: boolean,
): Promise<Arrays> {
  checkFinite('voronoiPolygons', frame, '`extendTo`');
  return attempt('voronoiPolygons', arrays, (geos) => {
    const envelope = frame.types[0] ? geos.geometryOf(frame, 0) : 0;
    const sites = geos.collectionOf(arrays);
    const diagram = geos.make('VoronoiDiagram', sites, envelope, tolerance, +onlyEdges);
    return explode(rowsOf(geos, arrays, [diagram])).arrays;
  });
}

/** The polygons that the lines enclose; for `polygonize`, then the cuts, dangles and invalid rings. */
export function enclose(
  method: 'polygonize' | 'buildArea',
  arrays: Arrays,
  node: boolean,
): Promise<Arrays[]> {
  return attempt(method, arrays, (geos) => {
    const all = geos.collectionOf(arrays);
    const lines = node ? geos.make('UnaryUnion', all) : all;
    const slots = method === 'polygonize' ? [0, 1, 2] : [];
    const name = method === 'polygonize' ? 'Polygonize_full' : 'BuildArea';
    const polygons = geos.make(name, lines, ...slots.map((k) => geos.slot(k)));
    const results = [polygons, ...slots.map((k) => geos.own(geos.integerIn(k)))];
    return results.map((result) => explode(rowsOf(geos, arrays, [result])).arrays);
  });
}

const isPolygonal = (type: number): boolean => type === POLYGON || type === MULTI_POLYGON;

/** The rows that take part in a coverage. */
function facesOf(arrays: Arrays): number[] {
  return [...arrays.types.keys()].filter(
    (row) => isPolygonal(arrays.types[row]) && countOf(arrays, row),
  );
}

/** A collection's members, in the rows of the faces. Other rows are `rest(row)` of `others`. */
function scatter(
  members: Arrays,
  faces: readonly number[],
  others: Arrays,
  rest: Int32Array,
): Arrays {
  faces.forEach((row, k) => (rest[row] = others.types.length + k));
  return takeRows(concatRows([others, explode(members).arrays]), rest);
}

/** For each row, the edges at which it does not fit the coverage of all polygons. */
export function coverageEdges(method: string, arrays: Arrays, gapWidth: number): Promise<Arrays> {
  const faces = facesOf(arrays);
  return attempt(method, arrays, (geos) => {
    const coverage = geos.collectionOf(takeRows(arrays, faces));
    geos.call('CoverageIsValid', coverage, gapWidth, geos.slot(0));
    const edges = rowsOf(geos, arrays, [geos.own(geos.integerIn(0))]);
    const rest = Int32Array.from(arrays.types, (type) => (type ? 0 : -1));
    return scatter(edges, faces, readGeometry(method, 'LINESTRING EMPTY'), rest);
  });
}

/** The polygons of a coverage, with each shared edge simplified once. */
export function simplifyCoverage(
  arrays: Arrays,
  tolerance: number,
  keepsBoundary: boolean,
): Promise<Arrays> {
  const row = arrays.types.findIndex((type) => !!type && !isPolygonal(type));
  if (row >= 0) {
    const cause = `it is a ${TYPE_NAMES[arrays.types[row]]}, and a coverage has only polygons`;
    throw errorOf('simplifyCoverage', { cause, row });
  }
  const faces = facesOf(arrays);
  return attempt('simplifyCoverage', arrays, (geos) => {
    const coverage = geos.collectionOf(takeRows(arrays, faces));
    const simple = geos.make('CoverageSimplifyVW', coverage, tolerance, +keepsBoundary);
    const rest = Int32Array.from(arrays.types.keys());
    return scatter(rowsOf(geos, arrays, [simple]), faces, arrays, rest);
  });
}
