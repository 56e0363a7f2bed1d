import type { View } from 'granum';
import { checkOptions, choiceOf, flagOf } from '../column/options.js';
import { FINITE, NOT_NEGATIVE, numberOf } from '../column/per-row.js';
import type { Numbers } from '../column/points.js';
import { GeosBridge, type Flags } from './bridge.js';
import {
  FRACTION,
  bufferArguments,
  offsetArguments,
  type BufferOptions,
  type GeosOptions,
  type OffsetOptions,
} from './options.js';

const OFFSET_NAMES = ['quadSegs', 'joinStyle', 'mitreLimit'];

/** The operations that GEOS runs on each row alone. */
export abstract class GeosUnary extends GeosBridge {
  /** Whether each row is valid in the sense of the OGC's simple features. */
  isValid(options: GeosOptions = {}): Flags {
    return this.geosFlags('isValid', options);
  }

  /** "Valid Geometry" for each row that is, or what is wrong and where. */
  isValidReason(options: GeosOptions = {}): Promise<(string | null)[]> {
    return this.geosRun<'text'>('isValidReason', options);
  }

  /** Whether each row is free of self-crossings. */
  isSimple(options: GeosOptions = {}): Flags {
    return this.geosFlags('isSimple', options);
  }

  /** Whether each row is a LineString that is closed and simple. */
  isRing(options: GeosOptions = {}): Flags {
    return this.geosFlags('isRing', options);
  }

  /** How far a vertex has to move to make each row invalid; Infinity if no move does. */
  minimumClearance(options: GeosOptions = {}): Promise<View<'float64', 1>> {
    return this.geosNumbers('minimumClearance', options);
  }

  /** The line along which `minimumClearance` is measured. */
  minimumClearanceLine(options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('minimumClearanceLine', options);
  }

  /** The radius of the smallest circle around each row. */
  minimumBoundingRadius(options: GeosOptions = {}): Promise<View<'float64', 1>> {
    return this.geosNumbers('minimumBoundingRadius', options);
  }

  /** The smallest circle around each row, as a polygon. */
  minimumBoundingCircle(options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('minimumBoundingCircle', options);
  }

  /**
   * A radius of the largest circle within each polygon, from the centre outwards. The tolerance is by
   * default a thousandth of the row's width or height, whichever is larger.
   */
  maximumInscribedCircle(
    options: GeosOptions & { readonly tolerance?: number | Numbers } = {},
  ): Promise<this> {
    return this.geosGeometries('maximumInscribedCircle', options, {
      names: ['tolerance'],
      value: ['tolerance', options?.tolerance ?? 0, NOT_NEGATIVE],
    });
  }

  /** The rectangle of least area around each row, at any angle. */
  minimumRotatedRectangle(options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('minimumRotatedRectangle', options);
  }

  /** The rings of polygons and the ends of lines. A collection gives null. */
  boundary(options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('boundary', options);
  }

  /** The area within a distance of each row. A negative distance shrinks polygons. */
  buffer(distance: number | Numbers, options: BufferOptions = {}): Promise<this> {
    return this.geosGeometries('buffer', options, {
      names: [...OFFSET_NAMES, 'capStyle', 'singleSided'],
      value: ['distance', distance, FINITE],
      args: () => bufferArguments(options),
    });
  }

  /** The line at a distance to the left of each row, or to the right if it is negative. */
  offsetCurve(distance: number | Numbers, options: OffsetOptions = {}): Promise<this> {
    return this.geosGeometries('offsetCurve', options, {
      names: OFFSET_NAMES,
      value: ['distance', distance, FINITE],
      args: () => offsetArguments(options),
    });
  }

  /** The smallest convex geometry around each row. */
  convexHull(options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('convexHull', options);
  }

  /** A polygon around each row's vertices: tightest at `ratio` 0, the default, and convex at 1. */
  concaveHull(
    options: GeosOptions & { readonly ratio?: number; readonly allowHoles?: boolean } = {},
  ): Promise<this> {
    return this.geosGeometries('concaveHull', options, {
      names: ['ratio', 'allowHoles'],
      args: () => [
        numberOf('ratio', options.ratio ?? 0, FRACTION),
        +flagOf('allowHoles', options.allowHoles),
      ],
    });
  }

  /** For each row, a collection of triangles that fill its polygons. */
  constrainedDelaunayTriangles(options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('constrainedDelaunayTriangles', options);
  }

  /** Each row's distinct vertices, as a MultiPoint. */
  extractUniquePoints(options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('extractUniquePoints', options);
  }

  /** A point that lies in each row, which a centroid may not. */
  representativePoint(options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('representativePoint', options);
  }

  /** Each row with its members, rings and vertices in a canonical order. */
  normalize(options: GeosOptions = {}): Promise<this> {
    return this.geosGeometries('normalize', options);
  }

  /** Each row's lines, joined where just two meet. With `directed`, none is reversed. */
  lineMerge(options: GeosOptions & { readonly directed?: boolean } = {}): Promise<this> {
    return this.geosGeometries('lineMerge', options, {
      names: ['directed'],
      args: () => [+flagOf('directed', options.directed)],
    });
  }

  /**
   * Repairs invalid rows. `linework`, the default, keeps every edge. `structure` joins shells and cuts
   * holes, and can drop what has collapsed to a line or point.
   */
  makeValid(
    options: GeosOptions & {
      readonly method?: 'linework' | 'structure';
      readonly keepCollapsed?: boolean;
    } = {},
  ): Promise<this> {
    const args = (): number[] => {
      const method = choiceOf('method', options.method ?? 'linework', ['linework', 'structure']);
      const keepCollapsed = flagOf('keepCollapsed', options.keepCollapsed, true);
      if (method || keepCollapsed) return [method, +keepCollapsed];
      throw new RangeError("{ keepCollapsed: false } needs { method: 'structure' }.");
    };
    return this.geosGeometries('makeValid', options, { names: ['method', 'keepCollapsed'], args });
  }

  /**
   * Rounds to a grid, on which later overlays stay. `validOutput`, the default, drops what collapses,
   * `keepCollapsed` keeps collapsed lines, and `pointwise` only rounds.
   */
  setPrecision(
    gridSize: number | Numbers,
    options: GeosOptions & { readonly mode?: 'validOutput' | 'pointwise' | 'keepCollapsed' } = {},
  ): Promise<this> {
    const modes = ['validOutput', 'pointwise', 'keepCollapsed'];
    return this.geosGeometries('setPrecision', options, {
      names: ['mode'],
      value: ['gridSize', gridSize, NOT_NEGATIVE],
      args: () => [choiceOf('mode', options.mode ?? modes[0], modes)],
    });
  }

  /**
   * Leaves out vertices within a tolerance of the result, by Douglas and Peucker's method. With
   * `preserveTopology: false` it runs as a workunit, and rings may come to cross.
   */
  async simplify(
    tolerance: number | Numbers,
    options: GeosOptions & { readonly preserveTopology?: boolean } = {},
  ): Promise<this> {
    checkOptions('simplify', options, ['preserveTopology', 'space']);
    const { space } = options;
    if (!flagOf('preserveTopology', options.preserveTopology, true))
      return this.douglasPeucker(tolerance, { space });
    return this.geosGeometries(
      'simplify',
      { space },
      { value: ['tolerance', tolerance, NOT_NEGATIVE] },
    );
  }

  /** The part of each row within a rectangle. It is quick, but the result may be invalid. */
  clipByRect(
    xmin: number,
    ymin: number,
    xmax: number,
    ymax: number,
    options: GeosOptions = {},
  ): Promise<this> {
    const args = (): number[] => {
      const sides = Object.entries({ xmin, ymin, xmax, ymax });
      const box = sides.map(([name, value]) => numberOf(name, value, FINITE));
      if (xmin < xmax && ymin < ymax) return box;
      throw new RangeError(`clipByRect needs xmin < xmax and ymin < ymax, not ${box.join(', ')}.`);
    };
    return this.geosGeometries('clipByRect', options, { args });
  }
}
