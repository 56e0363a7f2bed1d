// Decides what becomes of each line and polygon on one map, before any of it is projected.

import type { Domain, Point, PointKernel, Projection } from 'granum/projections';
import type { Position } from '../dataset.js';
import { cut } from './cut.js';
import { covers } from './interior.js';
import { Outline } from './outline.js';
import { plainPath } from './paths.js';
import { nest, rightHanded, unbroken } from './plane.js';
import { Region } from './region.js';
import { rejoin, type Stretch } from './rejoin.js';
import { moved } from './sphere.js';
import { stitch } from './stitch.js';

/** A result that can be read once the batch of paths has been tessellated. */
export type Later<T> = () => T;

/** Puts a path in the batch. */
export type Enqueue = (path: Position[]) => Later<Position[]>;

/** How near data may come, in degrees, to a place that a trimmed map sends to infinity. */
const NEAR_INFINITY = 0.01;

/** Vertices that are closer than this part of the globe's radius meet. That is 3 mm on the Earth. */
const SAME_PLACE = 5e-10;

/** The domain of a trimmed map, as far as its formulas can go. */
function untrimmed(domain: Domain): Domain {
  const [south, north] = [-1, 1].map((sign) => {
    const limit = sign * (sign < 0 ? domain.south : domain.north);
    return sign * Math.max(limit, 90 - NEAR_INFINITY);
  });
  return { ...domain, south, north, lobes: [{ west: -180, east: 180, south, north }] };
}

/** Cuts geodesics on the source's datum to a target's domain. */
export class Cutter {
  readonly outline: Outline;
  /** For data beyond the edge of a trimmed map that can be projected all the same. */
  private readonly beyond: Outline | undefined;
  private readonly keepsPoles: boolean;
  private readonly samePlace: number;

  /** `tolerance` is in radians. */
  constructor(
    private readonly target: Projection,
    private readonly shift: PointKernel,
    private readonly tolerance: number,
    trims: boolean,
  ) {
    const { domain, radius, metersPerUnit } = target;
    const outlineOf = (domain: Domain): Outline =>
      new Outline(new Region(domain), target, (tolerance * radius) / metersPerUnit);
    this.outline = outlineOf(domain);
    const hasMore = !trims && domain.isTrimmed && domain.lobes.length === 1;
    this.beyond = hasMore ? outlineOf(untrimmed(domain)) : undefined;
    this.keepsPoles =
      !domain.isOblique && [90, -90].every((lat) => shift.forward(0, lat).y === lat);
    this.samePlace = (SAME_PLACE * radius) / metersPerUnit;
  }

  /** A cutter to the map's outline, for places on the target's own datum. */
  static onOwnDatum(target: Projection, tolerance: number): Cutter {
    const same = (x: number, y: number): Point => ({ x, y });
    return new Cutter(target, { forward: same, inverse: same }, tolerance, true);
  }

  /** Whether a place is within the map's outline. */
  shows(position: Position): boolean {
    const { region } = this.outline;
    return region.contains(region.pulledIn(this.toNative([position]), true)[0]);
  }

  /** The parts of a line. */
  line(given: readonly Position[], enqueue: Enqueue): Later<Position[][]> {
    const plain = plainPath(given, false, this.tolerance);
    const native = this.toNative(plain);
    const { region } = this.outlineFor([native]);
    const pieces = cut(region, region.pulledIn(native, false), false);
    const paths = pieces.map(({ path }) => enqueue(path.map((at) => region.toGlobe(at))));
    return () => {
      const parts: Position[][] = [];
      for (const run of paths.flatMap((path) => unbroken(path()))) {
        // Pieces meet again where the map draws a cut as one point, as many do a pole.
        const before = parts.at(-1);
        if (before && this.meet(before.at(-1)!, run[0]))
          parts.push(parts.pop()!.concat(run.slice(1)));
        else parts.push(run);
      }
      const isWhole = pieces.length === 1 && !pieces[0].start && !pieces[0].end;
      return parts.filter((part) => (isWhole ? part.length > 1 : this.distinct(part).length > 1));
    };
  }

  /** The parts of a polygon. */
  polygon(given: readonly (readonly Position[])[], enqueue: Enqueue): Later<Position[][][]> {
    const rings = given.map((ring) => plainPath(ring, true, this.tolerance));
    const native = rings.map((ring) => this.toNative(ring));
    const isCovered = ([lon, lat]: Position): boolean => {
      const onTarget = this.target.domain.frame.inverse(lon, lat);
      const { x, y } = this.shift.inverse(onTarget.x, onTarget.y);
      return covers(rings, x, y);
    };
    const outline = this.outlineFor(native, isCovered);
    const { region } = outline;
    const close = (stretches: Stretch[], wasCut: boolean): Later<Position[][]> => {
      const paths = stretches.map((stretch) =>
        'plane' in stretch
          ? () => stretch.plane
          : enqueue(stretch.native.map((position) => region.toGlobe(position))),
      );
      return () =>
        this.closed(
          paths.flatMap((path) => path()),
          wasCut,
        );
    };

    // A polygon that touches the edge without crossing it keeps its own vertices there.
    const touching = this.keepsPoles
      ? native.map((ring) => cut(region, region.pulledIn(ring, true), true))
      : [];
    if (touching.length && touching.every((pieces) => pieces.length === 1 && !pieces[0].start)) {
      const whole = touching.map(([{ path }]) => close([{ native: path }], false));
      return () => {
        const [shell, ...holes] = whole.map((ring) => ring());
        return shell.length ? [rightHanded([...shell, ...holes.flat()])] : [];
      };
    }

    const pieces = rings
      .flatMap((ring, k) =>
        stitch(ring).map((part) => (part === ring ? native[k] : this.toNative(part))),
      )
      .flatMap((ring) => cut(region, ring, true));
    const crossing = pieces.filter(({ start }) => start);
    const outer = rejoin(outline, crossing, isCovered, given[0][0]).map((ring) =>
      close(ring, true),
    );
    const others = pieces.flatMap(({ start, path }) =>
      start ? [] : close([{ native: path }], false),
    );
    const read = (rings: Later<Position[][]>[]): Position[][] => rings.flatMap((ring) => ring());
    return () => nest(read(outer), read(others)).map(rightHanded);
  }

  private toNative(path: readonly Position[]): Position[] {
    return path.map((position) => {
      const shifted = this.shift.forward(position[0], position[1]);
      const { x, y } = this.target.domain.frame.forward(shifted.x, shifted.y);
      return x === position[0] && y === position[1] ? position : moved(position, x, y);
    });
  }

  /** The wider outline if the paths need it, and have no place in it that cannot be projected. */
  private outlineFor(paths: Position[][], isCovered?: (native: Position) => boolean): Outline {
    const { outline, beyond } = this;
    if (!beyond) return outline;
    const { south, north, frame } = beyond.region.domain;
    const isProjected = ([lon, lat]: Position): boolean => {
      const { x, y } = frame.inverse(lon, lat);
      return lat >= south && lat <= north && !Number.isNaN(this.target.kernel.forward(x, y).x);
    };
    const fits =
      paths.every((path) => path.every((at) => outline.region.contains(at) || isProjected(at))) &&
      ![south, north].some((lat) => Math.abs(lat) < 90 && isCovered?.([12.3, lat]));
    return fits ? beyond : outline;
  }

  private meet(a: Position, b: Position): boolean {
    return Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]) < this.samePlace;
  }

  private distinct(path: Position[]): Position[] {
    return path.filter((position, k) => k === 0 || !this.meet(path[k - 1], position));
  }

  /** The vertices as one closed ring, or as none if too few are left. */
  private closed(vertices: Position[], wasCut: boolean): Position[][] {
    const finite = vertices.filter(([x]) => !Number.isNaN(x));
    const ring = wasCut ? this.distinct(finite) : finite;
    if (ring.length > 1 && this.meet(ring[0], ring.at(-1)!)) ring.pop();
    return ring.length < 3 ? [] : [[...ring, ring[0]]];
  }
}
