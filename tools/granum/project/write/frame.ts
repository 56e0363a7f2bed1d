// Which part of the map a picture shows.

import type { Projection } from 'granum/projections';
import type { Position } from '../dataset.js';

/** The least and the greatest x, then those of y. */
export type Box = [xMin: number, xMax: number, yMin: number, yMax: number];

/** What a picture is fitted to. `auto` takes the whole map if the data spans half of it. */
export type Fit = 'auto' | 'map' | 'data';

/** The space around the whole map, and around data, as a part of the larger side. */
const [MAP_MARGIN, DATA_MARGIN] = [0.005, 0.05];

/** A single point is shown with so many radians around it: about a kilometre on the Earth. */
const AROUND_A_POINT = 1.5e-4;

/** A rectangle of the map, and its picture in whole units with y down. */
export class Frame {
  readonly isWhole: boolean;
  /** The picture's units for one of the map's. */
  readonly scale: number;
  readonly height: number;
  private readonly left: number;
  private readonly top: number;

  constructor(
    target: Projection,
    data: Box,
    fit: Fit,
    readonly width: number,
  ) {
    const { bounds, radius, metersPerUnit } = target;
    const isLarge = data[1] - data[0] > bounds.width / 2 || data[3] - data[2] > bounds.height / 2;
    this.isWhole = fit === 'map' || data[0] > data[1] || (fit === 'auto' && isLarge);
    const [xMin, xMax, yMin, yMax] = this.isWhole
      ? [bounds.xMin, bounds.xMax, bounds.yMin, bounds.yMax]
      : data;
    const larger = Math.max(xMax - xMin, yMax - yMin);
    const margin =
      larger * (this.isWhole ? MAP_MARGIN : DATA_MARGIN) ||
      (AROUND_A_POINT * radius) / metersPerUnit;
    // The picture is no taller than it is wide, and that of data is no mere strip.
    const across = larger + 2 * margin;
    const down = Math.max(yMax - yMin + 2 * margin, this.isWhole ? 0 : across / 3);
    this.scale = width / across;
    this.height = 2 * Math.round((down * this.scale) / 2);
    this.left = (xMin + xMax - across) / 2;
    this.top = (yMin + yMax + this.height / this.scale) / 2;
  }

  place(x: number, y: number): Position {
    return [
      Math.round((x - this.left) * this.scale) + 0,
      Math.round((this.top - y) * this.scale) + 0,
    ];
  }

  /** A grid of the map's points over the picture, row by row. */
  samples(): Position[] {
    const parts = Array.from({ length: 17 }, (_, k) => k / 16 / this.scale);
    return parts.flatMap((v) =>
      parts.map((u) => [this.left + u * this.width, this.top - v * this.height]),
    );
  }
}
