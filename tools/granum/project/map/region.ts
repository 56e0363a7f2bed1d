// A projection's domain as a grid of cells in its native frame, and the loops that bound it.

import type { Domain } from 'granum/projections';
import type { Position } from '../dataset.js';
import { clamp, moved } from './sphere.js';

/** 0 for longitudes and meridians, 1 for latitudes and parallels. */
export type Axis = 0 | 1;

/** A side of a cell that is on the boundary. The region is on its left. */
export interface Side {
  readonly from: Position;
  readonly to: Position;
}

/** A place on the boundary: a loop, and a side's index in it plus the fraction along that side. */
export interface Station {
  readonly loop: number;
  readonly at: number;
}

/**
 * The region is the domain less a margin, in degrees. So a cut has two sides, a point near it
 * projects to the right one on every space, and an edge that lies on it is outside. The odd digits
 * keep real coordinates off the boundary. A rotation loses accuracy, most of all at its poles.
 */
const MARGIN = 1.37e-9;
const OBLIQUE = { meridian: 1.37e-5, parallel: 1.37e-7, pole: 1.37e-3 };

const sorted = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/** Where a map is drawn. */
export class Region {
  /** The grid's meridians and parallels, ascending. Cell k of an axis lies before its line k. */
  readonly lines: readonly [number[], number[]];
  readonly loops: Side[][] = [];
  private readonly inside: boolean[][];
  private readonly stations = new Map<string, Station>();
  /** The domain's own meridians and parallels. */
  private readonly limits: readonly [number[], number[]];
  private readonly margin: number;

  constructor(readonly domain: Domain) {
    const { lobes, isOblique, horizon } = domain;
    const isCap = horizon !== undefined;
    const margin = (this.margin = isOblique ? OBLIQUE.meridian : MARGIN);
    const marginAt = (lat: number): number =>
      isOblique ? (Math.abs(lat) === 90 ? OBLIQUE.pole : OBLIQUE.parallel) : MARGIN;
    this.limits = [
      isCap ? [] : sorted(lobes.flatMap(({ west, east }) => [west, east])),
      isCap ? [domain.south] : sorted(lobes.flatMap(({ south, north }) => [south, north])),
    ];
    this.lines = [
      isCap ? [] : sorted(lobes.flatMap(({ west, east }) => [west + margin, east - margin])),
      this.limits[1]
        .flatMap((lat) => [lat - marginAt(lat), lat + marginAt(lat)])
        .filter((lat) => lat > domain.south && lat < domain.north),
    ];
    // Lobes that meet on a parallel are joined. Those that meet on a meridian are cut apart.
    const isInLobe = (lon: number, lat: number): boolean =>
      lobes.some(
        ({ west, east, south, north }) =>
          lon > west + margin && lon < east - margin && lat > south && lat < north,
      );
    const [meridians, parallels] = this.lines;
    this.inside = isCap
      ? [[false, true]]
      : [...meridians, NaN].map((east, column) =>
          [...parallels, NaN].map((north, row) =>
            [parallels[row - 1], north].every((lat) =>
              isInLobe((meridians[column - 1] + east) / 2, lat),
            ),
          ),
        );
    if (isCap) {
      this.loops.push([{ from: [-180, parallels[0]], to: [180, parallels[0]] }]);
      this.stations.set('1,0,0', { loop: 0, at: 0 });
    } else this.traceLoops();
  }

  /** The cell of a coordinate along one axis. */
  cellOf(axis: Axis, value: number): number {
    const lines = this.lines[axis];
    let cell = 0;
    while (cell < lines.length && lines[cell] <= value) cell++;
    return cell;
  }

  isInside(column: number, row: number): boolean {
    return this.inside[column][row];
  }

  contains([lon, lat]: Position): boolean {
    return this.inside[this.cellOf(0, lon)][this.cellOf(1, lat)];
  }

  /** The side that a line of one axis has in a cell of the other, and where that side starts. */
  sideOn(axis: Axis, line: number, cell: number): [Side, Station] {
    const station = this.stations.get(`${axis},${line},${cell}`)!;
    return [this.loops[station.loop][station.at], station];
  }

  /** The native position of a station. */
  positionOf({ loop, at }: Station): Position {
    const sides = this.loops[loop];
    const { from, to } = sides[Math.floor(at) % sides.length];
    return [0, 1].map((axis) => from[axis] + (at % 1) * (to[axis] - from[axis]));
  }

  /** The path with its vertices out of the margins. A line may stay in those along parallels. */
  pulledIn(path: readonly Position[], isRing: boolean): Position[] {
    const { margin, domain } = this;
    const reach = 2 * margin;
    let before = NaN;
    return path.map((position) => {
      let [lon, lat] = position;
      for (const cut of this.limits[0]) {
        if (Math.abs(lon - cut) >= reach) continue;
        // A line that follows a cut stays on one side of it.
        const follows = Math.abs(Math.sin(((before - cut) * Math.PI) / 360)) < reach * 0.02;
        const isWest = cut === this.limits[0].at(-1) || (lon <= cut && cut !== this.limits[0][0]);
        lon = follows && !isRing ? before : isWest ? cut - reach : cut + reach;
        break;
      }
      if (isRing && lat >= domain.south && lat <= domain.north)
        lat = clamp(lat, domain.south + reach, domain.north - reach);
      before = lon;
      return lon === position[0] && lat === position[1] ? position : moved(position, lon, lat);
    });
  }

  /** A native position on the globe. One in a margin goes to the very edge where that is safe. */
  toGlobe(position: Position): Position {
    const { frame, isOblique, centralMeridian, south, north } = this.domain;
    let [lon, lat] = position;
    if (!isOblique) {
      const reach = 3 * MARGIN;
      if (!centralMeridian && 180 - Math.abs(lon) < reach) lon = 180 * Math.sign(lon);
      lat = lat - south < reach ? south : north - lat < reach ? north : lat;
    }
    const { x, y } = frame.inverse(lon, lat);
    return x === position[0] && y === position[1] ? position : moved(position, x, y);
  }

  private traceLoops(): void {
    const [meridians, parallels] = this.lines;
    const sides = new Map<string, Side & { readonly key: string }>();
    this.inside.forEach((cells, column) =>
      cells.forEach((isInside, row) => {
        if (!isInside) return;
        const [west, east] = meridians.slice(column - 1);
        const [south, north] = parallels.slice(row - 1);
        const add = (isOpen: boolean, key: number[], from: Position, to: Position): void => {
          if (!isOpen) sides.set(from.join(), { key: key.join(), from, to });
        };
        add(cells[row - 1], [1, row - 1, column], [west, south], [east, south]);
        add(this.inside[column + 1][row], [0, column, row], [east, south], [east, north]);
        add(cells[row + 1], [1, row, column], [east, north], [west, north]);
        add(this.inside[column - 1][row], [0, column - 1, row], [west, north], [west, south]);
      }),
    );
    for (const first of sides.values()) {
      const loop: Side[] = [];
      for (let side: typeof first | undefined = first; side; side = sides.get(side.to.join())) {
        sides.delete(side.from.join());
        this.stations.set(side.key, { loop: this.loops.length, at: loop.length });
        loop.push(side);
      }
      this.loops.push(loop);
    }
  }
}
