import { checkOptions, choiceOf, flagOf } from '../column/options.js';
import { NOT_NEGATIVE, numberOf } from '../column/per-row.js';
import { explode } from '../column/members.js';
import { toArrays } from '../column/storage.js';
import { readGeometry, type GeometryInput } from '../formats/any.js';
import type { Geometry } from '../formats/geojson-types.js';
import { writeGeoJson } from '../formats/write-geojson.js';
import { GeosBinary } from './binary-methods.js';
import { gridArguments, lengthOf } from './options.js';
import {
  combine,
  coverageEdges,
  enclose,
  intersectAll,
  simplifyCoverage,
  voronoi,
} from './whole-column.js';

/** The options of a triangulation or a Voronoi diagram. */
export interface DiagramOptions {
  /** Vertices closer than this count as one. By default 0. */
  readonly tolerance?: number;
  /** Gives the edges as lines, in place of the polygons. */
  readonly onlyEdges?: boolean;
}

/** All that `polygonize` finds. */
export interface Polygonized<Column> {
  readonly polygons: Column;
  /** Edges that are joined at both ends, but bound no polygon. */
  readonly cuts: Column;
  /** Edges with a loose end. */
  readonly dangles: Column;
  /** Rings that cross themselves. */
  readonly invalid: Column;
}

const UNIONS = {
  unary: 'UnaryUnion',
  coverage: 'CoverageUnion',
  disjointSubset: 'DisjointSubsetUnion',
};

/** The operations of a column in which GEOS takes all rows together. They pass over null rows. */
export abstract class GeosColumn extends GeosBinary {
  /**
   * The union of all rows. The method `coverage` is quicker for polygons that fit edge to edge, and
   * `disjointSubset` for many separate clusters. Only `unary`, the default, takes a `gridSize`.
   */
  async unionAll(
    options: {
      readonly method?: 'unary' | 'coverage' | 'disjointSubset';
      readonly gridSize?: number;
    } = {},
  ): Promise<Geometry> {
    checkOptions('unionAll', options, ['method', 'gridSize']);
    const { method = 'unary' } = options;
    choiceOf('method', method, Object.keys(UNIONS));
    const grid = gridArguments(options);
    if (grid.length && method !== 'unary')
      throw new RangeError(`The method "${method}" takes no \`gridSize\`. Only "unary" does.`);
    const name = grid.length ? 'UnaryUnionPrec' : UNIONS[method];
    return writeGeoJson(await combine('unionAll', await toArrays(this.storage), name, ...grid), 0)!;
  }

  /** What all rows share. */
  async intersectionAll(): Promise<Geometry> {
    return writeGeoJson(await intersectAll(await toArrays(this.storage)), 0)!;
  }

  /** The Delaunay triangulation of all vertices, with a row for each triangle or edge. */
  async delaunayTriangles(options: DiagramOptions = {}): Promise<this> {
    checkOptions('delaunayTriangles', options, ['tolerance', 'onlyEdges']);
    const args = [
      lengthOf('tolerance', options.tolerance),
      +flagOf('onlyEdges', options.onlyEdges),
    ];
    const arrays = await toArrays(this.storage);
    const triangles = await combine('delaunayTriangles', arrays, 'DelaunayTriangulation', ...args);
    return this.withRows(explode(triangles).arrays);
  }

  /** The Voronoi diagram of all vertices, in no particular order. It covers the bounds of `extendTo`. */
  async voronoiPolygons(
    options: DiagramOptions & { readonly extendTo?: GeometryInput } = {},
  ): Promise<this> {
    checkOptions('voronoiPolygons', options, ['tolerance', 'onlyEdges', 'extendTo']);
    const tolerance = lengthOf('tolerance', options.tolerance);
    const onlyEdges = flagOf('onlyEdges', options.onlyEdges);
    const frame = readGeometry('voronoiPolygons', options.extendTo ?? null, this.crs);
    return this.withRows(await voronoi(await toArrays(this.storage), frame, tolerance, onlyEdges));
  }

  /** The faces that all lines enclose. Lines are first split where they cross, unless `node` is false. */
  polygonize(options?: { readonly node?: boolean; readonly full?: false }): Promise<this>;
  /** The faces that all lines enclose, and the lines that are left over. */
  polygonize(options: { readonly node?: boolean; readonly full: true }): Promise<Polygonized<this>>;
  async polygonize(
    options: { readonly node?: boolean; readonly full?: boolean } = {},
  ): Promise<this | Polygonized<this>> {
    checkOptions('polygonize', options, ['node', 'full']);
    const [node, isFull] = [flagOf('node', options.node, true), flagOf('full', options.full)];
    const found = await enclose('polygonize', await toArrays(this.storage), node);
    if (!isFull) return this.withRows(found[0]);
    const [polygons, cuts, dangles, invalid] = found.map((arrays) => this.withRows(arrays));
    return { polygons, cuts, dangles, invalid };
  }

  /** As `polygonize`, but neighbouring faces are merged, and a ring within another is a hole. */
  async buildArea(options: { readonly node?: boolean } = {}): Promise<this> {
    checkOptions('buildArea', options, ['node']);
    const node = flagOf('node', options.node, true);
    return this.withRows((await enclose('buildArea', await toArrays(this.storage), node))[0]);
  }

  /** Whether the polygons fit edge to edge, with no overlap and no gap narrower than `gapWidth`. */
  async isValidCoverage(options: { readonly gapWidth?: number } = {}): Promise<boolean> {
    checkOptions('isValidCoverage', options, ['gapWidth']);
    const width = lengthOf('gapWidth', options.gapWidth);
    return !(await coverageEdges('isValidCoverage', await toArrays(this.storage), width)).x.length;
  }

  /** For each row, the edges that keep the polygons from being a valid coverage. */
  async invalidCoverageEdges(options: { readonly gapWidth?: number } = {}): Promise<this> {
    checkOptions('invalidCoverageEdges', options, ['gapWidth']);
    const width = lengthOf('gapWidth', options.gapWidth);
    const arrays = await toArrays(this.storage);
    return this.withRows(await coverageEdges('invalidCoverageEdges', arrays, width));
  }

  /**
   * Simplifies polygons so that neighbours still fit. The tolerance is about the square root of the
   * area of the corners that go. With `simplifyBoundary: false`, only shared edges change.
   */
  async simplifyCoverage(
    tolerance: number,
    options: { readonly simplifyBoundary?: boolean } = {},
  ): Promise<this> {
    checkOptions('simplifyCoverage', options, ['simplifyBoundary']);
    numberOf('tolerance', tolerance, NOT_NEGATIVE);
    const keepsBoundary = !flagOf('simplifyBoundary', options.simplifyBoundary, true);
    const arrays = await toArrays(this.storage);
    return this.withRows(await simplifyCoverage(arrays, tolerance, keepsBoundary));
  }
}
