// Features from one coordinate system to another: to geodesics, cut, tessellated and closed again.

import type { PointKernel, Projection, Transformer } from 'granum/projections';
import { tessellateProjected, tessellateUnprojected } from 'granum/tessellation';
import {
  InputError,
  eachPosition,
  type Feature,
  type Geometry,
  type Position,
} from '../dataset.js';
import { Batch, type Columns } from './batch.js';
import { Cutter, type Later } from './cutter.js';
import { inFixedDirection } from './paths.js';
import { unbroken } from './plane.js';
import { clamp } from './sphere.js';

/** What an edge between two vertices is. */
export type Edges = 'geodesic' | 'straight';

export interface ReprojectorOptions {
  /** In radians. */
  readonly tolerance: number;
  readonly edges: Edges;
  /** Whether to drop all that is outside the map's outline, even if it can be projected. */
  readonly trims: boolean;
}

/** One batch may grow by so many vertices. More would not fit in Node's default heap. */
const ADDED_VERTICES = 5_000_000;

/** Files pass the poles and the antimeridian by up to this many degrees, from rounding. */
const OVERSHOOT = 1e-6;

/** The three runs of kernels that one batch of features takes. */
interface Batches {
  readonly points: Batch;
  readonly toGlobe: Batch;
  readonly toMap: Batch;
}

/** Called after `toGlobe` has run, it gives what can be read after the others have. */
type Plan<T> = Later<Later<T>>;

function planAll<T>(plans: Plan<T[]>[]): Plan<T[]> {
  return () => {
    const parts = plans.map((plan) => plan());
    return () => parts.flatMap((part) => part());
  };
}

/** Rejects what cannot be degrees, and moves what rounding has put just outside back. */
function checkDegrees({ geometry, place }: Feature): void {
  eachPosition(geometry, (position) => {
    const [lon, lat] = position;
    if (Math.abs(lat) > 90 + OVERSHOOT || Math.abs(lon) > 720) {
      const fix =
        Math.abs(lon) <= 90 && Math.abs(lat) <= 360
          ? 'Are the two swapped? The longitude comes first.'
          : 'If the input is projected, name its system with --from.';
      throw new InputError(`(${lon}, ${lat}) is not a longitude and a latitude. ${fix}`, place);
    }
    position[1] = clamp(lat, -90, 90);
    if (Math.abs(lon) > 180 && Math.abs(lon) < 180 + OVERSHOOT) position[0] = 180 * Math.sign(lon);
  });
}

/** Tessellates the geodesics of a batch. The cuts are made already, so no axis wraps. */
export function projectBatch(
  batch: Batch,
  { kernel }: Projection,
  tolerance: number,
): Promise<void> {
  return batch.run(({ x: lon, y: lat, ...rest }) =>
    explained(tessellateProjected({ kernel }, { lon, lat, ...rest }, limits(lon, tolerance))),
  );
}

function limits(
  x: Float64Array,
  toleranceRadians: number,
): { toleranceRadians: number; maxVertices: number } {
  return { toleranceRadians, maxVertices: x.length + ADDED_VERTICES };
}

function explained<T>(work: Promise<T>): Promise<T> {
  return work.catch((error: Error) => {
    if (!error.message.includes('maxVertices')) throw error;
    throw new Error(`${error.message.split('. ')[0]}. Use a larger --tolerance.`);
  });
}

/** Replaces the geometries of features. */
export class Reprojector {
  /** How many features have lost all of their geometry, and how many points are gone from others. */
  readonly lost = { features: 0, points: 0 };
  private readonly cutter: Cutter;
  /** Straight edges are approximated twice, on the way to the globe and from it. */
  private readonly tolerance: number;

  constructor(
    private readonly transformer: Transformer,
    private readonly options: ReprojectorOptions,
  ) {
    this.tolerance = Math.max(1e-13, options.tolerance / (options.edges === 'straight' ? 2 : 1));
    const { target, datumShift } = transformer;
    this.cutter = new Cutter(target, datumShift, this.tolerance, options.trims);
  }

  async reproject(features: readonly Feature[]): Promise<void> {
    const { transformer } = this;
    if (transformer.source.isGeographic) features.forEach(checkDegrees);
    const batches = { points: new Batch(), toGlobe: new Batch(), toMap: new Batch() };
    const plans = features.map(({ geometry }) => geometry && this.plan(geometry, batches));
    await batches.toGlobe.run((columns) => this.unproject(columns));
    const results = plans.map((plan) => plan?.());
    await batches.points.run(({ x, y }) => transformer.forward(x, y));
    await projectBatch(batches.toMap, transformer.target, this.tolerance);
    features.forEach((feature, k) => {
      if (!feature.geometry) return;
      feature.geometry = results[k]!()[0] ?? null;
      if (!feature.geometry) this.lost.features++;
    });
  }

  private async unproject(columns: Columns): ReturnType<Parameters<Batch['run']>[0]> {
    const kernel: PointKernel = this.transformer.source.kernel;
    if (this.options.edges === 'geodesic')
      return this.transformer.source.inverse(columns.x, columns.y);
    const { lon, lat, ...rest } = await explained(
      tessellateUnprojected({ kernel }, columns, limits(columns.x, this.tolerance)),
    );
    return { x: lon, y: lat, ...rest };
  }

  /** The geometry on the map, or nothing. A type changes only to hold several parts. */
  private plan(geometry: Geometry, batches: Batches): Plan<Geometry[]> {
    const given =
      geometry.type === 'GeometryCollection' ? geometry.geometries : geometry.coordinates;
    if (!given.length) return () => () => [geometry];
    const plan = this.planParts(geometry, batches);
    return () => {
      const later = plan();
      return () => {
        const parts = later();
        if (!parts.length) return [];
        if (geometry.type === 'GeometryCollection')
          return [{ ...geometry, geometries: parts as Geometry[] }];
        const isMulti = geometry.type.startsWith('Multi');
        const type = isMulti || parts.length === 1 ? geometry.type : `Multi${geometry.type}`;
        const coordinates = isMulti || parts.length > 1 ? parts : parts[0];
        return [{ ...geometry, type, coordinates } as Geometry];
      };
    };
  }

  private planParts(geometry: Geometry, batches: Batches): Plan<unknown[]> {
    switch (geometry.type) {
      case 'Point':
        return this.planPoints([geometry.coordinates], batches);
      case 'MultiPoint':
        return this.planPoints(geometry.coordinates, batches);
      case 'LineString':
        return this.planLine(geometry.coordinates, batches);
      case 'MultiLineString':
        return planAll(geometry.coordinates.map((line) => this.planLine(line, batches)));
      case 'Polygon':
        return this.planPolygon(geometry.coordinates, batches);
      case 'MultiPolygon':
        return planAll(geometry.coordinates.map((rings) => this.planPolygon(rings, batches)));
      case 'GeometryCollection':
        return planAll(geometry.geometries.map((part) => this.plan(part, batches)));
    }
  }

  private planPoints(given: Position[], { points }: Batches): Plan<Position[]> {
    const { source, target } = this.transformer;
    const isShown = ([x, y]: Position): boolean => {
      const place = source.kernel.inverse(x, y);
      return this.cutter.shows([place.x, place.y]);
    };
    const later = points.add(
      this.options.trims && target.domain.isTrimmed ? given.filter(isShown) : given,
    );
    return () => () => {
      const kept = later().filter(([x]) => !Number.isNaN(x));
      if (kept.length) this.lost.points += given.length - kept.length;
      return kept;
    };
  }

  /** A path as geodesics on the source's datum. */
  private onGlobe(path: readonly Position[], { toGlobe }: Batches): Later<readonly Position[]> {
    const { isGeographic, domain } = this.transformer.source;
    const isPlain = isGeographic && !domain.isOblique && !domain.centralMeridian;
    return isPlain && this.options.edges === 'geodesic' ? () => path : toGlobe.add(path);
  }

  private planLine(given: Position[], batches: Batches): Plan<Position[][]> {
    const path = this.onGlobe(given, batches);
    return () =>
      planAll(unbroken(path()).map((run) => () => this.cutter.line(run, batches.toMap.add)))();
  }

  private planPolygon(given: Position[][], batches: Batches): Plan<Position[][][]> {
    const paths = given.map((ring) => this.onGlobe(inFixedDirection(ring), batches));
    return () => {
      // What is off the source's map is on no globe, so a ring is closed across it.
      const rings = paths.map((path) => {
        const ring = path().filter(([lon]) => !Number.isNaN(lon));
        return ring[0]?.join() === ring.at(-1)?.join() ? ring : [...ring, ring[0]];
      });
      if (!(rings[0]?.length > 2)) return () => [];
      return this.cutter.polygon(
        rings.filter(({ length }) => length > 2),
        batches.toMap.add,
      );
    };
  }
}
